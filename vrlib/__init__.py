"""Monte Carlo variance reduction, with exact theory and error bars that say when they may lie.

A method applied to a function gives an `Estimator`, whose verbs are `run`, `run_until`,
`replicate`, `trace` and `theory`. To see how a method works, open its file in `vrlib/methods`.
"""

from .comparison import Comparison, compare
from .diagnostics import TrustWarning
from .estimate import Estimate, Replications, Theory, Trace
from .estimator import Estimator
from .formulas import formula
from .methods.antithetic import antithetic
from .methods.control_variates import control_variates
from .methods.crude import crude
from .methods.difference import difference
from .methods.hit_or_miss import hit_or_miss
from .methods.importance import importance
from .methods.latin_hypercube import latin_hypercube
from .methods.sobol import sobol
from .methods.stratified import stratified
from .methods.weighted_uniform import weighted_uniform
from .samples import from_samples

__all__ = [
    "Comparison",
    "Estimate",
    "Estimator",
    "Replications",
    "Theory",
    "Trace",
    "TrustWarning",
    "antithetic",
    "compare",
    "control_variates",
    "crude",
    "difference",
    "formula",
    "from_samples",
    "hit_or_miss",
    "importance",
    "latin_hypercube",
    "sobol",
    "stratified",
    "weighted_uniform",
]

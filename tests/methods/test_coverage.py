"""95% intervals hold the truth 95% of the time, for every method."""

import math

import numpy as np
import pytest
from cases import THETA, Z, every_method
from scipy import stats

import vrlib as vr

TIMES = 2000
CUBE = [(0, 1)] * 3
proposal = vr.importance(np.exp, lambda x: 1 + x)
fixed = vr.control_variates(np.exp, lambda x: x, 0.5, c=1)


def product(x):
    return np.exp(x.sum(axis=1) / 2)


def total(x):
    return x.sum(axis=1)


ON_CUBE = (2 * (math.exp(0.5) - 1)) ** 3
CASES = {name: (one, THETA) for name, one in every_method(np.exp, height=math.e).items()} | {
    "function as proposal": (proposal, THETA),
    "fixed c": (fixed, THETA),
    "two controls": (vr.control_variates(np.exp, [np.sqrt, np.square], [2 / 3, 1 / 3]), THETA),
    "defensive": (vr.importance(np.exp, lambda x: np.exp(20 * x), defensive=0.3), THETA),
    "given shares": (vr.stratified(np.exp, [0, 0.2, 1], allocation=[3, 2]), THETA),
    "proposal, pairs": (vr.antithetic(proposal), THETA),
    "proposal, strata": (vr.stratified(proposal, 4), THETA),
    "fixed c, pairs": (vr.antithetic(fixed), THETA),
    "fixed c, Sobol": (vr.sobol(fixed), THETA),
    "pairs, strata": (vr.stratified(vr.antithetic(np.exp), 4), THETA),
    "darts, hypercube": (vr.latin_hypercube(vr.hit_or_miss(np.exp, math.e)), THETA),
    "independent": (vr.difference(np.exp, np.square, common=False), THETA - 1 / 3),
    "normal pairs": (vr.antithetic(np.cos, dist=Z), math.exp(-0.5)),
    "poisson pairs": (vr.antithetic(lambda k: 0.9**k, dist=stats.poisson(4)), math.exp(-0.4)),
    "shifted": (vr.importance(lambda z: z > 4, stats.norm(4), dist=Z), Z.sf(4)),
    "half line": (vr.importance(lambda x: np.exp(-x), stats.expon(0, 2), over=(0, np.inf)), 1),
    "cube": (vr.crude(product, over=CUBE), ON_CUBE),
    "cube, pairs in strata": (vr.antithetic(product, over=CUBE, strata=3), ON_CUBE),
    "cube, strata": (vr.stratified(product, 4, over=CUBE), ON_CUBE),
    "cube, hypercube": (vr.latin_hypercube(product, over=CUBE), ON_CUBE),
    "cube, Sobol": (vr.sobol(product, over=CUBE), ON_CUBE),
    "cube, defensive": (
        vr.importance(product, [stats.beta(2, 1)] * 3, over=CUBE, defensive=0.5),
        ON_CUBE,
    ),
    "mixed": (vr.crude(total, dist=[stats.Normal(mu=1), stats.binom(4, 0.5), stats.expon()]), 4),
}


@pytest.mark.parametrize("name", CASES)
def test_coverage(name):
    estimator, truth = CASES[name]
    runs = estimator.replicate(1024, TIMES, rng=1)
    assert runs.coverage(truth) == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 / TIMES))
    assert runs.warned.mean() <= 0.04

"""The exercises of lesson 05, over-biasing."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from vrlib.exercises import Case, EstimatorCheck, Mistake, NumberCheck, measured_share

__all__ = ["coverage", "defensive", "narrow_proposal", "two_events"]

# 4 with probability 0.99 and 100 with probability 0.01, so θ = 3.96 + 1.
two_events = NumberCheck(
    {"best_q": 1 / 4.96, "chance": 0.98**20, "reported": 1 / 0.98},
    praise="Two runs in three report a fifth of θ = 4.96, and claim to have no error.",
    mistakes=[
        Mistake(
            "half",
            "One half was best in the lesson because both events added the same to θ. What does "
            "each add here?",
            (0.5, ..., ...),
        ),
        Mistake(
            "values only",
            "The best proposal follows value times probability, not the value alone.",
            (100 / 104, ..., ...),
        ),
        Mistake(
            "other event",
            "That is the best probability for the common event. q is that of the rare one.",
            (3.96 / 4.96, ..., ...),
        ),
        Mistake(
            "complement",
            "`chance` is the probability that the run never draws the common event.",
            (..., 1 - 0.98**20, ...),
        ),
        Mistake(
            "inverted",
            "The weight is upside down. It is the true probability over the proposal's.",
            (..., ..., 9800),
        ),
        Mistake("no weight", "A score is the value times its weight p/q.", (..., ..., 100)),
    ],
)

# E[w²] = τ²/√(2τ² − 1), and the mean weight is 1.
narrow_proposal = NumberCheck(
    {"var_at_2": 4 / 7**0.5 - 1, "tau_limit": 0.5**0.5},
    praise="Twice too wide costs little. Only 30% too narrow makes the variance infinite.",
    mistakes=[
        Mistake(
            "second moment",
            "That is the mean of w². Subtract the square of the mean weight.",
            (4 / 7**0.5, ...),
        ),
        Mistake(
            "unnormalised",
            "The density q has a factor 1/τ in front. Without it q does not integrate to 1.",
            (2 / 7**0.5 - 1, ...),
        ),
        Mistake("tau squared", "That is the limit for τ². Take its square root.", (..., 0.5)),
        Mistake(
            "unbounded",
            "Below τ = 1 the weights are unbounded, but their variance stays finite for a while. "
            "When does the integral of p²/q diverge?",
            (..., 1),
        ),
        Mistake(
            "inverted",
            "You integrated q²/p. The weight is p/q, and the draws come from q.",
            (..., 2**0.5),
        ),
    ],
)


def _mixture(likelihood: np.ndarray, share: float, shifted: np.ndarray) -> np.ndarray:
    """The weight, from the likelihood ratio q/p."""
    return 1 / (share + (1 - share) * likelihood)


def _defensive(
    f: Callable,
    b: float,
    share: float,
    n: int,
    rng: Generator,
    *,
    pick: Callable = lambda share, n, rng: rng.random(n) >= share,
    weight: Callable = _mixture,
    error: Callable = lambda y: y.std(ddof=1) / np.sqrt(y.size),
) -> tuple[float, float]:
    shifted = pick(share, n, rng)
    x = rng.standard_normal(n) + b * shifted
    y = f(x) * weight(np.exp(b * x - b * b / 2), share, shifted)
    return y.mean(), error(y)


defensive = EstimatorCheck(
    _defensive,
    cases=[
        Case(2.0, f=lambda z: 1 + z**2, b=3.0, share=0.2, n=200),
        Case(np.exp(1 / 2), f=np.exp, b=2.0, share=0.3, n=100),
    ],
    # Exactly λn unshifted draws, in place of a coin for each, is right too.
    alternatives=[partial(_defensive, pick=lambda share, n, rng: np.arange(n) >= round(share * n))],
    praise="Every draw is weighted by the whole mixture, so no weight can pass 1/λ.",
    mistakes=[
        Mistake(
            "own part",
            "You weight each draw by the part it came from. That is unbiased, but the huge weights "
            "remain. Divide by the density of the whole mixture.",
            partial(_defensive, weight=lambda ratio, _, shifted: np.where(shifted, 1 / ratio, 1)),
        ),
        Mistake(
            "proposal alone",
            "You draw from the mixture but divide by q alone. Divide by the density you draw from.",
            partial(_defensive, weight=lambda ratio, *_: 1 / ratio),
        ),
        Mistake(
            "inverted",
            "The weight is upside down. It is p over the mixture's density.",
            partial(_defensive, weight=lambda *given: 1 / _mixture(*given)),
        ),
        Mistake(
            "unnormalised",
            "Your mixture's density does not integrate to 1. Its parts need λ and 1 − λ.",
            partial(_defensive, weight=lambda ratio, share, _: 1 / (share + ratio)),
            partial(_defensive, weight=lambda ratio, *_: 1 / (1 + ratio)),
        ),
        Mistake(
            "swapped",
            "The shares are swapped. `share` is the chance of an unshifted draw, from p.",
            lambda f, b, share, n, rng: _defensive(f, b, 1 - share, n, rng),
            partial(_defensive, pick=lambda share, n, rng: rng.random(n) < share),
        ),
        Mistake(
            "sigma",
            "That is the spread of one score. The standard error is smaller by √n.",
            partial(_defensive, error=np.std),
        ),
    ],
)

# From 200,000 runs each, so good to about 0.001.
_PLAIN, _DEFENDED = measured_share(0.500, 1000), measured_share(0.936, 1000)

coverage = NumberCheck(
    {"plain": _PLAIN, "defended": _DEFENDED},
    praise="About 50% and 94%. One draw in ten from p makes the error bar nearly honest.",
    mistakes=[
        Mistake(
            "percent",
            "Give shares between 0 and 1, not percentages.",
            (_PLAIN.map(lambda p: 100 * p), _DEFENDED.map(lambda p: 100 * p)),
        ),
        Mistake(
            "misses",
            "Those are the shares that miss. Count the intervals that hold the true value.",
            (_PLAIN.map(lambda p: 1 - p), _DEFENDED.map(lambda p: 1 - p)),
        ),
        Mistake(
            "one error",
            "That fits intervals of one standard error. A 95% interval reaches 1.96 each way.",
            (..., measured_share(0.68, 1000)),
        ),
    ],
)

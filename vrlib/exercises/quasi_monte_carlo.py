"""The exercises of lesson 08, quasi-Monte Carlo."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from vrlib.exercises import Case, EstimatorCheck, Mistake, NumberCheck, measured, variance_for_error

__all__ = ["budget", "interaction", "latin_box", "shifted", "slopes"]

# f = x₁x₂ on the unit square.
interaction = NumberCheck(
    {"var_crude": 7 / 144, "var_latin": 1 / 144},
    praise="Six sevenths of the variance is additive, so V tends to 7.",
    mistakes=[
        Mistake("second moment", "That is E[f²]. Subtract θ².", (1 / 9, ...)),
        Mistake(
            "product",
            "The variance of a product is not the product of the variances. Use E[f²] − θ².",
            (1 / 144, ...),
        ),
        Mistake(
            "additive kept",
            "That is the additive part, which a Latin hypercube removes. What is left?",
            (..., 6 / 144),
        ),
        Mistake("one part", "Both coordinates are stratified, so both parts go.", (..., 4 / 144)),
        Mistake(
            "standard deviations",
            "Those are standard deviations. Give the variances.",
            (7**0.5 / 12, 1 / 12),
        ),
    ],
)

# An error 64 times smaller than at n = 256.
budget = NumberCheck(
    {"n_half": 256 * 64.0**2, "n_three_halves": 256 * 16.0},
    praise="That is 4,096 times the work against 16 times. A better rate beats any constant.",
    mistakes=[
        Mistake("factor", "Those are the factors by which n grows. Give n itself.", (4096, 16)),
        Mistake(
            "power",
            "The power is upside down. If n^(1/2) must grow 64 times, how much must n grow?",
            (256 * 8, ...),
            (..., 256 * 512),
        ),
        Mistake(
            "variance",
            "The slopes are those of the error itself, not of the variance.",
            (256 * 64, ...),
            (..., 256 * 4),
        ),
    ],
)


def _from_means(y: np.ndarray) -> tuple[float, float]:
    """`y` has a row of scores for each randomisation."""
    return y.mean(), y.mean(axis=1).std(ddof=1) / np.sqrt(len(y))


def _estimator(scores: Callable, summary: Callable = _from_means) -> Callable:
    return lambda *arguments: summary(scores(*arguments))


def _error_mistakes(scores: Callable) -> list[Mistake]:
    def reporting(error: Callable) -> Callable:
        return _estimator(scores, lambda y: (y.mean(), error(y, y.mean(axis=1).std(ddof=1))))

    return [
        Mistake(
            "pooled",
            "The estimate is right, but the error bar treats all the points as independent. "
            "Only the r means of the sets are.",
            reporting(lambda y, s: y.std() / np.sqrt(y.size)),
        ),
        Mistake(
            "root n",
            "Your standard error is too small. You average r independent means, so divide by √r.",
            reporting(lambda y, s: s / np.sqrt(y.size)),
            reporting(lambda y, s: s / np.sqrt(y.shape[1])),
        ),
        Mistake(
            "sigma",
            "That is the spread of one set's mean. The spread of their average is smaller by √r.",
            reporting(lambda y, s: s),
        ),
        variance_for_error(
            reporting(lambda y, s: s**2 / len(y)),
            reporting(lambda y, s: s**2),
        ),
    ]


def _at(f: Callable, x: np.ndarray) -> np.ndarray:
    return f(x.reshape(-1, x.shape[-1])).reshape(x.shape[:-1])


def _latin(
    f: Callable,
    sides: np.ndarray,
    m: int,
    r: int,
    rng: Generator,
    *,
    slices: Callable = lambda keys: keys.argsort(axis=1),
) -> np.ndarray:
    keys, jitter = rng.random((2, r, m, len(sides)))
    return np.prod(sides) * _at(f, sides * (slices(keys) + jitter) / m)


latin_box = EstimatorCheck(
    _estimator(_latin),
    cases=[
        Case(
            6 * (1 + 9 / 3 + 3 / 2),
            f=lambda x: x[..., 0] + x[..., 1] ** 2 + x[..., 0] * x[..., 1],
            sides=np.array([2.0, 3.0]),
            m=50,
            r=10,
        ),
        Case(
            64 * np.expm1([1 / 4, 1 / 8, 1 / 2]).prod(),
            f=lambda x: np.exp(x.sum(axis=-1) / 4),
            sides=np.array([1.0, 0.5, 2.0]),
            m=40,
            r=12,
        ),
    ],
    praise="Every coordinate is stratified, and the error bar comes from independent hypercubes.",
    mistakes=[
        Mistake(
            "volume",
            "That is the mean of f over the box. The integral also needs the box's volume.",
            _estimator(lambda f, sides, *rest: _latin(f, sides, *rest) / np.prod(sides)),
        ),
        Mistake(
            "diagonal",
            "Your points lie along the diagonal. Shuffle the slices afresh for each coordinate.",
            _estimator(partial(_latin, slices=lambda keys: keys[..., :1].argsort(axis=1))),
        ),
        Mistake(
            "crude",
            "This is no better than crude sampling. Use each slice of a coordinate exactly once.",
            _estimator(partial(_latin, slices=lambda keys: np.floor(keys * keys.shape[1]))),
        ),
        *_error_mistakes(_latin),
    ],
    runs=100,
)


def _shifted(f: Callable, points: np.ndarray, r: int, rng: Generator) -> np.ndarray:
    return _at(f, (points + rng.random((r, 1, points.shape[1]))) % 1)


def _lattice(m: int, steps: list[int]) -> np.ndarray:
    return np.outer(np.arange(m), steps) % m / m


shifted = EstimatorCheck(
    _estimator(_shifted),
    cases=[
        Case(
            (np.e - 1) ** 2, f=lambda x: np.exp(x.sum(axis=-1)), points=_lattice(89, [1, 55]), r=10
        ),
        Case(
            0.75,
            f=lambda x: x[..., 0] * x[..., 1] + x[..., 2],
            points=_lattice(47, [1, 13, 21]),
            r=12,
        ),
    ],
    praise="Each shifted point is uniform, so there is no bias, and the set stays evenly spread.",
    mistakes=[
        Mistake(
            "no wrap",
            "Shifted points leave the cube. Wrap them round with `% 1`.",
            _estimator(lambda f, p, r, rng: _at(f, p + rng.random((r, 1, p.shape[1])))),
        ),
        Mistake(
            "each point",
            "A separate shift for each point makes them independent, which is crude sampling. "
            "Move the whole set together.",
            _estimator(lambda f, p, r, rng: _at(f, rng.random((r, *p.shape)))),
        ),
        Mistake(
            "one number",
            "Every coordinate gets the same shift, so the points are not uniform on the cube. "
            "Draw d numbers for each shift.",
            _estimator(lambda f, p, r, rng: _at(f, (p + rng.random((r, 1, 1))) % 1)),
        ),
        *_error_mistakes(_shifted),
    ],
    runs=100,
)

# The slopes over the sizes asked for, which the tests derive again. The log of a spread of 100
# normal values has standard error 1/√196, and the log sizes' squared deviations sum to 5 ln²4.
_NOISE = (196 * 5 * np.log(4) ** 2) ** -0.5
_DARTS, _CURVE = measured(-0.743, _NOISE), measured(-1.416, _NOISE)

slopes = NumberCheck(
    {"slope_darts": _DARTS, "slope_curve": _CURVE},
    praise="Theory gives −3/4 and nearly −3/2. Conditioning removed a jump and a dimension.",
    mistakes=[
        Mistake("swapped", "The two are swapped: the darts come first.", (_CURVE, _DARTS)),
        Mistake(
            "variance",
            "Those are the slopes of the variance. Fit the standard deviation.",
            tuple(slope.map(lambda s: 2 * s) for slope in (_DARTS, _CURVE)),
        ),
        Mistake(
            "sign",
            "The error falls as n grows, so the slopes are negative.",
            tuple(slope.map(lambda s: -s) for slope in (_DARTS, _CURVE)),
        ),
        Mistake(
            "crude",
            "A slope of −1/2 is that of crude sampling. Use `vr.sobol`, and vary n.",
            (measured(-0.5, _NOISE), ...),
            (..., measured(-0.5, _NOISE)),
        ),
    ],
)

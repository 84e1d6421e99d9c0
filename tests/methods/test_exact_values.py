"""The course's exact values and the published problems, against theory() and simulation."""

import math

import numpy as np
import pytest
from cases import THETA, Z, assert_near, quiet, taylor, taylor_area, tilted, two_events
from pytest import approx
from scipy import special, stats

import vrlib as vr


def ratio_of_z(z):
    return 1 / (math.log(2) * special.exprel(z * math.log(2)))


def log_exp(x):
    return np.log1p(x) * np.exp(x)


def bowl(x):
    return (x - 0.5) ** 2


def log_square(x):
    return np.log(2 * x**2 + 1)


def call(z):
    return math.exp(-0.05) * np.maximum(50 * np.exp(0.03 + 0.2 * z) - 40, 0)


def damped(x):
    return np.exp(-x) / (1 + x**2)


def arch(x):
    return np.sin(np.pi * x)


def upper_square(z):
    return z**2 * (z >= 1)


def circle(x):
    return 4 * np.sqrt(1 - x**2)


def x(x):
    return x


def controlled(k, c):
    return vr.control_variates(np.exp, taylor(k), taylor_area(k), c=c)


# name: (estimator, mean, variance per evaluation)
EXACT = {
    "die": (vr.crude(x, dist=stats.randint(1, 7)), 3.5, 35 / 12),
    "opposite faces": (vr.antithetic(x, dist=stats.randint(1, 7)), 3.5, 0),
    "crude": (vr.crude(np.exp), THETA, 0.2420356075),
    "hit-or-miss": (vr.hit_or_miss(np.exp, math.e), THETA, 1.718281828),
    "1 + x": (vr.crude(lambda x: 1 + x), 1.5, 1 / 12),
    "pairs": (vr.antithetic(np.exp), THETA, 2 * 0.00391249695),
    "ratio of z": (vr.crude(ratio_of_z, dist=Z), 1.499143041, 0.2560981824),
    "ratio of z, pairs": (vr.antithetic(ratio_of_z, dist=Z), 1.499143041, 2 * 0.006098182),
    "log exp": (vr.crude(log_exp), 0.7587833023, 0.2879545575),
    "log exp, pairs": (vr.antithetic(log_exp), 0.7587833023, 2 * 0.006606159411),
    "bowl": (vr.crude(bowl), 1 / 12, 1 / 180),
    "bowl, pairs": (vr.antithetic(bowl), 1 / 12, 2 / 180),
    "U, c = 1": (vr.control_variates(np.exp, x, 0.5, c=1), THETA, 0.04365076925),
    "U, c*": (vr.control_variates(np.exp, x, 0.5), THETA, 0.003940222924),
    "U, pilot": (vr.control_variates(np.exp, x, 0.5, c="pilot"), THETA, 0.003940222924),
    "log square": (vr.crude(log_square), 0.4496340064, 0.1200245096),
    "log square, c = 1": (
        vr.control_variates(log_square, x, 0.5, c=1),
        0.4496340064,
        0.005073416334,
    ),
    "log square, c*": (vr.control_variates(log_square, x, 0.5), 0.4496340064, 0.0020743681),
    "exp as control": (vr.control_variates(lambda x: 1 + x, np.exp, THETA), 1.5, 0.001356626),
    "t2": (vr.antithetic(np.exp, strata=2), THETA, 4 * 0.01591445908**2),
    "t3": (vr.antithetic(np.exp, strata=4), THETA, 8 * 0.003996340159**2),
    "darts for pi": (vr.hit_or_miss(circle, 4), math.pi, 2.6967662),
    "conditioned darts": (vr.crude(circle), math.pi, 0.7970623),
    "1/(1 + x)": (vr.crude(lambda x: 1 / (1 + x)), 0.69314718056, 0.0195469861),
    "1/(1 + x), pairs": (vr.antithetic(lambda x: 1 / (1 + x)), 0.69314718056, 0.00119209254),
    "call": (vr.crude(call, dist=Z), 12.294417722, 91.7897122),
    "call, pairs": (vr.antithetic(call, dist=Z), 12.294417722, 10.5579840),
    "damped": (vr.crude(damped), 0.52479714326, 0.0600309894),
    "damped, control": (
        vr.control_variates(damped, lambda x: 1 / (1 + x**2), math.pi / 4),
        0.52479714326,
        0.00310888088,
    ),
    "damped, proposal in strata": (
        vr.stratified(vr.importance(damped, stats.truncexpon(1)), 5),
        0.52479714326,
        0.000436268789,
    ),
    "arch": (vr.crude(arch), 0.636619772368, 0.0947152654),
    "arch, beta": (vr.importance(arch, stats.beta(2, 2)), 0.636619772368, 0.000990830940),
    "tail": (vr.crude(lambda z: z > 4.5, dist=Z), 3.39767312e-6, 3.39766158e-6),
    "tail, exponential": (
        vr.importance(lambda z: z > 4.5, stats.expon(loc=4.5), dist=Z),
        3.39767312e-6,
        1.94743080e-11,
    ),
    "upper square": (vr.crude(upper_square, dist=Z), 0.400625978451, 1.28334749),
    "upper square, self-normalised": (
        vr.importance(upper_square, stats.t(3), dist=Z, self_normalized=True),
        0.400625978451,
        0.876718551,
    ),
    "gamma": (vr.crude(x, dist=stats.gamma(8)), 8, 8),
    "gamma, normal": (vr.importance(x, stats.norm(10, 3), dist=stats.gamma(8)), 8, math.inf),
    "x² + 1": (vr.crude(lambda x: x**2 + 1), 4 / 3, 0.0888888889),
    "x² + 1, strata": (vr.stratified(lambda x: x**2 + 1, 10), 4 / 3, 0.00110888889),
}
# k: σ at c = 1, c*, σ at c*, σ by importance, σ by weighted uniform, n × its bias
ORDERS = {
    1: (0.2089276651, 1.690309029, 0.06277119502, 0.1640378864, 0.1693311434, -0.030266),
    2: (0.06070507251, 1.130927798, 0.02114605867, 0.04498150712, 0.04831650688, -0.011329),
    3: (0.01357113057, 1.025741305, 0.005636275929, 0.01002607564, 0.01109129479, -0.002682),
    4: (0.002473237143, 1.004427348, 0.001189294436, 0.001844197922, 0.002081008072, -0.000487),
}
for k, (unit, _, best, proposal, weighted, _) in ORDERS.items():
    EXACT[f"φ{k}, c = 1"] = controlled(k, 1), THETA, unit**2
    EXACT[f"φ{k}, c*"] = controlled(k, "regression"), THETA, best**2
    EXACT[f"φ{k}, proposal"] = vr.importance(np.exp, taylor(k)), THETA, proposal**2
    EXACT[f"φ{k}, ratio"] = (
        vr.weighted_uniform(np.exp, taylor(k), taylor_area(k)),
        THETA,
        weighted**2,
    )
for c in (1, "regression"):
    EXACT[f"φ0, {c}"] = controlled(0, c), THETA, 0.4919711449**2
for alpha, variance in {
    -10: 1353.267528,
    -2: 2.84056121,
    0: 0.2420356075,
    0.5: 0.05903523518,
    0.9: 0.002342874985,
    1: 0,
    2: 0.2420356075,
    5: 6.385766896,
    10: 272.273471,
    20: 1347678.123,
}.items():
    EXACT[f"α = {alpha}"] = tilted(alpha), THETA, variance
for q, variance in {0.0001: 0.99970003, 0.5: 1e-12, 0.9999: 0.99950006}.items():
    EXACT[f"q = {q}"] = two_events(q), 0.019999, variance
for m, (even, neyman) in {
    2: (0.0649299019, 0.0612554825),
    4: (0.0165348319, 0.0153615703),
    10: (0.0026594473, 0.0024600004),
}.items():
    EXACT[f"{m} strata"] = vr.stratified(np.exp, m), THETA, even
    EXACT[f"{m} strata, Neyman"] = vr.stratified(np.exp, m, allocation="neyman"), THETA, neyman

# Their variance lies in events that a run of this size meets a few times at most, or never.
UNSEEN = {"α = 20", "tail", "gamma, normal"}
N = 400_000
# Kurtosis of the score, where it is above 30.
KURTOSIS = {"α = -10": 3e3, "α = 10": 3e3, "α = 5": 60, "q = 0.0001": 1e4, "q = 0.9999": 1e4}
KURTOSIS |= {"upper square": 40, "arch, beta": 60}


@pytest.mark.parametrize("name", EXACT)
def test_theory(name):
    estimator, mean, variance = EXACT[name]
    theory = estimator.theory()
    assert theory.mean == approx(mean, rel=3e-9, abs=0)
    assert theory.variance == approx(variance, rel=4e-7, abs=0)


@pytest.mark.parametrize("name", [name for name in EXACT if name not in UNSEEN])
def test_simulation(name):
    estimator, mean, variance = EXACT[name]
    result = quiet(estimator.run, N, rng=1)
    assert abs(result.value - mean) <= 4.5 * math.sqrt(variance / N) + 1e-9 * mean
    # A sample variance has relative error √(kurtosis / scores). A pilot wastes n^(-1/3) of n.
    slack = 4.5 * math.sqrt(KURTOSIS.get(name, 30) / result.degrees_of_freedom)
    slack += 2 * N ** (-1 / 3) * ("pilot" in name or "Neyman" in name)
    assert result.variance == approx(variance, rel=slack, abs=0)


def test_runs_that_cannot_see_their_variance_mostly_say_so():
    for name in ("α = 20", "tail"):
        assert EXACT[name][0].replicate(10_000, 100, rng=1).warned.mean() > 0.95


def test_a_normal_proposal_for_a_gamma_hides_its_infinite_variance():
    result = quiet(EXACT["gamma, normal"][0].run, N, rng=1)
    assert_near(result, 8)
    assert 8 < result.variance < math.inf


@pytest.mark.parametrize(
    ("name", "rho"),
    [
        ("pairs", -0.9676700714),
        ("ratio of z, pairs", -0.9523762153),
        ("log exp, pairs", -0.9541166532),
        ("bowl, pairs", 1),
        ("opposite faces", -1),
        ("U, c*", 0.9837204824**0.5),
        ("log square, c*", 0.9827171291**0.5),
    ],
)
def test_correlation(name, rho):
    estimator = EXACT[name][0]
    assert estimator.theory().rho == approx(rho, rel=1e-9)
    # A correlation's standard error is about (1 − ρ²)/√pairs, and up to twice that when skewed.
    slack = 4.5 * 2 * (1 - rho**2) / math.sqrt(N / 2) + 1e-9
    assert quiet(estimator.run, N, rng=2).rho == approx(rho, abs=slack)


@pytest.mark.parametrize(
    ("name", "c"),
    [("U, c*", 6 * (3 - math.e)), ("log square, c*", 1.18970656), ("exp as control", 0.5819767)]
    + [(f"φ{k}, c*", row[1]) for k, row in ORDERS.items()],
)
def test_best_coefficient(name, c):
    estimator = EXACT[name][0]
    theory = estimator.theory()
    assert theory.c == approx(c, rel=1e-7)
    # A slope's relative error is √((1 − ρ²)/n)/ρ, and up to twice that for uneven residuals.
    assert estimator.run(N, rng=3).c == approx(c, rel=9 * math.sqrt((1 - theory.rho**2) / N))


@pytest.mark.parametrize("k", ORDERS)
def test_weighted_uniform_has_a_bias_of_order_one_over_n(k):
    n, runs = 50, EXACT[f"φ{k}, ratio"][0].replicate(50, 100_000, rng=4)
    # The same draws' linearised score has mean 0, and removes most of the noise.
    u = np.random.default_rng(4).random((100_000, n))
    errors = runs.values - THETA - (np.exp(u) - THETA / taylor_area(k) * taylor(k)(u)).mean(axis=1)
    slack = 4.5 * n * errors.std() / math.sqrt(len(errors)) + abs(ORDERS[k][5]) / n
    assert n * errors.mean() == approx(ORDERS[k][5], abs=slack)


def test_the_two_event_problem():
    assert two_events(0.500025).theory().variance < 1e-17
    half = quiet(two_events(0.5).replicate, 2, 100, rng=1).values
    assert (half.min(), half.max()) == approx((0.019998, 0.02), rel=1e-12)
    values = two_events(0.0001).replicate(100, 40_000, rng=1).values
    assert np.unique(values.round(9))[:2] == approx([0.01, 1.0099])
    assert (values < 0.02).mean() == approx(0.99005, abs=4.5 * math.sqrt(0.01 / 40_000))

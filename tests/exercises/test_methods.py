"""The checker on each family of methods: a rewritten answer passes, and a slip is named."""

import numpy as np
from exercises.helper import verify
from scipy.stats import qmc

from vrlib.exercises import Case, EstimatorCheck, Mistake, SamplerCheck

THETA = np.e - 1


def summary(y, ddof=1):
    return np.mean(y), np.std(y, ddof=ddof) / np.sqrt(len(y))


def tells_apart(solution, case, other, slip, kind=EstimatorCheck, **options):
    check = kind(solution, [case], "Good.", [Mistake("slip", "A slip.", slip)], **options)
    verify(check, other=other, mistakes={"slip": slip}, seeds=1)


def test_control_variates():
    def solution(f, h, known, n, rng, sign=1):
        u = rng.random(n)
        c = sign * np.polyfit(h(u), f(u), 1)[0]
        return summary(f(u) - c * (h(u) - known))

    def mixed_ddof(f, h, known, n, rng):
        u = 1 - rng.random(n)
        c = -np.cov(f(u), h(u))[0, 1] / np.var(h(u))
        return summary(f(u) + c * (h(u) - known), ddof=0)

    case = Case(THETA, f=np.exp, h=np.square, known=1 / 3, n=200)
    tells_apart(solution, case, mixed_ddof, lambda *a: solution(*a, sign=-1))


def test_importance_sampling_even_with_no_variance():
    def solution(f, alpha, n, rng, power=-1):
        x = np.log1p(rng.random(n) * np.expm1(alpha)) / alpha
        return summary(f(x) * (alpha * np.exp(alpha * x) / np.expm1(alpha)) ** power)

    def from_the_right(f, alpha, n, rng):
        x = 1 - rng.exponential(1 / alpha, n) % 1
        return summary(f(x) * np.exp(-alpha * x) * (np.exp(alpha) - 1) / alpha)

    for alpha in (1, 1.5):
        case = Case(THETA, f=np.exp, alpha=alpha, n=100)
        tells_apart(solution, case, from_the_right, lambda *a: solution(*a, power=1))


def test_weighted_uniform_sampling_is_allowed_its_bias():
    def ratio_of_sums(f, n, rng):
        u = rng.random(n)
        return 1.5 * f(u).sum() / (1 + u).sum()

    def loop(f, n, rng):
        points = [rng.uniform() for _ in range(n)]
        return 1.5 * sum(map(f, points)) / (n + sum(points))

    def mean_of_ratios(f, n, rng):
        u = rng.random(n)
        return 1.5 * np.mean(f(u) / (1 + u))

    case = Case(THETA, f=np.exp, n=100)
    tells_apart(ratio_of_sums, case, loop, mean_of_ratios, returns=["estimate"])


def test_stratification():
    def scores(f, m, n, rng):
        return f((np.arange(m) + rng.random((n // m, m))) / m)

    def solution(f, m, n, rng):
        y = scores(f, m, n, rng)
        return y.mean(), np.sqrt(y.var(axis=0, ddof=1).mean() / n)

    def by_stratum(f, m, n, rng):
        parts = [summary(f(rng.uniform(j / m, (j + 1) / m, n // m)), ddof=0) for j in range(m)]
        means, errors = np.transpose(parts)
        return means.mean(), np.linalg.norm(errors) / m

    case = Case(THETA, f=np.exp, m=4, n=200)
    tells_apart(solution, case, by_stratum, lambda *a: summary(scores(*a).ravel()))


def test_common_random_numbers():
    case = Case(THETA - 1.5, f=np.exp, g=lambda u: 1 + u, n=100)
    tells_apart(
        lambda f, g, n, rng: summary(f(u := rng.random(n)) - g(u)),
        case,
        lambda f, g, n, rng: summary(-g(u := rng.uniform(size=n)) + f(u), ddof=0),
        lambda f, g, n, rng: summary(f(rng.random(n)) - g(rng.random(n))),
    )


def test_randomised_quasi_monte_carlo():
    def scores(f, m, times, rng):
        points = qmc.Sobol(2, scramble=False).random(m)
        return f((points + rng.random((times, 1, 2))) % 1)

    def one_shift_at_a_time(f, m, times, rng):
        points = qmc.Sobol(2, scramble=False).random(m)
        return summary([f((points - rng.random(2)) % 1).mean() for _ in range(times)])

    tells_apart(
        lambda *a: summary(scores(*a).mean(axis=1)),
        Case(THETA**2, f=lambda x: np.exp(x.sum(axis=-1)), m=64, times=8),
        one_shift_at_a_time,
        lambda *a: summary(scores(*a).ravel()),
        runs=40,
    )


def test_samplers():
    def by_rejection(alpha, n, rng):
        x = rng.random(10 * n)
        return list(x[rng.random(10 * n) < np.exp(alpha * (x - 1))][:n])

    tells_apart(
        lambda alpha, n, rng: np.log1p(rng.random(n) * np.expm1(alpha)) / alpha,
        (2.0,),
        by_rejection,
        lambda alpha, n, rng: np.expm1(alpha * rng.random(n)) / np.expm1(alpha),
        kind=SamplerCheck,
    )

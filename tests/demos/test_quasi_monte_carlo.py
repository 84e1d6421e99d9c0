"""Lesson 08's demos, against what theory promises."""

import numpy as np
import pytest

from vrlib.demos import quasi_monte_carlo as demos

SIZES = np.array(demos._SIZES)
LOG_NOISE = (2 * (demos._SETS - 2)) ** -0.5  # of the log of one measured error


def test_sobol_fills_every_box_and_a_hypercube_every_row_and_column():
    panel = demos.point_sets()
    assert panel.readout.facts["boxes"] == "8 × 8"
    assert panel.readout.facts["expected in crude"] == "23.4"
    for n in (16, 128, 512):
        for boxes in range(5):
            facts = panel.set(n=n, boxes=boxes).readout.facts
            assert np.prod([int(side) for side in facts["boxes"].split("×")]) == n
            assert facts["in Sobol"] == "0"
            assert boxes not in (0, 4) or facts["in Latin hypercube"] == "0"
            # The count of empty boxes has a variance close to n(e − 2)/e².
            miss = int(facts["empty in crude"]) - float(facts["expected in crude"])
            assert abs(miss) < 4 * (n * (np.e - 2)) ** 0.5 / np.e


def assert_measured(errors, exact):
    assert np.abs(np.log(errors / exact)).max() < 4 * LOG_NOISE


@pytest.mark.parametrize("smoothness", demos._INTEGRANDS)
@pytest.mark.parametrize("d", [1, 16])
def test_crude_errors_lie_on_their_exact_line(smoothness, d):
    assert_measured(demos._errors(1, smoothness, d)[0], SIZES**-0.5)


def variance_of_exp(rate):
    """Of exp(rate × U), over its squared mean."""
    return rate / 2 / np.tanh(rate / 2) - 1


def test_in_one_dimension_both_methods_are_one_point_a_slice():
    rate = 3**0.5
    slice_means = [np.exp(rate * np.arange(n) / n) for n in SIZES]
    weights = np.array([np.sum(means**2) / np.sum(means) ** 2 for means in slice_means])
    exact = np.sqrt(weights * variance_of_exp(rate / SIZES) / variance_of_exp(rate))
    assert_measured(demos._errors(1, "smooth", 1)[1:], exact)


def test_a_large_hypercube_keeps_only_the_interaction():
    v = variance_of_exp(1.5**0.5)
    assert_measured(demos._errors(1, "smooth", 2)[1, -3:], np.sqrt(v / (2 + v) / SIZES[-3:]))


def test_the_slopes_shown_are_measured_and_near_theory():
    noise = LOG_NOISE / np.sqrt(6 * np.log(SIZES[2:]).var())
    panel = demos.convergence_rates(smoothness="jump")

    def slopes():
        return [float(text.replace("−", "-")) for text in [*panel.readout.facts.values()][:3]]

    assert (first := slopes()) == pytest.approx([-0.5, -0.5, -0.75], abs=4 * noise)
    panel.new_sample()
    assert slopes() != first

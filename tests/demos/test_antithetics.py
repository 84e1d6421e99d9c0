"""The figures that lesson 02's demos report."""

import pytest
from scipy import stats

from vrlib.demos import antithetics as demos


@pytest.mark.parametrize(
    ("integrand", "rho", "gain"),
    [("eˣ", "−0.968", "30.9"), ("z/(2ᶻ − 1)", "−0.952", "21"), ("(x − ½)²", "+1.000", "0.5")],
)
def test_mirrored_pairs(integrand, rho, gain):
    facts = demos.mirrored_pairs(integrand=integrand).readout.facts
    assert (facts["exact ρ"], facts["variance ratio V"]) == (rho, gain)


def test_pairs_break_even_when_the_even_part_holds_half():
    facts = demos.even_and_odd(bend=0.5).readout.facts
    assert (facts["of pairs, per evaluation"], facts["ρ"]) == ("1.00", "+0.000")


def test_the_measured_variance_ratio_follows_theory():
    facts = demos.sampling_distributions(n=1000).readout.facts
    low, high = stats.f(999, 999).interval(0.9999)
    assert low < float(facts["variance ratio: measured"]) / 30.93109 < high

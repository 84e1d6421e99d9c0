"""Lesson 04's demos, against exact values."""

import numpy as np
import pytest
from scipy import stats

import vrlib as vr
from vrlib.demos import importance_sampling as demos

VARIANCES = {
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
}
# Control with c = 1, control with the best c, importance, weighted uniform.
SIGMAS = {
    0: [0.4919711449] * 4,
    1: [0.2089276651, 0.06277119502, 0.1640378864, 0.1693311434],
    2: [0.06070507251, 0.02114605867, 0.04498150712, 0.04831650688],
    3: [0.01357113057, 0.005636275929, 0.01002607564, 0.01109129479],
    4: [0.002473237143, 0.001189294436, 0.001844197922, 0.002081008072],
}


@pytest.mark.parametrize("alpha", VARIANCES)
def test_the_tilted_family(alpha):
    assert demos.tilted_variance(alpha) == pytest.approx(VARIANCES[alpha], rel=1e-8, abs=0)
    u = np.linspace(0.01, 0.99, 9)
    x = demos.tilted_draws(u, alpha)
    assert (np.expm1(alpha * x) / np.expm1(alpha) if alpha else x) == pytest.approx(u)
    assert demos.tilted_scores(x, alpha) * demos.tilted_density(x, alpha) == pytest.approx(
        np.exp(x)
    )


def test_the_tilt_passes_through_crude_and_through_an_exact_answer_without_alarm():
    panel = demos.tilted_proposal()
    crude = vr.crude(np.exp).run(40, rng=1)
    facts = panel.set(alpha=0).readout.facts
    assert repr(crude).startswith(facts["estimate"])
    assert (facts["exact variance"], facts["variance ratio V"]) == ("0.242", "1")
    readout = panel.set(alpha=1).readout
    assert readout.facts["estimate"].startswith("1.718282, exact")
    assert readout.facts["exact variance"] == "0" and not readout.warnings


def test_three_uses_shows_the_exact_spreads_of_the_estimators_it_runs():
    panel = demos.three_uses()
    for k, exact in SIGMAS.items():
        estimators, sigmas = demos._uses(k)
        assert sigmas == pytest.approx([0.4919711449, *exact], rel=1e-7)
        assert panel.set(k=k).readout.facts["importance"] == f"{exact[2]:#.3g}"
    assert [e.theory().variance for e in estimators] == pytest.approx(sigmas**2, rel=1e-5)


def test_the_shifted_tail():
    panel = demos.shifted_tail(shift=0)
    assert panel.readout.facts["hits"] == "0" and panel.readout.warnings
    assert demos._tail_variance(0) == pytest.approx(3.39766158e-6, rel=1e-8)

    exact = vr.importance(lambda z: z > 4.5, stats.norm(4.5), dist=stats.norm()).theory()
    assert demos._tail_variance(4.5) == pytest.approx(exact.variance, rel=1e-6, abs=0)
    readout = panel.set(shift=4.5).readout
    value, error = map(float, readout.facts["estimate"].split(" ± "))
    assert abs(value - 3.39767312e-6) < 4 * error and not readout.warnings
    assert readout.facts["variance ratio V"] == "57,800"

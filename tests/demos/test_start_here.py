import numpy as np
import pytest

from vrlib.demos import start_here as demos

CRUDE = 0.2420356075
# Per evaluation: crude, pairs, the control U, the proposal φ₂, and 20 equal strata.
EDGES = np.exp(np.linspace(0, 1, 21))
STRATA = np.mean(10 * np.diff(EDGES**2) - (20 * np.diff(EDGES)) ** 2)
VARIANCES = np.array([CRUDE, 2 * 0.00391249695, 0.003940222924, 0.04498150712**2, STRATA])


@pytest.fixture(scope="module")
def panel():
    return demos.same_budget()


def test_the_gains_are_exact(panel):
    shown = [text.get_text() for text in panel.picture.figure.axes[1].texts[1:]]
    assert shown == ["n", *(f"{gain:.0f} × n" for gain in CRUDE / VARIANCES[1:])]
    assert list(panel.set(n=200).readout.facts.values()) == ["72,800 evaluations"]
    assert not panel.readout.warnings


def test_each_bar_is_a_95_per_cent_interval_from_the_same_budget(panel):
    lines = panel.set(n=10_000).picture.figure.axes[0].lines
    low, high = np.transpose([bar.get_xdata() for bar in lines[1::2]])
    errors = np.sqrt(VARIANCES / 10_000)
    # A standard error from 5,000 or more of these light-tailed scores is good to about 1%.
    np.testing.assert_allclose(high - low, 2 * 1.96 * errors, rtol=0.05)
    assert (abs((low + high) / 2 - (np.e - 1)) < 4 * errors).all()

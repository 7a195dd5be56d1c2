import numpy as np
import pytest

from napari_smel import evidence_test

from corpus import plain_cases
from handling import HANDLINGS
from helpers import FLUID, OMEGA, noisy


def test_rows_pasted_twice_count_once():
    g33 = noisy(FLUID.g33, 0.05)
    once, twice = evidence_test(OMEGA, g33), evidence_test(np.tile(OMEGA, 2), np.tile(g33, 2))
    assert (twice.reason, twice.log_evidence) == (once.reason, once.log_evidence)
    assert twice.notes == ("Rows that repeat another exactly count once, which leaves out 25.",)


@pytest.mark.parametrize("kind", ["g33", "linear"])
@pytest.mark.parametrize("handling", ["interpolated", "smoothed", "up and down"])
def test_rows_that_share_their_noise_are_no_evidence(kind, handling):
    rng = np.random.default_rng(0)
    rows = [HANDLINGS[handling](rng, case.omega, case.modulus) for case in plain_cases(kind, 7, 60)]
    assert sum(evidence_test(*one, kind=kind).verdict == "inconsistent" for one in rows) <= 5


@pytest.mark.parametrize("handling", HANDLINGS)
def test_they_hide_no_fault(handling):
    omega, g33 = HANDLINGS[handling](np.random.default_rng(0), OMEGA, noisy(FLUID.g33, 0.03))
    assert evidence_test(omega, 2 * g33.real + 1j * g33.imag).diagnosis == "gain"


def test_passes_that_drift_apart_show_a_sample_that_changed():
    up, down = noisy(FLUID.linear, 0.005), noisy(FLUID.linear, 0.005, seed=1) * (1 + 0.05 / OMEGA)
    result = evidence_test(np.tile(OMEGA, 2), np.concatenate([up, down]), kind="linear")
    assert (result.verdict, result.diagnosis) == ("inconsistent", "drift")
    assert "the repeats drift up to" in result.reason


def test_thinning_does_not_hide_an_erratic_end():
    omega = np.logspace(-1, 2, 40)
    for seed in range(10):
        erratic = noisy(1j * omega / (1 + 1j * omega), 0.005)
        erratic[-4:] *= np.random.default_rng(seed).permutation([0.4, 0.6, 1.5, 2])
        result = evidence_test(omega, erratic, kind="linear")
        assert (result.verdict, result.notes) == ("inconsistent", ())
        assert result.trusted[1] in omega[-7:-4]

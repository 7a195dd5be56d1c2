import numpy as np
import pytest

from napari_smel import evidence_test

from corpus import plain_cases
from error_rates import strength
from helpers import FLUID, OMEGA, noisy


@pytest.mark.parametrize("kind", ["g33", "linear"])
def test_detectable_is_true(kind):
    rows = [strength(kind, case, seed) for seed, case in enumerate(plain_cases(kind, 7, 40))]
    rows = [row for row in rows if row["stated"]]
    assert len(rows) >= 38
    assert np.mean([row["2× caught"] for row in rows]) >= 0.9
    assert np.mean([row["0.4× caught"] for row in rows]) <= 0.35


def test_noise_weakens_the_test_and_the_sentence_says_how_far():
    clean, rough = (evidence_test(OMEGA, noisy(FLUID.g33, level)) for level in (0.005, 0.1))
    assert 0.08 <= clean.detectable <= 0.12 < 0.2 <= rough.detectable
    assert f"An error of {rough.detectable:.0%} in G33′ or G33″ would have been detected." in rough.reason
    assert clean.trusted == (OMEGA[0], OMEGA[-1])


def test_only_a_consistent_verdict_has_a_strength():
    assert evidence_test(OMEGA, FLUID.g33.conj()).detectable is None
    assert evidence_test(OMEGA[::4], FLUID.g33[::4]).detectable is None


@pytest.mark.parametrize("kind", ["g33", "linear"])
def test_a_departure_within_the_standard_errors_is_no_fault(kind):
    sound = FLUID.moduli[kind]
    vague = (np.arange(OMEGA.size) >= 10) & (np.arange(OMEGA.size) < 15)
    data, error = sound * np.where(vague, 1.35, 1), np.abs(sound) * np.where(vague, 0.3, 0.005) * (1 + 1j)
    assert evidence_test(OMEGA, data, kind=kind).verdict == "inconsistent"
    assert evidence_test(OMEGA[::-1], data[::-1], kind=kind, error=error[::-1]).verdict == "consistent"

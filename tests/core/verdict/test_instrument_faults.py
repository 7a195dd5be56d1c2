"""What goes wrong at the instrument, on closed-form materials with the fault added by its formula."""

import re

import numpy as np
import pytest

from napari_smel import evidence_test

from corpus import artefact_cases
from error_rates import CLERICAL_CAUSES, is_range_right
from helpers import FLUID, OMEGA, noisy

W = np.logspace(-1, 2, 31)
X = W / W[-1]
MELT = noisy(1e3 * (1j * W) ** 0.9 / (1 + (1j * W) ** 0.7), 0.005)
GEL = noisy(5e3 * (1j * W) ** 0.05, 0.005)
INERTIA = 1.5 * abs(MELT[-1]) * X**2
CLOCK = np.cumsum(1 / W[::-1])[::-1] / np.sum(1 / W)


def linear(modulus, omega=W, **options):
    return evidence_test(omega, modulus, kind="linear", **options)


def assert_trusts_the_good_points(result, faulty, sound, omega=W):
    off, kept = np.abs(faulty / sound - 1), ~result.untrusted(omega)
    assert result.verdict == "inconsistent"
    assert result.reason.startswith(f"Trust {result.trusted[0]:.3g} to {result.trusted[1]:.3g} rad/s. ")
    assert off[kept].max() < 0.25
    assert kept[off < 0.05].mean() >= 0.9


@pytest.mark.parametrize(
    ("faulty", "cause", "words"),
    [
        (MELT - INERTIA, "inertia", "Above .* instrument inertia lowers G′. Calibrate the inertia"),
        (MELT + INERTIA, "inertia", "Above .* over-corrected instrument inertia raises G′"),
        (np.abs(MELT.real - INERTIA) + 1j * MELT.imag, "inertia", "inertia lowers G′. Calibrate"),
        (
            np.maximum(MELT.real - INERTIA, 0) + 1j * MELT.imag,
            "inertia",
            "inertia lowers G′. Calibrate",
        ),
        (MELT * 2**CLOCK, "drift", "Below .* changed .* is (9|10)\\d% too stiff. .* drying"),
        (MELT / 2**CLOCK, "drift", "Below .* too soft"),
        (MELT * np.exp(-0.6j * X), "lag", r"Above .* (5\.\d|6|6\.\d) ms apart"),
        (MELT / (1 + 2 * X**2), None, "Above .* no relaxation spectrum fits .* Exclude"),
    ],
)
def test_a_bad_end_is_named_and_cut(faulty, cause, words):
    result = linear(faulty)
    assert result.diagnosis == cause
    assert re.search(words, result.reason)
    assert_trusts_the_good_points(result, faulty, MELT)
    kept = ~result.untrusted(W)
    assert linear(faulty[kept], W[kept]).verdict == "consistent"


def test_a_small_part_that_collapses_is_a_bad_end():
    loss = GEL.imag * np.concatenate([np.ones(27), [0.4, 0.1, 0.03, 0.05]])
    result = linear(GEL.real + 1j * loss)
    assert (result.verdict, result.trusted) == ("inconsistent", (W[0], W[26]))


def test_both_ends_may_be_bad():
    faulty = GEL * np.concatenate([[0.5, 1.6, 0.4], np.ones(25), [0.6, 0.3j, 2]])
    result = linear(faulty)
    assert result.trusted == (W[3], W[27])
    assert re.search("Below 0.2 rad/s no relax.* Above 50.1 rad/s no relax", result.reason)


@pytest.mark.parametrize(
    ("faulty", "cause", "words"),
    [
        (-MELT, "negative", "the sign of the stress is reversed"),
        (MELT.conj(), "sign", "G″ has the wrong sign"),
        (MELT * np.where(W > 3, 1.5, 1), "step", r"factor of about 1.(49|5\d*) between 2.51 and 3.16"),
        (MELT.real * 2 + 1j * MELT.imag, "gain", r"about (1\.9\d*|2|2\.0\d*) times"),
    ],
)
def test_a_fault_throughout_has_no_trusted_range(faulty, cause, words):
    result = linear(faulty)
    assert (result.verdict, result.diagnosis, result.trusted) == ("inconsistent", cause, None)
    assert re.search(words, result.reason)
    assert result.spectrum() is None


def test_the_sign_of_a_small_smooth_part_counts():
    z = W / 3000
    terminal = noisy(1j * z / (1 + 1j * z), 0.005)
    assert linear(terminal).verdict == "consistent"
    assert linear(-terminal.conj()).diagnosis == "sign"


def test_a_noise_floor_narrows_the_range_but_is_no_fault():
    sound = 1j * W / 10 / (1 + 1j * W / 10)
    floor = np.random.default_rng(3).normal(0, 0.008, (2, W.size))
    result = linear(sound + floor[0] + 1j * floor[1])
    assert result.verdict == "consistent"
    assert 0.3 < result.trusted[0] < 1.5
    assert "rad/s the points are lost in the noise floor" in result.reason


def test_no_cause_is_named_for_a_wave_that_no_repair_explains():
    result = linear(MELT * (1 + 0.2 * np.sin(2.2 * np.log(W))))
    assert (result.verdict, result.diagnosis, result.trusted) == ("inconsistent", None, None)
    assert "no known fault explains it" in result.reason


def test_a_drift_in_g33_is_not_taken_for_a_step():
    clock = np.cumsum(1 / OMEGA[::-1])[::-1] / np.sum(1 / OMEGA)
    sound = noisy(FLUID.g33, 0.01)
    result = evidence_test(OMEGA, sound / 2**clock)
    assert result.diagnosis == "drift"
    assert_trusts_the_good_points(result, sound / 2**clock, sound, OMEGA)


def test_rates_on_a_small_corpus_of_artefacts():
    results = [(case, linear(case.modulus, case.omega)) for case in artefact_cases("linear", 7, 100)]
    assert sum(result.verdict == "inconsistent" for _, result in results) >= 88
    assert sum(is_range_right(result, case) for case, result in results) >= 85
    assert sum(result.diagnosis in CLERICAL_CAUSES for _, result in results) <= 10
    assert np.mean([r.diagnosis == "inertia" for case, r in results if "inertia" in case.fault]) >= 0.75


def test_a_harmless_factor_on_a_weak_gel_is_a_small_departure():
    result = linear(GEL.real + 0.75j * GEL.imag)
    assert result.verdict == "consistent"
    assert result.departure < 0.03  # a quarter of a G″ that is 8% of the modulus


@pytest.mark.parametrize("storage_too", [False, True])
def test_a_steady_floor_is_named_and_cut(storage_too):
    floor = abs(MELT[5])
    faulty = np.maximum(MELT.real, floor * storage_too) + 1j * np.maximum(MELT.imag, floor)
    result = linear(faulty)
    assert result.diagnosis is None
    assert "rad/s the readings level off, as they do at the torque limit" in result.reason
    assert_trusts_the_good_points(result, faulty, MELT)


def test_a_loss_modulus_that_never_leaves_the_floor_gets_no_clerical_cause():
    sound = noisy(20 * (1j * W) ** 0.2, 0.005)
    floor = abs(sound[5])
    result = linear(np.maximum(sound.real, floor) + 1j * np.maximum(sound.imag, floor))
    assert (result.verdict, result.diagnosis) == ("inconsistent", None)
    assert "the readings level off" in result.reason


@pytest.mark.parametrize(("end", "factors"), [([0, 1, 2], [2.5, 0.5, 1.8]), ([-1, -2, -3], [2, 0.5, 2.5])])
def test_an_erratic_end_of_g33_is_cut_though_the_fit_follows_its_last_point(end, factors):
    faulty = noisy(FLUID.g33, 0.005)
    faulty[end] *= factors
    result = evidence_test(OMEGA, faulty)
    assert (result.verdict, result.diagnosis) == ("inconsistent", None)
    assert set(OMEGA[result.untrusted(OMEGA)]) == set(OMEGA[end])


@pytest.mark.parametrize("place", [1, 2, 4, -2, -3, -5])
def test_one_outlier_near_an_end_is_no_bad_end(place):
    faulty = noisy(FLUID.g33, 0.005)
    faulty[place] *= 3
    result = evidence_test(OMEGA, faulty)
    assert (result.verdict, result.outliers) == ("consistent", (OMEGA[place],))
    assert result.trusted == (OMEGA[0], OMEGA[-1])


@pytest.mark.parametrize(("count", "cause"), [(3, None), (7, "step")])
def test_only_a_stretch_long_enough_for_a_run_is_called_a_second_one(count, cause):
    result = linear(MELT * np.where(np.arange(W.size) < count, 2, 1))
    assert (result.diagnosis, result.trusted) == (cause, (W[count], W[-1]))


def test_two_faults_are_each_named_at_their_own_end():
    result = linear(MELT / 2**CLOCK - INERTIA)
    low, high = result.trusted
    assert f"Below {low:.3g} rad/s the sample seems to have changed" in result.reason
    assert f"Above {high:.3g} rad/s instrument inertia lowers G′" in result.reason


@pytest.mark.parametrize(
    "floored",
    [
        lambda g, floor: np.hypot(g.real, floor) + 1j * np.hypot(g.imag, floor),
        lambda g, floor: g + 1j * floor / 3,
        lambda g, floor: g * np.maximum(1, floor / abs(g)),
    ],
    ids=["soft", "friction", "under the size"],
)
def test_a_floor_of_another_shape_is_no_drift(floored):
    result = linear(floored(MELT, abs(MELT[6])))
    assert (result.verdict, result.diagnosis, result.trusted[1]) == ("inconsistent", None, W[-1])
    assert "rad/s the readings level off" in result.reason


def test_friction_on_a_gel_is_not_blamed_on_a_factor_alone():
    result = linear(GEL + 1500j)
    assert result.diagnosis == "gain"
    assert "(the torque limit would look the same)" in result.reason

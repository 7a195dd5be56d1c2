"""A regime has to be shown, and what was measured is given without one."""

from dataclasses import replace

import numpy as np
import pytest

from napari_smel import SmelError, validate
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.models.materials import maxwell_spectrum

import simulate
from extraction import MODELS, RIGHT_ADVICE, misses, problems, scattered_table, settings
from helpers import close

G1, G33 = 3 + 4j, 0.02 - 0.01j
AMPLITUDES = np.geomspace(0.1, 1, 7)


def runs(third=lambda a: G33 * a**2, first=lambda a: G1, amplitudes=AMPLITUDES, error=1e-6, **more):
    return [Run(1, a, first(a), third(a), error, error, **more) for a in amplitudes]


def regime(*args, **more):
    return Extraction.of(runs(*args, **more)).regimes[0]


@pytest.mark.parametrize("kind", RIGHT_ADVICE)
def test_simulated_sweeps_without_a_regime_get_advice_and_no_number(kind):
    for problem in problems(kind, 5):
        assert RIGHT_ADVICE[kind] in problem


@pytest.mark.parametrize("slope", [1, 1.4, 2, 3])
def test_the_slope_is_reported_and_has_to_be_near_2(slope):
    found = regime(lambda a: G33 * a**slope, error=3e-4)
    assert found.slope == pytest.approx(slope, abs=0.01)
    assert ("g33" in found.moduli) == (slope == 2)
    assert found.used.any() == (slope == 2)
    close(found.moduli["linear"], G1, 1e-6)


def test_the_phase_has_to_be_steady():
    assert "steady phase" in regime(lambda a: G33 * a ** (2 + 0.6j), error=3e-4).problem


def test_the_window_ends_before_the_first_harmonic_has_changed_by_a_quarter():
    found = regime(first=lambda a: G1 * (1 - 0.3 * a**2))
    assert found.used.tolist() == [True] * 6 + [False]
    close(found.q0, abs(G33 / G1), 1e-3)


def test_a_third_harmonic_that_sets_in_abruptly_is_no_regime():
    found = regime(lambda a: G33 * a**2 if a > 0.3 else 1e-6j)
    assert "g33" not in found.moduli


def test_a_spurious_torque_calls_for_larger_amplitudes():
    found = regime(lambda a: 0.05j / a, lambda a: 1j + 0.1 / a, amplitudes=np.geomspace(0.1, 10, 9))
    assert "larger amplitudes" in found.problem


def test_without_linear_amplitudes_there_is_no_linear_modulus():
    extraction = Extraction.of(runs(lambda a: 0.3 + 0j, lambda a: G1 * a**-0.5))
    assert np.isnan(extraction.sweep(keep_gaps=True).linear).all()
    assert "smaller amplitudes, below 0.1" in extraction.advice()


def test_a_gap_keeps_its_linear_modulus():
    extraction = Extraction.of(runs(lambda a: G33 * a))
    assert np.isnan(extraction.sweep(keep_gaps=True).g33).all()
    close(extraction.sweep(keep_gaps=True).linear, G1, 1e-6)


def test_amplitudes_less_than_2_percent_apart():
    close(regime(amplitudes=np.geomspace(0.2, 0.5, 100)).moduli["g33"], G33, 1e-4)


def test_sizes_without_a_phase_give_q0_alone():
    found = regime(lambda a: abs(G33) * a**2 + 0j, has_phase=False)
    close(found.q0, abs(G33 / G1), 1e-4)
    assert set(found.moduli) == {"linear", "linear_error"}
    assert "need its phase" in found.problem


def test_one_amplitude_is_refused_unless_the_regime_is_assumed():
    extraction = Extraction.of(runs(amplitudes=[0.3]))
    with pytest.raises(SmelError, match="--assume-maos"):
        extraction.sweep()
    sweep = extraction.with_options(assume_maos=True).sweep()
    close(sweep.g33, G33)
    assert sweep.notes[0].startswith("Unverified:")


def test_assuming_a_regime_overrules_no_evidence():
    assert "slope is 1.0" in Extraction.of(runs(lambda a: G33 * a), assume_maos=True).advice()
    assert "noise" in Extraction.of(runs(amplitudes=[0.3], error=0.01), assume_maos=True).advice()


def test_new_options_keep_a_window_that_was_chosen_by_hand():
    extraction = Extraction.of(runs()).with_window(0, (0.1, 0.5)).with_options(assume_maos=True)
    assert extraction.regimes[0].used.sum() == 5


@pytest.mark.parametrize(
    ("g1", "words"),
    [(-G1, "every sign is reversed"), (3 - 4j, "no passive material"), (-1 + 4j, "by up to 104°")],
)
def test_signs_that_no_material_has(g1, words):
    assert words in Extraction.of(runs(first=lambda a: g1)).findings()[0]
    assert Extraction.of(runs()).findings() == []


def test_errors_cover_the_scatter_of_a_table():
    model, exact = MODELS["Giesekus"]
    table = [Run(w, a, *simulate.steady_harmonics(model, w, a)) for w, a, *_ in settings(exact, 4)]
    sweeps = [scattered_table(table, seed) for seed in range(6)]
    for key in ("g33", "g31", "linear"):
        assert misses(sweeps, exact, key)[1].mean() > 0.9


@pytest.mark.parametrize("error", [np.nan, 1e-7], ids=["table", "waveforms"])
@pytest.mark.parametrize("seed", range(3))
def test_scatter_between_runs_is_not_inseparability(seed, error):
    rng, exact, scattered = np.random.default_rng(seed), maxwell_spectrum(np.logspace(-1, 1.3, 12)), []
    for omega, linear, g31, g33 in zip(exact.omega, exact.linear, exact.g31, exact.g33, strict=True):
        for a in np.geomspace(0.1, 0.6, 5):
            run, factor = Run(omega, a, linear + g31 * a**2, g33 * a**2, error, error), rng.normal(1, 0.01)
            scattered.append(replace(run, g1=run.g1 * factor, g3=run.g3 * factor))
    assert validate(Extraction.of(scattered).sweep()).separability.verdict in ("separable", "inconclusive")

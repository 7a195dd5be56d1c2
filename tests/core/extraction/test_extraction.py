from dataclasses import replace

import numpy as np
import pytest

from napari_smel import SmelError, evidence_test
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.regime import find_regime
from napari_smel.core.extraction.waveform import Run, reduce_waveform
from napari_smel.core.models.materials import giesekus

import simulate
from extraction import MODELS, extracted, misses
from helpers import close, waveform

G1, G3 = 3 + 4j, 0.02 - 0.01j
AMPLITUDES = np.geomspace(0.1, 1, 7)


@pytest.mark.parametrize("name", MODELS)
def test_time_integrated_waveforms(name):
    model, exact = MODELS[name]
    waveforms = list(simulate.experiment(model, exact))
    sweeps = [extracted(waveforms, 1e-4, seed) for seed in range(8)]
    for key, limit in (("g33", 0.05), ("g31", 0.1), ("linear", 0.01)):
        size, covered = misses(sweeps, exact, key)
        assert size.max() < limit
        assert covered.mean() > 0.88
    assert evidence_test(sweeps[0].omega, sweeps[0].g33).verdict == "consistent"


def test_harmonics_with_all_their_higher_orders():
    exact = giesekus(np.array([0.3, 2.0]))
    runs = [
        Run(w, a, *simulate.steady_harmonics(simulate.giesekus, w, a))
        for w in exact.omega
        for a in AMPLITUDES / 2
    ]
    close(Extraction.of(runs).sweep().g33, exact.g33, 0.01)


@pytest.mark.parametrize("cycles", [1, 1.4, 3.3, 30])
@pytest.mark.parametrize("phase", [0, 2, 4.5])
def test_any_phase_length_offset_and_spacing(cycles, phase):
    keep = np.sort(np.random.default_rng(0).choice(3000, 1200, replace=False))
    time, strain, stress = (
        x[keep] for x in waveform(2.5, 0.3, G1, G3, cycles=cycles, samples=3000, phase=phase)
    )
    run = reduce_waveform(time + 1000, strain + 5, stress - 7)
    close([run.omega, run.amplitude, run.g1, run.g3], [2.5, 0.3, G1, G3], 1e-3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda t, x, y: (t, x * 0 + 1, y), "not a sine"),
        (lambda t, x, y: (t, t, y), "sine|cycle"),
        (lambda t, x, y: (t[:10], x[:10], y[:10]), "10 samples"),
        (lambda t, x, y: (t, x, y, 2.5 / (2 * np.pi)), "units of time and frequency"),
    ],
)
def test_what_is_no_waveform(change, words):
    with pytest.raises(SmelError, match=words):
        reduce_waveform(*change(*waveform(2.5, 0.3, G1, G3)))


def runs(third, first=lambda a: G1, **more):
    return tuple(Run(1, a, first(a), third(a), 1e-5, 1e-5, **more) for a in AMPLITUDES)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (runs(lambda a: 1e-5 * np.exp(40j * a)), "larger amplitudes"),
        (runs(lambda a: 0.3 + 0j, lambda a: G1 * a**-0.5), "smaller amplitudes"),
        (runs(lambda a: G3 * a), "does not grow as γ₀²"),
        (runs(lambda a: G3 * a**2)[:2], "measure more"),
        (runs(lambda a: 1e-4 * a**2 + 0j, strain3=0.01), "stress-controlled"),
        (runs(lambda a: 0.2 + 0j, strain3=0.01), "distorted by"),
    ],
)
def test_a_missing_regime_comes_with_advice(given, words):
    assert words in find_regime(1, given).problem


@pytest.mark.parametrize("known", [True, False], ids=["waveforms", "table"])
def test_noise_is_not_taken_for_a_regime(known):
    rng, found = np.random.default_rng(0), 0
    for _ in range(40):
        given = runs(lambda a: complex(*rng.normal(0, 1e-5, 2)))
        found += not find_regime(
            1, given if known else tuple(replace(r, g1_error=np.nan, g3_error=np.nan) for r in given)
        ).problem
    assert found == 0


def test_the_window_avoids_saturation_and_can_be_set_by_hand():
    extraction = Extraction.of(list(runs(lambda a: G3 * min(a, 0.5) ** 2)))
    assert extraction.sweep().strain_max[0] < 0.5
    close(extraction.sweep().g33, G3, 0.01)
    by_hand = extraction.with_window(0, (0.1, 1))
    assert by_hand.sweep().strain_max[0] == 1
    assert "by hand" in by_hand.findings()[0]
    assert extraction.with_window(0, (0.1, 0.11)).regimes[0].problem

"""Waveforms that have not settled are set aside, and the fit can be shown."""

import numpy as np
import pytest

from napari_smel.core.extraction.waveform import reduce_waveform

from helpers import close, waveform

G1, G3 = 3 + 4j, 0.02 - 0.01j


@pytest.mark.parametrize(("gap", "problem"), [(0.005, ""), (0.02, "its cycle does not close")])
def test_a_gap_may_leak_5_percent_into_the_third_harmonic(gap, problem):
    time, strain, stress = waveform(2, 1, G1, G3, cycles=1)
    run = reduce_waveform(time, strain, stress + gap * time / time[-1])
    assert run.problem == problem
    close(run.g3, G3, 1e-3)


@pytest.mark.parametrize(("loss", "settled"), [(0.002, True), (0.03, False)])
def test_a_stress_that_fades_from_cycle_to_cycle(loss, settled):
    time, strain, stress = waveform(2 * np.pi, 1, G1, G3, cycles=6, samples=600)
    noise = np.random.default_rng(0).normal(0, 0.01, time.size)
    problem = reduce_waveform(time, strain, stress * np.exp(-loss * time) + noise).problem
    assert problem == ("" if settled else "its harmonics still change from cycle to cycle")


def test_the_fitted_curves_follow_the_samples_that_were_used():
    time, strain, stress = waveform(2, 0.3, G1, G3, cycles=8, samples=800)
    kept = reduce_waveform(time, strain, stress + np.exp(-3 * time)).waveform
    fitted_strain, fitted_stress = kept.fitted()
    assert kept.start > 0
    assert np.isnan(fitted_stress[: kept.start]).all()
    assert fitted_strain[kept.start :] == pytest.approx(strain[kept.start :], abs=1e-4)
    assert fitted_stress[kept.start :] == pytest.approx(stress[kept.start :], abs=1e-4)

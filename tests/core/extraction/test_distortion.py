"""The strain's own third harmonic, against time integration of a Giesekus fluid."""

import numpy as np
import pytest

from napari_smel import Sweep
from napari_smel.core.extraction.amplitudes import Amplitudes
from napari_smel.core.extraction.distortion import Tripled, corrected
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.models.materials import giesekus

import simulate
from extraction import extracted, under_stress_control, with_distortion
from helpers import close

EXACT = giesekus(np.array([0.5, 1.0, 2.0, 4.0]))


@pytest.fixture(scope="module")
def stress_controlled():
    return list(under_stress_control(simulate.giesekus, EXACT))


def test_a_distorted_strain_is_corrected():
    sweep = extracted(with_distortion(simulate.giesekus, EXACT), 1e-5, 0)
    close(sweep.g33[:2], EXACT.g33[:2], 0.02)
    assert "corrected for the strain's own third harmonic" in sweep.notes[0]


def test_stress_control_needs_the_linear_modulus_at_three_times_the_frequency(stress_controlled):
    sweep = extracted(stress_controlled, 1e-5, 0)
    close(sweep.g33[:2], EXACT.g33[:2], 0.02)
    assert np.isnan(sweep.g33[2:]).all()
    assert "add a linear sweep that reaches 12 rad/s" in sweep.notes[-1]


@pytest.mark.parametrize("loading", [1, 1.1])
def test_a_paired_sweep_supplies_it_also_from_another_loading(stress_controlled, loading):
    omega = np.logspace(-1, 1.5, 14)
    paired = Sweep(omega, linear=loading * 1j * omega / (1 + 1j * omega))
    close(extracted(stress_controlled, 1e-5, 0, linear=paired).g33, EXACT.g33, 0.02)


def test_single_cycles_under_stress_control_close(stress_controlled):
    sweep = extracted([[signal[-128:] for signal in one] for one in stress_controlled], 1e-4, 0)
    close(sweep.g33[:2], EXACT.g33[:2], 0.05)


def distorted_run(amplitude, g1, g3):
    return Run(10.0, amplitude, g1, g3, 1e-3, 1e-3, strain3=0.03j, strain3_error=1e-5)


def test_only_runs_in_the_linear_range_are_corrected():
    tripled = Tripled(116 + 20j, 1.0, measured=True)
    runs = (distorted_run(0.1, 96 + 48j, 0.05 + 0.03j * tripled.value), distorted_run(10, 5 + 15j, -1 + 0.5j))
    found = corrected(Amplitudes.of(runs), runs, tripled)
    close(found.g3, [0.05, -1 + 0.5j], 1e-9)
    assert abs(found.doubt3[1]) > 0.03 * abs(5 + 15j)


def test_a_lone_strongly_nonlinear_run_is_not_corrected():
    runs = (distorted_run(10, 5 + 15j, -3.6 + 1.4j),)
    close(corrected(Amplitudes.of(runs), runs, Tripled(116 + 20j, 1.0, measured=True)).g3, -3.6 + 1.4j, 1e-9)

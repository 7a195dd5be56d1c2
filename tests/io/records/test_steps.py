"""Amplitudes and frequencies that follow each other under one clock, and HAAKE's numbered rows."""

import numpy as np
import pytest

from napari_smel import SmelError
from napari_smel.core.grouping.steps import find_steps
from napari_smel.io.read_file import read_contents

from helpers import close, lines, waveform

G1, G33 = 600 + 400j, 12 + 7j
RISING = np.geomspace(0.05, 0.8, 6)
WAVE = "time (s),strain (1),stress (Pa)"


def record(amplitudes=RISING, omega=2.0, cycles=4.0, ramp=0.0, per_cycle=50.3, noise=0.0, jitter=0.0, seed=0):
    """Each step starts with `ramp` cycles in which the amplitude moves to its own."""
    random = np.random.default_rng(seed)
    count = int(len(amplitudes) * (cycles + ramp) * per_cycle)
    turns = (np.arange(count) + random.uniform(0, jitter, count)) / per_cycle
    step, within = np.divmod(turns, cycles + ramp)
    step = np.minimum(step.astype(int), len(amplitudes) - 1)
    own, before = np.asarray(amplitudes)[step], np.array([0, *amplitudes])[step]
    size = before + (own - before) * np.minimum(within / ramp, 1) if ramp else own
    time = np.cumsum(np.diff(turns, prepend=0) * 2 * np.pi / np.broadcast_to(omega, len(amplitudes))[step])
    turn = np.exp(2j * np.pi * turns)
    stress = (G1 * size * turn + G33 * (size * turn) ** 3).imag
    return time, size * turn.imag + random.normal(0, noise, count), stress


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cycles": 2},
        {"cycles": 3.37},
        {"ramp": 1.5},
        {"ramp": 4, "cycles": 6},
        {"per_cycle": 16},
        {"jitter": 0.6},
        {"amplitudes": RISING[::-1]},
        {"amplitudes": np.geomspace(0.2, 0.4, 12)},
        {"amplitudes": [0.3] * 4, "omega": [1, 1.26, 2, 8]},
        {"amplitudes": [0.02, 0.2, 0.8] * 2, "omega": [1, 1, 1, 3, 3, 3]},
    ],
    ids=str,
)
def test_each_step_gives_its_own_run(write, options):
    contents = read_contents(write(WAVE, *lines(*record(**options))))
    runs, amplitudes = contents.runs[""], np.array(options.get("amplitudes", RISING))
    close([run.amplitude for run in runs], amplitudes, 1e-4)
    close([run.omega for run in runs], options.get("omega", 2), 1e-4)
    close([run.g3 for run in runs], G33 * amplitudes**2, 0.01)
    assert f"split into {amplitudes.size} steps" in contents.run_notes[0]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("per_cycle", [30, 400])
def test_noise_and_an_offset_make_no_steps_and_hide_none(seed, per_cycle):
    time, strain, _ = record(noise=1e-3, ramp=1, per_cycle=per_cycle, seed=seed)
    found = [np.ptp(strain[step]) / 2 for step in find_steps(time, strain + 3)]
    close(found, RISING, 0.1)
    time, strain, _ = record([0.05], cycles=40, ramp=3, noise=1e-3, per_cycle=per_cycle, seed=seed)
    assert find_steps(time, strain) == []


def test_a_rest_between_steps_is_no_step():
    time, strain, _ = record([0.1, 0, 0.2, 0, 0.4], noise=1e-4)
    close([np.ptp(strain[step]) / 2 for step in find_steps(time, strain)], [0.1, 0.2, 0.4], 0.01)


@pytest.mark.parametrize("samples", [40, 300])
@pytest.mark.parametrize(
    "header",
    [[" #  Time [s]  Stress [Pa]  Strain [-]"], ["# Time Stress Strain", "- s Pa -"]],
    ids=["new", "old"],
)
@pytest.mark.parametrize("gap", [" ", "\t"])
def test_haake(write, header, samples, gap):
    text = []
    for point, amplitude in enumerate(RISING):
        time, strain, stress = waveform(2, amplitude, G1, G33 * amplitude**2, cycles=1, samples=samples)
        text += [f"Datapoint no.: {point}", *header, "TorqueRatio 1.0e+00", "AngleRatio 1.0e+00"]
        text += lines(np.arange(samples), time, stress, strain, sep=gap)
    contents = read_contents(write(*text))
    close([run.g3 for run in contents.runs[""]], G33 * RISING**2, 0.01)
    assert contents.run_notes == []


def test_a_comment_mark_above_other_numbers_names_no_column(write):
    with pytest.raises(SmelError, match="3 names above 4 columns"):
        read_contents(
            write("# time [s] strain [1] stress [Pa]", *lines(*waveform(2, 0.1, G1, 0), 25, sep=" "))
        )


def pickup(time, size, omega=628.0):
    return size * (np.sin(omega * time) + 0.4 * np.sin(omega / 2 * time + 1))


@pytest.mark.parametrize("cycles", [1, 3])
@pytest.mark.parametrize("omega", [113.0, 270.0, 628.0])
def test_ripple_in_the_strain_splits_no_waveform(write, cycles, omega):
    amplitudes, rows = np.geomspace(1e-4, 4e-3, 9), []
    for amplitude in amplitudes:
        time, strain, stress = record([amplitude], omega=10, cycles=cycles, per_cycle=512, noise=1e-6)
        rows += lines(time, strain + pickup(time, 2e-5, omega), stress)
    contents = read_contents(write(WAVE, *rows))
    runs = contents.runs[""]
    close([run.amplitude for run in runs], amplitudes, 0.1)  # the ripple is up to 28% of them
    close([run.omega for run in runs], 10, 0.01)
    close([run.g1 for run in runs], G1, 0.1)
    assert not contents.run_notes


@pytest.mark.parametrize("size", [0.002, 0.005, 0.01])
def test_ripple_neither_hides_steps_nor_adds_any(write, size):
    time, strain, stress = record(omega=10, per_cycle=1000.3, cycles=5)
    runs = read_contents(write(WAVE, *lines(time, strain + pickup(time, size), stress))).runs[""]
    close([run.amplitude for run in runs], RISING, 0.005)
    close([run.omega for run in runs], 10, 0.005)


def test_small_quick_steps_after_a_large_slow_one_are_no_ripple():
    time, strain, _ = record([0.8, 0.02, 0.04], omega=[1, 30, 30], cycles=5)
    close([np.ptp(strain[step]) / 2 for step in find_steps(time, strain)], [0.8, 0.02, 0.04], 0.01)

"""The views of the runs at all frequencies: the first harmonic, I₃/I₁ and the grid of Lissajous curves."""

import numpy as np
from drawing import labels
from matplotlib.figure import Figure

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import Run, reduce_waveform
from napari_smel.plots.display import Display, Scene
from napari_smel.plots.lissajous import one_cycle
from napari_smel.plots.panels import Panels
from napari_smel.plots.style import PickTargets, Theme
from napari_smel.plots.views import find_view

from helpers import FLUID, close, waveform

GAMMA = np.array([0.01, 0.1, 1])


def grid(omegas, gammas, **details):
    def regime(omega):
        runs = [Run(omega, g, (3 + 4j) * omega, 0.5 * omega * g**2, g3_error=1e-4, **details) for g in gammas]
        return Regime(omega, tuple(runs), (np.nan,) * len(runs))

    return Extraction(tuple(map(regime, omegas)))


def drawn(extraction, quantity, **how):
    panels = Panels(Figure(figsize=(8, 4)), Theme())
    panels.draw(find_view("Amplitudes", quantity), Scene(FLUID, extraction=extraction, **how))
    return panels


def ticks(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


def test_the_first_harmonic_has_filled_storage_and_open_loss_moduli():
    panels = drawn(grid([1, 2], GAMMA), "G₁′, G₁″")
    _, storage, _, loss = panels.main.collections
    close(storage.get_offsets().data.T, [np.tile(GAMMA, 2), np.repeat([3, 6], 3)])
    close(loss.get_offsets().data[:, 1], np.repeat([4, 8], 3))
    assert (len(storage.get_facecolors()), len(loss.get_facecolors())) == (6, 0)
    assert labels(panels) == ["G₁′", "G₁″", "ω = 1 rad/s", "ω = 2 rad/s"]


def test_the_intensity_ratio_is_open_below_the_noise_floor():
    panels = drawn(grid([1], GAMMA), "I₃/I₁")
    _, clear, noisy = panels.main.collections
    close(clear.get_offsets().data.T, [GAMMA[1:], 0.1 * GAMMA[1:] ** 2])
    close(noisy.get_offsets().data, [[0.01, 1e-5]])
    x, y = panels.main.lines[-1].get_xydata().T
    close(y, 0.1 * x**2)


def test_a_cycle_from_harmonics_is_the_measured_one():
    time, strain, stress = waveform(2, 0.1, 400 + 300j, 30 - 60j, cycles=3, samples=3000)
    for run in (reduce_waveform(time, strain, stress), Run(2, 0.1, 400 + 300j, 30 - 60j)):
        x, y = one_cycle(run).T
        gaps = np.hypot((x[:, None] - strain) / 0.1, (y[:, None] - stress) / 50).min(axis=1)
        assert gaps.max() < 0.01
        close(abs(np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)), np.pi * 300 * 0.1**2, 0.01)  # dissipated


def test_each_curve_is_in_the_cell_of_its_frequency_and_amplitude():
    panels = drawn(grid([2 * np.pi, 20 * np.pi], GAMMA), "Lissajous curves", display=Display(hertz=True))
    ax = panels.main
    assert (ax.get_xlabel(), ticks(ax.xaxis), ticks(ax.yaxis)) == (
        "f (Hz)",
        ["1", "10"],
        ["0.01", "0.1", "1"],
    )
    (targets,) = (line for line in ax.lines if isinstance(line, PickTargets))
    index = targets.get_xydata().tolist().index([1, 0])
    assert targets.describe(index) == "f = 10 Hz, γ₀ = 0.01, peak stress 3.14 Pa"
    close(ax.collections[0].get_segments()[index].max(axis=0), [1.42, 0.42])


def test_a_large_grid_is_thinned_and_says_so():
    extraction = grid(np.geomspace(0.1, 100, 200), np.geomspace(0.01, 1, 30))
    panels = drawn(extraction, "Lissajous curves")
    assert len(panels.main.collections[0].get_segments()) == 60
    assert panels.main.get_xlabel() == "ω (rad/s), 12 of 200"
    assert panels.main.get_ylabel().endswith("5 of 30")
    assert len(labels(drawn(extraction, "G₁′, G₁″"))) == 9


def test_the_grid_leaves_no_trace_in_the_next_view():
    panels = drawn(grid([1, 2], GAMMA), "Lissajous curves")
    panels.draw(find_view("Linear", "van Gurp–Palmen"), Scene(FLUID))
    assert (panels.main.get_aspect(), "45" in ticks(panels.main.yaxis)) == ("auto", True)


def test_no_curve_is_made_up_without_the_phase_of_the_third_harmonic():
    panels = drawn(grid([1], GAMMA, has_phase=False), "Lissajous curves")
    assert "need waveforms" in panels.main.texts[0].get_text()

"""The grid of Lissajous curves over frequency and strain amplitude, also called a Pipkin diagram.

All curves share one Axes, in which each has a cell of unit size. That is far quicker than an Axes for each.
"""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.ticker import FixedFormatter, FixedLocator

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import Run
from napari_smel.plots.display import AMPLITUDE, HERTZ, OMEGA, RADIANS_PER_CYCLE, Scene
from napari_smel.plots.layout import LEFT
from napari_smel.plots.strain_sweeps import evenly_chosen, regimes_of
from napari_smel.plots.style import Entries, Theme, number, pickable, prepare

_MOST_ROWS, _MOST_COLUMNS = 5, 12
_CELL = 0.45  # inches that a column needs for its label
_HALF = 0.42  # of a cell, from its centre to the peak of a curve
_SAMPLES = 200  # in a curve, at most
_SAME_AMPLITUDE = 0.05  # in the natural logarithm


@dataclass(frozen=True)
class _Scale:
    """The title of one direction of the grid, and the label of each of its cells."""

    title: str
    labels: list[str]

    def apply(self, axis: Axis) -> None:
        axis.set_major_locator(FixedLocator(range(len(self.labels))))
        axis.set_major_formatter(FixedFormatter(self.labels))


def draw_lissajous_grid(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw stress against strain for a grid of runs, each scaled to its own peaks.

    Frequency runs to the right and amplitude upwards, unless more amplitudes fit the other way round. A
    grid that is too large to read is thinned evenly, and the title of the axis then says so.
    """
    regimes = [regime for regime in regimes_of(scene) if any(map(_has_shape, regime.runs))]
    if not regimes:
        raise SmelError("Lissajous curves need waveforms, or the phase of the third harmonic.")
    levels = _amplitude_levels(regimes)
    columns = int(np.clip((ax.figure.bbox.width / ax.figure.dpi - LEFT) / _CELL, 2, _MOST_COLUMNS))
    turned = levels.size > max(len(regimes), _MOST_ROWS)
    most_frequencies, most_amplitudes = (_MOST_ROWS, columns) if turned else (columns, _MOST_ROWS)
    shown = [regimes[index] for index in evenly_chosen(len(regimes), most_frequencies)]
    grid = _fill_grid(shown, levels, most_amplitudes)

    unit, title = (RADIANS_PER_CYCLE, HERTZ) if scene.display.hertz else (1, OMEGA)
    frequencies = _Scale(
        _title(title, len(shown), len(regimes)), [number(regime.omega / unit) for regime in shown]
    )
    amplitudes = _Scale(_title(AMPLITUDE, len(grid), levels.size), [_amplitude_label(row) for row in grid])
    across, upwards = (amplitudes, frequencies) if turned else (frequencies, amplitudes)
    prepare(ax, theme, across.title, upwards.title, log_x=False, log_y=False)
    across.apply(ax.xaxis)
    upwards.apply(ax.yaxis)
    ax.set(xlim=(-0.5, len(across.labels) - 0.5), ylim=(-0.5, len(upwards.labels) - 0.5), aspect="equal")
    cells = {
        (level, frequency) if turned else (frequency, level): run
        for level, row in enumerate(grid)
        for frequency, run in row.items()
    }
    return _draw_cells(ax, theme, scene, cells)


def _draw_cells(ax: Axes, theme: Theme, scene: Scene, cells: dict[tuple[int, int], Run]) -> Entries:
    runs, centres = list(cells.values()), np.array(list(cells), dtype=float)
    loops = [one_cycle(run) for run in runs]
    entries: Entries = {}
    curves, colours = [], []
    for run, loop, centre in zip(runs, loops, centres, strict=True):
        if run.problem:
            label, colour = "set aside", theme.faint
        elif run.waveform:
            label, colour = "stress against strain, last cycle", theme.storage
        else:
            label, colour = "stress against strain, from harmonics 1 and 3", theme.loss
        entries[label] = {"color": colour}
        middle, reach = (loop.max(axis=0) + loop.min(axis=0)) / 2, np.ptp(loop, axis=0) / 2
        curves.append(centre + _HALF * (loop - middle) / np.where(reach > 0, reach, 1))
        colours.append(colour)
    ax.add_collection(LineCollection(curves, colors=colours, linewidths=1), autolim=False)

    def describe(index: int) -> str:
        run, peak = runs[index], np.ptp(loops[index][:, 1]) / 2
        place = f"{scene.display.frequency(run.omega)}, γ₀ = {number(run.amplitude)}"
        return f"{place}, peak stress {number(peak)} Pa"

    pickable(ax, centres[:, 0], centres[:, 1], describe)
    return entries


def one_cycle(run: Run) -> Floats:
    """Return columns of strain and stress: the last measured cycle, or else one built from the harmonics."""
    if samples := run.waveform:
        first = max(int(np.searchsorted(samples.time, samples.time[-1] - 2 * np.pi / samples.omega)) - 1, 0)
        shown = first + evenly_chosen(samples.time.size - first, _SAMPLES)
        return np.column_stack([samples.strain[shown], samples.stress[shown]])
    turn = np.exp(2j * np.pi * np.linspace(0, 1, _SAMPLES))
    return run.amplitude * np.column_stack([turn, run.g1 * turn + run.g3 * turn**3]).imag


def _has_shape(run: Run) -> bool:
    """Whether the curve is known. The size of the third harmonic without its phase does not give it."""
    return bool(run.waveform) or run.has_phase


def _amplitude_levels(regimes: list[Regime]) -> Floats:
    """Return the logarithms of the different amplitudes, counting those within about 5% as one."""
    levels: list[float] = []
    for level in sorted(np.log([run.amplitude for regime in regimes for run in regime.runs])):
        if not levels or level - levels[-1] > _SAME_AMPLITUDE:
            levels.append(level)
    return np.array(levels)


def _fill_grid(regimes: list[Regime], levels: Floats, most: int) -> list[dict[int, Run]]:
    """For each amplitude that is shown, return the nearest run of each frequency, by the frequency's index.

    A run belongs to the nearest such amplitude alone, so none is drawn twice, and a cell may stay empty.
    """
    levels = levels[evenly_chosen(levels.size, most)]
    grid: list[dict[int, Run]] = [{} for _ in levels]
    for index, regime in enumerate(regimes):
        runs = list(filter(_has_shape, regime.runs))
        gaps = np.abs(np.log([run.amplitude for run in runs])[:, None] - levels)
        for place in np.argsort(gaps.min(axis=1), kind="stable"):
            grid[gaps[place].argmin()].setdefault(index, runs[place])
    return [row for row in grid if row]


def _amplitude_label(row: dict[int, Run]) -> str:
    logarithms = np.log([run.amplitude for run in row.values()])
    label = number(np.exp(logarithms.mean()), 2)
    return f"≈{label}" if np.ptp(logarithms) > 2 * _SAME_AMPLITUDE else label


def _title(title: str, shown: int, count: int) -> str:
    return title if shown == count else f"{title}, {shown} of {count}"

"""The first harmonic and I₃/I₁ against strain amplitude, for all frequencies together."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex

from napari_smel.core.data.arrays import Floats, Indices
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import ABOVE_NOISE
from napari_smel.plots.display import AMPLITUDE, Scene
from napari_smel.plots.style import Entries, Theme, curve, number, pickable, prepare, span
from napari_smel.plots.views import NEEDS_RUNS

_MOST_NAMED = 7  # frequencies in the legend
_AREA = 18  # square points of a symbol
_LEAST_RATIO = 1e-9  # an I₃/I₁ below this is rounding, and would stretch the axis


def regimes_of(scene: Scene) -> tuple[Regime, ...]:
    """Return the runs of a scene, grouped by frequency."""
    if not scene.extraction:
        raise SmelError(NEEDS_RUNS.words)
    return scene.extraction.regimes


def evenly_chosen(count: int, most: int) -> Indices:
    """Return at most `most` of `count` indices, evenly spread and including both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


class _Runs:
    """All runs of a scene in one list, each with the colour of its frequency."""

    def __init__(self, scene: Scene, theme: Theme) -> None:
        self.regimes, self._display = regimes_of(scene), scene.display
        self.runs = [run for regime in self.regimes for run in regime.runs]
        self.gamma = np.array([run.amplitude for run in self.runs])
        self.first = np.array([run.g1 for run in self.runs])
        self.aside = np.array([bool(run.problem) for run in self.runs])
        counts = [len(regime.runs) for regime in self.regimes]
        darkest, lightest = (0.35, 1.0) if theme.is_dark else (0.0, 0.8)
        self._palette = colormaps["viridis"](np.linspace(darkest, lightest, len(counts)))
        self._colours, self._starts = np.repeat(self._palette, counts, axis=0), np.cumsum(counts)[:-1]

    def draw(self, ax: Axes, y: Floats, marker: str, filled: Any, describe: Callable[[int], str]) -> None:
        """Draw a symbol for each run, and join those of one frequency. Runs set aside are crosses."""
        y = np.where(y > 0, y, np.nan)
        joined = np.column_stack([self.gamma, np.where(self.aside, np.nan, y)])
        lines = LineCollection(np.split(joined, self._starts), colors=self._palette, linewidths=0.7)
        ax.add_collection(lines, autolim=False)
        filled = np.broadcast_to(filled, y.shape)
        for chosen, is_filled in ((filled & ~self.aside, True), (~filled & ~self.aside, False)):
            colours = self._colours[chosen]
            faces = colours if is_filled else "none"
            if chosen.any():
                style: dict[str, Any] = {"facecolors": faces, "edgecolors": colours, "linewidths": 0.8}
                ax.scatter(self.gamma[chosen], y[chosen], _AREA, marker=marker, **style)
        if self.aside.any():
            colours = self._colours[self.aside]
            ax.scatter(self.gamma[self.aside], y[self.aside], _AREA, colours, marker="x", linewidths=0.8)
        pickable(ax, self.gamma, y, lambda index: self._describe(index, describe(index)))

    def entries(self) -> Entries:
        """Name the colours of the frequencies, or of some of them if there are many."""
        entries: Entries = {"set aside": {"marker": "x"}} if self.aside.any() else {}
        for index in evenly_chosen(len(self.regimes), _MOST_NAMED):
            colour = to_hex(self._palette[index])
            entries[self._display.frequency(self.regimes[index].omega)] = {"color": colour, "linewidth": 3}
        return entries

    def _describe(self, index: int, value: str) -> str:
        run = self.runs[index]
        words = f"{self._display.frequency(run.omega)}, γ₀ = {number(run.amplitude)}, {value}"
        return f"{words}, set aside" if run.problem else words


def draw_first_harmonic(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw G₁′ with filled symbols and G₁″ with open ones. A negative value is drawn as a triangle."""
    runs = _Runs(scene, theme)
    prepare(ax, theme, AMPLITUDE, "G₁′, G₁″ (Pa)")
    ax.set_xlim(span(runs.gamma))
    floor = 1e-5 * np.abs(runs.first)  # a part that crosses zero would stretch the axis without end
    ax.set_ylim(span(*(np.maximum(np.abs(part), floor) for part in (runs.first.real, runs.first.imag))))
    entries: Entries = {"G₁′": {"marker": "o"}, "G₁″": {"marker": "s", "markerfacecolor": "none"}}
    for name, y, marker in (("G₁′", runs.first.real, "o"), ("G₁″", runs.first.imag, "s")):

        def describe(index: int, name: str = name, y: Floats = y) -> str:
            return f"{name} = {number(y[index])} Pa"

        runs.draw(ax, y, marker, name == "G₁′", describe)
        if (y < 0).any():
            runs.draw(ax, -y, "v", name == "G₁′", describe)
            entries["negative"] = {"marker": "v"}
    return entries | runs.entries()


def draw_intensity_ratio(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw I₃/I₁, with open symbols where it is lost in the noise, and a guide of slope 2.

    It is drawn as measured, since the correction for a distorted strain holds only near the linear range.
    """
    runs = _Runs(scene, theme)
    third, error = np.abs([run.g3 for run in runs.runs]), np.array([run.g3_error for run in runs.runs])
    noise = np.where(np.isnan(error), np.concatenate([regime.noise for regime in runs.regimes]), error)
    in_noise = third < ABOVE_NOISE * noise
    size = np.abs(runs.first)
    ratio = third / np.where(size > 0, size, np.nan)
    prepare(ax, theme, AMPLITUDE, "I₃/I₁")
    ax.set_xlim(span(runs.gamma))
    ax.set_ylim(span(ratio[ratio > _LEAST_RATIO]))
    runs.draw(ax, ratio, "o", ~in_noise, lambda index: f"I₃/I₁ = {number(ratio[index])}")
    entries: Entries = {"I₃/I₁": {"marker": "o"}}
    if (in_noise & ~runs.aside).any():
        entries["below the noise floor"] = {"marker": "o", "markerfacecolor": "none"}
    if (clear := ~in_noise & ~runs.aside & (ratio > 0)).any():
        ends = np.array(ax.get_xlim())
        height = np.median(ratio[clear] / runs.gamma[clear] ** 2)
        curve(ax, ends, height * ends**2, theme.faint, linestyle="--")
        entries["slope 2, as in MAOS"] = {"color": theme.faint, "linestyle": "--"}
    return entries | runs.entries()

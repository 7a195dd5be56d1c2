"""Quick ticks for logarithmic axes.

matplotlib makes an object for each tick and sets its label as a formula, which takes most of the time of a
redraw.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.ticker import Formatter, Locator, MaxNLocator
from matplotlib.transforms import Transform

from napari_smel.core.data.arrays import Floats

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LABEL_ROOM = {"x": 0.36, "y": 0.2}  # inches from one label to the next, at least
_NARROW, _FEW_DECADES = 0.7, 3.2  # decades below which labels are evenly spaced, and at 1, 2 and 5
_CROWDED = 0.13  # inches to a decade, below which only the decades get a tick
_PLAIN = (0.002, 10_000)  # numbers that are written out


class LogTicks(Locator):
    """Places ticks at as many round values as fit. `unit` is the unit shown, in the unit of the data."""

    unit = 1.0

    def __call__(self) -> Any:
        """Return the ticks that have labels."""
        low, high, inches = self._extent()
        assert isinstance(self.axis, Axis)
        room = _LABEL_ROOM["x" if self.axis is self.axis.axes.xaxis else "y"]
        decade = inches / (high - low)
        if high - low < _NARROW:
            most = int(np.clip(inches / room / 1.5, 2, 5))
            ticks = np.asarray(MaxNLocator(most).tick_values(10**low, 10**high))
            return self.unit * ticks[ticks > 0]
        if high - low < _FEW_DECADES and decade * np.log10(3) > room:
            return self._multiples([1, 2, 5] if decade * np.log10(2) > room else [1, 3])
        stride = np.ceil(room / decade)
        return self.unit * 10 ** np.arange(np.ceil(low / stride) * stride, high + 1e-9, stride)

    def minor(self) -> Floats:
        """Return the ticks that have no labels."""
        low, high, inches = self._extent()
        return self._multiples([1] if inches / (high - low) < _CROWDED else list(range(1, 10)))

    def _multiples(self, factors: list[int]) -> Floats:
        low, high, _ = self._extent()
        ticks = np.outer(10 ** np.arange(np.floor(low), high), factors).ravel()
        return self.unit * ticks[(ticks >= 10**low) & (ticks <= 10**high)]

    def _extent(self) -> tuple[float, float, float]:
        """Return the logarithms of the ends of the axis, and its length in inches."""
        assert isinstance(self.axis, Axis)
        ax = self.axis.axes
        low, high = np.log10(np.clip(np.sort(self.axis.get_view_interval()) / self.unit, 1e-300, 1e300))
        pixels = ax.bbox.width if self.axis is ax.xaxis else ax.bbox.height
        return low, max(high, low + 1e-12), pixels / ax.figure.dpi


class LogLabels(Formatter):
    """Writes the labels of an axis either all as plain numbers or all as powers of ten."""

    def __init__(self, ticks: LogTicks) -> None:
        self._ticks = ticks

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Format a single value."""
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        """Format the labels of all ticks together."""
        shown = [value / self._ticks.unit for value in values]
        if all(_PLAIN[0] <= value < _PLAIN[1] for value in shown):
            return [f"{value:g}" for value in shown]
        return [_power_of_ten(value) for value in shown]


def _power_of_ten(value: float) -> str:
    digits, exponent = f"{value:.3e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


class MinorTicks(Artist):
    """Draws all minor ticks of an axis as the markers of one line, which is computed at each redraw."""

    def __init__(self, ax: Axes, colour: str) -> None:
        super().__init__()
        self._ax, self._colour = ax, colour

    def lines(self) -> list[Line2D]:
        """Return a line of ticks for each logarithmic axis."""
        ax, lines = self._ax, []
        if isinstance(ticks := ax.xaxis.get_major_locator(), LogTicks):
            x = ticks.minor()
            lines.append(self._marks(x, 0 * x, TICKDOWN, ax.get_xaxis_transform()))
        if isinstance(ticks := ax.yaxis.get_major_locator(), LogTicks):
            y = ticks.minor()
            lines.append(self._marks(0 * y, y, TICKLEFT, ax.get_yaxis_transform()))
        return lines

    def _marks(self, x: Floats, y: Floats, marker: Any, transform: Transform) -> Line2D:
        return Line2D(x, y, ls="", marker=marker, color=self._colour, ms=2, mew=0.5, transform=transform)

    def draw(self, renderer: RendererBase) -> None:
        """Draw the ticks, unless the axes are switched off."""
        if self._ax.axison:
            for line in self.lines():
                line.set_figure(self._ax.figure)
                line.draw(renderer)

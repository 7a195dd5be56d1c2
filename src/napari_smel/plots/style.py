"""Colours, axes and symbols that all plots share. The colours are Okabe and Ito's colour-blind-safe set."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator, NullLocator, ScalarFormatter

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.wording import short
from napari_smel.plots.legends import FigureLegend
from napari_smel.plots.ticks import LogLabels, LogTicks, MinorTicks

FONT = 8.5
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MID_GREY = 1.5  # red, green and blue, summed
_ARROW = np.array([(0, 1), (0.6, 0), (0.1, 0), (0.1, -1), (-0.1, -1), (-0.1, 0), (-0.6, 0), (0, 1)])
UP, DOWN = Path(_ARROW, closed=True), Path(-_ARROW, closed=True)

Entries = dict[str, dict[str, Any]]  # the labels of a legend, with the style of their symbols or lines


@dataclass(frozen=True)
class Theme:
    """The colours of a figure. The default is black on white, for paper."""

    background: str = "white"
    ink: str = "black"
    faint: str = "#8c8c8c"
    good: str = "#009e73"
    alert: str = "#cc79a7"

    @property
    def is_dark(self) -> bool:
        """Whether the background is dark, and so needs the lighter colours."""
        return sum(to_rgb(self.background)) < _MID_GREY

    @property
    def storage(self) -> str:
        """The colour of a storage modulus, which is blue."""
        return "#56b4e9" if self.is_dark else "#0072b2"

    @property
    def loss(self) -> str:
        """The colour of a loss modulus, which is orange."""
        return "#e69f00" if self.is_dark else "#d55e00"

    @property
    def parts(self) -> tuple[tuple[Any, str, str, str], ...]:
        """For the storage and the loss part: the function that takes it, its primes, colour and marker."""
        return (np.real, "′", self.storage, "o"), (np.imag, "″", self.loss, "s")


class PickTargets(Line2D):
    """An invisible line with a vertex at each point, by which the dock finds the point under the mouse.

    `describe` gives the text for the point with a given index.
    """

    def __init__(self, x: Floats, y: Floats, describe: Callable[[int], str]) -> None:
        super().__init__(x, y, visible=False)
        self.describe = describe


def prepare(
    ax: Axes, theme: Theme, xlabel: str, ylabel: str, *, log_x: bool = True, log_y: bool = True
) -> None:
    """Set the scales, the ticks and the labels of the axes."""
    _set_scale(ax.xaxis, ax.set_xscale, log_x)
    _set_scale(ax.yaxis, ax.set_yscale, log_y)
    if not any(isinstance(artist, MinorTicks) for artist in ax.artists):
        ax.add_artist(MinorTicks(ax, theme.ink))
    ax.set_xlabel(xlabel, color=theme.ink, fontsize=FONT, labelpad=1)
    ax.set_ylabel(ylabel, color=theme.ink, fontsize=FONT, labelpad=1)


def _set_scale(axis: Axis, set_scale: Callable[[str], None], log: bool) -> None:
    if not log:
        if axis.get_scale() != "linear":
            set_scale("linear")
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(ScalarFormatter())
    elif axis.get_scale() != "log":
        axis.set_view_interval(1, 10, ignore=True)
        set_scale("log")
        ticks = LogTicks()
        axis.set(major_locator=ticks, minor_locator=NullLocator(), major_formatter=LogLabels(ticks))


def show_message(ax: Axes, theme: Theme, text: str) -> None:
    """Show a message in place of a plot."""
    prepare(ax, theme, "", "", log_y=ax.get_yscale() == "log")
    ax.set_axis_off()
    ax.text(
        0.45,
        0.5,
        text,
        transform=ax.transAxes,
        ha="center",
        va="center",
        color=theme.ink,
        fontsize=FONT + 0.5,
        parse_math=False,
    )


def span(*arrays: Floats, pad: float = 1.4) -> tuple[float, float]:
    """Return limits for a logarithmic axis that hold the magnitudes of all these values."""
    values = np.abs(np.concatenate([np.ravel(array) for array in arrays]))
    values = values[np.isfinite(values) & (values > 0)]
    return (values.min() / pad, values.max() * pad) if values.size else (0.1, 10)


def dots(
    ax: Axes, x: Floats, y: Floats, marker: str | Path, colour: str, size: float = 4.5, **style: Any
) -> None:
    """Draw symbols without a line."""
    if len(x):
        ax.add_line(Line2D(x, y, linestyle="", marker=marker, color=colour, markersize=size, **style))


def curve(ax: Axes, x: Floats, y: Floats, colour: str, linewidth: float = 1.2, **style: Any) -> None:
    """Draw a line without symbols."""
    ax.add_line(Line2D(x, y, color=colour, linewidth=linewidth, **style))


def vertical_lines(
    ax: Axes, x: Floats, low: Floats | float, high: Floats | float, colour: str, **style: Any
) -> None:
    """Draw many vertical lines as one artist, which is quicker than one for each."""
    ends = np.column_stack(np.broadcast_arrays(low, high, np.full(len(x), np.nan)))
    curve(ax, np.repeat(x, 3), ends.ravel(), colour, **({"linewidth": 0.8} | style))


def signed(ax: Axes, x: Floats, y: Floats, marker: str, colour: str, among: Mask | bool = True) -> None:
    """Draw |y|, with filled symbols where y is positive and open ones where it is negative."""
    for chosen, face in (((y > 0) & among, colour), ((y < 0) & among, "none")):
        dots(ax, x[chosen], np.abs(y[chosen]), marker, colour, markerfacecolor=face, zorder=3)


def pickable(ax: Axes, x: Floats, y: Floats, describe: Callable[[int], str]) -> None:
    """Record where each point is drawn, and the text to show when the mouse is over it."""
    ax.add_line(PickTargets(x, y, describe))


def number(value: float, digits: int = 3) -> str:
    """Format a rounded number with a true minus sign."""
    return short(value, digits).replace("-", "−")


def legend(ax: Axes, theme: Theme, entries: Entries) -> None:
    """Give the axes a legend for the whole figure. The previous one is reused if it is the same."""
    key, content = ax.get_legend(), repr((theme, entries))
    if isinstance(key, FigureLegend) and key.content == content:
        key.set_visible(True)
    elif entries:
        handles = [legend_handle(theme, style) for style in entries.values()]
        ax.legend_ = FigureLegend(ax, handles, list(entries), theme.ink, content)


def legend_handle(theme: Theme, style: dict[str, Any]) -> Line2D | Patch:
    """Make the symbol of one entry of a legend."""
    if "facecolor" in style:
        return Patch(**style)
    handle = Line2D([], [], color=theme.ink, markersize=4.5, linewidth=1.2, solid_capstyle="butt")
    handle.update({"linestyle": "" if "marker" in style else "-", **style})
    return handle

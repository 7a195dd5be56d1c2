"""Where the panels of a figure go.

The margins are fixed in inches, because automatic layout would triple the time of a redraw. `smel --help`
imports this module, so it must import neither numpy nor matplotlib.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NUMBERS = 0.61  # inches for the numbers beside a panel, which may be as wide as 1.5×10⁻⁴
LEFT = NUMBERS + 0.18  # inches for those and the title of their axis
_BELOW, _RIGHT = 0.38, 0.12  # inches for the labels below a panel, and for one that sticks out
_GAP = 0.17  # inches above a panel, where its letter may stand
_HEADING = 0.14  # inches more above the modes
_UNDER_FIT = 0.38  # the share of the height for the residuals, with the labels that they share
_LOWER, _LOWER_UPRIGHT = 0.4, 0.56  # the share of the height for a run's curves
_MODES_BESIDE, _MODES_BELOW = 0.29, 0.31  # the share of the width, or of the height of an upright figure
_TIME = 0.58  # the share of the width for a waveform, beside its Lissajous curve
COLOUR_BAR = "colour bar"  # the label of its artist
_COLOUR_BAR = 0.55  # inches beside a panel
_WIDE = 6  # inches that hold two panels side by side, however tall the figure
_LEAST = 0.05  # inches that a panel keeps, however small the window


class Box(NamedTuple):
    """A rectangle in a figure, in inches from the figure's lower left corner."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def is_upright(self) -> bool:
        """Whether the box is too narrow for two panels side by side."""
        return self.right - self.left < min(self.top - self.bottom, _WIDE)

    def split_right(self, share: float) -> tuple[Box, Box]:
        """Split the box into a left and a right part, of which the right has this share of the width."""
        x = self.right - share * (self.right - self.left)
        return self._replace(right=x), self._replace(left=x)

    def split_below(self, share: float) -> tuple[Box, Box]:
        """Split the box into an upper and a lower part, of which the lower has this share of the height."""
        y = self.bottom + share * (self.top - self.bottom)
        return self._replace(bottom=y), self._replace(top=y)


def place_fit(box: Box, main: Axes, residuals: Axes, modes: Axes) -> None:
    """Place the residuals under the fit. The modes go beside both, or below them in a narrow box."""
    if modes.get_visible():
        box, rest = box.split_below(_MODES_BELOW) if box.is_upright else box.split_right(_MODES_BESIDE)
        place(rest._replace(top=rest.top - _HEADING), modes)
    upper, lower = box.split_below(_UNDER_FIT)
    place(upper, main, below=0)
    place(lower, residuals)


def place_runs(box: Box, main: Axes, waveform: Axes, lissajous: Axes) -> None:
    """Place the harmonics above a run's two curves, which are also stacked in a narrow box."""
    upper, lower = box.split_below(_LOWER_UPRIGHT if box.is_upright else _LOWER)
    place(upper, main)
    parts = lower.split_below(0.5) if box.is_upright else lower.split_right(1 - _TIME)
    for ax, part in zip((waveform, lissajous), parts, strict=True):
        place(part, ax)


def place_chebyshev(box: Box, e3: Axes, v3: Axes, e1: Axes, v1: Axes) -> None:
    """Place the elastic coefficients left of the viscous ones, and those of G31 below those of G33.

    In a narrow box, all are in one column.
    """
    rows = [[e3, v3], [e1, v1]] if e1.get_visible() else [[e3, v3]]
    grid = [[ax] for pair in rows for ax in pair] if box.is_upright else rows
    for index, panels in enumerate(grid):
        strip, box = box.split_below(1 - 1 / (len(grid) - index))
        for part, ax in zip(strip.split_right(0.5) if len(panels) > 1 else [strip], panels, strict=True):
            place(part, ax)


def place_series(box: Box, main: Axes, residuals: Axes | None = None) -> None:
    """Leave room for a colour bar beside the main panel, and place any residuals under it."""
    box = box._replace(right=box.right - _COLOUR_BAR)
    if residuals and residuals.get_visible():
        upper, lower = box.split_below(_UNDER_FIT)
        place(upper, main, below=0)
        place(lower, residuals)
    else:
        place(box, main)


def place_overlay(box: Box, main: Axes) -> None:
    """Leave room for a colour bar if one was drawn."""
    has_bar = any(artist.get_label() == COLOUR_BAR for artist in main.collections)
    (place_series if has_bar else place)(box, main)


def place_shifts(box: Box, main: Axes, b: Axes) -> None:
    """Place aT above bT."""
    upper, lower = box.split_below(_LOWER)
    place(upper, main)
    if b.get_visible():
        place(lower, b)


def place(box: Box, ax: Axes, below: float = _BELOW) -> None:
    """Place one panel in a box, and leave room for its labels."""
    width, height = (pixels / ax.figure.dpi for pixels in ax.figure.bbox.size)
    x, y = box.left + LEFT, box.bottom + below
    wide, tall = max(box.right - _RIGHT - x, _LEAST), max(box.top - _GAP - y, _LEAST)
    ax.set_position((x / width, y / height, wide / width, tall / height))


class Layout(NamedTuple):
    """The names of a view's side panels, and the function that places the main panel and them in a box.

    A panel that is named "residuals" shares the x axis of the main panel.
    """

    side_panels: tuple[str, ...]
    place: Callable[..., None]


ONE_PANEL = Layout((), place)
WITH_RESIDUALS = Layout(("residuals", "modes"), place_fit)
CHEBYSHEV_GRID = Layout(("v3", "e1", "v1"), place_chebyshev)
WITH_WAVEFORM = Layout(("waveform", "lissajous"), place_runs)
SERIES = Layout((), place_series)
SERIES_WITH_RESIDUALS = Layout(("residuals",), place_series)
OVERLAY = Layout((), place_overlay)
SHIFTS = Layout(("b",), place_shifts)

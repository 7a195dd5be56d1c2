"""The legend of a figure, which stands above its panels in as many columns as the width allows."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.legend import Legend

from napari_smel.plots.user_text import set_user_text, shortened, width_of

SIZE = 7.5  # points
_EM = SIZE / 72  # inches
_HANDLE, _PAD, _GAP = 1.6, 0.4, 1.0  # in ems: a symbol, the room after it, and that between columns
_ROW = 1.42 * _EM  # inches
_SIDES = 0.16  # inches that stay free, on both sides together
_LONGEST = 2.6  # inches of a label


class FigureLegend(Legend):
    """A legend that belongs to `ax`, but spans the whole figure. Its labels may be users' text.

    A legend takes as long to draw as a panel and seldom changes, so it caches its pixels. Two legends that
    look the same have the same `content`.
    """

    def __init__(
        self, ax: Axes, handles: Sequence[Artist], labels: list[str], ink: str, content: str
    ) -> None:
        self.labels = [shortened(label, SIZE, _LONGEST) for label in labels]
        self.content, self._ax, self._handles, self._ink = content, ax, handles, ink
        self._count = _columns(ax, self.labels)
        self._pixels: dict[tuple[float, ...], Any] = {}
        super().__init__(
            ax,
            handles,
            [""] * len(labels),  # matplotlib would drop a label that starts with an underscore
            loc="lower center",
            ncols=self._count,
            frameon=False,
            fontsize=SIZE,
            labelcolor=ink,
            columnspacing=_GAP,
            handlelength=_HANDLE,
            handletextpad=_PAD,
            labelspacing=0.25,
            borderaxespad=0,
            borderpad=0,
        )
        for text, label in zip(self.get_texts(), self.labels, strict=True):
            set_user_text(text, label)

    @property
    def rows(self) -> int:
        """The number of rows."""
        return ceil(len(self.labels) / self._count)

    def refitted(self) -> "FigureLegend":
        """Return this legend, or a new one if the figure now has room for another number of columns."""
        if _columns(self._ax, self.labels) == self._count:
            return self
        return FigureLegend(self._ax, self._handles, self.labels, self._ink, self.content)

    def draw(self, renderer: RendererBase) -> None:
        """Draw the legend, from the cached pixels if it has not moved."""
        if not (self.get_visible() and isinstance(renderer, RendererAgg)):
            super().draw(renderer)
            return
        place = (*self._ax.figure.bbox.size, renderer.dpi, *self.get_bbox_to_anchor().p0)
        if place in self._pixels:
            renderer.restore_region(self._pixels[place])
        else:
            super().draw(renderer)
            self._pixels = {place: renderer.copy_from_bbox(self.get_window_extent(renderer).padded(2))}


def legend_of(ax: Axes) -> FigureLegend | None:
    """Return the legend of `ax` if it is visible."""
    key = ax.get_legend()
    return key if isinstance(key, FigureLegend) and key.get_visible() else None


def legend_height(ax: Axes, least_rows: int = 0) -> float:
    """Return the height in inches that the legend of `ax` needs."""
    key = legend_of(ax)
    return _ROW * max(key.rows if key else 0, least_rows)


def _columns(ax: Axes, labels: list[str]) -> int:
    """Return the fewest columns that give the fewest rows. matplotlib fills them like `array_split`."""
    room = ax.figure.bbox.width / ax.figure.dpi - _SIDES
    widths = np.array([width_of(label, SIZE) + (_HANDLE + _PAD + _GAP) * _EM for label in labels])
    for rows in range(1, len(labels)):
        columns = ceil(len(labels) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= room:
            return columns
    return 1

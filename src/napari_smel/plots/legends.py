"""A figure's one legend: above its panels, in as many columns as its width holds."""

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
    """It belongs to `ax`, but is as wide as the figure. Labels may be users' words.

    It takes as long to draw as a panel, and seldom changes, so it keeps its pixels. `content` is
    anything that is equal for keys which look the same.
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
        """How many it has."""
        return ceil(len(self.labels) / self._count)

    def refitted(self) -> "FigureLegend":
        """Itself, or a new one if the figure now has room for another number of columns."""
        if _columns(self._ax, self.labels) == self._count:
            return self
        return FigureLegend(self._ax, self._handles, self.labels, self._ink, self.content)

    def draw(self, renderer: RendererBase) -> None:
        """Called by matplotlib."""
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
    """The legend that `ax` shows."""
    key = ax.get_legend()
    return key if isinstance(key, FigureLegend) and key.get_visible() else None


def legend_height(ax: Axes, least_rows: int = 0) -> float:
    """The inches that the legend of `ax` needs."""
    key = legend_of(ax)
    return _ROW * max(key.rows if key else 0, least_rows)


def _columns(ax: Axes, labels: list[str]) -> int:
    """The fewest columns that give the fewest rows. matplotlib fills them as `array_split` does."""
    room = ax.figure.bbox.width / ax.figure.dpi - _SIDES
    widths = np.array([width_of(label, SIZE) + (_HANDLE + _PAD + _GAP) * _EM for label in labels])
    for rows in range(1, len(labels)):
        columns = ceil(len(labels) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= room:
            return columns
    return 1

"""A figure's one legend: above its panels, in as many columns as its width holds."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.legend import Legend

from napari_smel.plots.lettering import shortened, width_of, write

SIZE = 7.5  # points
_EM = SIZE / 72  # inches
_HANDLE, _PAD, _GAP = 1.6, 0.4, 1.0  # in ems: a symbol, the room after it, and that between columns
_ROW = 1.42 * _EM  # inches
_SIDES = 0.16  # inches that stay free, on both sides together
_LONGEST = 2.6  # inches of a label


def place_legend(ax: Axes, handles: Sequence[Artist], labels: list[str], ink: str) -> None:
    """The legend belongs to `ax`, but is as wide as the figure. Labels may be users' words."""
    labels = [shortened(label, SIZE, _LONGEST) for label in labels]
    made = ax.legend(
        handles,
        [""] * len(labels),  # matplotlib would drop a label that starts with an underscore
        loc="lower center",
        ncols=_columns(ax, labels),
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
    for text, label in zip(made.get_texts(), labels, strict=True):
        write(text, label)


def legend_height(ax: Axes, least_rows: int = 0) -> float:
    """The inches that the legend of `ax` needs."""
    labels = _labels(ax.get_legend())
    return _ROW * max(ceil(len(labels) / _columns(ax, labels)), least_rows)


def refit_legend(ax: Axes) -> None:
    """Lay the legend out again, for a figure whose width has changed."""
    if (old := ax.get_legend()) and old.get_texts():
        handles = [handle for handle in old.legend_handles if handle]
        place_legend(ax, handles, _labels(old), to_hex(old.get_texts()[0].get_color()))


def _labels(made: Legend | None) -> list[str]:
    return [text.get_text() for text in made.get_texts()] if made else []


def _columns(ax: Axes, labels: list[str]) -> int:
    """The fewest columns that give the fewest rows. matplotlib fills them as `array_split` does."""
    room = ax.figure.bbox.width / ax.figure.dpi - _SIDES
    widths = np.array([width_of(label, SIZE) + (_HANDLE + _PAD + _GAP) * _EM for label in labels])
    for rows in range(1, len(labels)):
        columns = ceil(len(labels) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= room:
            return columns
    return 1

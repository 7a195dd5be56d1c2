"""How marked cells look. Each has a colour and also a symbol, so that nothing rests on colour alone."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from qtpy.QtCore import QRect, QSize, Qt
from qtpy.QtGui import QBrush, QColor, QPainter
from qtpy.QtWidgets import QSizePolicy, QWidget

from napari_smel.io.cells.ranges import EVERY_SHEET, Range
from napari_smel.io.columns.marking import role_of
from napari_smel.io.vocabulary.heading import heading
from napari_smel.plugin.state.marking import quantity_and_unit

_COLOURS = {
    "frequency": "#009e73",
    "storage": "#3d9be0",
    "loss": "#e69f00",
    "size": "#3d9be0",
    "phase": "#e69f00",
    "other": "#cc79a7",
}
_SYMBOLS = {"delta": "δ", "temperature": "T", "strain amplitude": "γ₀", "sample": "name", "time": "t"}
_SYMBOLS |= {"strain": "γ", "stress": "σ", "excluded": "excl."}
_OPACITY, _HATCH_OPACITY = 80, 130  # of 255
_NO_END = np.iinfo(np.int64).max
_GAP = 4  # pixels


class Look(NamedTuple):
    """The look of one quantity: the `symbol` in its cells, its `words` in the legend, and its colour."""

    symbol: str
    words: str
    colour: str
    is_hatched: bool = False

    def paint(self, painter: QPainter, rectangle: QRect, ink: QColor) -> int:
        """Fill a cell and write the symbol at its left. Return the width that the symbol takes."""
        colour, styles = QColor(self.colour), Qt.BrushStyle
        colour.setAlpha(_HATCH_OPACITY if self.is_hatched else _OPACITY)
        painter.fillRect(
            rectangle, QBrush(colour, styles.BDiagPattern if self.is_hatched else styles.SolidPattern)
        )
        painter.save()
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(ink)
        painter.drawText(rectangle.adjusted(_GAP, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.symbol)
        width = painter.fontMetrics().horizontalAdvance(self.symbol)
        painter.restore()
        return width + _GAP if self.symbol else 0


PASSED_OVER = Look("", "passed over", "#8c8c8c", is_hatched=True)


def look_of(name: str) -> Look:
    """Return the look of the cells that are marked under a name such as "G' (kPa)"."""
    quantity, unit = quantity_and_unit(name)
    role, symbol = role_of(name), _SYMBOLS.get(quantity.name, quantity.label)
    if role == "frequency":
        symbol = "ω" if unit == "rad/s" or (heading(name).quantity == "omega" and "Hz" not in unit) else "f"
    label = "Frequency" if role == "frequency" else quantity.label
    return Look(symbol, f"{label} in {unit}" if unit else label, _COLOURS[role])


class Highlights:
    """The highlighted cells of one sheet. Where ranges overlap, the first one shows."""

    def __init__(self, ranges: Iterable[tuple[Look, Range]] = (), sheet: str = "") -> None:
        own = [(look, cells) for look, cells in ranges if cells.sheet in (sheet, EVERY_SHEET)]
        self._looks = [look for look, cells in own for _ in cells.areas]
        ends = [[_NO_END if end is None else end for end in area] for _, cells in own for area in cells.areas]
        self._top, self._left, self._bottom, self._right = np.array(ends, dtype=np.int64).reshape(-1, 4).T

    def at(self, row: int, column: int) -> Look | None:
        """Return the look of a cell. There may be thousands of areas, so they are searched as arrays."""
        inside = (self._top <= row) & (row <= self._bottom) & (self._left <= column) & (column <= self._right)
        return self._looks[inside.argmax()] if inside.any() else None


class Legend(QWidget):
    """A line of sample cells, each with what it means."""

    def __init__(self) -> None:
        super().__init__()
        self.looks: list[Look] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def present(self, looks: Iterable[Look]) -> None:
        """Show each of these looks once."""
        self.looks = list(dict.fromkeys(looks))
        self.setToolTip(", ".join(look.words for look in self.looks))
        self.update()

    def sizeHint(self) -> QSize:
        """Ask for the height of one line."""
        return QSize(0, self.fontMetrics().height() + _GAP)

    def paintEvent(self, _event: Any) -> None:
        """Paint the samples from the left."""
        painter, metrics, left = QPainter(self), self.fontMetrics(), 0
        ink = self.palette().color(self.foregroundRole())
        painter.setPen(ink)
        for look in self.looks:
            sample = QRect(left, 0, metrics.horizontalAdvance(look.symbol or "mm") + 3 * _GAP, self.height())
            look.paint(painter, sample, ink)
            words = QRect(
                sample.right() + _GAP, 0, metrics.horizontalAdvance(look.words) + _GAP, self.height()
            )
            painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, look.words)
            left = words.right() + 3 * _GAP
        painter.end()

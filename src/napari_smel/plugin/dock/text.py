"""A label whose size does not depend on its text, and which never reads that text as HTML."""

from collections.abc import Sequence
from typing import Any

from qtpy.QtCore import QSize, Qt
from qtpy.QtGui import QColor, QPainter
from qtpy.QtWidgets import QLabel, QSizePolicy, QWidget

from napari_smel.core.verdict.result import Verdict
from napari_smel.plots.captions import Words
from napari_smel.plugin.dock.widgets import set_tooltip

_ON_DARK = {Verdict.CONSISTENT: "#3fd0a4", Verdict.INCONSISTENT: "#ff9248", Verdict.INCONCLUSIVE: "#f0e442"}
_ON_LIGHT = {Verdict.CONSISTENT: "#00704f", Verdict.INCONSISTENT: "#b04300", Verdict.INCONCLUSIVE: "#766400"}
_MID_GREY = 128


def tone_colour(widget: QWidget, tone: Verdict | None) -> QColor:
    """Return a verdict's colour, or that of plain text. Light plain text means that the theme is dark."""
    plain = widget.palette().color(widget.foregroundRole())
    colours = _ON_DARK if plain.lightness() > _MID_GREY else _ON_LIGHT
    return QColor(colours[tone]) if tone else plain


class Lines(QLabel):
    """A label with room for `count` lines. Longer text ends in "…", and is whole in the tooltip."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._vital: list[Words] = []
        self._paragraphs: list[Words] = []
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def say(self, paragraphs: Sequence[Words], vital: Sequence[Words] = ()) -> None:
        """Set the text. The `vital` paragraphs come first and are never cut; the label grows for them."""
        self._vital, self._paragraphs = list(vital), [*vital, *paragraphs]
        self.setText("\n".join(words.text for words in self._paragraphs))
        set_tooltip(self, "\n".join(words.more or words.text for words in self._paragraphs))
        self.update()

    def shown(self) -> list[Words]:
        """Return the lines as they are painted."""
        lines, room = self._wrap(self._paragraphs), self._room()
        if len(lines) > room:
            last = lines[room - 1]
            lines[room - 1] = last._replace(text=self._with_ellipsis(last.text))
        metrics, right = self.fontMetrics(), Qt.TextElideMode.ElideRight
        return [x._replace(text=metrics.elidedText(x.text, right, self.width())) for x in lines[:room]]

    def sizeHint(self) -> QSize:
        """Ask for the width of the text if there is one line, and otherwise take any width."""
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance(f"{self.text()} ") if self._count == 1 else 0
        return QSize(width, self._room() * metrics.lineSpacing())

    def minimumSizeHint(self) -> QSize:
        """Allow any width, so that no text widens the dock."""
        return QSize(0, self.sizeHint().height())

    def resizeEvent(self, _event: Any) -> None:
        """Ask for a new height, since the vital paragraphs may now wrap differently."""
        self.updateGeometry()

    def paintEvent(self, _event: Any) -> None:
        """Paint each line in its verdict's colour."""
        painter, metrics = QPainter(self), self.fontMetrics()
        for index, line in enumerate(self.shown()):
            painter.setPen(tone_colour(self, line.tone))
            painter.drawText(0, index * metrics.lineSpacing() + metrics.ascent(), line.text)
        painter.end()

    def _with_ellipsis(self, line: str) -> str:
        """End the line with an ellipsis, dropping whole words to make room."""
        while " " in line and self.fontMetrics().horizontalAdvance(f"{line} …") > self.width():
            line = line.rpartition(" ")[0]
        return f"{line} …"

    def _room(self) -> int:
        return max(self._count, len(self._wrap(self._vital)) + 1)

    def _wrap(self, paragraphs: list[Words]) -> list[Words]:
        metrics, lines = self.fontMetrics(), []
        for paragraph in paragraphs:
            line = ""
            for word in paragraph.text.split():
                if line and metrics.horizontalAdvance(f"{line} {word}") > self.width():
                    lines.append(Words(line, paragraph.tone))
                    line = ""
                line = f"{line} {word}".strip()
            lines.append(Words(line, paragraph.tone))
        return lines

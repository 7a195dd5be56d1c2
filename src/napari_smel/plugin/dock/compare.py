"""The table of all open sweeps, under their overlay."""

from collections.abc import Callable
from html import escape

from napari.layers import Points
from qtpy.QtCore import Qt
from qtpy.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from napari_smel.core.report.overview import HEADINGS, Cell, counted, overview_row
from napari_smel.core.wording import short
from napari_smel.io.saved.exports import overview_text
from napari_smel.plugin.dock.widgets import button, row
from napari_smel.plugin.state.work import Work

_NAME_WIDTH = 190  # pixels, at most
_ON_SCREEN = tuple(heading.replace("Trusted to", "to") for heading in HEADINGS)


class ComparePanel(QWidget):
    """The table of sweeps with its buttons.

    A click on a row calls `choose` with its layer, a double click calls `look`, and a tick calls `redraw`.
    """

    def __init__(
        self,
        work: Work,
        choose: Callable[[Points], None],
        look: Callable[[], None],
        redraw: Callable[[], None],
        export: Callable[[], None],
    ) -> None:
        super().__init__()
        self._work, self._redraw = work, redraw
        self._layers: list[Points] = []
        self.rows: list[tuple[Cell, ...]] = []
        self._shown: object = None
        self.count, self.table = QLabel(), _table()
        self.none = button("Untick all", "Empty the overlay", self._untick_all)
        self.copy = button("Copy", "Copy the table, to paste into a spreadsheet", self._copy)
        self.export = button("Export…", "Write the table as CSV", export)
        top, layout = row(self.none, self.copy, self.export), QVBoxLayout(self)
        top.native.layout().insertWidget(0, self.count, 1)
        layout.addWidget(top.native)
        layout.addWidget(self.table, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self._top = top  # magicgui's own object, which Qt does not keep alive
        self.table.currentCellChanged.connect(lambda at, *_: choose(self._layers[at]) if at >= 0 else None)
        self.table.cellDoubleClicked.connect(lambda *_: look())
        self.table.itemChanged.connect(lambda _: self._on_tick())
        self.table.horizontalHeader().sectionClicked.connect(lambda column: self._sort(column))

    def present(self) -> None:
        """Update the table. This is quick when nothing has changed."""
        work, sweeps = self._work, self._work.sweeps
        analyses = [work.analysis_of(layer) for layer in sweeps]
        rows = [overview_row(x.name, a.report, a.error) for x, a in zip(sweeps, analyses, strict=True)]
        order, overlaid = work.comparison.order(rows), work.comparison.overlaid(sweeps, work.layer)
        self._layers, self.rows = [sweeps[i] for i in order], [rows[i] for i in order]
        ticks = [layer in overlaid for layer in self._layers]
        current = self._layers.index(work.layer) if work.layer in self._layers else -1
        if (self.rows, ticks, current) != self._shown:
            self._shown = self.rows, ticks, current
            self.count.setText(counted(rows))
            self._fill(ticks, current)

    def _fill(self, ticks: list[bool], current: int) -> None:
        table = self.table
        table.blockSignals(True)
        table.setRowCount(len(self.rows))
        for at, (cells, ticked) in enumerate(zip(self.rows, ticks, strict=True)):
            for column, text in enumerate(map(_text, cells)):
                if not (item := table.item(at, column)):
                    table.setItem(at, column, item := QTableWidgetItem())
                item.setText(text)
                item.setToolTip(f"<p>{escape(str(cells[-1]))}</p>")
            table.item(at, 0).setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        if table.currentRow() != current:
            table.setCurrentCell(current, 0)
        table.resizeColumnsToContents()
        table.setColumnWidth(0, min(table.columnWidth(0), _NAME_WIDTH))
        table.blockSignals(False)

    def _on_tick(self) -> None:
        states = (self.table.item(at, 0).checkState() for at in range(len(self._layers)))
        ticked = [x for x, state in zip(self._layers, states, strict=True) if state == Qt.CheckState.Checked]
        self._work.comparison.overlay(ticked)
        self._redraw()

    def _untick_all(self) -> None:
        self._work.comparison.overlay([])
        self.present()
        self._redraw()

    def _sort(self, column: int) -> None:
        comparison, header = self._work.comparison, self.table.horizontalHeader()
        comparison.sort_by(column)
        header.setSortIndicatorShown(True)
        order = Qt.SortOrder.DescendingOrder if comparison.descending else Qt.SortOrder.AscendingOrder
        header.setSortIndicator(column, order)
        self.present()

    def _copy(self) -> None:
        QApplication.clipboard().setText(overview_text(self.rows, separator="\t").removeprefix("\ufeff"))


def _table() -> QTableWidget:
    table = QTableWidget(0, len(HEADINGS))
    table.setHorizontalHeaderLabels(_ON_SCREEN)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().lineSpacing() + 6)
    table.setWordWrap(False)
    table.setStyleSheet("QTableView::indicator:unchecked { border: 1px solid gray; }")
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    return table


def _text(cell: Cell) -> str:
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else short(cell)

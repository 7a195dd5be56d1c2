"""The table of all open sweeps."""

from collections.abc import Callable

from qtpy.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from napari_smel.core.verdict.reasons import percent
from napari_smel.plugin.state.analysis import Analysis

_COLUMNS = ("Sweep", "Verdict", "R²", "Noise", "Excluded")


class CompareTable(QTableWidget):
    """`on_choose` gets the row that the user picks."""

    def __init__(self, on_choose: Callable[[int], None]) -> None:
        super().__init__(0, len(_COLUMNS))
        self.setHorizontalHeaderLabels(_COLUMNS)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.currentCellChanged.connect(lambda row, *_: on_choose(row) if row >= 0 else None)

    def present(self, rows: list[tuple[str, Analysis]], chosen: int) -> None:
        """Show each sweep's name and analysis."""
        self.blockSignals(True)
        self.setRowCount(len(rows))
        for row, (name, analysis) in enumerate(rows):
            for column, text in enumerate([name, *_cells(analysis)]):
                if not (item := self.item(row, column)) or item.text() != text:
                    self.setItem(row, column, QTableWidgetItem(text))
        if self.currentRow() != chosen:
            self.setCurrentCell(chosen, 0)
        self.blockSignals(False)


def _cells(analysis: Analysis) -> list[str]:
    if not (report := analysis.report):
        return ["no verdict" if analysis.error else "…", "", "", ""]
    r2 = f"{report.smel.r2:.3f}" if report.smel else "…" if analysis.awaits_smel else "–"
    return [report.headline, r2, percent(report.evidence.noise), str(report.sweep.excluded.sum())]

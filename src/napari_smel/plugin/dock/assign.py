"""The dialog in which the user says what the columns of a table are."""

from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.quantities import ASSIGN
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading, heading
from napari_smel.io.vocabulary.units import UNITS
from napari_smel.plugin.dock.widgets import text_label

SKIP = "skip"
_MODULI = ("G33'", "G33''", "G31'", "G31''", "G'", "G''")
_POLAR = ("|G33*|", "delta33", "|G31*|", "delta31", "|G*|", "delta")
_CHEBYSHEV = ("[e3]", "[v3]", "[e1]", "[v1]")
_LABELS = ("sample", "step", "temperature", "excluded")
_RAW = ("strain amplitude", "G1'", "G1''", "G3'", "G3''", "e3", "v3", "time", "strain", "stress")
_ERRORS = tuple(f"{name} error" for name in _MODULI)
_NAMES = (SKIP, "frequency", *_MODULI, *_POLAR, *_CHEBYSHEV, *_LABELS, *_RAW, *_ERRORS)
_CHOICE_ROWS = ("Quantity", "Unit")
_PREVIEW_ROWS = 8
_MOST_COLUMNS = 100
_INSTRUCTION = "Choose what each column holds, and its unit."
Chosen = list[tuple[str, str]]  # a quantity and a unit for each column


class AssignDialog(QDialog):
    """A preview of the table, with a quantity and a unit to choose above each column."""

    def __init__(self, parent: QWidget, path: Path, table: Table, problem: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Assign columns")
        grid = _preview(table)
        headings = table.header.headings
        self.choices: list[tuple[QComboBox, QComboBox]] = []
        for column in range(grid.columnCount()):
            found = headings[column] if column < len(headings) else Heading(f"column {column + 1}")
            boxes = _boxes(found)
            self.choices.append(boxes)
            grid.setHorizontalHeaderItem(column, QTableWidgetItem(found.text))
            for row, box in enumerate(boxes):
                grid.setCellWidget(row, column, box)
        self.words = text_label()
        self.words.setText(_explained(problem or f"{path.name}:"))
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.words, grid, buttons):
            layout.addWidget(widget)
        self.resize(760, 460)

    def chosen(self) -> Chosen:
        """The choices, as `restore` takes them."""
        return [(name.currentText(), unit.currentText()) for name, unit in self.choices]

    def restore(self, chosen: Chosen) -> None:
        """Start from earlier choices, not from the headings."""
        for (names, units), (name, unit) in zip(self.choices, chosen, strict=False):
            names.setCurrentText(name)
            units.setCurrentText(unit)

    def names(self) -> list[str]:
        """The choices, as `read` takes them."""
        return [f"{name} ({unit})" if unit else name for name, unit in self.chosen()]


def _explained(problem: str) -> str:
    """Replace the reader's advice to open this dialog by instructions for using it."""
    return problem.replace(ASSIGN, _INSTRUCTION) if ASSIGN in problem else f"{problem}\n\n{_INSTRUCTION}"


def _preview(table: Table) -> QTableWidget:
    """Show the first rows of the table, below empty rows that will hold the drop-downs."""
    rows = table.preview(_PREVIEW_ROWS)
    width = min(max(len(table.header.headings), *map(len, rows)), _MOST_COLUMNS)
    grid = QTableWidget(len(_CHOICE_ROWS) + len(rows), width)
    grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    grid.setVerticalHeaderLabels([*_CHOICE_ROWS, *map(str, table.lines[: len(rows)])])
    grid.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # the exponent matters most
    grid.setWordWrap(False)
    grid.horizontalHeader().setDefaultSectionSize(130)
    for row, cells in enumerate(rows, start=len(_CHOICE_ROWS)):
        for column in range(width):
            grid.setItem(row, column, QTableWidgetItem(text_of(cells[column]) if column < len(cells) else ""))
    return grid


def _offered_name(found: Heading) -> str:
    """The name on offer that means what the heading does."""
    quantity = "frequency" if found.dimension == "frequency" else found.quantity
    same = [name for name in _NAMES if (heading(name).quantity, heading(name).part) == (quantity, found.part)]
    if not same:
        name = SKIP
    elif found.guessed:
        name = same[-1]  # a bare e3 comes after [e3]
    else:
        name = same[0]
    return f"-{name}" if found.negated else name


def _boxes(found: Heading) -> tuple[QComboBox, QComboBox]:
    """A drop-down of quantities and one of their units, set to what the reader made of the heading."""
    names, units = QComboBox(), QComboBox()

    def offer_units(name: str) -> None:
        units.clear()
        units.addItems([unit for unit in UNITS[heading(name).dimension] if unit != "1/s"])
        if units.findText("1") >= 0:
            units.setCurrentText("1")

    names.addItems(_NAMES)
    names.currentTextChanged.connect(offer_units)
    name = _offered_name(found)
    if name not in _NAMES:
        names.addItem(name)
    names.setCurrentText(name)
    units.setCurrentText(found.unit or ("Hz" if found.quantity == "f" else ""))
    return names, units

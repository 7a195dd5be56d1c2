"""The form in which the user says what the selected cells are, with one line for each quantity."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.ranges import Range
from napari_smel.io.columns.marking import Marking, Quantity
from napari_smel.plugin.dock.source.parts import push_button, side_by_side
from napari_smel.plugin.state.marking import OFFERED, quantity_and_unit

_USUAL = {"frequency": "", "G'": "", "G''": ""}
_FILE_UNIT = "file's unit"
_LONGEST_RANGE = 10_000_000  # characters; Qt would cut a range of many areas short without a word


class _Choice(QComboBox):
    """A drop-down that the wheel does not change while the form is being scrolled."""

    def __init__(self, letters: int, tooltip: str) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(20)
        self.setToolTip(tooltip)

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


class MarkLine(QWidget):
    """One quantity, its unit and its cells."""

    def __init__(self, form: "MarkForm", name: str, cells: str) -> None:
        super().__init__()
        quantity, unit = quantity_and_unit(name)
        self._quantities = OFFERED if quantity in OFFERED else (*OFFERED, quantity)
        self.quantity = _Choice(8, "What these cells hold")
        self.unit = _Choice(5, "The unit of these cells. The file's unit is the one in their heading.")
        self.cells = QLineEdit()
        self.cells.setMaxLength(_LONGEST_RANGE)
        self.cells.setPlaceholderText("cells")
        self.cells.setText(cells)
        self.cells.setToolTip("Such as B2:B20. B2:B runs down to the last number, and B2:2 along the row.")
        self.mark = push_button("Mark", "Take the selected cells", lambda: form.take_selection(self))
        self.remove = push_button("×", "Remove this line", lambda: form.remove(self))
        self.setLayout(side_by_side(self.mark, self.quantity, self.unit, self.cells, self.remove))
        self.quantity.addItems([one.label for one in self._quantities])
        self.quantity.view().setMinimumWidth(self.quantity.view().sizeHintForColumn(0) + 30)
        self.quantity.setCurrentIndex(self._quantities.index(quantity))
        self._offer_units(unit)
        self.quantity.currentIndexChanged.connect(lambda _: self._offer_units(self.unit.currentText()))
        for signal in (
            self.quantity.currentIndexChanged,
            self.unit.currentIndexChanged,
            self.cells.textChanged,
        ):
            signal.connect(lambda _: form.note_edit())
        self.cells.editingFinished.connect(lambda: form.name_sheet(self))

    @property
    def name(self) -> str:
        """The name in the marking, such as "G' (kPa)"."""
        return self._chosen.named(self.unit.currentText() if self.unit.currentIndex() > 0 else "")

    @property
    def _chosen(self) -> Quantity:
        return self._quantities[self.quantity.currentIndex()]

    def _offer_units(self, unit: str) -> None:
        self.unit.clear()
        self.unit.addItems([_FILE_UNIT, *self._chosen.units] if self._chosen.units else [])
        self.unit.setEnabled(bool(self._chosen.units))
        self.unit.setCurrentText(unit)


class MarkForm(QScrollArea):
    """The lines of a marking. `selection` gives the selected cells, whose sheet is named even if none are.

    `on_change` is called after each edit, and `complain` receives a sentence for the user.
    """

    def __init__(
        self, selection: Callable[[], Range], on_change: Callable[[], None], complain: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._selection, self._on_change, self._complain = selection, on_change, complain
        self.lines: list[MarkLine] = []
        self.is_edited = False
        self.add = push_button("Add a quantity", "Such as the temperature, G33 or a waveform", self._add_next)
        content = QWidget()
        self._layout = QVBoxLayout(content)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)
        self._layout.addWidget(self.add, 0, Qt.AlignmentFlag.AlignLeft)
        self._layout.addStretch()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def fill(self, cells: Mapping[str, str]) -> None:
        """Start from these cells, or without any from empty lines for the usual quantities."""
        while self.lines:
            self._drop(self.lines[0])
        for name, text in (cells or _USUAL).items():
            self._add(name, text)
        self.is_edited = False

    def ranges(self) -> list[tuple[str, Range]]:
        """Return the name and the cells of each line that holds a range."""
        found = []
        for line in self.lines:
            with suppress(SmelError):  # `marking` reports it
                found.append((line.name, Range.parse(line.cells.text())))
        return found

    def marking(self) -> Marking | None:
        """Return the marking, or None while no line has cells. Raise a SmelError if it is not valid."""
        filled = [line for line in self.lines if line.cells.text().strip()]
        labels = [line.quantity.currentText() for line in filled]
        if twice := next((label for label in labels if labels.count(label) > 1), None):
            raise SmelError(
                f"{twice} is marked twice. For replicates, select them all with Ctrl, and mark once."
            )
        return Marking.parse({line.name: line.cells.text() for line in filled}) if filled else None

    def missing(self) -> str:
        """Return the quantities whose lines have no cells yet."""
        return ", ".join(line.quantity.currentText() for line in self.lines if not line.cells.text().strip())

    def take_selection(self, line: MarkLine) -> None:
        """Give a line the selected cells."""
        if (selected := self._selection()).areas:
            line.cells.setText(str(selected))
        else:
            self._complain("No cells are selected. Drag over them in the table, and then press Mark.")

    def name_sheet(self, line: MarkLine) -> None:
        """Make a typed range refer to the sheet that is showing, unless it names another."""
        with suppress(SmelError):
            typed, sheet = Range.parse(line.cells.text()), self._selection().sheet
            if sheet and not typed.sheet and line.cells.isModified():
                line.cells.setText(str(replace(typed, sheet=sheet)))

    def remove(self, line: MarkLine) -> None:
        """Remove a line."""
        self._drop(line)
        self.note_edit()

    def note_edit(self) -> None:
        """Record that the user has changed something."""
        self.is_edited = True
        self._on_change()

    def _add_next(self) -> None:
        used = {line.quantity.currentText() for line in self.lines}
        names = [one.name for one in OFFERED if one.label not in used]
        self._add("temperature" if "temperature" in names else next(iter(names), "sample"), "")
        self.widget().adjustSize()
        self.ensureWidgetVisible(self.add)

    def _add(self, name: str, cells: str) -> None:
        self.lines.append(MarkLine(self, name, cells))
        self._layout.insertWidget(len(self.lines) - 1, self.lines[-1])

    def _drop(self, line: MarkLine) -> None:
        self.lines.remove(line)
        self._layout.removeWidget(line)
        line.hide()
        line.deleteLater()

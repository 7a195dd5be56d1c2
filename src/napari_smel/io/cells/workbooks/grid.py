"""Collecting the filled cells of one sheet of any kind of workbook, and turning them into a `Sheet`."""

from dataclasses import dataclass, field
from itertools import pairwise

from napari_smel.io.cells.limits import MAX_COLUMNS, MAX_LINE_LENGTH, Budget, check_limit
from napari_smel.io.cells.numerals import is_missing
from napari_smel.io.cells.sheet import Cell, Row, Sheet
from napari_smel.io.cells.workbooks.number_formats import PLAIN, Format
from napari_smel.io.vocabulary.heading import heading, is_unit, unit_in

_NOT_CALCULATED = "#NOT CALCULATED"  # reads as the errors of a spreadsheet do
_FAR = 50  # empty columns, past which a cell does not widen the other rows
_MOST_STRAYS = 10  # cells past the last column that is read

Place = tuple[int, int]  # row and column, from 0


@dataclass
class Grid:
    """The filled cells of a sheet, by row and column, so that a cell far from the others takes no room.

    If the sheet cannot be read, `problem` says why.
    """

    name: str
    budget: Budget
    hidden: bool = False
    problem: str = ""
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    formats: dict[Place, Format] = field(default_factory=dict)
    uncalculated: list[Place] = field(default_factory=list)

    def put(self, row: int, column: int, cell: Cell, style: Format = PLAIN) -> None:
        """Enter a cell as it is stored, with its number format."""
        if isinstance(cell, str):
            self.budget.spend_text(len(cell))
            cell = cell.strip()
            if not cell:
                return
        elif style != PLAIN:
            self.formats[row, column] = style
        self.budget.spend_cells(1)
        self.rows.setdefault(row, {})[column] = cell

    def put_uncalculated(self, row: int, column: int) -> None:
        """Enter a formula whose result the file does not hold."""
        self.put(row, column, _NOT_CALCULATED)
        self.formats.pop((row, column), None)
        self.uncalculated.append((row, column))

    def sheet(self) -> Sheet:
        """Return the sheet, whose rows start at column A. Several empty rows in succession become one."""
        notes = [f"The sheet “{self.name}” is hidden in the workbook."] if self.hidden else []
        notes += self._apply_formats() + self._drop_strays()
        return Sheet([*self._dense_rows()], self.name, notes=tuple(notes))

    def formula_notes(self) -> list[str]:
        """Return a note with the remedy if any formula has no stored value."""
        if not self.uncalculated:
            return []
        return [
            f"Formulas have no stored values, from {self._where(self.uncalculated[0])} on. "
            "Open the workbook in a spreadsheet program, recalculate it and save it."
        ]

    def _dense_rows(self) -> list[Row]:
        """Pad the rows with empty cells to a common width, which columns far to the right do not raise."""
        used = sorted({column for cells in self.rows.values() for column in cells})
        gaps = (left for left, right in pairwise(used) if right - left > _FAR)
        width = next(gaps, max(used, default=0)) + 1
        rows: list[Row] = []
        for index, cells in sorted(self.rows.items()):
            if rows and rows[-1].line < index:
                rows.append(Row(rows[-1].line + 1, [""] * width))
            length = max(width, max(cells, default=0) + 1)
            self.budget.spend_cells(length - len(cells))
            rows.append(Row(index + 1, [cells.get(column, "") for column in range(length)]))
            longest = max((len(cell) for cell in cells.values() if isinstance(cell, str)), default=0)
            check_limit(longest, MAX_LINE_LENGTH, "characters in a cell")
        return rows

    def _drop_strays(self) -> list[str]:
        """Remove a few cells past the last column allowed, with a note. Refuse a sheet that has many."""
        far = [(row, column) for row, cells in self.rows.items() for column in cells if column >= MAX_COLUMNS]
        if len(far) > _MOST_STRAYS:
            check_limit(far[0][1] + 1, MAX_COLUMNS, "columns")
        for row, column in far:
            del self.rows[row][column]
        return [f"Left out, as past column {MAX_COLUMNS:,}: {self._where(*far)}."] if far else []

    def _apply_formats(self) -> list[str]:
        """Replace each number by what its format shows, and move a unit in the format to the heading."""
        notes: dict[str, Place] = {}
        units: dict[Place, str] = {}  # what the heading above each formatted cell states
        for (row, column), style in sorted(self.formats.items()):
            if style.unit not in ("", "%"):
                stated = units.get((row - 1, column)) or self._heading_unit(row, column, style.unit)
                units[row, column] = stated
                if stated == style.unit:
                    style = style._replace(unit="")
                elif style.factor != 1:  # stored in Pa, say, as the heading has it, and shown in kPa
                    continue
            if style.factor < 1:
                notes.setdefault(f"divided by {1 / style.factor:,.0f}", (row, column))
            self.rows[row][column] = style.shown(float(self.rows[row][column]))
        return [
            f"From {self._where(place)} on, numbers are read as their format shows them, {how}."
            for how, place in notes.items()
        ]

    def _heading_unit(self, row: int, column: int, unit: str) -> str:
        """Return the unit in the heading above a cell, or "?" if there is no heading.

        A heading without a unit is given this one.
        """
        above = (index for index in range(row - 1, max(row - _FAR, -1), -1) if index in self.rows)
        for index in above:
            text = self.rows[index].get(column)
            if not isinstance(text, str) or is_missing(text):
                continue
            if is_unit(text):
                return text.strip("()[] ")
            if (found := heading(text)).unit:
                return unit if found.unit == unit_in(f"x ({unit})", found.dimension) else found.unit
            self.rows[index][column] = f"{text} ({unit})"
            return unit
        return "?"

    def _where(self, *places: Place) -> str:
        cells = ", ".join(f"{_letters(column)}{row + 1}" for row, column in places)
        return f"sheet “{self.name}”, {cells}"


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)

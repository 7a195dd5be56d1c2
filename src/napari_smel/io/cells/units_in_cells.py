"""Columns in which each number carries its unit, as in 0.1 Hz, or has it in the next cell.

The unit moves up to the heading, and numbers in another unit are converted.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from napari_smel.io.cells.numerals import decimal_marks, is_number, numeral
from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet, text_of
from napari_smel.io.vocabulary.heading import heading, is_unit, unit_in
from napari_smel.io.vocabulary.units import UNITS

_FEWEST = 5  # different values in a column. With fewer, the cells are labels such as 1 Hz.
_FEWEST_NAMES = 2  # in a header
_NAMES = {"frequency": "Frequency", "stress": "Unnamed"}  # by dimension, for a table without a header
_ENDINGS = ("z", "Z", "a", "A", "s", "c", "-1", "m2", "²")  # of those units, for a quick look
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]{1,30}(?:[eE][-+]?\d+)?)\s?([^\W\d_].{1,9})")


class _Unit(NamedTuple):
    dimension: str
    name: str

    @property
    def factor(self) -> float:
        return UNITS[self.dimension][self.name].factor


class _ValueWithUnit(NamedTuple):
    number: Cell
    unit: _Unit


def with_units_moved_up(sheet: Sheet) -> Sheet:
    """Return the sheet with such units in the headings. Cells that contradict their heading stay text."""
    rows = list(sheet.rows)
    lines = {i: row for i, row in enumerate(rows) if isinstance(row, Row)}
    places = [i for i, row in lines.items() if _has_units(row)]
    if sheet.spaced or len(places) < _FEWEST:  # cells between spaces do not line up with their names
        return sheet
    for first, stop in reversed(list(_table_ranges(lines, places))):
        start = next((i for i in (first - 1, first - 2) if _is_header(lines.get(i))), first)
        if all(i in lines for i in range(start, stop)):
            rows[start:stop] = _moved_up([lines[i] for i in range(start, stop)], first - start)
    return replace(sheet, rows=rows)


def _table_ranges(lines: dict[int, Row], places: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the first row and the end of each table. A header ends a table; a gap or a bad row does not."""
    first = places[0]
    for before, place in pairwise(places):
        if any(_is_header(lines.get(i)) for i in range(before + 1, place)):
            yield _with_bad_first_row(lines, first), before + 1
            first = place
    yield _with_bad_first_row(lines, first), places[-1] + 1


def _with_bad_first_row(lines: dict[int, Row], first: int) -> int:
    """Start a table one row earlier if that row has numbers, although none of them has a unit."""
    return first - 1 if first - 1 in lines and any(map(is_number, lines[first - 1].cells)) else first


def _is_header(row: Row | None) -> bool:
    if row is None or any(map(is_number, row.cells)) or _has_units(row):
        return False
    return sum(len(text_of(cell)) > 0 and not is_unit(text_of(cell)) for cell in row.cells) >= _FEWEST_NAMES


def _has_units(row: Row) -> bool:
    return any(
        isinstance(cell, str)
        and cell.endswith(_ENDINGS)
        and (_value_with_unit(row, i) or (i and _value_with_unit(row, i - 1)))
        for i, cell in enumerate(row.cells)
    )


def _value_with_unit(row: Row, column: int) -> _ValueWithUnit | None:
    """Read a number and its unit from one cell, or from this cell and the next."""
    number, written = row.cell(column), text_of(row.cell(column + 1))
    if isinstance(number, str) and (found := _WITH_UNIT.fullmatch(number)) and not is_number(number):
        number, written = found.groups()
    unit = _unit(written) if is_number(number) else None
    return _ValueWithUnit(number, unit) if unit else None


@lru_cache(maxsize=256)
def _unit(text: str) -> _Unit | None:
    found = (_Unit(dimension, unit_in(f"x ({text})", dimension)) for dimension in _NAMES)
    return next((unit for unit in found if unit.name), None) if is_unit(text) else None


def _moved_up(table: list[Row], above: int) -> list[Row | Block]:
    """Move the units of one table up. Its first `above` rows are its header and any row of units."""
    top, body = table[:above], table[above:]
    columns = {
        i: entries for i, entries in _columns_with_units(body).items() if not _holds_labels(top, i, entries)
    }
    if columns and not top:
        names = {i: _NAMES[next(iter(entries.values())).unit.dimension] for i, entries in columns.items()}
        top = [Row(body[0].line, [names.get(i, "?") for i in range(max(columns) + 1)])]
    rows = [Row(row.line, list(row.cells)) for row in top + body]
    marks = decimal_marks([numeral(one.number) for entries in columns.values() for one in entries.values()])
    for column, entries in columns.items():
        units = list(dict.fromkeys(entry.unit for entry in entries.values()))
        if unit := _heading_unit(rows[: len(top)], column, units):
            for i, row in enumerate(rows[len(top) :]):
                _rewrite(row, column, entries.get(i), unit, units, marks)
    return [*rows]


def _columns_with_units(rows: list[Row]) -> dict[int, dict[int, _ValueWithUnit]]:
    """Find the columns whose cells mostly have units of one dimension. Return their values by row."""
    columns = {}
    for column in range(max(row.width for row in rows)):
        entries = {i: entry for i, row in enumerate(rows) if (entry := _value_with_unit(row, column))}
        filled = sum(row.cell(column) != "" for row in rows)
        dimensions = {entry.unit.dimension for entry in entries.values()}
        if len(set(entries.values())) >= _FEWEST and len(entries) > filled / 2 and len(dimensions) == 1:
            columns[column] = entries
    return columns


def _holds_labels(top: list[Row], column: int, entries: dict[int, _ValueWithUnit]) -> bool:
    """Tell whether a column of no known quantity repeats its cells, as a column that names sweeps does."""
    is_known = top and heading(text_of(top[0].cell(column))).quantity
    return not is_known and len(set(entries.values())) <= len(entries) / 2


def _heading_unit(top: list[Row], column: int, units: list[_Unit]) -> _Unit | None:
    """Return the unit in a column's heading, after writing the first of `units` there if it has none.

    Return None if the heading names a quantity of another dimension.
    """
    name, dimension = text_of(top[0].cell(column)), units[0].dimension
    if column >= top[0].width or (heading(name).quantity and heading(name).dimension != dimension):
        return None
    for text in (name, *(f"x ({text_of(row.cell(column)).strip('()[] ')})" for row in top[1:])):
        if stated := unit_in(text, dimension):
            return _Unit(dimension, stated)
    top[0].cells[column] = f"{name} ({units[0].name})"
    return units[0]


def _rewrite(
    row: Row, column: int, entry: _ValueWithUnit | None, unit: _Unit, units: list[_Unit], marks: set[str]
) -> None:
    """Replace one cell by its number in the heading's `unit`. `units` are all the units in its column.

    A cell whose unit is in doubt becomes text, so that a note later says that its row was left out.
    """
    if entry is None:
        if len(units) > 1 and is_number(row.cell(column)):
            row.cells[column] = f"{text_of(row.cells[column])} without a unit"
        return
    if is_number(row.cells[column]):
        row.cells[column + 1] = ""
    found = numeral(entry.number)
    groups_thousands = found.ambiguous and len(marks) == 1 and found.mark not in marks
    if unit not in units:
        row.cells[column] = f"{text_of(entry.number)} {entry.unit.name}"
    elif entry.unit == unit:
        row.cells[column] = entry.number
    else:
        row.cells[column] = found.value * (1000 if groups_thousands else 1) * entry.unit.factor / unit.factor

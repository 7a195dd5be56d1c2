"""Columns in which every number carries its unit, as in 0.1 Hz, or has it in the next cell.

The unit moves up to the heading.
"""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, cast

from napari_smel.io.cells.numerals import is_missing, is_number, numeral
from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet, text_of
from napari_smel.io.vocabulary.heading import is_unit, unit_in
from napari_smel.io.vocabulary.units import UNITS

_FEWEST = 5  # different values in a column. With fewer, the cells are labels such as 1 Hz.
_NAMES = {"frequency": "Frequency", "stress": "Unnamed"}  # by dimension, for a table without a header
_LAST_LETTERS = ("z", "Z", "a", "A", "s", "c", "-1", "m2", "²")  # of those units, for a quick look
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]{1,30}(?:[eE][-+]?\d+)?)\s?([^\W\d_].{1,9})")


class _Unit(NamedTuple):
    dimension: str
    name: str

    @property
    def factor(self) -> float:
        return UNITS[self.dimension][self.name].factor


class _Amount(NamedTuple):
    number: Cell
    unit: _Unit


def with_units_moved_up(sheet: Sheet) -> Sheet:
    """The sheet as if its units stood in the headings. A column that contradicts its heading stays text."""
    if sheet.spaced:  # its cells do not line up with the names above them
        return sheet
    rows: list[Row | Block] = []
    units: dict[int, _Unit] = {}  # of the last table, which may go on after a gap
    for has_amounts, group in groupby(sheet.rows, _has_amounts):
        stretch = list(group)
        if has_amounts and len(stretch) >= _FEWEST:
            lines = cast(list[Row], stretch)
            columns = _columns_of_amounts(lines)
            units = _settle_units(rows, lines[0], columns, units) if columns else units
            stretch = [_bare(row, {i: units[i] for i in columns if i in units}) for row in lines]
        rows += stretch
    return replace(sheet, rows=rows)


def _has_amounts(row: Row | Block) -> bool:
    return isinstance(row, Row) and any(
        isinstance(cell, str) and cell.endswith(_LAST_LETTERS) and (_amount(row, i) or _amount(row, i - 1))
        for i, cell in enumerate(row.cells)
    )


def _amount(row: Row, column: int) -> _Amount | None:
    number, written = row.cell(max(column, 0)), text_of(row.cell(column + 1))
    if isinstance(number, str) and (found := _WITH_UNIT.fullmatch(number)) and not is_number(number):
        number, written = found.groups()
    unit = _unit(written) if is_number(number) else None
    return _Amount(number, unit) if unit else None


@lru_cache(maxsize=256)
def _unit(text: str) -> _Unit | None:
    found = (_Unit(dimension, unit_in(f"x ({text})", dimension)) for dimension in _NAMES)
    return next((unit for unit in found if unit.name), None) if is_unit(text) else None


def _columns_of_amounts(rows: list[Row]) -> dict[int, list[_Unit]]:
    """Those that hold nothing else, with their units."""
    columns = {}
    for column in range(min(row.width for row in rows)):
        filled = [row for row in rows if row.cells[column] != "" and not is_missing(row.cells[column])]
        amounts = [amount for row in filled if (amount := _amount(row, column))]
        if len(amounts) < len(filled) or len(set(amounts)) < _FEWEST:
            continue
        units = list(dict.fromkeys(amount.unit for amount in amounts))
        doubtful = len(units) > 1 and any(_has_two_readings(one.number) for one in amounts)
        if len({unit.dimension for unit in units}) == 1 and not doubtful:
            columns[column] = units
    return columns


def _has_two_readings(number: Cell) -> bool:
    """As 1,234 has. Only its table tells which is meant, so it cannot be converted here."""
    return numeral(number).ambiguous and numeral(number).mark == ","


def _settle_units(
    above: list[Row | Block], first: Row, columns: dict[int, list[_Unit]], before: dict[int, _Unit]
) -> dict[int, _Unit]:
    """The unit of each column, which is written into the last of the rows `above`, or into a new header."""
    header = above[-1] if above else None
    if isinstance(header, Row) and all(_is_words(header.cell(i)) for i in columns):
        above.pop()
    elif all(i in before and before[i].dimension == units[0].dimension for i, units in columns.items()):
        return before
    else:
        names = [_NAMES[columns[i][0].dimension] if i in columns else "?" for i in range(first.width)]
        header = Row(first.line, [*names])
    cells, settled = list(header.cells), {}
    for i, units in columns.items():
        stated = unit_in(f"x {text_of(cells[i])}", units[0].dimension)
        if not stated:
            cells[i], stated = f"{cells[i]} ({units[0].name})", units[0].name
        if (unit := _Unit(units[0].dimension, stated)) in units:
            settled[i] = unit
    above.append(Row(header.line, cells))
    return settled


def _is_words(cell: Cell) -> bool:
    return cell != "" and not is_number(cell)


def _bare(row: Row, units: dict[int, _Unit]) -> Row:
    """Only a number that has to be converted loses its spelling."""
    cells = list(row.cells)
    for i, unit in units.items():
        if amount := _amount(row, i):
            if is_number(cells[i]):
                cells[i + 1] = ""
            converted = numeral(amount.number).value * amount.unit.factor / unit.factor
            cells[i] = amount.number if amount.unit == unit else converted
    return Row(row.line, cells)

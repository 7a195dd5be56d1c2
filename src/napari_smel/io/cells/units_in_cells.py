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


class _Amount(NamedTuple):
    number: Cell
    unit: _Unit


def with_units_moved_up(sheet: Sheet) -> Sheet:
    """The sheet as if its units stood in the headings. A column that contradicts its heading is text."""
    rows = list(sheet.rows)
    lines = {i: row for i, row in enumerate(rows) if isinstance(row, Row)}
    places = [i for i, row in lines.items() if _has_amounts(row)]
    if sheet.spaced or len(places) < _FEWEST:  # cells between spaces do not line up with their names
        return sheet
    for first, stop in reversed(list(_tables(lines, places))):
        start = next((i for i in (first - 1, first - 2) if _is_header(lines.get(i))), first)
        if all(i in lines for i in range(start, stop)):
            rows[start:stop] = _moved_up([lines[i] for i in range(start, stop)], first - start)
    return replace(sheet, rows=rows)


def _tables(lines: dict[int, Row], places: list[int]) -> Iterator[tuple[int, int]]:
    """Where each starts and stops. A header parts two tables, but a gap or a bad row does not."""
    first = places[0]
    for before, place in pairwise(places):
        if any(_is_header(lines.get(i)) for i in range(before + 1, place)):
            yield _with_bad_first_row(lines, first), before + 1
            first = place
    yield _with_bad_first_row(lines, first), places[-1] + 1


def _with_bad_first_row(lines: dict[int, Row], first: int) -> int:
    return first - 1 if first - 1 in lines and any(map(is_number, lines[first - 1].cells)) else first


def _is_header(row: Row | None) -> bool:
    if row is None or any(map(is_number, row.cells)) or _has_amounts(row):
        return False
    return sum(len(text_of(cell)) > 0 and not is_unit(text_of(cell)) for cell in row.cells) >= _FEWEST_NAMES


def _has_amounts(row: Row) -> bool:
    return any(
        isinstance(cell, str) and cell.endswith(_ENDINGS) and (_amount(row, i) or (i and _amount(row, i - 1)))
        for i, cell in enumerate(row.cells)
    )


def _amount(row: Row, column: int) -> _Amount | None:
    number, written = row.cell(column), text_of(row.cell(column + 1))
    if isinstance(number, str) and (found := _WITH_UNIT.fullmatch(number)) and not is_number(number):
        number, written = found.groups()
    unit = _unit(written) if is_number(number) else None
    return _Amount(number, unit) if unit else None


@lru_cache(maxsize=256)
def _unit(text: str) -> _Unit | None:
    found = (_Unit(dimension, unit_in(f"x ({text})", dimension)) for dimension in _NAMES)
    return next((unit for unit in found if unit.name), None) if is_unit(text) else None


def _moved_up(table: list[Row], above: int) -> list[Row | Block]:
    """One table, whose first `above` rows are its header and any row of units."""
    top, body = table[:above], table[above:]
    columns = {i: amounts for i, amounts in _columns_of_amounts(body).items() if not _labels(top, i, amounts)}
    if columns and not top:
        names = {i: _NAMES[next(iter(amounts.values())).unit.dimension] for i, amounts in columns.items()}
        top = [Row(body[0].line, [names.get(i, "?") for i in range(max(columns) + 1)])]
    rows = [Row(row.line, list(row.cells)) for row in top + body]
    marks = decimal_marks([numeral(one.number) for amounts in columns.values() for one in amounts.values()])
    for column, amounts in columns.items():
        units = list(dict.fromkeys(amount.unit for amount in amounts.values()))
        if unit := _state_unit(rows[: len(top)], column, units):
            for i, row in enumerate(rows[len(top) :]):
                _rewrite(row, column, amounts.get(i), unit, units, marks)
    return [*rows]


def _columns_of_amounts(rows: list[Row]) -> dict[int, dict[int, _Amount]]:
    """Those that hold mostly amounts of one dimension, with these by row."""
    columns = {}
    for column in range(max(row.width for row in rows)):
        amounts = {i: amount for i, row in enumerate(rows) if (amount := _amount(row, column))}
        filled = sum(row.cell(column) != "" for row in rows)
        dimensions = {amount.unit.dimension for amount in amounts.values()}
        if len(set(amounts.values())) >= _FEWEST and len(amounts) > filled / 2 and len(dimensions) == 1:
            columns[column] = amounts
    return columns


def _labels(top: list[Row], column: int, amounts: dict[int, _Amount]) -> bool:
    """Whether a column of no known quantity repeats its cells, as one that names sweeps does."""
    is_known = top and heading(text_of(top[0].cell(column))).quantity
    return not is_known and len(set(amounts.values())) <= len(amounts) / 2


def _state_unit(top: list[Row], column: int, units: list[_Unit]) -> _Unit | None:
    """The unit of a column, written into its heading if that has none. None where the units are another's."""
    name, dimension = text_of(top[0].cell(column)), units[0].dimension
    if column >= top[0].width or (heading(name).quantity and heading(name).dimension != dimension):
        return None
    for text in (name, *(f"x ({text_of(row.cell(column)).strip('()[] ')})" for row in top[1:])):
        if stated := unit_in(text, dimension):
            return _Unit(dimension, stated)
    top[0].cells[column] = f"{name} ({units[0].name})"
    return units[0]


def _rewrite(
    row: Row, column: int, amount: _Amount | None, unit: _Unit, units: list[_Unit], marks: set[str]
) -> None:
    """Leave a number in `unit`, or else text, which the reader tells of. `units` are those of the column."""
    if amount is None:
        if len(units) > 1 and is_number(row.cell(column)):
            row.cells[column] = f"{text_of(row.cells[column])} without a unit"
        return
    if is_number(row.cells[column]):
        row.cells[column + 1] = ""
    found = numeral(amount.number)
    parts_thousands = found.ambiguous and len(marks) == 1 and found.mark not in marks
    if unit not in units:
        row.cells[column] = f"{text_of(amount.number)} {amount.unit.name}"
    elif amount.unit == unit:
        row.cells[column] = amount.number
    else:
        row.cells[column] = found.value * (1000 if parts_thousands else 1) * amount.unit.factor / unit.factor

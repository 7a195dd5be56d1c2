"""Tables that stand side by side in a sheet, but start on different rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from napari_smel.io.cells.limits import MAX_CELLS, MAX_COLUMNS, check_limit
from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet
from napari_smel.io.vocabulary.heading import heading, is_unit

_FEWEST_NAMES = 3  # side by side: an abscissa and two results
_FEWEST_KNOWN = 2  # of these
_MARGIN = 2  # columns: one of settings, and an empty one
_RESULT = re.compile(r"(?i:modul|stress)|\b[GE][\d_ ]{0,4}(['′’\"″”*]|p)")  # a quick look, before parsing


@dataclass
class _Panel:
    """The columns that some headers span, and the lines of those headers."""

    start: int
    stop: int
    lines: set[int]


def cut_into_panels(sheet: Sheet, far: set[int]) -> list[Sheet]:
    """Split a sheet where tables side by side have their headers on different lines.

    Every cell keeps its row and column. The lines that are `far` from any numbers are no headers.
    """
    if sheet.spaced:
        return [sheet]
    headers = [
        (row, span)
        for row, below in pairwise([*sheet.rows, Row(0, [])])
        if isinstance(row, Row) and row.line not in far
        for span in _spans(row.cells, below.cells if isinstance(below, Row) else [])
    ]
    panels = _merged(_without_labels([_Panel(span.start, span.stop, {row.line}) for row, span in headers]))
    cuts = {right.start for left, right in pairwise(panels) if left.lines != right.lines}
    if panels:
        cuts |= _around_other_numbers(panels, {row.line: row for row in sheet.rows if isinstance(row, Row)})
        cuts |= _after_settings(panels[0], sheet)
    if not cuts:
        return [sheet]
    check_limit(sum(cuts) * len(sheet.rows), MAX_CELLS, "cells")
    rows = list(_single_rows(sheet))
    edges = pairwise([0, *sorted(cuts), MAX_COLUMNS])
    return [replace(sheet, rows=[_only(row, start, stop) for row in rows]) for start, stop in edges]


def _around_other_numbers(panels: list[_Panel], rows: dict[int, Row]) -> set[int]:
    """Return the columns at which to cut, where unrelated numbers stand beside a panel's header."""
    cuts = set()
    edges = [_Panel(0, 0, set()), *panels, _Panel(MAX_COLUMNS, MAX_COLUMNS, set())]
    for left, right in pairwise(edges):
        lines = _with_units(left, rows) | _with_units(right, rows)
        between = (rows[line].cells[left.stop : right.start] for line in lines)
        if any(is_number(cell) for cells in between for cell in cells):
            cuts |= {left.stop, right.start}
    return cuts - {0, MAX_COLUMNS}


def _with_units(panel: _Panel, rows: dict[int, Row]) -> set[int]:
    """Return the lines of a panel's headers, and any lines of units just below them."""
    below = (rows[line + 1] for line in panel.lines if line + 1 in rows)
    return panel.lines | {
        row.line for row in below if any(map(_is_unit, row.cells[panel.start : panel.stop]))
    }


def _after_settings(panel: _Panel, sheet: Sheet) -> set[int]:
    """Return a cut before the first panel, if settings such as "Gap:" stand to the left of its numbers."""
    if panel.start < _MARGIN:
        return set()
    first = min(panel.lines)
    rows = (row for row in sheet.rows if isinstance(row, Row) and row.line >= first)
    beside = (row for row in rows if str(row.cell(0)).endswith(":") and row.cell(panel.start - 1) == "")
    return {panel.start} if any(is_number(row.cell(panel.start)) for row in beside) else set()


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) > 1 and not is_number(cell) and is_unit(cell)


def _spans(cells: list[Cell], below: list[Cell]) -> list[range]:
    """Return the ranges of cells in a line that are the names of columns."""
    if not _RESULT.search("\t".join([cell for cell in cells if isinstance(cell, str)])):
        return []
    spans = []
    for are_names, stretch in groupby(range(len(cells)), lambda i: _could_be_name(cells, below, i)):
        places = list(stretch)
        if are_names and len(places) >= _FEWEST_NAMES and _count_known(cells, places) >= _FEWEST_KNOWN:
            spans.append(range(places[0], places[-1] + 1))
    return spans


def _could_be_name(cells: list[Cell], below: list[Cell], column: int) -> bool:
    """Whether a cell may name a column. A word above a known name is a label instead."""
    cell, next_cell = cells[column], below[column] if column < len(below) else ""
    if not isinstance(cell, str) or not cell or is_number(cell) or _is_unit(cell):
        return False
    if is_unit(cell) and not heading(cell).quantity:  # a single letter, such as s
        return False
    is_above_name = isinstance(next_cell, str) and not is_number(next_cell) and not is_unit(next_cell)
    return not (is_above_name and heading(str(next_cell)).quantity)


def _count_known(cells: list[Cell], places: list[int]) -> int:
    return sum(heading(str(cells[i])).dimension != "none" for i in places)


def _without_labels(spans: list[_Panel]) -> list[_Panel]:
    """Drop the last cell of a header if another header starts just below it, since it labels that one."""
    below_labels = {(min(span.lines) - 1, span.start) for span in spans}
    return [
        replace(span, stop=span.stop - 1) if (min(span.lines), span.stop - 1) in below_labels else span
        for span in spans
    ]


def _merged(spans: list[_Panel]) -> list[_Panel]:
    """Merge headers that stand above one another into one panel."""
    panels: list[_Panel] = []
    for span in sorted(spans, key=lambda span: span.start):
        if panels and span.start < panels[-1].stop:
            panels[-1].stop = max(panels[-1].stop, span.stop)
            panels[-1].lines |= span.lines
        else:
            panels.append(span)
    return panels


def _single_rows(sheet: Sheet) -> Iterator[Row]:
    for row in sheet.rows:
        if isinstance(row, Block):
            yield from row.rows()
        else:
            yield row


def _only(row: Row, start: int, stop: int) -> Row:
    blank: list[Cell] = [""] * start
    return row._replace(cells=blank + row.cells[start:stop])

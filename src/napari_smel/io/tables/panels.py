"""Tables that stand side by side in a sheet, but start on different rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from napari_smel.io.cells.limits import MAX_CELLS, MAX_COLUMNS, check_limit
from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet
from napari_smel.io.vocabulary.heading import heading

_FEWEST_NAMES = 3  # side by side: an abscissa and two results
_FEWEST_KNOWN = 2  # of these
_RESULT = re.compile(r"(?i:modul|stress)|\b[GE][\d_ ]{0,4}(['′’\"″”*]|p)")  # a quick look, before parsing


@dataclass
class _Panel:
    """The columns that some headers span, and the lines of those headers."""

    start: int
    stop: int
    lines: set[int]


def cut_into_panels(sheet: Sheet) -> list[Sheet]:
    """A sheet for each range of columns with headers on lines of its own. Every cell keeps its place."""
    if sheet.spaced:
        return [sheet]
    headers = [(row, spans) for row in sheet.rows if isinstance(row, Row) and (spans := _spans(row.cells))]
    panels = _merged([_Panel(span.start, span.stop, {row.line}) for row, spans in headers for span in spans])
    if not panels:
        return [sheet]
    cuts = {right.start for left, right in pairwise(panels) if left.lines != right.lines}
    start, stop = panels[0].start, panels[-1].stop
    for row, _ in headers:  # numbers beside a header belong to something else
        if any(map(is_number, row.cells[:start])):
            cuts.add(start)
        if any(map(is_number, row.cells[stop:])):
            cuts.add(stop)
    if not cuts:
        return [sheet]
    check_limit(sum(cuts) * len(sheet.rows), MAX_CELLS, "cells")
    rows = list(_single_rows(sheet))
    edges = pairwise([0, *sorted(cuts), MAX_COLUMNS])
    return [replace(sheet, rows=[_only(row, start, stop) for row in rows]) for start, stop in edges]


def _spans(cells: list[Cell]) -> list[range]:
    """The stretches of a line that are the names of columns."""
    if not _RESULT.search("\t".join([cell for cell in cells if isinstance(cell, str)])):
        return []
    spans = []
    for is_text, stretch in groupby(range(len(cells)), lambda i: cells[i] != "" and not is_number(cells[i])):
        places = list(stretch)
        if is_text and len(places) >= _FEWEST_NAMES and _count_known(cells, places) >= _FEWEST_KNOWN:
            spans.append(range(places[0], places[-1] + 1))
    return spans


def _count_known(cells: list[Cell], places: list[int]) -> int:
    return sum(heading(str(cells[i])).dimension != "none" for i in places)


def _merged(spans: list[_Panel]) -> list[_Panel]:
    """Headers above one another make one panel."""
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

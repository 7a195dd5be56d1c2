"""Recognising a sweep that runs along rows, and suggesting the marking that reads it."""

import re
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.ranges import Area, Range
from napari_smel.io.cells.sheet import Block, Row, text_of
from napari_smel.io.columns.marking import Marking, name_in_marking, role_of
from napari_smel.io.columns.quantities import ASSIGN
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading, heading, unit_in

_MOST_ROWS = 100  # a longer table runs down its columns
_FEWEST_NAMED = 2  # rows with a known name
_NUMBER_AND_UNIT = re.compile(r"\d[\d.,]* ?(\D+)")
_DYNAMIC_MODULUS = re.compile(r"(?i)^dynamic\smodulus")  # the name of |E*| in asphalt testing


class _NamedRow(NamedTuple):
    heading: Heading
    numbers: Area


def why_across(table: Table) -> str:
    """Say that a table runs along rows, and how to read it. The text is empty for any other table."""
    rows = [*_frequencies_in_header(table), *_named_rows(table)]
    if len(rows) < _FEWEST_NAMED:
        return ""
    reason = f"the sweep from {table.place} runs along rows, which are only read when marked. {ASSIGN}"
    marking = _marking(rows, table.sheet.tab)
    return f"{reason} If that is what they hold, use {marking.option}." if marking else reason


def _frequencies_in_header(table: Table) -> list[_NamedRow]:
    """Return the header as a row of frequencies, if its cells are such as 10 Hz."""
    cells = {i: _NUMBER_AND_UNIT.fullmatch(found.text) for i, found in enumerate(table.header.headings)}
    units = {
        i: unit for i, cell in cells.items() if cell and (unit := unit_in(f"x ({cell[1]})", "frequency"))
    }
    if len(units) < 2 or len(set(units.values())) > 1:
        return []
    line, first, last = table.header.line - 1, min(units), max(units)
    return [_NamedRow(heading(f"frequency ({units[first]})"), Area(line, first, line, last))]


def _named_rows(table: Table) -> list[_NamedRow]:
    """Return the rows whose numbers follow a known name, and perhaps its unit."""
    if table.size > _MOST_ROWS:
        return []
    rows: list[Row] = []
    for row in table.rows:
        rows += row.rows() if isinstance(row, Block) else [row]
    named = []
    for line, cells in rows:
        places = [i for i, cell in enumerate(cells) if is_number(cell)]
        words = filter(None, map(text_of, islice(cells, min(places, default=0))))
        found = heading(_DYNAMIC_MODULUS.sub("|E*|", " ".join(words)))
        if found.dimension != "none":
            named.append(_NamedRow(found, Area(line - 1, places[0], line - 1, places[-1])))
    return named


def _marking(rows: list[_NamedRow], sheet: str) -> Marking | None:
    """Mark the frequencies and two parts of one modulus, unless the rows leave a choice."""
    ranges: dict[str, Range] = {}
    for found, numbers in rows:
        if role_of(found.text) != "other" and "error" not in found.part:
            if found.has_unknown_unit:
                return None
            cells = ranges.get(name := name_in_marking(found), Range((), sheet))
            ranges[name] = replace(cells, areas=(*cells.areas, numbers))
    for pair in (("storage", "loss"), ("size", "phase")):
        chosen = [[name for name in ranges if role_of(name) == role] for role in ("frequency", *pair)]
        if not chosen[0] or any(len(names) != 1 for names in chosen[1:]):
            continue
        marked = {names[0]: ranges[names[0]] for names in chosen}
        frequencies, first, second = (len(cells.areas) for cells in marked.values())
        lengths = {(area.right or 0) - area.left for cells in marked.values() for area in cells.areas}
        return (
            Marking(marked) if first == second and frequencies in (1, first) and len(lengths) == 1 else None
        )
    return None

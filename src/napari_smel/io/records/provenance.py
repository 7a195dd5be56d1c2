"""The cells that a sweep was read from, and the cells with numbers that gave no sweep."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from napari_smel.core.data.arrays import Indices, Mask
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.io.cells.ranges import Range, areas_down
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.marking import name_in_marking
from napari_smel.io.records.surroundings import Origin
from napari_smel.io.tables.table import Table

_MOST_RANGES, _MOST_AREAS = 200, 200  # that are listed as passed over; every sweep of the file carries them


def columns_read(layout: Layout, moduli: Mapping[str, object]) -> tuple[int, ...]:
    """Return the column of the frequencies, and those that these `moduli` of a sweep were made from."""
    used = [] if layout.frequency is None else [layout.frequency]
    for key in (key for key in SYMBOLS if key in moduli):
        parts = layout.parts_of("g1" if key == "linear" and not layout.has("linear") else key)
        storage, loss = parts.get("storage", parts.get("e")), parts.get("loss", parts.get("v"))
        direct = [column for column in (storage, loss) if column is not None]
        if len(direct) == 2 or (direct and layout.columns.alone):
            used += direct
        elif "size" in parts:  # a phase that does not say whose it is belongs to the only magnitude
            phases = (column for (_, part), column in layout.parts.items() if part == "phase")
            used += [parts["size"], parts["phase"] if "phase" in parts else next(phases)]
        else:
            used += parts.values()
    return tuple(used)


def cells_read(layout: Layout, columns: tuple[int, ...], rows: Indices) -> dict[str, str]:
    """Return the cells of a sweep, as a marking that reads it again."""
    headings, table = layout.columns.headings, layout.columns.table
    return {name_in_marking(headings[column]): str(table.range_of(column, rows)) for column in columns}


def cells_passed_over(origins: Mapping[Table, list[Origin]]) -> tuple[str, ...]:
    """Return the ranges that gave no sweep. Each table comes with the origins of the sweeps that it gave."""
    ranges = (one for table, own in origins.items() for one in _unread(table, own) if one.areas)
    return tuple(str(Range(one.areas[:_MOST_AREAS], one.sheet)) for one in islice(ranges, _MOST_RANGES))


def _unread(table: Table, origins: list[Origin]) -> Iterator[Range]:
    """Yield the whole table if it gave no sweep, and otherwise its frequencies and moduli that are unused."""
    if not origins:
        yield from table.whole()
        return
    read: dict[int, Mask] = {}
    for origin in origins:
        for column in origin.columns:
            read.setdefault(column, np.zeros(table.size, dtype=bool))[origin.rows] = True
    headings = table.header.headings
    parts = {headings[column].part for column in read if column < len(headings)} - {""}
    for column in sorted({*read, *(i for i, found in enumerate(headings) if found.part in parts)}):
        unread = ~np.isnan(table.numbers(column))
        if column in read:
            unread &= ~read[column]
        yield table.range_of(column, np.flatnonzero(unread))
    among = [line - 1 for line in table.skipped if table.lines[0] < line < table.lines[-1]]
    yield Range(areas_down(np.array(among), min(read), max(read)), table.sheet.tab)

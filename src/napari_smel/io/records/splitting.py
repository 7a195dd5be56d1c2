"""Telling the sweeps in one table apart, by sample, step, temperature or a fresh start."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from napari_smel.core.arrays import Floats, Indices, carried, clusters
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.columns.notes import Noted
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records.naming import joined
from napari_smel.io.tables.table import Break
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

SAME_TEMPERATURE = 0.9  # degrees between neighbouring readings of one plateau
_NOTABLE_DRIFT = 2  # degrees within one sweep
_SHORTEST_SWEEP = 3  # frequencies; a group with fewer is no reason to split
_MOSTLY_DISTINCT = 0.7  # in a single sweep, a larger share of the frequencies differs
_SHARED_RANGE = 0.5  # two stretches that share more of the shorter one's range are two sweeps
_MOST_JUMPS = 1 / 4  # of the rows, for sweeps that follow each other


class Group(NamedTuple):
    """Rows of a table, and the name that sets them apart."""

    name: str
    rows: Indices


def by_text(columns: Columns, rows: Indices, which: list[int]) -> list[Group]:
    """Split by the words in some columns. An empty cell goes on with the word above it."""
    keys = [words for words in map(columns.words, which) if not _only_counts(words, rows)]
    if not keys:
        return [Group("", rows)]
    groups: dict[tuple[str, ...], list[int]] = {}
    for i in rows:
        groups.setdefault(tuple(words[i] for words in keys), []).append(i)
    check_limit(len(groups), MAX_TABLES, "sweeps")
    return [Group(joined(*key), np.array(members)) for key, members in groups.items()]


def by_temperature(columns: Columns, rows: Indices, column: int | None, omega: Floats) -> Noted[list[Group]]:
    """Split into plateaus, if there are any. A drift within one sweep gets a note."""
    unsplit = [Group("", rows)]
    if column is None:
        return Noted(unsplit)
    readings, unit = columns.table.numbers(column), columns.headings[column].unit
    degrees = carried(readings, np.isnan(readings))[rows]
    if np.isnan(degrees).any():
        return Noted(unsplit)
    plateaus = _members(clusters(degrees, SAME_TEMPERATURE))
    if len(plateaus) > 1 and np.median([np.unique(omega[rows[p]]).size for p in plateaus]) >= _SHORTEST_SWEEP:
        return Noted([Group(_plateau_name(degrees[p], unit), rows[p]) for p in plateaus])
    if np.ptp(degrees) > _NOTABLE_DRIFT and np.ptp(omega[rows]) > 0:
        where = columns.table.where_rows(rows)
        return Noted(
            unsplit, [f"The temperature runs from {degrees.min():g} to {degrees.max():g} in {where}."]
        )
    return Noted(unsplit)


def by_break(columns: Columns, rows: Indices, omega: Floats) -> list[Group]:
    """Split at a title below an empty line, and at any break after which the frequencies start again."""
    table, log_omega = columns.table, np.log(omega[rows])
    breaks = {int(np.searchsorted(rows, b.index)): b for b in table.breaks if rows[0] < b.index <= rows[-1]}
    starts = [0]
    for start, stop in pairwise([*breaks, rows.size]):
        if _starts_sweep(breaks[start], before=log_omega[starts[-1] : start], after=log_omega[start:stop]):
            starts.append(start)
    if len(starts) == 1:
        return [Group("", rows)]
    titles = [table.header.title, *(breaks[start].title for start in starts[1:])]
    return [Group(title, part) for title, part in zip(titles, np.split(rows, starts[1:]), strict=True)]


def by_any_column(columns: Columns, rows: Indices, omega: Floats) -> list[Group]:
    """Where most frequencies repeat, split by a column that explains why, such as a concentration."""
    if _mostly_distinct(omega[rows]) and not _restarts(omega[rows]):
        return [Group("", rows)]
    for column, found in enumerate(columns.headings):
        skipped_by_user = columns.given and not found.quantity
        if skipped_by_user or found.quantity in (*FAMILIES, "time", *FREQUENCIES):
            continue
        cells = columns.table.cells(column)
        if len({cells[i] for i in rows}) > rows.size / _SHORTEST_SWEEP:
            continue
        groups = by_text(columns, rows, [column])
        if len(groups) > 1 and all(_is_one_sweep(omega[group.rows]) for group in groups):
            return [Group(joined(found.text, name), members) for name, members in groups]
    return [Group("", rows)]


def _only_counts(words: list[str], rows: Indices) -> bool:
    """Whether most rows have a word of their own, as when the points are numbered."""
    return len({words[i] for i in rows}) > max(rows.size / 2, 1)


def _plateau_name(degrees: Floats, unit: str) -> str:
    return f"{round(float(np.median(degrees)), 1):zg} {unit}".strip()


def _starts_sweep(cut: Break, before: Floats, after: Floats) -> bool:
    if cut.title and cut.blank:
        return True
    if min(before.size, after.size) < _SHORTEST_SWEEP:
        return False
    overlap = min(before.max(), after.max()) - max(before.min(), after.min())
    in_order = (np.diff(after) >= 0).all() or (np.diff(after) <= 0).all()
    return bool((cut.header or in_order) and overlap > _SHARED_RANGE * min(np.ptp(before), np.ptp(after)))


def _mostly_distinct(omega: Floats) -> bool:
    return np.unique(omega).size > _MOSTLY_DISTINCT * omega.size


def _is_one_sweep(omega: Floats) -> bool:
    return np.unique(omega).size >= _SHORTEST_SWEEP and _mostly_distinct(omega)


def _restarts(omega: Floats) -> bool:
    """Whether the frequencies run one way, but for a few jumps back. Shuffled ones turn more often."""
    steps = np.diff(omega)
    jumps_back = min(int(np.count_nonzero(steps > 0)), int(np.count_nonzero(steps < 0)))
    return 0 < jumps_back < _MOST_JUMPS * omega.size


def _members(labels: Indices) -> list[Indices]:
    """The positions of each label, in the order in which the labels first come."""
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=lambda members: members[0])

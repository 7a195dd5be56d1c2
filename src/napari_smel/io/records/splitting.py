"""Telling the sweeps in one table apart, by sample, step, temperature or a fresh start."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from napari_smel.core.arrays import MIN_FREQUENCIES, Floats, Indices, carried, clusters, runs
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.vocabulary.heading import FAMILIES, FREQUENCIES

SAME_TEMPERATURE = 0.9  # degrees between neighbouring readings of one plateau
Group = tuple[str, Indices]  # a name, and rows of the table


def by_text(columns: Columns, rows: Indices, which: list[int]) -> list[Group]:
    """Split by the words in some columns. An empty cell goes on with the word above it."""
    keys = []
    for column in which:
        words = columns.words(column)
        if len({words[i] for i in rows}) <= max(rows.size / 2, 1):  # else it only counts the rows
            keys.append(words)
    if not keys:
        return [("", rows)]
    groups: dict[tuple[str, ...], list[int]] = {}
    for i in rows:
        groups.setdefault(tuple(words[i] for words in keys), []).append(i)
    check_limit(len(groups), MAX_TABLES, "sweeps")
    return [(joined(*key), np.array(members)) for key, members in groups.items()]


def by_temperature(columns: Columns, rows: Indices, column: int | None, omega: Floats) -> list[Group]:
    """Split into plateaus, if there are any. A drift within one sweep gets a note."""
    if column is None:
        return [("", rows)]
    readings, unit = columns.table.numbers(column)[0], columns.headings[column].unit
    degrees = carried(readings, np.isnan(readings))[rows]
    if np.isnan(degrees).any():
        return [("", rows)]
    members = _members(clusters(degrees, SAME_TEMPERATURE))
    if len(members) > 1 and np.median([np.unique(omega[rows[m]]).size for m in members]) >= 3:
        return [(f"{round(float(np.median(degrees[m])), 1) + 0:g} {unit}".strip(), rows[m]) for m in members]
    if np.ptp(degrees) > 2 and np.ptp(omega[rows]) > 0:
        where = columns.table.where(columns.table.lines[rows])
        columns.note(f"The temperature runs from {degrees.min():g} to {degrees.max():g} in {where}.")
    return [("", rows)]


def by_break(columns: Columns, rows: Indices, omega: Floats) -> list[Group]:
    """Split at a title below an empty line, and at any break after which the frequencies start again."""
    table, x = columns.table, np.log(omega[rows])
    breaks = {int(np.searchsorted(rows, b.index)): b for b in table.breaks if rows[0] < b.index <= rows[-1]}
    starts = [0]
    for start, stop in pairwise([*breaks, rows.size]):
        before, after, cut = x[starts[-1] : start], x[start:stop], breaks[start]
        if cut.title and cut.blank:
            starts.append(start)
        elif min(before.size, after.size) >= 3:
            overlap = min(before.max(), after.max()) - max(before.min(), after.min())
            in_order = cut.header or (np.diff(after) >= 0).all() or (np.diff(after) <= 0).all()
            starts += [start] * bool(in_order and overlap > 0.5 * min(np.ptp(before), np.ptp(after)))
    if len(starts) == 1:
        return [("", rows)]
    titles = [table.header.title, *(breaks[start].title for start in starts[1:])]
    return list(zip(titles, np.split(rows, starts[1:]), strict=True))


def by_any_column(columns: Columns, rows: Indices, omega: Floats) -> list[Group]:
    """Where most frequencies repeat, split by a column that explains why, such as a concentration."""
    if np.unique(omega[rows]).size > 0.7 * rows.size and not _restarts(omega[rows]):
        return [("", rows)]
    for column, found in enumerate(columns.headings):
        if found.quantity in (*FAMILIES, "time", *FREQUENCIES) or (columns.given and not found.quantity):
            continue
        cells = columns.table.cells(column)
        if len({cells[i] for i in rows}) > rows.size / 3:
            continue
        groups = by_text(columns, rows, [column])
        if len(groups) > 1 and all(3 <= np.unique(omega[m]).size > 0.7 * m.size for _, m in groups):
            return [(joined(found.text, name), members) for name, members in groups]
    return [("", rows)]


def at_fixed_frequency(omega: Floats, strain: Floats | None) -> Iterator[tuple[slice, str]]:
    """The stretches that are no frequency sweep, and what they are instead."""
    steady = np.ptp(omega) < 0.05 * omega.min()
    same = np.abs(np.diff(omega)) <= (np.inf if steady else 1e-5) * omega[1:]
    stretches = [
        slice(first, last + 2)
        for first, last in runs(same)
        if np.ptp(omega[first : last + 2]) < 0.05 * omega[first]
    ]
    count = omega.size - sum(stretch.stop - stretch.start - 1 for stretch in stretches)
    for stretch in stretches:
        size, amplitudes = (
            stretch.stop - stretch.start,
            np.abs(strain[stretch]) if strain is not None else np.zeros(1),
        )
        if size >= 3 and amplitudes.max() > 1.5 * amplitudes.min():
            yield stretch, "an amplitude sweep"
        elif size >= 5 and (count < MIN_FREQUENCIES or size > 3 * (omega.size - size) / (count - 1)):
            yield stretch, "a time sweep" if amplitudes.any() else "a time or amplitude sweep"


def joined(*words: str) -> str:
    """A name from the parts that there are, each once."""
    return ", ".join(dict.fromkeys(filter(None, words)))


def _restarts(omega: Floats) -> bool:
    steps = np.sign(np.diff(omega))
    return 0 < min(int((steps > 0).sum()), int((steps < 0).sum())) < omega.size / 4


def _members(labels: Indices) -> list[Indices]:
    """The positions of each label, in the order in which the labels first come."""
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=lambda members: members[0])

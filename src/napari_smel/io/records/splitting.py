"""Telling the sweeps in one table apart, by sample, step, temperature or a break."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from itertools import pairwise
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices, carried, clusters
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.columns.notes import Noted
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records.naming import joined
from napari_smel.io.tables.table import Break

SAME_TEMPERATURE = 0.9  # degrees between neighbouring readings of one plateau
_NOTABLE_DRIFT = 2  # degrees within one sweep
SHORTEST_SWEEP = 3  # frequencies; a group with fewer is no reason to split
_SHARED_RANGE = 0.5  # two stretches that share more of the shorter one's range are two sweeps
_NAME_AND_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")


class Group(NamedTuple):
    """Rows of a table, the name that sets them apart, and the labels from which that name is made."""

    name: str
    rows: Indices
    labels: Mapping[str, str] = MappingProxyType({})

    def within(self, outer: "Group") -> "Group":
        """Return this group with the name and the labels of the group that it is a part of, too."""
        return Group(joined(outer.name, self.name), self.rows, {**outer.labels, **self.labels})


def by_text(columns: Columns, rows: Indices, which: list[int]) -> list[Group]:
    """Split by the words in some columns. An empty cell goes on with the word above it."""
    keys, owner = list[int](), np.zeros(rows.size, dtype=np.intp)
    for column in which:
        numbers = numbered_words(columns.words(column), rows)
        if numbers.max(initial=0) + 1 <= max(rows.size / 2, 1):  # more words only count the points
            owner = paired(owner, numbers) if keys and rows.size else numbers
            keys.append(column)
    if not keys or not rows.size:
        return [Group("", rows)]
    check_limit(owner.max() + 1, MAX_TABLES, "sweeps")
    return [
        Group(joined(*(columns.words(i)[part[0]] for i in keys)), part, labels_in(columns, keys, part[0]))
        for part in (rows[members] for members in members_of(owner))
    ]


def labels_in(columns: Columns, which: list[int], row: int) -> dict[str, str]:
    """Return the words in some columns of a row, each under the name of its column in lower case."""
    labels: dict[str, str] = {}
    for column in which:
        found, word = columns.headings[column], columns.words(column)[row]
        name, unit = found.text.strip("# "), ""
        if with_unit := _NAME_AND_UNIT.fullmatch(name):
            name, unit = with_unit[1], "" if with_unit[2] in ("-", "1") else with_unit[2]
        key = " ".join(name.lower().replace("_", " ").split()) or "label"
        if found.quantity == "step":
            key = "segment" if key.startswith("seg") else re.sub(r" ?(name|id|no\.?)$", "", key)
            key, word = key.replace("action", "step"), word.removeprefix("segment ")
        elif found.quantity == "sample" and "sample" not in labels:
            key = "sample"
        if word:
            labels[key] = joined(labels.get(key, ""), f"{word} {unit}".strip())
    return labels


def by_temperature(columns: Columns, rows: Indices, column: int | None, omega: Floats) -> Noted[list[Group]]:
    """Split into plateaus, if there are any. A drift within one sweep gets a note."""
    unsplit = [Group("", rows)]
    if column is None:
        return Noted(unsplit)
    readings, unit = columns.temperatures(column), columns.headings[column].unit
    if np.isnan(readings[0]) and not np.isnan(columns.table.numbers(column)[0]):  # no reading above to repeat
        readings[0] = next(iter(readings[~np.isnan(readings)]), np.nan)
    degrees = readings[rows]
    if np.isnan(degrees).any():
        degrees = carried(readings, np.isnan(readings))[rows]
    if np.isnan(degrees).any():
        return Noted(unsplit)
    plateaus = members_of(clusters(degrees, SAME_TEMPERATURE))
    if len(plateaus) > 1 and np.median([np.unique(omega[rows[p]]).size for p in plateaus]) >= SHORTEST_SWEEP:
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
    first, last = (bisect_right(table.breaks, row, key=attrgetter("index")) for row in rows[[0, -1]].tolist())
    breaks = {int(np.searchsorted(rows, cut.index)): cut for cut in table.breaks[first:last]}
    starts = [0]
    for start, stop in pairwise([*breaks, rows.size]):
        if _starts_sweep(breaks[start], before=log_omega[starts[-1] : start], after=log_omega[start:stop]):
            starts.append(start)
    if len(starts) == 1:
        return [Group("", rows)]
    titles = [table.header.title, *(breaks[start].title for start in starts[1:])]
    return [
        Group(title, part, {"title": title})
        for title, part in zip(titles, np.split(rows, starts[1:]), strict=True)
    ]


def numbered_words(words: list[str], rows: Indices) -> Indices:
    """Number the words in some rows from 0, in the order in which they first come."""
    chosen = list(map(words.__getitem__, rows.tolist()))
    numbers = {word: number for number, word in enumerate(dict.fromkeys(chosen))}
    return np.fromiter(map(numbers.__getitem__, chosen), dtype=np.intp, count=rows.size)


def paired(one: Indices, other: Indices) -> Indices:
    """Number the different pairs from 0."""
    return np.unique(one * (other.max() + 1) + other, return_inverse=True)[1]


def _plateau_name(degrees: Floats, unit: str) -> str:
    return f"{round(float(np.median(degrees)), 1):zg} {unit}".strip()


def _starts_sweep(cut: Break, before: Floats, after: Floats) -> bool:
    if cut.title and cut.blank:
        return True
    if min(before.size, after.size) < SHORTEST_SWEEP:
        return False
    overlap = min(before.max(), after.max()) - max(before.min(), after.min())
    in_order = (np.diff(after) >= 0).all() or (np.diff(after) <= 0).all()
    return bool((cut.header or in_order) and overlap > _SHARED_RANGE * min(np.ptp(before), np.ptp(after)))


def members_of(labels: Indices) -> list[Indices]:
    """The positions of each label, in the order in which the labels first come."""
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=lambda members: members[0])

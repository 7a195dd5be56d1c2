"""Splitting the rows of a table into sweeps: by sample, temperature, break, other columns and numbers."""

import re
from bisect import bisect_right
from collections.abc import Callable, Mapping
from itertools import pairwise
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, carried, clusters
from napari_smel.core.grouping.curves import is_master_curve, passes, runs_one_way
from napari_smel.core.grouping.meeting import by_meeting
from napari_smel.core.grouping.partitions import (
    SHORTEST_SWEEP,
    Partitions,
    into_sweeps,
    members_of,
    numbered_words,
    paired,
)
from napari_smel.core.grouping.places import joined
from napari_smel.core.grouping.repeats import by_restart, by_turn
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.cells.numerals import is_number, numeral
from napari_smel.io.columns.quantities import Columns, Noted
from napari_smel.io.records.moduli_rows import ModuliRows
from napari_smel.io.tables.table import Break
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

SAME_TEMPERATURE = 0.9  # degrees between neighbouring readings of one plateau
_NOTABLE_DRIFT = 2  # degrees within one sweep
_SHARED_RANGE = 0.5  # two stretches that share more of the shorter one's range are two sweeps
_MOST_NAMING = 3  # columns whose words make up a name
_SETTING_DIGITS = 3  # a number with more, unless it is whole, was measured or computed
_COMPUTED = re.compile(r"(?i)\b(mean|average|avg|median|sum|std|stdev|sd|min|max)\b")
_NAME_AND_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")


class Group(NamedTuple):
    """Rows of a table, the name that sets them apart, and the labels from which that name is made."""

    name: str
    rows: Indices
    labels: Mapping[str, str] = MappingProxyType({})

    def within(self, outer: "Group") -> "Group":
        """Return this group with the name and the labels of the group that it is a part of, too."""
        return Group(joined(outer.name, self.name), self.rows, {**outer.labels, **self.labels})


def by_what_is_written(
    columns: Columns, points: ModuliRows, rows: Indices, temperature: int | None
) -> Noted[list[Group]]:
    """Split the rows of one sample by temperature, then at breaks, then by any other columns.

    If the groups turn out to be the shifted segments of a master curve, the rows stay together.
    """
    groups, notes = by_temperature(columns, rows, temperature, points.omega)
    if columns.table.breaks:
        groups = _divided(groups, lambda part: by_break(columns, part, points.omega))
    groups = _divided(groups, lambda part: by_labels(columns, part, points.omega, points.modulus))
    if len(groups) > 1 and is_master_curve(points.omega, points.modulus, [group.rows for group in groups]):
        note = f"{len(groups)} shifted segments lie on one curve, and are read as one master curve."
        return Noted([Group("", rows)], [note])
    return Noted(groups, notes)


def by_the_numbers(omega: Floats, modulus: Complexes, rows: Indices) -> Noted[list[Indices]]:
    """Split rows where the frequencies start again, or else by the order of the repeats at each frequency."""
    if runs_one_way(omega[rows]):
        return Noted([rows])
    stretches = passes(omega[rows])
    check_limit(len(stretches), MAX_TABLES, "sweeps")
    restarts = by_restart(omega[rows], modulus[rows], stretches)
    parts = [part[run] for part in restarts for run in by_meeting(omega[rows[part]], modulus[rows[part]])]
    if len(parts) > len(restarts):
        note = (
            "A new run begins where the frequencies turn back or repeat, and its moduli do not continue "
            f"those before it. So the rows are read as {len(parts)} sweeps."
        )
    elif len(parts) > 1:
        note = f"The frequencies start again, so the rows are read as {len(parts)} sweeps."
    elif len(parts := by_turn(omega[rows], modulus[rows])) > 1:
        check_limit(len(parts), MAX_TABLES, "sweeps")
        note = (
            f"The {len(parts)} rows at each frequency differ by far more than their noise, so they are "
            "read as separate sweeps, in their order. To be sure, add a sample column."
        )
    else:
        return Noted([rows])
    return Noted([rows[part] for part in parts], [note])


def by_text(columns: Columns, rows: Indices, which: list[int]) -> list[Group]:
    """Split by the words in some columns. An empty cell repeats the word above it."""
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
    """Split by plateaus of the temperature, if there are any. A drift within one sweep gets a note."""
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


def by_labels(columns: Columns, rows: Indices, omega: Floats, modulus: Complexes) -> list[Group]:
    """Split by columns of unknown meaning, such as a concentration and a serial number."""
    spare = _spare_columns(columns)
    if not spare:
        return [Group("", rows)]
    owner, labels = into_sweeps(
        omega[rows], modulus[rows], lambda: {i: numbered_words(columns.words(i), rows) for i in spare}
    )
    return [Group("", rows)] if owner is None else _named_groups(columns, rows, owner, labels)


def _divided(groups: list[Group], split: Callable[[Indices], list[Group]]) -> list[Group]:
    return [part.within(group) for group in groups for part in split(group.rows)]


def _named_groups(columns: Columns, rows: Indices, owner: Indices, labels: Partitions) -> list[Group]:
    """Make a group for each sweep, and name it by the columns that are constant within every sweep."""
    parts = members_of(owner)
    firsts = np.unique(owner, return_index=True)[1]
    steady = [column for column, words in labels.items() if (words == words[firsts][owner]).all()]
    names = {column: _names(columns, column, [rows[part[0]] for part in parts]) for column in steady}
    naming = [column for column in steady if names[column]][:_MOST_NAMING]
    return [
        Group(
            joined(*(names[column][i] for column in naming)),
            rows[part],
            labels_in(columns, naming, rows[part[0]]),
        )
        for i, part in enumerate(parts)
    ]


def _spare_columns(columns: Columns) -> list[int]:
    """Return the columns that may hold labels: all but those with a known use and those the user skips."""
    used = (*FAMILIES, *FREQUENCIES, "time", "sample")
    return [
        column
        for column, found in enumerate(columns.headings)
        if found.quantity not in used and (found.quantity or not columns.given)
    ]


def _names(columns: Columns, column: int, rows: list[int]) -> list[str]:
    """Return a name for each of these rows from one column, or none if the column does not hold names.

    A number only counts as a name if it is round, as a setting is, and its column has a heading.
    """
    words, heading = [columns.words(column)[row] for row in rows], columns.headings[column].text
    if not all(is_number(word) for word in words if word):
        return words
    if heading and not _COMPUTED.search(heading) and all(_is_setting(word) for word in words if word):
        return [joined(heading, word) if word else "" for word in words]
    return []


def _is_setting(word: str) -> bool:
    value = numeral(word).value
    return value.is_integer() or float(f"{value:.{_SETTING_DIGITS}g}") == value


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

"""Columns of unknown meaning that tell sweeps apart, such as a concentration and a serial number."""

import re
from itertools import combinations

import numpy as np

from napari_smel.core.arrays import Floats, Indices
from napari_smel.io.cells.numerals import is_number, numeral
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records.curves import frequency_numbers, passes, runs_one_way
from napari_smel.io.records.naming import joined
from napari_smel.io.records.splitting import SHORTEST_SWEEP, Group, members_of, numbered_words, paired
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_MOSTLY_DISTINCT = 0.7  # in a single sweep, a larger share of the frequencies differs
_MOST_ROWS = 0.9  # the share of the rows that labels have to sort into sweeps; one may have been cut short
_MOST_TRIED, _MOST_NAMING = 6, 3  # columns
_SETTING_DIGITS = 3  # a number with more, unless it is whole, was measured or computed
_COMPUTED = re.compile(r"(?i)\b(mean|average|avg|median|sum|std|stdev|sd|min|max)\b")

Labels = dict[int, Indices]  # for some columns, the number of the word in each row


def by_labels(columns: Columns, rows: Indices, omega: Floats) -> list[Group]:
    """Split by the fewest columns that explain why the frequencies repeat, or start again."""
    if runs_one_way(omega[rows]):
        return [Group("", rows)]
    frequencies, stretches = frequency_numbers(omega[rows]), passes(omega[rows])
    if len(stretches) <= 1 and frequencies.max() + 1 > _MOSTLY_DISTINCT * rows.size:
        return [Group("", rows)]
    labels = _candidates(columns, rows, frequencies)
    if len(stretches) > 1:
        labels = {column: words for column, words in labels.items() if _lasts(words, stretches)}
    owner = _best_combination(list(labels.values())[:_MOST_TRIED], frequencies)
    if owner is None:
        return [Group("", rows)]
    parts = members_of(owner)
    firsts = np.unique(owner, return_index=True)[1]
    steady = [column for column, words in labels.items() if (words == words[firsts][owner]).all()]
    names = [_names(columns, column, [rows[part[0]] for part in parts]) for column in steady]
    naming = list(filter(None, names))[:_MOST_NAMING]
    return [Group(joined(*(words[i] for words in naming)), rows[part]) for i, part in enumerate(parts)]


def _candidates(columns: Columns, rows: Indices, frequencies: Indices) -> Labels:
    """The columns with a few different words, which do not simply follow the frequency."""
    labels = {}
    for column, found in enumerate(columns.headings):
        skipped_by_user = columns.given and not found.quantity
        if skipped_by_user or found.quantity in (*FAMILIES, "time", *FREQUENCIES):
            continue
        words = numbered_words(columns.words(column), rows)
        if (
            1 < words.max() + 1 <= rows.size / SHORTEST_SWEEP
            and paired(words, frequencies).max() > frequencies.max()
        ):
            labels[column] = words
    return labels


def _lasts(words: Indices, stretches: list[Indices]) -> bool:
    """Whether a label changes mostly where the frequencies start again, unlike a status or a reading."""
    changes = np.flatnonzero(np.diff(words)) + 1
    starts = np.array([stretch[0] for stretch in stretches])
    if np.isin(changes, [starts - 1, starts]).mean() > 1 / 2:
        return True
    return bool(changes.size == words.max())  # no word comes back


def _best_combination(labels: list[Indices], frequencies: Indices) -> Indices | None:
    """The sweep of each row: by the fewest labels that leave the fewest repeats, and no scraps."""
    best, most_distinct = None, 0
    for count in range(1, len(labels) + 1):
        for first, *others in combinations(labels, count):
            owner = first
            for words in others:
                owner = paired(owner, words)
            distinct_rows = np.unique(paired(owner, frequencies), return_index=True)[1]
            in_sweeps = np.bincount(owner[distinct_rows])[owner] >= SHORTEST_SWEEP
            if distinct_rows.size > most_distinct and in_sweeps.mean() >= _MOST_ROWS:
                best, most_distinct = owner, distinct_rows.size
        if most_distinct == frequencies.size:
            break
    return best


def _names(columns: Columns, column: int, rows: list[int]) -> list[str]:
    """What a column calls these rows. A number is a name only if it is a setting, under a heading."""
    words, heading = [columns.words(column)[row] for row in rows], columns.headings[column].text
    if not all(is_number(word) for word in words if word):
        return words
    if heading and not _COMPUTED.search(heading) and all(_is_setting(word) for word in words if word):
        return [joined(heading, word) if word else "" for word in words]
    return []


def _is_setting(word: str) -> bool:
    value = numeral(word).value
    return value.is_integer() or float(f"{value:.{_SETTING_DIGITS}g}") == value

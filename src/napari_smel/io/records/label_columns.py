"""Columns of unknown meaning that tell sweeps apart, such as a concentration and a serial number."""

import re
from itertools import combinations

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Indices
from napari_smel.io.cells.numerals import is_number, numeral
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records.curves import Curve, frequency_numbers, passes, runs_one_way
from napari_smel.io.records.naming import joined
from napari_smel.io.records.splitting import (
    SHORTEST_SWEEP,
    Group,
    labels_in,
    members_of,
    numbered_words,
    paired,
)
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_MOSTLY_DISTINCT = 0.7  # in a single sweep, a larger share of the frequencies differs
_MOST_ROWS = 0.9  # the share of the rows that labels have to sort into sweeps; one may have been cut short
_ROUGH, _SMOOTHER = 0.04, 4  # a curve with more scatter is two, if a label makes it so many times less
_MOST_TRIED, _MOST_NAMING = 6, 3  # columns
_SETTING_DIGITS = 3  # a number with more, unless it is whole, was measured or computed
_COMPUTED = re.compile(r"(?i)\b(mean|average|avg|median|sum|std|stdev|sd|min|max)\b")

Labels = dict[int, Indices]  # for some columns, the number of the word in each row


def by_labels(columns: Columns, rows: Indices, omega: Floats, modulus: Complexes) -> list[Group]:
    """Split by the fewest columns that explain why the frequencies repeat, start again or make a zigzag."""
    spare = _spare_columns(columns)
    if not spare:
        return [Group("", rows)]
    omega, modulus = omega[rows], modulus[rows]
    frequencies, stretches = frequency_numbers(omega), [] if runs_one_way(omega) else passes(omega)
    if len(stretches) > 1 or frequencies.max() + 1 <= _MOSTLY_DISTINCT * rows.size:
        labels = {
            column: words
            for column, words in _labels(columns, spare, rows).items()
            if _tells_apart(words, frequencies, stretches)
        }
        owner = _best_combination(list(labels.values())[:_MOST_TRIED], frequencies)
    elif (roughness := Curve.of(omega, modulus).noise) > _ROUGH:
        labels = _labels(columns, spare, rows)
        owner = next((words for words in labels.values() if _smooths(words, omega, modulus, roughness)), None)
    else:
        return [Group("", rows)]
    return [Group("", rows)] if owner is None else _named_groups(columns, rows, owner, labels)


def _named_groups(columns: Columns, rows: Indices, owner: Indices, labels: Labels) -> list[Group]:
    """The rows of each sweep, named by the labels that do not change within any."""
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
    """Those that may hold labels: not the moduli, nor those that were used already or that the user skips."""
    used = (*FAMILIES, *FREQUENCIES, "time", "sample")
    return [
        column
        for column, found in enumerate(columns.headings)
        if found.quantity not in used and (found.quantity or not columns.given)
    ]


def _labels(columns: Columns, spare: list[int], rows: Indices) -> Labels:
    """The columns with a few different words."""
    numbered = {column: numbered_words(columns.words(column), rows) for column in spare}
    return {i: words for i, words in numbered.items() if 1 < words.max() + 1 <= rows.size / SHORTEST_SWEEP}


def _smooths(words: Indices, omega: Floats, modulus: Complexes, roughness: float) -> bool:
    """Whether the rows of each word make a far smoother curve than all do together."""
    curves = [Curve.of(omega[part], modulus[part]) for part in members_of(words)]
    return all(curve.x.size >= MIN_FREQUENCIES and _SMOOTHER * curve.noise < roughness for curve in curves)


def _tells_apart(words: Indices, frequencies: Indices, stretches: list[Indices]) -> bool:
    """Whether a column parts rows of one frequency, or stretches that cover the same frequencies."""
    parts_repeats = bool(paired(words, frequencies).max() > frequencies.max())
    if len(stretches) <= 1:
        return parts_repeats
    starts = np.array([stretch[0] for stretch in stretches])
    changes = np.flatnonzero(np.diff(words)) + 1
    at_restarts = np.isin(changes, [starts - 1, starts]).mean() > 1 / 2  # unlike a status or a reading
    no_word_returns = changes.size == words.max()
    return bool(at_restarts or (parts_repeats and no_word_returns))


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

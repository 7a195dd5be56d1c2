"""Partitions of rows, and the choice of the label columns that tell sweeps apart.

A partition gives each row the number of its group, counted from 0.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Indices
from napari_smel.core.grouping.curves import Curve, frequency_numbers, passes, runs_one_way

SHORTEST_SWEEP = 3  # frequencies; a group with fewer is no reason to split
_MOSTLY_DISTINCT = 0.7  # in a single sweep, a larger share of the frequencies differs
_MOST_ROWS = 0.9  # the share of the rows that labels have to sort into sweeps; one may have been cut short
_ROUGH, _SMOOTHER = 0.04, 4  # a curve with more scatter is two, if a label makes it so many times less
_MOST_TRIED = 6  # columns

Partitions = dict[int, Indices]  # for some columns, the partition of the rows by the words in each


def numbered_words(words: list[str], rows: Indices) -> Indices:
    """Number the words in some rows from 0, in the order in which they first come."""
    chosen = list(map(words.__getitem__, rows.tolist()))
    numbers = {word: number for number, word in enumerate(dict.fromkeys(chosen))}
    return np.fromiter(map(numbers.__getitem__, chosen), dtype=np.intp, count=rows.size)


def paired(one: Indices, other: Indices) -> Indices:
    """Return the partition in which rows share a group if they do so in both of these partitions."""
    return np.unique(one * (other.max() + 1) + other, return_inverse=True)[1]


def members_of(labels: Indices) -> list[Indices]:
    """Return the positions in each group of a partition, in the order in which the groups first come."""
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=lambda members: members[0])


def into_sweeps(
    omega: Floats, modulus: Complexes, candidates: Callable[[], Partitions]
) -> tuple[Indices | None, Partitions]:
    """Find the fewest columns that explain why the frequencies repeat or start again, or the moduli zigzag.

    `candidates` gives the partition by each column that may hold labels. It is only called if the rows are
    not plainly one sweep, because reading every column is slow. The result is the partition into sweeps,
    or None if there is none, and the candidates that may name those sweeps.
    """
    frequencies, stretches = frequency_numbers(omega), [] if runs_one_way(omega) else passes(omega)
    if len(stretches) > 1 or frequencies.max() + 1 <= _MOSTLY_DISTINCT * omega.size:
        telling = {
            column: words
            for column, words in _with_few_words(candidates()).items()
            if _tells_apart(words, frequencies, stretches)
        }
        return _best_combination(list(telling.values())[:_MOST_TRIED], frequencies), telling
    if (roughness := Curve.of(omega, modulus).noise) > _ROUGH:
        options = _with_few_words(candidates())
        smoothing = (words for words in options.values() if _smooths(words, omega, modulus, roughness))
        return next(smoothing, None), options
    return None, {}


def _with_few_words(partitions: Partitions) -> Partitions:
    return {i: words for i, words in partitions.items() if 1 < words.max() + 1 <= words.size / SHORTEST_SWEEP}


def _smooths(words: Indices, omega: Floats, modulus: Complexes, roughness: float) -> bool:
    """Whether each group of a partition makes a far smoother curve than all the rows do together."""
    curves = [Curve.of(omega[part], modulus[part]) for part in members_of(words)]
    return all(curve.x.size >= MIN_FREQUENCIES and _SMOOTHER * curve.noise < roughness for curve in curves)


def _tells_apart(words: Indices, frequencies: Indices, stretches: list[Indices]) -> bool:
    """Whether a partition separates rows of one frequency, or passes over the same frequencies."""
    parts_repeats = bool(paired(words, frequencies).max() > frequencies.max())
    if len(stretches) <= 1:
        return parts_repeats
    starts = np.array([stretch[0] for stretch in stretches])
    changes = np.flatnonzero(np.diff(words)) + 1
    at_restarts = np.isin(changes, [starts - 1, starts]).mean() > 1 / 2  # unlike a status or a reading
    no_word_returns = changes.size == words.max()
    return bool(at_restarts or (parts_repeats and no_word_returns))


def _best_combination(labels: list[Indices], frequencies: Indices) -> Indices | None:
    """Combine the fewest partitions that leave the fewest repeated frequencies within a group.

    A combination that puts many rows into groups too short for a sweep is not considered.
    """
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

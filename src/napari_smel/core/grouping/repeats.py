"""Rows that repeat a frequency and have no label to tell them apart.

They may be further sweeps, repeated readings within one sweep, or a test at a fixed frequency.
"""

from collections.abc import Iterator

import numpy as np

from napari_smel.core.data.arrays import MAX_POINTS, MIN_FREQUENCIES, Complexes, Floats, Indices, runs
from napari_smel.core.grouping.curves import (
    Curve,
    frequency_numbers,
    is_master_curve,
    logarithm,
    noise_in,
    overlap,
    passes,
)

_SAME_LOADING, _NEAR_THE_TURN = 0.1, 0.1  # a way back is within this gap, at this share of its points
_HARMLESS_SPREAD = 0.04  # of repeats about their mean, as a share of the modulus
_FAR_MORE = 4  # times the noise
_EDGE_MARGIN = 2  # the extremes of many repeats scatter less than one of them does
_FEWEST_FOR_NOISE = 9  # frequencies from which the noise of a mean curve can be told

AMPLITUDE_SWEEP = "an amplitude sweep"
_JITTER = 0.05  # a measured frequency that stays within this share is held fixed
_SAME_SETTING = 1e-5  # neighbouring frequencies within this share are the same
_FEWEST_AMPLITUDES = 3
_AMPLITUDE_RANGE = 1.5  # the largest amplitude over the smallest, from which they were swept
_FEWEST_TIMES = 5
_MORE_THAN_REPEATS = 3  # times the rows that the other frequencies have


def by_restart(omega: Floats, modulus: Complexes, found: list[Indices]) -> list[Indices]:
    """Split the rows where the frequencies start again, and return the positions in each sweep.

    `found` are the `passes` of the rows. A pass stays with the sweep before it if it is the way back, an
    exact copy, or a further segment of the same curve.
    """
    if len(found) <= 1 or is_master_curve(omega, modulus, found):
        return [np.arange(omega.size)]
    starts = [0]
    for part in found[1:]:
        if not _goes_on(omega, modulus, np.arange(starts[-1], part[0]), part):
            # Where the direction turns, the frequency at the turn is measured once by each.
            shares_turn = omega[part[0] - 1] == omega[part[0] - 2] != omega[part[0] - 3]
            starts.append(part[0] - 1 if shares_turn and _turns_back(omega, starts[-1], part) else part[0])
    return np.split(np.arange(omega.size), starts[1:])


def by_turn(omega: Floats, modulus: Complexes) -> list[Indices]:
    """Split rows that are sorted by frequency into the first at each frequency, the second, and so on.

    They are only split if those make curves that differ by far more than their noise.
    """
    numbers = frequency_numbers(omega)
    grid = _repeats(numbers)
    if grid.size == omega.size and grid.shape[0] > 1 and grid.shape[1] >= MIN_FREQUENCIES:
        deviations = _deviations(modulus[grid])
        if _is_far_more(deviations, noise_in(np.log(omega[grid[0]]), deviations)) and len(passes(omega)) <= 1:
            return list(np.sort(grid))
    return [np.arange(omega.size)]


def excess_scatter(omega: Floats, modulus: Complexes) -> float | None:
    """Return the relative scatter of the repeats if it is too large to be noise, and None otherwise.

    Noise would also roughen the curves of the mean, the smallest and the largest value at each frequency. If
    those are smooth, the repeats are different samples.
    """
    numbers = frequency_numbers(omega)
    grid = _repeats(numbers)
    count, frequencies = grid.shape
    if count == 1 or numbers.max() + 1 < _FEWEST_FOR_NOISE or (count == 2 and len(passes(omega)) > 1):
        return None
    deviations = _deviations(modulus[grid])
    noise = _EDGE_MARGIN * _noise_of_edges(omega, modulus, numbers)
    if frequencies >= _FEWEST_FOR_NOISE:  # only the means of equally many rows make a curve
        mean = logarithm(modulus[grid[0]] * np.exp(-deviations[0]))
        noise = min(noise, noise_in(np.log(omega[grid[0]]), mean) * np.sqrt(count))
    return _spread(deviations) if _is_far_more(deviations, noise) else None


def _noise_of_edges(omega: Floats, modulus: Complexes, numbers: Indices) -> float:
    """Estimate the noise from the smallest and the largest modulus at each frequency.

    Unlike the mean, these seldom move when a row is missing.
    """
    order, counts = np.lexsort((np.abs(modulus), numbers)), np.bincount(numbers)
    edges = order[[counts.cumsum() - counts, counts.cumsum() - 1]]
    return noise_in(np.log(omega[edges[0]]), logarithm(modulus[edges]))


def _goes_on(omega: Floats, modulus: Complexes, sweep: Indices, part: Indices) -> bool:
    if sweep.size > MAX_POINTS:  # it is refused whatever follows
        return True
    if np.array_equal(omega[sweep], omega[part]):
        return np.array_equal(modulus[sweep], modulus[part])
    shared = overlap(Curve.of(omega[sweep], modulus[sweep]), Curve.of(omega[part], modulus[part]))
    if shared is None or shared.is_one_curve or np.isin(modulus[part], modulus[sweep]).all():
        return True
    is_way_back = len(passes(omega[sweep])) == 1 and _turns_back(omega, sweep[0], part)
    return is_way_back and shared.is_within(_SAME_LOADING, _NEAR_THE_TURN)


def _turns_back(omega: Floats, start: int, part: Indices) -> bool:
    return bool((omega[part[0] - 1] > omega[start]) != (omega[part[-1]] > omega[part[0]]))


def _repeats(numbers: Indices) -> Indices:
    """Arrange the positions in a grid, with a column for each frequency that has the usual number of rows."""
    counts = np.bincount(numbers)
    usual = np.bincount(counts).argmax()
    order = np.argsort(numbers, kind="stable")
    return order[counts[numbers[order]] == usual].reshape(-1, usual).T


def _deviations(repeats: Complexes) -> Complexes:
    """Return the logarithm of each repeat, less the mean of those at its frequency."""
    repeats = np.where(repeats == 0, 1, repeats)
    relative = np.log(repeats / repeats[0])
    return relative - relative.mean(axis=0)


def _spread(deviations: Complexes) -> float:
    return float(np.median(np.sqrt((np.abs(deviations) ** 2).mean(axis=0))))


def _is_far_more(deviations: Complexes, noise: float) -> bool:
    return _spread(deviations) > max(_HARMLESS_SPREAD, _FAR_MORE * noise)


def at_fixed_frequency(omega: Floats, strain: Floats | None) -> Iterator[tuple[slice, str]]:
    """Yield each stretch of rows that is a test at a fixed frequency, with the name of that test."""
    stretches = _fixed_stretches(omega)
    frequencies = omega.size - sum(omega[stretch].size - 1 for stretch in stretches)
    for stretch in stretches:
        size = omega[stretch].size
        amplitudes = np.zeros(size) if strain is None else np.abs(strain[stretch])
        if size >= _FEWEST_AMPLITUDES and amplitudes.max() > _AMPLITUDE_RANGE * amplitudes.min():
            yield stretch, AMPLITUDE_SWEEP
        elif size >= _FEWEST_TIMES and not _are_repeats(size, omega.size, frequencies):
            yield stretch, "a time sweep" if amplitudes.any() else "a time or amplitude sweep"


def _fixed_stretches(omega: Floats) -> list[slice]:
    if np.ptp(omega) < _JITTER * omega.min():
        same_as_next = np.ones(omega.size - 1, dtype=bool)
    else:
        same_as_next = np.abs(np.diff(omega)) <= _SAME_SETTING * omega[1:]
    stretches = [slice(first, last + 2) for first, last in runs(same_as_next)]
    return [stretch for stretch in stretches if np.ptp(omega[stretch]) < _JITTER * omega[stretch.start]]


def _are_repeats(size: int, rows: int, frequencies: int) -> bool:
    """Whether `size` rows at one frequency are about as many as the rest of a sweep has at each."""
    return frequencies >= MIN_FREQUENCIES and size <= _MORE_THAN_REPEATS * (rows - size) / (frequencies - 1)

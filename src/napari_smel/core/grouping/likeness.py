"""Comparing the moduli of sets of runs, to tell whether they can come from one material."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple, Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask, clusters
from napari_smel.core.extraction.moduli import SAME_FREQUENCY
from napari_smel.core.extraction.waveform import Run

# Differences are of logarithms, so 0.05 is about 5%.
REPLICATES = 0.05  # the most by which G1* differs between loadings of one material
_ONE_RUN = 0.08  # what a single run may add to that by chance
_THIRD_WEIGHT = 0.25  # G3* may differ four times as much as G1*
_FEWEST_THIRDS, _SHARE_OF_THIRDS = 2, 1 / 4  # of the runs have a G3* above the noise, for it to count
_MANY_DOUBTS = 1 / 3  # of all comparisons; so many are no chance
_SIGNIFICANT = 3  # standard errors
_SAME_AMPLITUDE = 0.03
_NEAR_AMPLITUDE, _NEARLY_LINEAR = 0.26, 0.005  # below this I₃/I₁, G1* barely changes over that distance
_NEIGHBOURS = 24  # how many runs of the next amplitudes each run is compared with
_MOST_RUNS = 200  # of a set, among which the closest to another set is sought
_SLOPES = (-0.2, 1.2)  # of |G*| against ω on a log plot; a material's lies between 0 and 1
_AMPLITUDE_SLOPE = 1.5  # the steepest of |G1*| against γ₀, either way


class Likeness(Enum):
    """The result of comparing two sets of runs at the settings that both have."""

    ALIKE = auto()
    DOUBTFUL = auto()  # further apart than replicates, but in so few runs that it may be chance
    DIFFERENT = auto()


class Seam(NamedTuple):
    """The step between the two closest runs of two sets.

    `frequency` and `amplitude` are the distances between those runs, as logarithms. `jump` is the change in
    ln |G1*| beyond what a material could show over that distance.
    """

    frequency: float
    amplitude: float
    jump: float  # of |G1*|
    turn: float  # of its phase, in rad


class _RunArrays(NamedTuple):
    """The logarithms of some runs' values. `error` is the relative error of G1*, or 0 if it is unknown."""

    omega: Floats
    amplitude: Floats
    g1: Complexes
    g3: Complexes
    error: Floats

    @classmethod
    def of(cls, runs: list[Run]) -> Self:
        """Take the logarithms, with a tiny number in place of a modulus of zero."""
        rows = [(run.omega, run.amplitude, run.g1, run.g3 if run.has_phase else abs(run.g3)) for run in runs]
        omega, amplitude, g1, g3 = np.log(np.array(rows, dtype=complex).T + 1e-100)
        error = np.nan_to_num([run.g1_error for run in runs]) / np.exp(g1.real)
        return cls(omega.real, amplitude.real, g1, g3, error)


def are_mixed(found: Iterable[Likeness]) -> bool:
    """Whether these comparisons show more than one material."""
    found = list(found)
    doubts = found.count(Likeness.DOUBTFUL)
    return Likeness.DIFFERENT in found or (doubts > 0 and doubts >= _MANY_DOUBTS * len(found))


def compare(sets: list[list[Run]]) -> dict[tuple[int, int], Likeness]:
    """Compare every two sets that have runs at the same frequency and amplitude.

    Each key holds the positions of two sets, the lower first.
    """
    owner = np.repeat(np.arange(len(sets)), [len(runs) for runs in sets])
    runs = [run for runs in sets for run in runs]
    points = _RunArrays.of(runs)
    frequency = clusters(points.omega, SAME_FREQUENCY, width=SAME_FREQUENCY)
    a, b = _repeats(points, owner, frequency)
    first = _distance(points.g1[a] - points.g1[b]) - _SIGNIFICANT * np.hypot(points.error[a], points.error[b])
    third = _third_differences(points, owner, frequency, (a, b), np.array([run.has_phase for run in runs]))
    by_pair: dict[tuple[int, int], list[int]] = {}
    for index, (one, other) in enumerate(zip(owner[a].tolist(), owner[b].tolist(), strict=True)):
        by_pair.setdefault((min(one, other), max(one, other)), []).append(index)
    return {pair: _likeness(first[which], third[which]) for pair, which in by_pair.items()}


def seam(one: list[Run], other: list[Run]) -> Seam:
    """Measure the step between the two runs that are closest in frequency and amplitude."""
    a, b = (_RunArrays.of(runs[:: len(runs) // _MOST_RUNS + 1]) for runs in (one, other))
    omega, amplitude = b.omega - a.omega[:, None], np.abs(b.amplitude - a.amplitude[:, None])
    i, j = np.unravel_index(np.argmin(np.abs(omega) + amplitude), omega.shape)
    change = b.g1[j] - a.g1[i]
    least, most = sorted(slope * omega[i, j] for slope in _SLOPES)
    allowed = _AMPLITUDE_SLOPE * amplitude[i, j] + _SIGNIFICANT * np.hypot(a.error[i], b.error[j])
    jump = max(least - change.real, change.real - most, 0) - allowed
    return Seam(abs(omega[i, j]), amplitude[i, j], max(jump, 0), float(_distance(1j * change.imag)))


def _repeats(points: _RunArrays, owner: Indices, frequency: Indices) -> tuple[Indices, Indices]:
    """Pair the runs of different sets that have the same frequency and about the same amplitude.

    Under stress control the strains of two samples differ, so nearly linear runs may lie further apart.
    """
    order = np.lexsort((points.amplitude, frequency))
    a = np.concatenate([order[:-lag] for lag in range(1, _NEIGHBOURS + 1)])
    b = np.concatenate([order[lag:] for lag in range(1, _NEIGHBOURS + 1)])
    linear: Mask = (points.g3 - points.g1).real < np.log(_NEARLY_LINEAR)
    reach = np.where(linear[a] & linear[b], _NEAR_AMPLITUDE, _SAME_AMPLITUDE)
    close = np.abs(points.amplitude[a] - points.amplitude[b]) < reach
    chosen = (owner[a] != owner[b]) & (frequency[a] == frequency[b]) & close
    return a[chosen], b[chosen]


def _third_differences(
    points: _RunArrays, owner: Indices, frequency: Indices, pairs: tuple[Indices, Indices], has_phase: Mask
) -> Floats:
    """Return the difference in G3*/γ₀² of each pair of runs, less the scatter within their sets.

    It is NaN where the third harmonic may be only noise.
    """
    reduced, (a, b) = points.g3 - 2 * points.amplitude, pairs
    order = np.lexsort((points.amplitude, frequency, owner))
    lower, upper = order[:-1], order[1:]
    follows = (owner[lower] == owner[upper]) & (frequency[lower] == frequency[upper])
    scatter = np.full(owner.size, np.nan)
    scatter[upper[follows]] = _distance(reduced[upper] - reduced[lower])[follows]
    both = scatter[a] + scatter[b]
    usable = (both < REPLICATES / _THIRD_WEIGHT) & (has_phase[a] == has_phase[b])
    return np.where(usable, _distance(reduced[a] - reduced[b]) - both, np.nan)


def _likeness(first: Floats, third: Floats) -> Likeness:
    third = _THIRD_WEIGHT * third[~np.isnan(third)]
    is_shown = third.size >= max(_FEWEST_THIRDS, _SHARE_OF_THIRDS * first.size)
    counted = [first, third] if is_shown else [first]
    excess = [(float(np.median(found)) - REPLICATES) * np.sqrt(found.size) for found in counted]
    if max(excess) > _ONE_RUN:
        return Likeness.DIFFERENT
    return Likeness.DOUBTFUL if max(excess) > 0 else Likeness.ALIKE


def _distance(difference: Complexes) -> Floats:
    """Return the size of a difference of complex logarithms, ignoring whole turns of the phase."""
    return np.hypot(difference.real, np.angle(np.exp(1j * difference.imag)))

"""Comparing rows by their numbers alone: the order of their frequencies, their overlap and their scatter."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from napari_smel.core.data.arrays import Complexes, Floats, Indices, clusters

SAME_FREQUENCY = 0.005  # as a fraction, and at most a tenth of the mean step
_SHORTEST_PASS, _IN_PASSES = 4, 0.7  # rows are shuffled unless this share of them is in passes so long
_FEWEST_SHARED = 3  # points in an overlap; fewer may be a slip of the pen
_WIDEST_STEP = 3  # usual steps; a curve is not interpolated across more
_ON_GRID = 0.8  # the share of an overlap's frequencies that are the same, if both had the same settings
_STAGGERED = 0.2  # in ln ω: how far each of two windows reaches beyond the other, if they are shifted
_CLOSE, _SUPERPOSED = 0.03, 0.15  # gaps within one curve: as measured, and after shifting by hand
_TIMES_NOISE = 3  # a smaller gap is noise
_ORDER = 4  # of the differences that leave noise, but little of a smooth curve


def frequency_numbers(omega: Floats) -> Indices:
    """Number the frequencies from the lowest. Those that differ only by rounding or jitter are the same."""
    x = np.log(omega)
    return clusters(x, min(SAME_FREQUENCY, np.ptp(x) / x.size / 10), width=SAME_FREQUENCY)


def runs_one_way(omega: Floats) -> bool:
    """Whether every frequency is clearly above the one before it, or every one below."""
    ratios = omega[1:] / omega[:-1]
    return bool((ratios > 1 + SAME_FREQUENCY).all() or (ratios < 1 - SAME_FREQUENCY).all())


def passes(omega: Floats) -> list[Indices]:
    """Split the rows into passes, over each of which the frequency only rises or only falls.

    The result holds the positions in each pass. It is empty if the rows are shuffled.
    """
    steps = np.diff(frequency_numbers(omega))
    moves = np.flatnonzero(steps)
    turns = np.flatnonzero(np.diff(np.sign(steps[moves]))) + 1
    cuts: list[int] = []
    for turn in turns.tolist():
        if not cuts or turn > cuts[-1] + 1:  # the first move after a cut only sets the new direction
            cuts.append(turn)
    starts = moves[cuts] + 1
    sizes = np.diff([0, *starts, omega.size])
    if sizes[sizes >= _SHORTEST_PASS].sum() < _IN_PASSES * omega.size:
        return []
    return np.split(np.arange(omega.size), starts)


def noise_in(x: Floats, values: Complexes) -> float:
    """Estimate the scatter about a smooth curve along the last axis, from divided differences."""
    if x.size <= _ORDER:
        return 0.0
    nodes = sliding_window_view(x, _ORDER + 1)
    weights = 1 / (nodes[:, :, None] - nodes[:, None, :] + np.eye(_ORDER + 1)).prod(axis=2)
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    return float(np.median(np.abs((sliding_window_view(values, _ORDER + 1, axis=-1) * weights).sum(axis=-1))))


def logarithm(modulus: Complexes) -> Complexes:
    """Return the complex logarithm of moduli, with the phase unwrapped along the last axis."""
    return np.log(np.maximum(np.abs(modulus), np.finfo(float).tiny)) + 1j * np.unwrap(np.angle(modulus))


@dataclass(frozen=True)
class Curve:
    """A curve of `y` = ln G* against a rising `x` = ln ω, with one point at each frequency."""

    x: Floats
    y: Complexes

    @classmethod
    def of(cls, omega: Floats, modulus: Complexes) -> "Curve":
        """Make the curve from rows in any order. Of the repeats at a frequency, the first is kept."""
        first = np.unique(frequency_numbers(omega), return_index=True)[1]
        return cls(np.log(omega[first]), logarithm(modulus[first]))

    @cached_property
    def noise(self) -> float:
        """The scatter about a smooth curve, as a fraction of the modulus."""
        return noise_in(self.x, self.y)


class Overlap(NamedTuple):
    """The comparison of two curves over the frequencies that both cover.

    `gaps` are the differences at each point and `noise` is the scatter, both as fractions of the modulus. The
    curves are `on_grid` if they have the same frequencies, and `staggered` if one both starts and ends
    clearly above the other.
    """

    gaps: Floats
    noise: float
    on_grid: bool
    staggered: bool

    def is_within(self, gap: float, quantile: float = 0.5) -> bool:
        """Whether this quantile of the gaps is below `gap`, or is no more than noise."""
        return bool(np.quantile(self.gaps, quantile) <= max(gap, _TIMES_NOISE * self.noise))

    @property
    def is_one_curve(self) -> bool:
        """Whether both are parts of one sweep. A repeat of the same frequencies is not, even if it agrees."""
        if self.on_grid:
            return self.staggered and self.is_within(_CLOSE)
        return self.is_within(_SUPERPOSED if self.staggered else _CLOSE)


def overlap(one: Curve, other: Curve) -> Overlap | None:
    """Compare two curves. The result is None if they share too few frequencies."""
    if one.x.size < _FEWEST_SHARED:
        return None
    right = np.clip(np.searchsorted(one.x, other.x), 1, one.x.size - 1)
    below, above = other.x - one.x[right - 1], one.x[right] - other.x
    same = np.minimum(np.abs(below), np.abs(above)) <= SAME_FREQUENCY
    between = (below > 0) & (above > 0) & (below + above <= _WIDEST_STEP * _usual_step(one, other))
    shared = same | between
    if shared.sum() < _FEWEST_SHARED:
        return None
    difference = other.y[shared] - np.interp(other.x[shared], one.x, one.y)
    shifts = other.x[[0, -1]] - one.x[[0, -1]]
    return Overlap(
        gaps=np.hypot(difference.real, np.angle(np.exp(1j * difference.imag))),
        noise=min(one.noise, other.noise) or max(one.noise, other.noise),
        on_grid=bool(same[shared].mean() >= _ON_GRID),
        staggered=bool(shifts.min() > _STAGGERED or shifts.max() < -_STAGGERED),
    )


def is_master_curve(omega: Floats, modulus: Complexes, segments: list[Indices]) -> bool:
    """Whether most segments are shifted in frequency from the one before, and superpose on it."""
    lowest = np.log([omega[rows].min() for rows in segments])
    if len(segments) <= 1 or np.median(np.diff(np.sort(lowest))) <= _STAGGERED:
        return False
    ordered = [Curve.of(omega[segments[i]], modulus[segments[i]]) for i in np.argsort(lowest)]
    overlaps = [overlap(one, other) for one, other in pairwise(ordered)]
    fitting = [found for found in overlaps if found and found.staggered and found.is_one_curve]
    if len(overlaps) == 1:  # two samples may well be as close as shifted segments are
        return bool(fitting) and fitting[0].is_within(_CLOSE)
    comparable = len(overlaps) - overlaps.count(None)
    return len(fitting) > max(comparable / 2, len(overlaps) / 4)


def _usual_step(one: Curve, other: Curve) -> float:
    return max(float(np.median(np.diff(curve.x))) for curve in (one, other) if curve.x.size > 1)

"""Ends that the rest of the sweep does not lead to.

A fit is at its most pliable near the ends, and follows bad points there. So each point is
held against those further in, and each part against its own size: the loss modulus of a gel can
collapse tenfold without |G*| moving.
"""

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask
from napari_smel.core.verdict.passivity import SIGNIFICANT, WHOLE_MISS, PassiveFit
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.rivals import compare

DEPTH = 6  # points from each end that are looked at, and at most a third of them all
REFERENCES = 5  # points further in. Two must speak against a point, since one may be an outlier.
LEEWAY = 1.25  # a prediction may miss by so much more than a fit
WIDE_STEP = 0.5  # and by as much again this many decades beyond the last good point
TWO_POINTS = np.sqrt(2)  # the noise of a difference, over that of a point
SHARE_ASTRAY = 0.5  # of the points of a bad end
BEYOND_CUT = 2  # the points that were cut off count as so many bad ones


def bad_ends(fit: PassiveFit) -> tuple[int, int]:
    """At the low and the high end: how far in several points lie where no spectrum could get to."""
    count, depth = len(fit.points), _depth(fit.points)
    low, high = np.arange(depth), count - 1 - np.arange(depth)
    too_far = []
    for back in range(1, REFERENCES + 1):
        references = np.arange(count)
        references[low], references[high] = np.minimum(low + back, count - 1), np.maximum(high - back, 0)
        nearest = _nearest_reachable(fit.points.omega, fit.points.modulus, references)
        too_far.append(fit.part_misses(nearest, TWO_POINTS * fit.noise) > 1)
    astray = np.sum(too_far, axis=0) > 1
    return _reach(astray[low]), _reach(astray[high])


def _reach(astray: Mask) -> int:
    return int(np.flatnonzero(astray)[-1]) + 1 if astray.sum() > 1 else 0


def _nearest_reachable(omega: Floats, modulus: Complexes, references: Indices) -> Complexes:
    """In any spectrum, the log-log slope of G′ lies between 0 and 2, and that of G″ between −1 and 1."""
    ratio, known = omega / omega[references], modulus[references]
    storage = np.sort([known.real, known.real * ratio**2], axis=0)
    loss = np.sort([known.imag / ratio, known.imag * ratio], axis=0)
    return np.clip(modulus.real, *storage) + 1j * np.clip(modulus.imag, *loss)


def beyond_outliers(points: Points, kept: Mask, tolerance: float) -> tuple[int, int]:
    """At the low and the high end: how far in an outlier lies that has another bad point outside it.

    The fit follows the outermost points of an erratic end, so only its inner ones are taken for outliers.
    """
    rows = np.arange(len(points))
    low, high = (_beyond_outlier(points, kept, inward, tolerance) for inward in (rows, rows[::-1]))
    return low, high


def _beyond_outlier(points: Points, kept: Mask, inward: Indices, tolerance: float) -> int:
    outliers = np.flatnonzero(~kept[inward[: _depth(points)]])
    place = int(outliers.max(initial=0))
    if outliers.size > 1:
        return place + 1
    outer, inner = points[np.sort(inward[:place])], points[np.sort(inward[place + 1 :])]
    if not (place and inner.modulus.any()):
        return 0
    rest = compare(inner, tolerance)
    curve, band = rest.fit(outer.omega)
    near = 0 if inward[0] == 0 else -1
    noise = rest.scatter[near] * np.maximum(np.abs(curve), rest.fit.problem.envelope[near])
    allowed = np.maximum(WHOLE_MISS * tolerance * np.abs(curve), SIGNIFICANT * np.hypot(band, noise))
    return place + 1 if (np.abs(outer.modulus - curve) > allowed).any() else 0


def leading_astray(fit: PassiveFit, kept: Mask, *, high: bool) -> int:
    """At an end beyond which the sweep is bad: how many more points already miss their prediction."""
    points, x, good = fit.points, np.log10(fit.points.omega), kept.copy()
    end = len(points) - 1 - np.arange(_depth(fit.points)) if high else np.arange(_depth(fit.points))
    good[end] = False
    for point in end[::-1]:
        curve = fit.basis.fit(points.modulus, np.where(np.tile(good, 2), fit.deviation, np.inf))
        leeway = LEEWAY + (np.abs(x[good] - x[point]).min() / WIDE_STEP) ** 2
        good[point] = fit.part_misses(curve, fit.noise, leeway)[point] <= 1
    astray = ~good[end]
    share = (BEYOND_CUT + np.cumsum(astray)) / (BEYOND_CUT + 1 + np.arange(astray.size))
    return int(np.flatnonzero(astray & (share >= SHARE_ASTRAY)).max(initial=-1)) + 1


def _depth(points: Points) -> int:
    return min(DEPTH, len(points) // 3)

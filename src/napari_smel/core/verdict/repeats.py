"""Rows that are not independent: copies, a sweep run up and down, and interpolated or smoothed data.

The tests take noise to be independent from row to row. Rows that share theirs would add up to evidence.
"""

from math import ceil

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask, decades, runs
from napari_smel.core.verdict.causes import SPOILED, Cause, Diagnosis
from napari_smel.core.verdict.noise import jumps
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.regression import unstack
from napari_smel.core.verdict.rivals import Comparison

SAME_FREQUENCY = 0.005  # as a fraction, and at most a tenth of the usual step
FEWEST_PAIRS = 6
ALIKE = 0.7  # repeats share their noise where they differ by less than this share of what neighbours do
CORRELATED = 0.15  # the correlation of neighbouring residuals from which rows share their noise
MATTERS = 0.25  # in tolerances: smaller residuals cannot add up to a violation
SPARSEST, FEWEST = 2.5, 9  # thinning leaves this many points a decade, and in all
STIFF = 2.0  # in tolerances: the noise that the fit behind those residuals assumes
KINK = 5.0  # times the usual distance of a point from the line through its neighbours
MOST_POINTS = 400  # more add time, but nothing to the test
APART = 4.0  # times its own noise, for the gap between two passes


def copies(omega: Floats, modulus: Complexes) -> Mask:
    """Of sorted rows, those that repeat the row before them exactly."""
    return np.concatenate([[False], (np.diff(omega) == 0) & (np.diff(modulus) == 0)])


def distinct(found: Comparison, points: Points, tolerance: float) -> tuple[Indices, str]:
    """The rows to test, from a first comparison of them all, and why if they are not all."""
    rows, why = np.arange(len(points)), ""
    repeated = _repeated(found.fit.problem.omega)
    if repeated.sum() >= FEWEST_PAIRS and _repeats_are_alike(repeated, _residual(found, tolerance)):
        rows = rows[~_repeated(points.omega)]
        why = "Repeats at one frequency share their scatter, so they count once."
    if rows.size > MOST_POINTS:
        stride = ceil(rows.size / MOST_POINTS)
        rows = rows[_thinned(rows.size, stride)]
        why = f"The sweep is so dense that, after a search for outliers, 1 row in {stride} is tested."
    return rows, why


def uncorrelated(found: Comparison, points: Points, tolerance: float) -> tuple[Indices, str] | None:
    """Fewer rows, where the residuals make many short waves, as smoothed noise does and no fault does."""
    residual = _residual(found, tolerance)
    if np.median(np.abs(residual)) < MATTERS * tolerance or _correlation(residual, 1) < CORRELATED:
        return None
    if _has_kinks(points, tolerance):
        return None
    most = int(len(points) / max(SPARSEST * decades(points.omega), FEWEST))
    lag = next((lag for lag in range(2, most + 1) if _correlation(residual, lag) < 0), None)
    if lag is None:
        return None
    stride = min(lag + 1, most)  # the fit has taken up the longest waves, so the true ones are longer
    why = (
        f"Neighbouring rows share their scatter, as if interpolated or smoothed, so 1 in {stride} is tested."
    )
    return _thinned(len(points), stride), why


def _has_kinks(points: Points, tolerance: float) -> bool:
    """Smoothing leaves none, and thinning would drop the very points that are wrong."""
    sizes = np.abs(jumps(np.log(points.omega), points.modulus)) / points.envelope[1:-1]
    return bool(sizes.max() > max(SPOILED * tolerance, KINK * np.median(sizes)))


def _thinned(count: int, stride: int) -> Indices:
    return np.unique(np.linspace(0, count - 1, ceil(count / stride)).round().astype(np.intp))


def _residual(found: Comparison, tolerance: float) -> Complexes:
    """From a causal fit that is too stiff to follow the noise."""
    y, causal = found.fit.problem.y, found.fit.problem.causal
    return unstack(y - causal.smooth(y, causal.level(y, STIFF * tolerance).index))


def passes_apart(points: Points, tolerance: float) -> tuple[Cause, Floats] | None:
    """A sample that changed between two passes over the same frequencies, with those frequencies."""
    second = np.flatnonzero(_repeated(points.omega))
    second = second[~np.isin(second - 1, second)]
    if second.size < FEWEST_PAIRS:
        return None
    gap = np.abs(points.modulus[second] - points.modulus[second - 1]) / points.envelope[second]
    noise = 1.5 * np.median(np.abs(jumps(np.log(points.omega[second]), gap)))
    grown = gap - np.quantile(gap, 0.1)  # a common factor is another loading, and no fault
    apart = grown > max(SPOILED * tolerance, 2 * APART * noise)
    if not any(last - first >= 2 for first, last in runs(apart)):
        return None
    words = (
        f"the repeats drift up to {gap.max():.0%} apart, so the sample changed between them: "
        "let it rest first, and guard it from drying."
    )
    return Cause(Diagnosis.DRIFT, words, grown < SPOILED * tolerance), points.omega[second]


def _repeated(omega: Floats) -> Mask:
    """The rows at the frequency of the row before."""
    steps = np.diff(np.log(omega))
    return np.concatenate([[False], steps <= min(SAME_FREQUENCY, steps.mean() / 10)])


def _repeats_are_alike(repeated: Mask, residual: Complexes) -> bool:
    same, differences = repeated[1:], np.abs(np.diff(residual))
    if (~same).sum() < FEWEST_PAIRS:
        return False
    return bool(np.median(differences[same]) < ALIKE * np.median(differences[~same]))


def _correlation(residual: Complexes, lag: int) -> float:
    """From the directions alone, so that a few ruined points do not decide."""
    return float(np.mean(np.cos(np.angle(residual[lag:]) - np.angle(residual[:-lag]))))

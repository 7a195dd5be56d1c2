"""Rows that are not independent: copies, a sweep run up and down, and interpolated or smoothed data.

The noise model takes the scatter to be independent from row to row. Rows that share theirs would add up
to evidence of a fault, so only some of them are tested. Each function also gives a note that says so.
"""

from math import ceil

import numpy as np

from napari_smel.core.data.arrays import Complexes, Indices, decades
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.verdict.noise import jumps
from napari_smel.core.verdict.points import Points

MOST_POINTS = 120  # more add time, but nothing to the test; a master curve keeps 5 a decade
ALIKE = 0.7  # repeats share their scatter where they differ by less than this share of what neighbours do
CORRELATED = 0.15  # the correlation of neighbouring residuals from which rows share their scatter
SPARSEST, FEWEST = 2.5, 9  # thinning leaves this many points a decade, and in all
KINK = 5.0  # times the usual distance of a point from the line through its neighbours


def without_copies(points: Points) -> tuple[Points, list[str]]:
    """Leave out the rows that repeat the row before them exactly."""
    copies = np.concatenate([[False], (np.diff(points.omega) == 0) & (np.diff(points.modulus) == 0)])
    note = f"Rows that repeat another exactly count once, which leaves out {copies.sum()}."
    return (points[~copies], [note]) if copies.any() else (points, [])


def distinct(points: Points, tolerance: float) -> tuple[Points, list[str]]:
    """Leave out repeats that share their scatter, and thin a very dense sweep."""
    notes = []
    if points.has_two_passes:
        same, differences = points.repeated[1:], np.abs(np.diff(_residual(points, tolerance)))
        if np.median(differences[same]) < ALIKE * np.median(differences[~same]):
            points = points[~points.repeated]
            notes.append("Repeats at one frequency share their scatter, so they count once.")
    if len(points) > (most := max(MOST_POINTS, int(5 * decades(points.omega)))):
        notes.append(
            f"The sweep is so dense that {most} of its rows are tested, and the rest only for outliers."
        )
        points = points[_evenly(len(points), most)]
    return points, notes


def uncorrelated(points: Points, tolerance: float) -> tuple[Points, str] | None:
    """Thin a sweep whose residuals make many short waves, as smoothed noise does and no fault does."""
    most = int(len(points) / max(SPARSEST * decades(points.omega), FEWEST))
    # Smoothing leaves no kinks, and thinning would drop the very points that are wrong.
    kinks = np.abs(jumps(np.log(points.omega), points.modulus)) / points.envelope[1:-1]
    if most < 2 or kinks.max() > max(3 * tolerance, KINK * np.median(kinks)):
        return None
    residual = _residual(points, tolerance)
    lag = next((lag for lag in range(2, most + 1) if _correlation(residual, lag) < 0), None)
    if not lag or np.median(np.abs(residual)) < tolerance / 10 or _correlation(residual, 1) < CORRELATED:
        return None
    stride = min(lag + 1, most)  # the fit has taken up the longest waves, so the true ones are longer
    note = (
        f"Neighbouring rows share their scatter, as if interpolated or smoothed, so 1 in {stride} is tested."
    )
    return points[_evenly(len(points), ceil(len(points) / stride))], note


def _evenly(count: int, kept: int) -> Indices:
    return np.unique(np.linspace(0, count - 1, kept).round().astype(np.intp))


def _residual(points: Points, tolerance: float) -> Complexes:
    """Return the residuals of a causal fit that is too stiff to follow the noise."""
    fit = CausalFit(points.kind, points.omega, points.modulus, np.ones(2 * len(points)), 2 * tolerance)
    return (points.modulus - fit(points.omega)[0]) / points.envelope


def _correlation(residual: Complexes, lag: int) -> float:
    """Use the directions of the residuals alone, so that a few ruined points do not decide."""
    return float(np.mean(np.cos(np.angle(residual[lag:]) - np.angle(residual[:-lag]))))

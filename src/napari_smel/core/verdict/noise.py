"""The one noise model that all hypotheses share.

The errors of the stacked parts, over the envelope, are Gaussian with the covariance s² (D² + H).
D is independent scatter. It is estimated from how the residuals jump from point to point, so that a
smooth fault does not pass for noise. H is the small, smooth error that any real measurement has, and
that must not add up to evidence. Each hypothesis fits its own level s.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.models.causal_fit import smooth_curves
from napari_smel.core.models.regression import stack, unstack
from napari_smel.core.verdict.points import Points

LEAST_SCATTER = 0.25  # in tolerances, of the size of each part
SMOOTH_ERROR = 0.35  # in the same way
SMALL_PART = 0.3  # of the modulus: a part that is smaller still has the errors of one this large
TAILS = 4  # the degrees of freedom of the Student law that lets a few ruined points pass
FLOORS = np.array([0, *np.geomspace(1, 1024, 11)])  # at the weakest point, over the rest of the scatter
FLOOR_PRIOR = np.exp(-1.5)  # of each floor, against none
LEAST_LEVEL = 0.25  # the most by which the scatter can have been overestimated


@dataclass(frozen=True, eq=False)
class Noise:
    """The noise of one sweep, by stacked row and over the envelope.

    `scatter` is D, and `floor` the part of it that has a fixed size in Pa. H is `smooth` times its
    transpose. `least_level` is the lower bound of s, at which D comes down to the least that is assumed.
    """

    scatter: Floats
    floor: Floats
    smooth: Floats
    covariance: Floats
    least_level: float

    @classmethod
    def of(cls, points: Points, residual: Floats, tolerance: float) -> Self:
        """Estimate the noise from the residuals of a first fit. It is never less than the stated errors."""
        own_size = np.hypot(points.parts, SMALL_PART)
        measured, floor = _scatter(points, residual, own_size)
        least = np.maximum(LEAST_SCATTER * tolerance * own_size, stack(points.error / points.envelope))
        scatter = np.hypot(measured, least)
        smooth = smooth_curves(points.omega) * (SMOOTH_ERROR * tolerance * own_size)[:, None]
        level = max(float(np.median(least / scatter)), LEAST_LEVEL)
        return cls(scatter, floor, smooth, np.diag(scatter**2) + smooth @ smooth.T, level)


def jumps(x: Floats, values: np.ndarray) -> np.ndarray:
    """Return how far each inner point lies from the line through its neighbours, scaled to one point."""
    span = x[2:] - x[:-2]
    along = np.divide(x[1:-1] - x[:-2], span, out=np.full(span.size, 0.5), where=span > 0)
    line = (1 - along) * values[:-2] + along * values[2:]
    return (values[1:-1] - line) / np.sqrt(1 + along**2 + (1 - along) ** 2)


def _scatter(points: Points, residual: Floats, own_size: Floats) -> tuple[Floats, Floats]:
    """Choose scatter in proportion to the modulus or to each part, with or without a floor."""
    floors = np.outer(FLOORS, np.tile(points.envelope.min() / points.envelope, 2))
    kinds = np.array([np.ones(own_size.size), own_size, np.hypot(points.parts, SMALL_PART**2)])
    shapes = np.sqrt(kinds[:, None] ** 2 + floors**2)  # by kind, floor and row
    inner = points.index_by_row % (len(points) - 1) > 0
    level, misfit = _student_scale(stack(jumps(np.log(points.omega), unstack(residual))) / shapes[..., inner])
    misfit += np.log(shapes[..., inner]).sum(axis=-1) - np.log(FLOOR_PRIOR) * (FLOORS > 0)
    kind, floor = np.unravel_index(misfit.argmin(), misfit.shape)
    deviation = 1.2 * level[kind, floor]  # that of Gaussian noise for which the Student law finds this scale
    return deviation * shapes[kind, floor], deviation * floors[floor]


def _student_scale(samples: Floats) -> tuple[Floats, Floats]:
    """Return the likeliest scale of the Student law along the last axis, and its negative log likelihood."""
    squares = samples**2 + 1e-8
    variance = 2 * np.median(squares, axis=-1, keepdims=True)
    for _ in range(4):
        variance = np.mean((TAILS + 1) / (TAILS + squares / variance) * squares, axis=-1, keepdims=True)
    misfit = np.log(variance) / 2 + (TAILS + 1) / 2 * np.log1p(squares / variance / TAILS)
    return np.sqrt(variance[..., 0]), misfit.sum(axis=-1)

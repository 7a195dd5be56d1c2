"""The noise of G*, from how the residuals jump from point to point. A smooth fault is no noise."""

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.verdict.regression import stack, unstack

TAILS = 4  # degrees of freedom of a Student law, whose tails take a few ruined points
GAUSSIAN = 1.2  # the deviation of Gaussian noise, over the scale that this law finds for it
SMALL_PART = 0.3  # of |G*|: where noise goes with each part, a smaller part still has this much
FLOORS = np.array([0, *np.geomspace(1, 1024, 11)])  # over the rest of the noise, at the weakest point
FLOOR_PRICE = 1.5  # the log likelihood that a floor has to earn
LEAST_NOISE = 1e-3


def point_noise(omega: Floats, residual: Floats, fitted: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The deviation of each row, and how much of it is a fixed floor. All are stacked, and over `scale`.

    Noise is in proportion to |G*| or to each part, with or without a floor, whichever is most likely.
    """
    proportional = np.array([np.ones(residual.size), np.hypot(fitted, SMALL_PART)])
    floors = np.outer(FLOORS, scale.min() / scale)
    shapes = np.hypot(proportional[:, None], floors)  # by kind of noise, floor and row
    inner = np.tile(np.arange(omega.size) % (omega.size - 1) > 0, 2)
    level, misfit = _student_scale(stack(jumps(np.log(omega), unstack(residual))) / shapes[..., inner])
    misfit += np.log(shapes[..., inner]).sum(axis=-1) + np.where(FLOORS > 0, FLOOR_PRICE, 0)
    kind, floor = np.unravel_index(misfit.argmin(), misfit.shape)
    return GAUSSIAN * level[kind, floor] * shapes[kind, floor], GAUSSIAN * level[kind, floor] * floors[floor]


def jumps(x: Floats, values: np.ndarray) -> np.ndarray:
    """How far each inner point lies from the line through its neighbours, scaled to one point's noise."""
    span = x[2:] - x[:-2]
    along = np.divide(x[1:-1] - x[:-2], span, out=np.full(span.size, 0.5), where=span > 0)
    line = (1 - along) * values[:-2] + along * values[2:]
    return (values[1:-1] - line) / np.sqrt(1 + along**2 + (1 - along) ** 2)


def _student_scale(samples: Floats) -> tuple[Floats, Floats]:
    """Along the last axis: the likeliest scale of the Student law, and its negative log likelihood."""
    squares = samples**2
    variance = np.maximum(2 * np.median(squares, axis=-1, keepdims=True), LEAST_NOISE**2)
    for _ in range(4):
        weights = (TAILS + 1) / (TAILS + squares / variance)
        variance = np.maximum(np.mean(weights * squares, axis=-1, keepdims=True), LEAST_NOISE**2)
    misfit = np.log(variance) / 2 + (TAILS + 1) / 2 * np.log1p(squares / variance / TAILS)
    return np.sqrt(variance[..., 0]), misfit.sum(axis=-1)

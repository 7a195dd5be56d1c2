"""What one model of the material says about both parts, and the average of several models."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from napari_smel.core.data.arrays import Complexes, Floats

SMOOTHING = 0.25  # decades over which the size of a part is smoothed
GRID = 200  # points on which it is smoothed
SLOPE_DECADES = 0.5  # over which a slope is taken


class Estimate(NamedTuple):
    """The fit to the known part and the noise about it, and the other part with its variance."""

    known: Floats
    noise: Floats
    other: Floats
    variance: Floats


def averaged(estimates: Sequence[Estimate], weights: Sequence[float] | Floats) -> Estimate:
    """Return the weighted mean of the estimates. Their disagreement adds to the variance."""
    mean = partial(np.average, axis=0, weights=weights)
    other = mean([each.other for each in estimates])
    return Estimate(
        known=mean([each.known for each in estimates]),
        noise=mean([each.noise for each in estimates]),
        other=other,
        variance=mean([each.variance + (each.other - other) ** 2 for each in estimates]),
    )


def known_and_other(columns: Complexes, given: str) -> tuple[Floats, Floats]:
    """Return the part of the columns that is `given`, "storage" or "loss", and then their other part."""
    return (columns.real, columns.imag) if given == "storage" else (columns.imag, columns.real)


def envelope(omega: Floats, part: Floats) -> Floats:
    """Return the absolute value of a part, with the dips filled in where it crosses zero."""
    x = np.log10(omega)
    logs = np.interp(omega, omega[part != 0], np.log(np.abs(part[part != 0])))
    grid = np.linspace(x[0], x[-1], GRID)
    smooth = gaussian_filter1d(np.interp(grid, x, logs), SMOOTHING / (grid[1] - grid[0]), mode="nearest")
    return np.exp(np.maximum(logs, np.interp(x, grid, smooth)))


def log_slope(omega: Floats, size: Floats, at: Floats) -> Floats:
    """Return d log(size) / d log ω near the frequencies `at`. Past an end, it is the slope at that end."""
    x, y = np.log10(omega), np.log10(size)
    start = np.clip(np.log10(at) - SLOPE_DECADES / 2, x[0], max(x[0], x[-1] - SLOPE_DECADES))
    return (np.interp(start + SLOPE_DECADES, x, y) - np.interp(start, x, y)) / SLOPE_DECADES

"""What people do to sound sweeps that makes their rows share their noise. None of it is a fault."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.interpolate import PchipInterpolator
from scipy.signal import savgol_filter

from napari_smel.core.data.arrays import Complexes, Floats

from corpus import add_noise

Rows = tuple[Floats, Complexes]


def interpolated(rng: Generator, omega: Floats, g: Complexes) -> Rows:
    """Onto four times as many frequencies."""
    fine, size = np.geomspace(omega[0], omega[-1], 4 * omega.size), np.abs(g)
    at = np.log(fine)
    phase = PchipInterpolator(np.log(omega), np.unwrap(np.angle(g)))(at)
    return fine, np.exp(PchipInterpolator(np.log(omega), np.log(size))(at) + 1j * phase)


def smoothed(rng: Generator, omega: Floats, g: Complexes) -> Rows:
    """A parabola through five points, on the logarithm. An uneven grid is made even first."""
    even, g = interpolated(rng, omega, g)
    even, g = even[::4], g[::4]
    size, phase = (savgol_filter(y, 5, 2) for y in (np.log(np.abs(g)), np.unwrap(np.angle(g))))
    return even, np.exp(size + 1j * phase)


def up_and_down(rng: Generator, omega: Floats, g: Complexes) -> Rows:
    """The way back has the same scatter, and 0.3% of its own."""
    return np.concatenate([omega, omega[::-1]]), np.concatenate([g, add_noise(rng, g, 0.003)[::-1]])


HANDLINGS: dict[str, Callable[[Generator, Floats, Complexes], Rows]] = {
    "as measured": lambda rng, w, g: (w, g),
    "pasted twice": lambda rng, w, g: (np.tile(w, 2), np.tile(g, 2)),
    "interpolated": interpolated,
    "smoothed": smoothed,
    "up and down": up_and_down,
}

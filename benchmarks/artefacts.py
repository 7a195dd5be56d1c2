"""What goes wrong at the instrument, for adding to sound sweeps. x is ω over the highest ω."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from napari_smel.core.data.arrays import Complexes, Floats


def inertia(rng: Generator, omega: Floats, g: Complexes) -> Floats:
    """Iω², which at the top is 0.7 to 3 times the modulus."""
    return rng.uniform(0.7, 3) * abs(g[-1]) * (omega / omega[-1]) ** 2


def clock(omega: Floats) -> Floats:
    """The share of the sweep's time that has passed: it runs downward, and a point takes 1/ω."""
    elapsed = np.cumsum(1 / omega[::-1])[::-1]
    return elapsed / elapsed[0]


def steady_floor(rng: Generator, omega: Floats, g: Complexes) -> Complexes:
    """Neither part reads less than a fixed value, which is the modulus of one of the weakest points."""
    floor = np.quantile(np.abs(g), rng.uniform(0.1, 0.2))
    return np.maximum(g.real, floor) + 1j * np.maximum(g.imag, floor)


def noisy_floor(rng: Generator, omega: Floats, g: Complexes) -> Complexes:
    """Noise of a fixed size, in which the weakest points drown. The instrument reports no negative values."""
    size = np.abs(g)
    floor = min(np.quantile(size, rng.uniform(0.1, 0.2)), np.median(size) / 10)
    noisy = g + floor * (rng.normal(size=g.size) + 1j * rng.normal(size=g.size))
    return np.abs(noisy.real) + 1j * np.abs(noisy.imag)


def erratic(rng: Generator, omega: Floats, g: Complexes) -> Complexes:
    """Each part of the last 3 to 5 points at one end is off by a random factor."""
    count = min(rng.integers(3, 6), g.size // 3)
    factors = np.ones((2, g.size))
    factors[:, slice(count) if rng.random() < 0.5 else slice(-count, None)] = rng.lognormal(
        0, 0.8, (2, count)
    )
    return g.real * factors[0] + 1j * g.imag * factors[1]


ARTEFACTS: dict[str, Callable[[Generator, Floats, Complexes], Complexes]] = {
    "inertia": lambda rng, w, g: g - inertia(rng, w, g),
    "inertia, over-corrected": lambda rng, w, g: g + inertia(rng, w, g),
    "inertia, absolute value": lambda rng, w, g: np.abs(g.real - inertia(rng, w, g)) + 1j * g.imag,
    "inertia, clipped at zero": lambda rng, w, g: np.maximum(g.real - inertia(rng, w, g), 0) + 1j * g.imag,
    "collapse 1/(1 + 2x²)": lambda rng, w, g: g / (1 + 2 * (w / w[-1]) ** 2),
    "lag of 30° × x": lambda rng, w, g: g * np.exp(-1j * np.radians(30) * w / w[-1]),
    "torque floor, noisy": noisy_floor,
    "torque floor, steady": steady_floor,
    "erratic end": erratic,
    "sample doubles": lambda rng, w, g: g * 2 ** clock(w),
    "sample halves": lambda rng, w, g: g * 0.5 ** clock(w),
}
# These come of an instrument that takes a modulus to be positive, which G33 need not be.
LINEAR_ONLY = (
    "inertia, absolute value",
    "inertia, clipped at zero",
    "torque floor, noisy",
    "torque floor, steady",
)


def artefacts_of(kind: str) -> list[str]:
    return [name for name in ARTEFACTS if kind == "linear" or name not in LINEAR_ONLY]

"""Seeded synthetic temperature series, sound and faulty."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from napari_smel import Sweep
from napari_smel.core.data.arrays import Complexes, Floats

from corpus import add_noise


def _modes(omega: Floats, tau: Floats, g: Floats) -> Complexes:
    s = 1j * np.outer(omega, tau)
    return s / (1 + s) @ g


def material(rng: Generator):
    """G* as a function of ω, with its main relaxation near 1 rad/s."""
    kind, high, low = rng.integers(4), rng.uniform(0.7, 1), rng.uniform(0.1, 0.4)
    if kind == 0:  # a fractional Maxwell liquid
        return lambda w: 1e4 * (1j * w) ** high / (1 + (1j * w) ** (high - low))
    if kind == 1:  # an entangled melt, with Rouse modes above its plateau
        tau = np.logspace(-7, 0.5, 40)
        g = tau**0.25 + (tau / 10 ** (-4.5 + 2 * low)) ** -0.65
        return lambda w: 1e4 * _modes(w, tau, g)
    if kind == 2:  # a few Maxwell modes in a solvent
        tau = 10 ** np.sort(rng.uniform(-2.5, 0.5, 3))
        return lambda w: 1e3 * (_modes(w, tau, tau**-low) + 0.002j * w)
    return lambda w: 1e5 * (1 + 300 / (1 + (1j * w / 300) ** -(0.3 + low)))  # a rubber


@dataclass(frozen=True)
class Series:
    sweeps: list[Sweep]
    log_a: Floats
    reference: float


def series(
    rng: Generator, count: int | None = None, second_process: bool = False, noise: float | None = None
) -> Series:
    """5 to 10 isotherms over 2 to 3 decades each, shifted over 2.5 to 5 decades by the WLF or Arrhenius law.

    A second process is a broad loss peak of half the modulus there, with half the activation energy.
    """
    count, modulus = count or int(rng.integers(5, 11)), material(rng)
    temperature = np.linspace(0, rng.uniform(50, 100), count) + rng.uniform(0, 120)
    reference = temperature[count // 2]
    rise = temperature - reference
    shape = -rise / (rng.choice([110, 160, reference + 273.15]) + rise)
    log_a = shape * rng.uniform(2.5, 5) / np.ptp(shape)
    b = ((temperature + 273.15) / (reference + 273.15)) ** rng.choice([0, 0.8]) * rng.lognormal(
        0, rng.choice([0, 0.01]), count
    )
    omega = np.logspace(rng.choice([-1, -0.3]), 2, rng.integers(11, 26))
    level, peak = rng.choice([0.003, 0.01, 0.02, 0.03]) if noise is None else noise, 10 ** rng.uniform(0, 1.5)
    sweeps = []
    for t, shift, factor in zip(temperature, log_a, b, strict=True):
        g = modulus(omega * 10**shift)
        if second_process:
            g = g + 0.5 * abs(modulus(np.array([peak]))[0]) / (
                1 + (1j * omega * 10 ** (shift / 2) / peak) ** -0.8
            )
        sweeps.append(
            Sweep(omega, linear=add_noise(rng, factor * g, level), temperature=t, name=f"{t:.2f} C")
        )
    return Series(sweeps, log_a, float(reference))


def spoiled(rng: Generator, sweep: Sweep, fault: str) -> Sweep:
    g = sweep.linear
    if fault == "G″ × 1.5":
        return replace(sweep, linear=g.real + 1.5j * g.imag)
    if fault == "both × 1.3":
        return replace(sweep, linear=g * 1.3 ** rng.choice([-1, 1]))
    return replace(
        sweep, linear=g * (1j * sweep.omega / np.median(sweep.omega)) ** 0.07
    )  # causal, but of another shape


SPOILINGS = ("G″ × 1.5", "both × 1.3", "another shape")

"""Artefacts that come from simulating the measurement, and share no formula with the hypotheses.

One is a stress-controlled rheometer with inertia. The other is a fluid beyond its linear range.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from napari_smel import Sweep
from napari_smel.core.data.arrays import Complexes, Floats

import balance

OMEGA = 2 * np.pi * np.logspace(-1, 2, 31)


class Measured(NamedTuple):
    sweep: Sweep
    truth: Complexes
    fault: str


def weak_gel(rng: Generator, omega: Floats) -> Complexes:
    """Two power laws, with tan δ from about 0.03 to 0.3."""
    s = 1j * omega / 10
    return 10 ** rng.uniform(2, 3.8) * (
        s ** rng.uniform(0.02, 0.12) + rng.uniform(0, 0.06) * s ** rng.uniform(0.4, 0.7)
    )


def stress_controlled(rng: Generator, omega: Floats, g: Complexes) -> Sweep:
    """The motor drives the sample and its own mass, and the software subtracts the inertia again.

    It does so with a slightly wrong inertia, from an angle that is late and has a finite resolution.
    Like many instruments, it reports sizes only, and no tan δ under 0.001.
    """
    resonance = omega[-1] * 10 ** rng.uniform(-1.4, -0.7)
    inertia, stress = np.interp(resonance, omega, np.abs(g)) / resonance**2, 0.005 * abs(g[0])
    strain = stress / (g - inertia * omega**2)
    resolution = abs(strain[0]) * 10 ** rng.uniform(-3.7, -3)
    seen = strain * np.exp(1j * omega * 10 ** rng.uniform(-3.8, -3.2))
    seen = seen + resolution * (rng.normal(size=omega.size) + 1j * rng.normal(size=omega.size))
    reported = stress / seen + inertia * rng.normal(1, 0.005) * omega**2
    reported = reported * (1 + 0.003 * rng.normal(size=omega.size))
    storage = np.abs(reported.real)
    return Sweep(
        omega,
        linear=storage + 1j * np.maximum(reported.imag, 0.001 * storage),
        strain=np.abs(seen),
        stress=np.full(omega.size, stress),
        time=np.cumsum(6 * np.pi / omega + 1),
    )


def gels(seed: int, count: int) -> Iterator[Measured]:
    rng = np.random.default_rng([seed, 4])
    for _ in range(count):
        g = weak_gel(rng, OMEGA)
        yield Measured(stress_controlled(rng, OMEGA, g), g, "inertia")


def beyond_linear(seed: int, count: int) -> Iterator[Measured]:
    """G1* of a fluid at one strain, at which it lies at least 15 to 40% from G* somewhere."""
    rng, omega = np.random.default_rng([seed, 5]), np.logspace(-1, 1.5, 21)
    for _ in range(count):
        fluid, strain, wanted = balance.random_fluid(rng), np.ones(omega.size), rng.uniform(0.15, 0.4)
        truth = fluid.linear(omega)
        while np.abs((first := fluid.harmonics(omega, strain)[0]) / truth - 1).max() < wanted:
            strain = strain * 1.3
        noise = 0.005 * (rng.normal(size=omega.size) + 1j * rng.normal(size=omega.size))
        sweep = Sweep(omega, linear=first * (1 + noise), strain=strain, stress=strain * np.abs(first))
        yield Measured(sweep, truth, "amplitude")

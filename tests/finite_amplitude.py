"""A synthetic Giesekus fluid at one finite amplitude a frequency, solved by harmonic balance."""

import numpy as np

from napari_smel import Sweep

from balance import Fluid
from helpers import lines, noisy

FLUID = Fluid("giesekus", 0.25, np.array([0.8]), np.array([300.0]))
OMEGA = np.geomspace(0.1, 20, 18)
G33 = FLUID.g33(OMEGA)
CONSTANT_STRESS = 300 / np.abs(FLUID.linear(OMEGA))
SMALL, LARGE = 0.15 * CONSTANT_STRESS, 0.9 * CONSTANT_STRESS
STEPPED = np.where(OMEGA < 2, LARGE, SMALL)


def linear(factor=1.0, omega=None):
    omega = np.geomspace(0.05, 60, 25) if omega is None else omega
    return Sweep(omega, linear=factor * noisy(FLUID.linear(omega), 0.005), name="linear")


def measured(strain, floor=0.0):
    """G1* and G3*, with a noise `floor` in Pa on the stress of the third harmonic."""
    first, third = FLUID.harmonics(OMEGA, strain)
    noise = [1, 1j] @ np.random.default_rng(3).normal(0, floor, (2, OMEGA.size))
    return noisy(first, 0.003, 1), noisy(third, 0.015, 2) + noise / strain


def sweep(strain, floor=0.0):
    first, third = measured(strain, floor)
    return Sweep(OMEGA, g33=third / strain**2, linear=first, strain=strain)


def table(strain):
    return ["omega,gamma0,G1',G1'',G3',G3''", *lines(OMEGA, strain, *measured(strain))]


def true_bias(strain, omega=OMEGA):
    return np.abs(FLUID.harmonics(omega, strain)[1] / strain**2 / FLUID.g33(omega) - 1)

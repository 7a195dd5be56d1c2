"""Reference materials with exact G*, G31 and G33, and the paper's synthetic cases."""

from collections.abc import Callable
from dataclasses import replace
from math import gamma

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.models.kernels import k31, k33, maxwell


def giesekus(omega: Floats, *, alpha: float = 0.2, tau: float = 1.0, modulus: float = 1.0) -> Sweep:
    """One Giesekus mode, by expanding the constitutive equation to third order in the strain.

    Each variable is the coefficient of exp(inωt), with n the digit that ends its name.
    """
    z = omega * tau
    rate1 = z / 2
    shear1 = rate1 / (1 + 1j * z)
    yy0 = -2 * alpha * np.abs(shear1) ** 2
    yy2 = -alpha * shear1**2 / (1 + 2j * z)
    trace0 = 4 * rate1 * shear1.real + 2 * yy0
    trace2 = 2 * rate1 * shear1 / (1 + 2j * z) + 2 * yy2
    cubic1 = (rate1 * (yy0 + yy2) - alpha * (shear1 * trace0 + shear1.conj() * trace2)) / (1 + 1j * z)
    cubic3 = (rate1 * yy2 - alpha * shear1 * trace2) / (1 + 3j * z)
    return Sweep(omega, g33=2j * modulus * cubic3, g31=2j * modulus * cubic1, linear=2j * modulus * shear1)


def separable(omega: Floats, linear: Callable[[Floats], Complexes], a: float) -> Sweep:
    """Any material with the linear modulus `linear` and the damping function 1 + aγ²."""
    one, two, three = (linear(n * omega) for n in (1, 2, 3))
    g31 = 0.75 * a * (4 * one.real + 2j * one.imag - two)
    return Sweep(omega, g33=-a / 4 * (3 * one - 3 * two + three), g31=g31, linear=one)


def power_law(omega: Floats, *, n: float = 0.3, stiffness: float = 1.0, a: float = -0.1) -> Sweep:
    """The separable critical gel, G(t) = stiffness · t⁻ⁿ."""
    return separable(omega, lambda w: stiffness * gamma(1 - n) * (1j * w) ** n, a)


def maxwell_spectrum(omega: Floats, *, tau: ArrayLike = 1.0, g: ArrayLike = 1.0, a: float = -1 / 6) -> Sweep:
    """Separable Maxwell modes. With a = −1/6 they are the corotational Maxwell fluid."""
    z, strength = np.outer(omega, np.asarray(tau)), np.atleast_1d(g)
    return Sweep(
        omega, g33=-a / 4 * k33(z) @ strength, g31=-a / 4 * k31(z) @ strength, linear=maxwell(z) @ strength
    )


def sample(name: str) -> Sweep:
    """One of the paper's synthetic cases: 25 frequencies from 0.1 to 10 rad/s."""
    omega = np.logspace(-1, 1, 25)
    gel = power_law(omega)
    exact = gel.moduli["g33"]
    scatter = np.random.default_rng(0).normal(1, 0.05, (2, omega.size))
    cases = {
        "giesekus": giesekus(omega),
        "power_law": gel,
        "power_law_noisy": Sweep(omega, g33=exact.real * scatter[0] + 1j * exact.imag * scatter[1]),
        "power_law_halved": Sweep(omega, g33=exact.real / 2 + 1j * exact.imag),
    }
    if name not in cases:
        raise SmelError(f"There is no sample named {name!r}. Choose one of: {', '.join(cases)}.")
    return replace(cases[name], name=f"{name} (synthetic)")

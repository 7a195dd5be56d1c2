"""Synthetic isotherms from closed forms, which owe nothing to the package's own kernels."""

import numpy as np

from napari_smel import Sweep

from helpers import noisy

WINDOW = np.logspace(-1, 2, 16)
TEMPERATURES = np.arange(0.0, 91, 15)
NAMES = tuple(f"{temperature:g} C" for temperature in TEMPERATURES)


def wlf(temperature=TEMPERATURES, reference=45):
    """log₁₀ aT, with C1 = 6 and C2 = 150 K at 45 °C."""
    rise, to_reference = np.asarray(temperature) - 45.0, reference - 45
    return -6 * rise / (150 + rise) + 6 * to_reference / (150 + to_reference)


def melt(omega):
    """A fractional Maxwell liquid."""
    return 1e4 * (1j * omega) ** 0.9 / (1 + (1j * omega) ** 0.65)


def isotherms(
    modulus=melt, temperatures=TEMPERATURES, *, log_a=None, b=1, omega=WINDOW, noise=0.01, g33=None
):
    log_a = wlf(temperatures) if log_a is None else log_a
    factors = np.broadcast_to(b, len(temperatures))
    return [
        Sweep(
            omega,
            linear=noisy(factor * modulus(omega * 10**shift), noise, seed),
            g33=g33 and noisy(factor * g33(omega * 10**shift), noise, 100 + seed),
            temperature=temperature,
            name=f"{temperature:g} C",
        )
        for seed, (temperature, shift, factor) in enumerate(zip(temperatures, log_a, factors, strict=True))
    ]

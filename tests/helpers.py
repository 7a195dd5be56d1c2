"""Synthetic data that many tests share."""

from pathlib import Path

import numpy as np

from napari_smel.core.models.materials import giesekus

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
OMEGA = np.logspace(-1, 1, 25)
FLUID = giesekus(OMEGA)
HEADER = "omega (rad/s),G33' (Pa),G33'' (Pa)"


def lines(*columns, sep=","):
    """Rows of text. A complex column gives two, and a single value fills its column."""
    parts = [p for c in columns for p in ((c.real, c.imag) if np.iscomplexobj(c) else (c,))]
    count = max(np.size(part) for part in parts)
    return [sep.join(map(str, row)) for row in zip(*(np.broadcast_to(p, count) for p in parts), strict=True)]


ROWS = lines(OMEGA, FLUID.g33)


def noisy(modulus, level, seed=0):
    scatter = np.random.default_rng(seed).normal(0, level, (2, len(modulus)))
    return modulus.real * (1 + scatter[0]) + 1j * modulus.imag * (1 + scatter[1])


def close(actual, expected, rtol=1e-9):
    np.testing.assert_allclose(actual, expected, rtol=rtol)


def said(sweep):
    return " ".join(sweep.notes)


def waveform(omega, amplitude, g1, g3, *, cycles=3, samples=300, phase=0.7):
    """Time, strain and a stress with these harmonics."""
    time = np.linspace(0, cycles * 2 * np.pi / omega, samples)
    turn = np.exp(1j * (omega * time + phase))
    return time, amplitude * turn.imag, amplitude * (g1 * turn + g3 * turn**3).imag


def harmonics(exact, amplitudes=(0.1, 0.2, 0.3, 0.5, 0.8)):
    """Columns of ω, γ₀, G₁* and G₃*, to third order."""
    i, gamma = np.repeat(np.arange(exact.omega.size), len(amplitudes)), np.tile(amplitudes, exact.omega.size)
    return exact.omega[i], gamma, exact.linear[i] + exact.g31[i] * gamma**2, exact.g33[i] * gamma**2

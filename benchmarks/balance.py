"""Constitutive equations at any amplitude, solved by harmonic balance. They share nothing with the package.

The periodic stress of one mode (τ = G = 1) is sought at equally spaced phases, where the time derivative
is a matrix. Newton's method solves for it, and the amplitude is raised in steps.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from napari_smel.core.data.arrays import Complexes, Floats

SAMPLES = 21  # phases in a cycle, which resolve ten harmonics
PHASES = 2 * np.pi * np.arange(SAMPLES) / SAMPLES
DERIVATIVE = np.fft.ifft(
    1j * np.fft.fftfreq(SAMPLES, 1 / SAMPLES)[:, None] * np.fft.fft(np.eye(SAMPLES), axis=0), axis=0
).real


def giesekus(xy, xx, yy, rate, alpha):
    return [
        rate * (1 + yy) - xy - alpha * xy * (xx + yy),
        2 * rate * xy - xx - alpha * (xx**2 + xy**2),
        -yy - alpha * (xy**2 + yy**2),
    ]


def ptt(xy, xx, yy, rate, epsilon):
    loss = 1 + epsilon * (xx + yy)
    return [rate * (1 + yy) - loss * xy, 2 * rate * xy - loss * xx, -loss * yy]


def corotational(xy, xx, yy, rate, _):
    return [rate - xy - rate * (xx - yy) / 2, rate * xy - xx, -rate * xy - yy]


EQUATIONS = {"giesekus": giesekus, "ptt": ptt, "separable": corotational}


def mode_harmonics(model: str, value: float, z: Floats, amplitude: Floats) -> tuple[Complexes, Complexes]:
    """G1* and G3* of one mode, at each ωτ and strain amplitude."""
    state = np.zeros((3, z.size, SAMPLES))
    derivative = z[:, None, None] * np.kron(np.eye(3), DERIVATIVE)
    for share, steps in ((0.3, 2), (0.6, 2), (1, 5)):
        rate = (share * amplitude * z)[:, None] * np.cos(PHASES)
        for _ in range(steps):
            slope = np.array(EQUATIONS[model](*state, rate, value))
            jacobian = derivative.copy()
            for j, nudge in enumerate(1e-20j * np.eye(3)):  # a complex step gives an exact derivative
                column = np.imag(EQUATIONS[model](*(state + nudge[:, None, None]), rate, value)) / 1e-20
                for i in range(3):
                    jacobian[:, i * SAMPLES + np.arange(SAMPLES), j * SAMPLES + np.arange(SAMPLES)] -= column[
                        i
                    ]
            residual = np.hstack(z[:, None] * (state @ DERIVATIVE.T) - slope)
            state = state - np.array(np.hsplit(np.linalg.solve(jacobian, residual[..., None])[..., 0], 3))
    first, third = (2j * np.mean(state[0] * np.exp(-1j * n * PHASES), axis=1) / amplitude for n in (1, 3))
    return first, third


@dataclass(frozen=True)
class Fluid:
    """Modes of strength `g` at the times `tau`, all of one `model` with its one number, `value`."""

    model: str
    value: float
    tau: Floats
    g: Floats

    def linear(self, omega: Floats) -> Complexes:
        s = 1j * np.outer(omega, self.tau)
        return s / (1 + s) @ self.g

    def harmonics(self, omega: Floats, amplitude: Floats) -> tuple[Complexes, Complexes]:
        """G1* and G3*."""
        modes = [mode_harmonics(self.model, self.value, omega * tau, amplitude) for tau in self.tau]
        first, third = np.tensordot(self.g, modes, 1)
        return first, third

    def g33(self, omega: Floats) -> Complexes:
        """The limit of G3*/γ₀², from an amplitude at which the next order is under 10⁻⁴ of it."""
        amplitude = 0.003 * np.hypot(1, 1 / (omega * self.tau.max()))
        return self.harmonics(omega, amplitude)[1] / amplitude**2


def random_fluid(rng: Generator) -> Fluid:
    """A Giesekus, Phan-Thien-Tanner or corotational fluid with 1 to 3 modes."""
    model = str(rng.choice(list(EQUATIONS)))
    value = {"giesekus": rng.uniform(0.1, 0.5), "ptt": rng.uniform(0.05, 0.5), "separable": -1 / 6}[model]
    tau = 10 ** rng.uniform(-0.3, 0.5) * 10 ** -np.cumsum([0, *rng.uniform(0.5, 1, rng.integers(3))])
    return Fluid(model, value, tau, 10 ** rng.uniform(1, 3) * tau ** -rng.uniform(0, 0.6))

"""Constitutive equations integrated in time: a reference that shares nothing with the package."""

import numpy as np
from scipy.integrate import solve_ivp


def giesekus(state, rate, alpha=0.2):
    xy, xx, yy = state
    return [
        rate * (1 + yy) - xy - alpha * xy * (xx + yy),
        2 * rate * xy - xx - alpha * (xx**2 + xy**2),
        -yy - alpha * (xy**2 + yy**2),
    ]


def corotational(state, rate):
    xy, xx, yy = state
    return [rate - xy - rate * (xx - yy) / 2, rate * xy - xx, -rate * xy - yy]


def stress(model, omega, amplitude, time, phase=0.0):
    """The shear stress of a fluid with τ = G = 1, at rest until the strain starts at t = 0."""

    def slope(t, state):
        return model(state, amplitude * omega * np.cos(omega * t + phase))

    done = solve_ivp(slope, (0, time[-1]), [0, 0, 0], t_eval=time, method="DOP853", rtol=1e-10, atol=1e-13)
    return done.y[0]


def steady_harmonics(model, omega, amplitude):
    """G₁* and G₃* by Fourier sums over one late cycle."""
    period = 2 * np.pi / omega
    time = period * (np.ceil(25 / period) + np.arange(128) / 128)
    signal = stress(model, omega, amplitude, time)
    return [2j * np.mean(signal * np.exp(-1j * n * omega * time)) / amplitude for n in (1, 3)]


def experiment(model, exact, *, cycles=8.3, samples=1000, top=0.01, seed=0):
    """Noise-free (time, strain, stress) from rest: 7 amplitudes over a decade, up to I₃/I₁ ≈ top."""
    rng = np.random.default_rng(seed)
    for omega, q0 in zip(exact.omega, np.abs(exact.g33 / exact.linear), strict=True):
        for amplitude in np.sqrt(top / q0) * np.logspace(-1, 0, 7):
            time = (np.arange(samples) + rng.uniform(0, 0.6, samples)) * cycles * 2 * np.pi / omega / samples
            phase = rng.uniform(0, 2 * np.pi)
            yield time, amplitude * np.sin(omega * time + phase), stress(model, omega, amplitude, time, phase)

"""Constitutive equations integrated in time: a reference that shares nothing with the package."""

import numpy as np
from scipy.integrate import solve_ivp

PRECISE = {"method": "DOP853", "rtol": 1e-10, "atol": 1e-13}


def giesekus(state, rate, alpha=0.2):
    xy, xx, yy = state
    return [
        rate * (1 + yy) - xy - alpha * xy * (xx + yy),
        2 * rate * xy - xx - alpha * (xx**2 + xy**2),
        -yy - alpha * (xy**2 + yy**2),
    ]


def ptt(state, rate, epsilon=0.25):
    xy, xx, yy = state
    loss = 1 + epsilon * (xx + yy)
    return [rate * (1 + yy) - loss * xy, 2 * rate * xy - loss * xx, -loss * yy]


def corotational(state, rate):
    xy, xx, yy = state
    return [rate - xy - rate * (xx - yy) / 2, rate * xy - xx, -rate * xy - yy]


def stress(model, omega, amplitude, time, phase=0.0):
    """The shear stress of a fluid with τ = G = 1, at rest until the strain starts at t = 0."""

    def slope(t, state):
        return model(state, amplitude * omega * np.cos(omega * t + phase))

    done = solve_ivp(slope, (0, time[-1]), [0, 0, 0], t_eval=time, **PRECISE)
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


def distorted(model, omega, amplitude, third, time):
    """Strain and stress from rest, where the strain has a complex third harmonic of its own."""

    def rate(t):
        return amplitude * omega * (np.exp(1j * omega * t) + 3 * third * np.exp(3j * omega * t)).real

    done = solve_ivp(lambda t, state: model(state, rate(t)), (0, time[-1]), [0, 0, 0], t_eval=time, **PRECISE)
    return amplitude * (np.exp(1j * omega * time) + third * np.exp(3j * omega * time)).imag, done.y[0]


def stress_controlled(model, omega, amplitude, time):
    """Strain and stress from rest, where the stress is a pure sine. Both models are linear in the rate."""

    def slope(t, state):
        at_rest, sheared = model(state[:3], 0)[0], model(state[:3], 1)[0]
        rate = (amplitude * omega * np.cos(omega * t) - at_rest) / (sheared - at_rest)
        return [*model(state[:3], rate), rate]

    done = solve_ivp(slope, (0, time[-1]), [0, 0, 0, 0], t_eval=time, **PRECISE)
    return done.y[3], done.y[0]


def sliders(strain, limits):
    """The stress of springs in series with friction sliders (Iwan), for rows of strain. It is hysteretic."""
    stretch, total = np.zeros((len(strain), limits.size)), np.zeros_like(strain)
    for i, step in enumerate(np.diff(strain, prepend=0).T):
        stretch = np.clip(stretch + step[:, None], -limits, limits)
        total[:, i] = stretch.mean(axis=1)
    return total


def elastoplastic(strain, limit, steps_to_relax):
    """The stress of a spring that flows like a Bingham fluid beyond a yield strain, for rows of strain."""
    stretch, total = np.zeros(len(strain)), np.zeros_like(strain)
    for i, step in enumerate(np.diff(strain, prepend=0).T):
        stretch = stretch + step
        stretch -= (stretch - np.clip(stretch, -limit, limit)) * -np.expm1(-1 / steps_to_relax)
        total[:, i] = stretch
    return total

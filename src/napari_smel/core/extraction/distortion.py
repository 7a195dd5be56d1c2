"""The strain's own third harmonic, and the stress that it causes.

To leading order σ₃* = G33* γ₀³ + G*(3ω) γ₃*. Under stress control σ₃* is zero, and the same holds.
Beyond the linear range the sample no longer answers γ₃* with its linear modulus, so nothing is subtracted.
"""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.extraction.amplitudes import Amplitudes
from napari_smel.core.extraction.linear import Estimate
from napari_smel.core.extraction.waveform import ABOVE_NOISE, Run
from napari_smel.core.extraction.window import before_softening

ROUNDING = 0.02  # in ln ω: this far beyond its ends, a sweep still counts as measured
NEIGHBOURS = 24  # the points of a sweep from which G* is interpolated
SMOOTH_OVER = np.pi  # in ln ω: no relaxation changes ln G* more quickly
BENDING = 0.7  # the size of what ln G* does besides following a power law
TREND = 10.0  # the prior size of that power law's offset and exponent: as good as free
NOISES = (0.001, 0.003, 0.01, 0.03, 0.1)  # tried on top of a sweep's standard errors
LEAST_GUESS_ERROR, MOST_GUESS_ERROR = 0.1, 0.5  # of G* beyond the measured frequencies
STRONGLY_NONLINEAR = 0.1  # an I₃/I₁ that is beyond the linear range, even with no smaller run to compare


@dataclass(frozen=True)
class Tripled:
    """G*(3ω) and its uncertainty. Unless `measured`, it is a guess from lower frequencies."""

    value: complex
    error: float
    measured: bool


def at_three_times(
    omega: float, here: Estimate | None, own: Sweep | None, paired: Sweep | None
) -> Tripled | None:
    """Estimate G*(3ω) from the runs' `own` G* or from a `paired` sweep, whichever has the smaller error."""
    found = [_interpolated(own, 3 * omega)]
    if there := _interpolated(paired, 3 * omega):
        # Another loading differs by a factor, which the two measurements at ω show.
        if here and (anchor := _interpolated(paired, omega)):
            value = there.value * abs(here.value / anchor.value)
            relative = np.linalg.norm([one.error / abs(one.value) for one in (there, anchor, here)])
            there = Estimate(value, float(relative * abs(value)))
        found.append(there)
    if best := min(filter(None, found), key=lambda one: one.error, default=None):
        return Tripled(best.value, best.error, measured=True)
    guesses = [_guessed(here.value)] if here else []
    for sweep in (own, paired):
        if beyond := _interpolated(sweep, 3 * omega, reach=np.log(3) + ROUNDING):
            error = max(beyond.error, LEAST_GUESS_ERROR * abs(beyond.value))
            guesses.append(Tripled(beyond.value, error, measured=False))
    return min(guesses, key=lambda one: one.error, default=None)


def corrected(data: Amplitudes, runs: tuple[Run, ...], tripled: Tripled | None) -> Amplitudes:
    """Subtract the linear response to the strain's third harmonic, if any run shows one.

    A run beyond the linear range stays as measured, and the response that it may hold counts as its doubt.
    """
    if not data.distortion.any():
        return data
    tripled = tripled or _guessed(complex(data.g1[0]))
    strain3, noise = np.array([run.strain3 for run in runs]), np.array([run.strain3_error for run in runs])
    g3, error3 = data.g3 - tripled.value * strain3, np.hypot(data.error3, abs(tripled.value) * noise)
    least_third = np.minimum(np.abs(g3), np.abs(data.g3)) - ABOVE_NOISE * np.nan_to_num(error3)
    linear = before_softening(data) & (least_third < STRONGLY_NONLINEAR * np.abs(data.g1))
    softened = np.array([abs(_guessed(complex(g1)).value) for g1 in data.g1])
    return replace(
        data,
        g3=np.where(linear, g3, data.g3),
        error3=np.where(linear, error3, data.error3),
        doubt3=np.where(linear, tripled.error, softened) * strain3,
    )


def _guessed(modulus: complex) -> Tripled:
    """Extrapolate G*(ω) to 3ω by the power law that its phase implies. The error grows with the loss."""
    loss = abs(modulus.imag) / (abs(modulus) or 1)
    value = modulus * 3 ** (2 * np.arcsin(loss) / np.pi)
    return Tripled(
        value, float(np.clip(2 * loss, LEAST_GUESS_ERROR, MOST_GUESS_ERROR) * abs(value)), measured=False
    )


def _interpolated(sweep: Sweep | None, omega: float, reach: float = ROUNDING) -> Estimate | None:
    """Interpolate G* between measured frequencies, or extrapolate it up to `reach` above them in ln ω."""
    if sweep is None or sweep.linear is None:
        return None
    use = np.flatnonzero(sweep.usable("linear") & (sweep.linear != 0))
    place = int(np.searchsorted(use, np.searchsorted(sweep.omega, omega)))
    use = use[max(place - NEIGHBOURS, 0) : place + NEIGHBOURS]
    x = np.log(sweep.omega[use] / omega)
    if not use.size or x[0] > ROUNDING or x[-1] < -reach:
        return None
    nearest = np.argsort(np.abs(x))[:NEIGHBOURS]
    use, x = use[nearest], x[nearest]
    values = sweep.linear[use]
    errors = np.zeros(x.size) if sweep.linear_error is None else np.abs(sweep.linear_error[use] / values)
    logarithm, spread = _smooth_at_zero(x, np.log(values / values[0]), np.nan_to_num(errors) / np.sqrt(2))
    value = values[0] * np.exp(logarithm)
    return Estimate(complex(value), float(spread * abs(value)))


def _smooth_at_zero(x: Floats, y: Complexes, errors: Floats) -> tuple[complex, float]:
    """Predict y at x = 0 by Gaussian-process regression. The error grows with the noise and the gaps."""
    x = np.append(x, 0)
    kernel = TREND**2 * (1 + np.outer(x, x)) + BENDING**2 / (1 + ((x[:, None] - x) / SMOOTH_OVER) ** 2)
    trials = [kernel[:-1, :-1] + np.diag(errors**2 + noise**2) for noise in NOISES]
    covariance = min(
        trials, key=lambda c: (y.conj() @ np.linalg.solve(c, y)).real / 2 + np.linalg.slogdet(c)[1]
    )
    weights = np.linalg.solve(covariance, kernel[-1, :-1])
    return complex(weights @ y), float(np.sqrt(max(kernel[-1, -1] - weights @ kernel[-1, :-1], 0)))

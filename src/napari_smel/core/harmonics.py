"""From one strain and stress waveform to the harmonics of the stress."""

from dataclasses import dataclass

import numpy as np

from napari_smel.core.arrays import Floats
from napari_smel.core.errors import SmelError

ORDERS = (1, 3, 5, 2, 7, 9)  # the first two are wanted; the others would otherwise pass for noise
MIN_SAMPLES = 16
MIN_PER_CYCLE = 8
MIN_CYCLES = 0.75
SEGMENTS = 12  # the places at which a start-up transient may be cut off


@dataclass(frozen=True)
class Run:
    """One frequency and amplitude. Stress is γ₀ Σ (Gₙ′ sin nωt + Gₙ″ cos nωt) for strain γ₀ sin ωt.

    `g1_error` and `g3_error` are standard errors of either part, and NaN where they are unknown.
    `distortion` is the strain's own I₃/I₁, or 0 where that is lost in its noise.
    """

    omega: float
    amplitude: float
    g1: complex
    g3: complex
    g1_error: float = np.nan
    g3_error: float = np.nan
    distortion: float = 0.0
    cycles_dropped: float = 0.0


def reduce_waveform(time: Floats, strain: Floats, stress: Floats, omega: float | None = None) -> Run:
    """Fit a baseline and harmonics by least squares, after any start-up transient.

    The frequency comes from the strain. A stated `omega` is checked against it, and is preferred
    for a single cycle, which pins the frequency down poorly.
    """
    if time.size < MIN_SAMPLES or np.ptp(time) <= 0:
        raise SmelError(f"it has {time.size} samples. Export at least {MIN_SAMPLES}, at rising times")
    t = time - time[0]
    found = _frequency(t, strain)
    cycles = found * t[-1] / (2 * np.pi)
    if omega and abs(found / omega - 1) > 0.05:
        raise SmelError(
            f"the strain oscillates at {found:.4g} rad/s, but {omega:.4g} rad/s is stated. "
            "Check the units of time and frequency"
        )
    if cycles < MIN_CYCLES or t.size < MIN_PER_CYCLE * cycles:
        raise SmelError(
            f"it has {t.size} samples over {cycles:.2g} cycles. "
            f"Export at least one cycle, with {MIN_PER_CYCLE} samples in each"
        )
    used = omega if omega and cycles < 1.5 else found
    orders = [n for n in ORDERS if n <= 3 or (4 * n < t.size / cycles and cycles > 0.95)]
    rows = _design(t, used, orders, degree=min(int(cycles - 0.5), 5) if cycles > 1.9 else 0)
    first, inverse, weights, variance = _steady_fit(rows, np.array([strain, stress]), cycles)

    # Rows hold sin nωt and cos nωt in turn, so their weights are the parts of one complex amplitude.
    (strain1, stress1), (strain3, stress3) = weights[0] + 1j * weights[1], weights[2] + 1j * weights[3]
    spread1, spread3 = (inverse[0, 0] + inverse[1, 1]) / 2, (inverse[2, 2] + inverse[3, 3]) / 2
    amplitude = abs(strain1)
    g1, g3 = stress1 / strain1, stress3 / amplitude * (amplitude / strain1) ** 3
    distorted = abs(strain3) ** 2 > 16 * variance[0] * spread3
    return Run(
        omega or found,
        float(amplitude),
        complex(g1),
        complex(g3),
        float(np.sqrt((variance[1] + abs(g1) ** 2 * variance[0]) * spread1) / amplitude),
        float(np.sqrt(variance[1] * spread3 + 9 * abs(g3) ** 2 * variance[0] * spread1) / amplitude),
        float(abs(strain3) / amplitude) if distorted else 0.0,
        float(cycles * t[first] / t[-1]),
    )


def _frequency(t: Floats, strain: Floats) -> float:
    """The peak of the spectrum, refined by Gauss-Newton steps on a fitted sine."""
    if not np.ptp(strain):
        raise SmelError("the strain is constant. Export an oscillation")
    count = 2 ** int(np.log2(t.size))
    even = np.interp(np.linspace(0, t[-1], count), t, strain)
    even -= even.mean()
    power = np.abs(np.fft.rfft(even, 4 * count))
    peak = int(np.clip(power.argmax(), 2, power.size - 2))
    low, mid, high = power[peak - 1 : peak + 2]
    shift = np.clip((high - low) / (2 * (2 * mid - low - high) or 1), -1, 1)
    omega = 2 * np.pi * (peak + shift) * (count - 1) / (4 * count * t[-1])

    # An instrument takes a while to reach its amplitude, so a long record is judged by its later part.
    start = t.size // 3 if omega * t[-1] > 6 * np.pi else 0
    y, half = strain[start:], (t[-1] - t[start]) / 2
    x = (t[start:] - t[start]) / half - 1
    rows = np.ones((5, y.size))
    for _ in range(20):
        turn = np.exp(1j * omega * half * x)
        rows[1], rows[2] = turn.imag, turn.real
        np.multiply(rows[1:3], x, out=rows[3:])
        gram, moment = rows @ rows.T, rows @ y
        _, a, b = np.linalg.solve(gram[:3, :3] + 1e-9 * np.eye(3), moment[:3])
        model = np.zeros((4, 5))
        model[:3, :3], model[3, 3:] = np.eye(3), np.array([-b, a]) / (np.hypot(a, b) or 1)
        weights = np.linalg.solve(model @ gram @ model.T + 1e-9 * np.eye(4), model @ moment)
        step = np.clip(weights[3] / (np.hypot(a, b) or 1), -0.5, 0.5)
        omega = abs(omega + step / half)
        if abs(step) < 1e-4:
            break
    if y @ y - weights @ model @ moment > 0.2 * y.size * y.var() or omega * t[-1] < 2:
        raise SmelError("the strain is not a sine wave. Export an oscillation at one frequency and amplitude")
    return float(omega)


def _design(t: Floats, omega: float, orders: list[int], degree: int) -> Floats:
    """By row: sin and cos of each order, then a polynomial baseline for offset, drift and slow decay."""
    rows = np.empty((2 * len(orders) + degree + 1, t.size))
    powers = {1: np.exp(1j * omega * t)}
    powers[2] = powers[1] ** 2
    for n in range(3, max(orders) + 1, 2):
        powers[n] = powers[n - 2] * powers[2]
    for i, n in enumerate(orders):
        rows[2 * i], rows[2 * i + 1] = powers[n].imag, powers[n].real
    rows[2 * len(orders) :] = np.polynomial.legendre.legvander(t * (3 / t[-1]) - 2, degree).T
    return rows


def _steady_fit(rows: Floats, signals: Floats, cycles: float) -> tuple[int, Floats, Floats, Floats]:
    """Fit from the earliest sample after which both signals are as steady as at their end.

    Returns that sample, the inverse Gram matrix, and the weights and noise variance of each signal.
    """
    terms, count = rows.shape
    shortest = max(count * max(1.5, cycles / 4) / cycles, 4 * terms)
    starts = np.linspace(count - shortest, 0, SEGMENTS).astype(int) if shortest < count else np.zeros(1, int)
    pieces = [slice(start, stop) for start, stop in zip(starts, [count, *starts], strict=False)]
    both = np.vstack([rows, signals])
    sums = np.cumsum([both[:, piece] @ both[:, piece].T for piece in pieces], axis=0)
    gram, moment = sums[:, :terms, :terms] + 1e-10 * np.eye(terms), sums[:, :terms, terms:]
    weights = np.linalg.solve(gram, moment)
    energy = sums[:, [-2, -1], [-2, -1]]
    misfit = np.maximum(energy - (weights * moment).sum(axis=1), 1e-13 * energy)
    freedom = (count - starts - terms)[:, None]
    variance = misfit / freedom
    # Each further piece has to fit as well as all that follows it, to within chance.
    added = np.maximum(np.diff(freedom, axis=0), 1)
    chance = 1 + 3.5 * np.sqrt(2 / added + 2 / freedom[:-1])
    unsteady = (np.diff(misfit, axis=0) / added > chance * variance[:-1]).any(axis=1)
    # A transient just below the noise is still a bias, so one more piece goes with it.
    best = max(int(unsteady.argmax()) - 1, 0) if unsteady.any() else len(starts) - 1
    return int(starts[best]), np.linalg.inv(gram[best]), weights[best], variance[best]

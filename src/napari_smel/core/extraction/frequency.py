"""Finding the frequency at which a strain oscillates."""

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import SmelError

LONG_RECORD = 3  # cycles
ODD_ORDERS = np.array([1, 3, 5])
POLISHING_STEPS = 2
FEW_SAMPLES = 512  # with fewer, the spectrum is padded more
MOST_STEPS, CONVERGED = 20, 1e-3  # of Newton's method, and the step in rad at which it ends
LEAST_ANGLE = 2  # rad of the oscillation that a record must span
MAX_UNEXPLAINED = 0.2  # of the strain's variance, by a sine


def find_frequency(t: Floats, strain: Floats) -> float:
    """Find the peak of the strain's spectrum, and refine it by Gauss-Newton steps on a fitted sine."""
    return _refined(t, strain, _spectral_peak(t, strain))


def polished(t: Floats, signals: tuple[Floats, Floats], omega: float) -> float:
    """Refine the frequency of a short record, in which harmonics or an offset bias the fit of one sine.

    Each step uses the signal that fixes the frequency better, which is the one that the rheometer controlled.
    """
    for _ in range(POLISHING_STEPS):
        angles = np.outer(omega * t, ODD_ORDERS[2 * np.pi * t.size / (omega * t[-1]) > 4 * ODD_ORDERS])
        design = np.column_stack([np.sin(angles), np.cos(angles), np.ones(t.size)])
        inverse = np.linalg.pinv(design.T @ design)
        steps = []
        for signal in signals:
            weights = inverse @ (design.T @ signal)
            residual, cosine = signal - design @ weights, angles.shape[1]
            change = t * (weights[0] * design[:, cosine] - weights[cosine] * design[:, 0])
            change -= design @ (inverse @ (design.T @ change))
            if (leverage := change @ change) > 0:
                step = change @ residual / leverage
                steps.append((np.sum((residual - step * change) ** 2) / leverage, step))
        omega += min(steps, default=(0, 0))[1]
    return float(omega)


def _spectral_peak(t: Floats, strain: Floats) -> float:
    count, length = 2 ** (t.size.bit_length() - 1), float(t[-1])
    even = np.interp(np.arange(count) * (length / (count - 1)), t, strain)
    pad = 4 if count < FEW_SAMPLES else 2
    power = np.abs(np.fft.rfft(even - even.sum() / count, pad * count))
    peak = min(max(int(power.argmax()), 1), power.size - 2)
    low, mid, high = power[peak - 1 : peak + 2].tolist()
    shift = min(max((high - low) / (2 * (2 * mid - low - high) or 1), -0.5), 0.5)
    return 2 * np.pi * (peak + shift) * (count - 1) / (pad * count * length)


def _refined(t: Floats, strain: Floats, omega: float) -> float:
    length = float(t[-1])
    # An instrument takes a while to reach its amplitude, so a long record is judged by its later part.
    start = t.size // 3 if omega * length > 2 * np.pi * LONG_RECORD else 0
    half = (length - float(t[start])) / 2
    x = (t[start:] - (length - half)) / half
    rows = np.ones((6, x.size))
    rows[5] = strain[start:] - strain[start]
    for _ in range(MOST_STEPS):
        angle = (omega * half * x).astype(np.float32)  # ample here, and ten times quicker
        rows[1], rows[2] = np.sin(angle), np.cos(angle)
        np.multiply(rows[1:3], x, out=rows[3:5])
        step, unexplained = _newton_step((rows @ rows.T).tolist())
        omega = abs(omega + min(max(step, -0.5), 0.5) / half)
        if abs(step) < CONVERGED:
            break
    if not unexplained < MAX_UNEXPLAINED or omega * length < LEAST_ANGLE:
        raise SmelError("the strain is not a sine wave. Export an oscillation at one frequency and amplitude")
    return omega


def _newton_step(gram: list[list[float]]) -> tuple[float, float]:
    """Return a Gauss-Newton step, and the share of the strain's variance that a sine leaves unexplained.

    `gram` holds the inner products of 1, sin, cos, x·sin, x·cos and the strain. The step is the change in the
    slope of the phase against x.

    Eliminating the first three by hand is several times quicker than a solver at this size.
    """
    for i in range(3):
        pivot = gram[i][i] + 1e-9
        for j in range(i + 1, 6):
            factor = gram[i][j] / pivot
            for k in range(j, 6):
                gram[j][k] -= factor * gram[i][k]
        if i == 0:
            variance = gram[5][5]
    b = gram[2][5] / (gram[2][2] + 1e-9)
    a = (gram[1][5] - b * gram[1][2]) / (gram[1][1] + 1e-9)
    slope, curvature = (
        a * gram[4][5] - b * gram[3][5],
        a * a * gram[4][4] - 2 * a * b * gram[3][4] + b * b * gram[3][3],
    )
    return (slope / curvature, gram[5][5] / variance) if curvature > 0 and variance > 0 else (0.0, 1.0)

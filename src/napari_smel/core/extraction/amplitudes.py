"""The runs at one frequency as arrays, with their noise floors and the slope of I₃/I₁."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.extraction.waveform import Run

MIN_AMPLITUDES = 3
MIN_SPAN = 1.5  # the largest amplitude of a window over its smallest
SAME_AMPLITUDE = 1.02  # a ratio
SLOPE_FLOOR = 0.03  # no run counts as more precise than this, or the largest would decide a slope alone
FIRST_RUNS = 5  # the smallest amplitudes, in which a torque floor has to show
MEDIAN_MISS = 1.44  # the median distance of a noisy point from the mean of its neighbours, in standard errors


@dataclass(frozen=True)
class Slope:
    """How I₃/I₁ changes with ln γ₀: `size` is the slope of its logarithm, `phase` that of its angle."""

    size: float = np.nan
    phase: float = np.nan
    error: float = np.nan


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """The runs at one frequency, by rising amplitude. The errors are NaN for a table of harmonics.

    `doubt3` is the part of `g3` that rests on G*(3ω), times the relative uncertainty of that.
    """

    gamma: Floats
    g1: Complexes
    g3: Complexes
    error1: Floats
    error3: Floats
    distortion: Floats
    unsettled: Floats
    steady: Mask
    doubt3: Complexes

    @classmethod
    def of(cls, runs: tuple[Run, ...]) -> Self:
        """Collect runs that are already sorted by amplitude."""
        keys = ("amplitude", "g1", "g3", "g1_error", "g3_error", "distortion", "unsettled")
        gamma, g1, g3, error1, error3, distortion, unsettled = (
            np.array([getattr(run, key) for run in runs]) for key in keys
        )
        steady, no_doubt = np.array([not run.problem for run in runs]), np.zeros(len(runs), dtype=complex)
        return cls(gamma, g1 + 0j, g3 + 0j, error1, error3, distortion, unsettled, steady, no_doubt)

    def without_phase(self) -> Self:
        """Return a copy in which G₃ is replaced by its magnitude."""
        return replace(self, g3=np.abs(self.g3) + 0j)

    def floor1(self) -> Floats:
        """Estimate the noise of G₁ in each run.

        The roughness between runs counts only if G₁ zigzags at the smallest amplitudes, as it does on a
        torque floor. Softening changes G₁ in one direction.
        """
        steps = np.diff(self.g1[:FIRST_RUNS])
        if ((steps[1:] * steps[:-1].conj()).real >= 0).all():
            return np.nan_to_num(self.error1)
        return np.fmax(self.error1, np.minimum.accumulate(roughness(self.gamma, self.g1)))

    def floor3(self) -> Floats:
        """Estimate the noise of G₃: each waveform's own, or the roughness between runs if that is larger."""
        return np.fmax(self.error3, roughness(self.gamma, self.g3))

    def slope(self, among: Mask, noise: Floats) -> Slope:
        """Fit a weighted straight line to ln(G₃/G₁) against ln γ₀, over the runs in `among`."""
        among = among & (self.g3 != 0) & (self.g1 != 0)
        if count_different(self.gamma[among]) < MIN_AMPLITUDES:
            return Slope()
        ratio = self.g3[among] / self.g1[among]
        x, y = np.log(self.gamma[among]), np.log(np.abs(ratio)) + 1j * np.unwrap(np.angle(ratio))
        variance = (noise[among] / np.abs(self.g3[among])) ** 2
        weights = 1 / (variance + SLOPE_FLOOR**2)
        x, y = x - weights @ x / weights.sum(), y - weights @ y / weights.sum()
        lever = weights * x / (weights @ x**2)
        slope = lever @ y
        from_residuals = weights @ (y - slope * x).real ** 2 / (x.size - 2) / (weights @ x**2)
        return Slope(
            float(slope.real), float(slope.imag), float(np.sqrt(max(lever**2 @ variance, from_residuals)))
        )


def count_different(gamma: Floats) -> int:
    """Count the distinct values among sorted amplitudes."""
    count, last = 0, 0.0
    for amplitude in gamma.tolist():
        if amplitude > SAME_AMPLITUDE * last:
            count, last = count + 1, amplitude
    return count


def enough(gamma: Floats) -> bool:
    """Whether sorted amplitudes are numerous enough, and far enough apart, to show a power law."""
    return count_different(gamma) >= MIN_AMPLITUDES and bool(gamma[-1] >= MIN_SPAN * gamma[0])


def roughness(gamma: Floats, values: Complexes) -> Floats:
    """Estimate each value's noise from how far nearby runs lie off a power law through their neighbours."""
    if gamma.size < MIN_AMPLITUDES:
        return np.zeros(gamma.size)
    x, below, above = np.log(gamma), values[:-2], values[2:]
    share = np.divide(x[1:-1] - x[:-2], x[2:] - x[:-2], out=np.full(below.size, 0.5), where=x[2:] > x[:-2])
    expected = below * np.divide(above, below, out=np.ones_like(below), where=below * above != 0) ** share
    size = np.abs(values)
    miss = np.abs(values[1:-1] - expected) / np.maximum(np.maximum(size[1:-1], np.abs(expected)), 1e-300)
    miss = np.concatenate([miss[:1], miss, miss[-1:]])
    nearby = np.clip(np.arange(gamma.size)[:, None] + np.arange(-1, 2), 0, gamma.size - 1)
    return size * np.sort(miss[nearby])[:, 1] / MEDIAN_MISS

"""The points under test."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask, decades

DENSE = 20  # points a decade above which the envelope is averaged in bins
NARROWEST = 2.5  # decades that a sweep is taken to span, in judging whether it is dense


@dataclass(frozen=True, eq=False)
class Points:
    """One modulus by rising frequency. `kind` is "g33" or "linear".

    `error` holds the stated standard errors as a Sweep does, with 0 where none is stated.
    """

    kind: str
    omega: Floats
    modulus: Complexes
    error: Complexes

    def __len__(self) -> int:
        return self.omega.size

    def __getitem__(self, which: Mask | Indices | slice) -> Self:
        return replace(self, omega=self.omega[which], modulus=self.modulus[which], error=self.error[which])

    def repaired(self, modulus: Complexes) -> Self:
        """Other values at the same frequencies, with the same relative errors."""
        trial = replace(self, modulus=modulus)
        return (
            replace(trial, error=self.error * trial.envelope / self.envelope) if self.error.any() else trial
        )

    @cached_property
    def envelope(self) -> Floats:
        """The smoothed |G*|."""
        return envelope_of(self.omega, self.modulus)


def envelope_of(omega: Floats, modulus: Complexes) -> Floats:
    """|G*|, smoothed in the logarithm: a median of three against spikes, then weights 1-2-1."""
    x, measured = np.log(omega), modulus != 0
    y = np.interp(x, x[measured], np.log(np.abs(modulus[measured])))
    y[1:-1] = np.clip(y[1:-1], np.minimum(y[:-2], y[2:]), np.maximum(y[:-2], y[2:]))
    if x.size > DENSE * max(decades(omega), NARROWEST):
        # Left in the envelope, the noise of so many points would add up to evidence of its own.
        _, bins, counts = np.unique(
            ((x - x[0]) * DENSE / 2 / np.log(10) + 0.3).astype(int), return_inverse=True, return_counts=True
        )
        return np.exp(np.interp(x, np.bincount(bins, x) / counts, np.bincount(bins, y) / counts))
    span = x[2:] - x[:-2]
    along = np.divide(x[1:-1] - x[:-2], span, out=np.full(span.size, 0.5), where=span > 0)
    y[1:-1] = (y[1:-1] + (1 - along) * y[:-2] + along * y[2:]) / 2
    return np.exp(y)

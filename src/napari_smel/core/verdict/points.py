"""The points under test, with what the file says of how each was measured."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask
from napari_smel.core.models.causal_fit import envelope_of
from napari_smel.core.models.regression import stack

SAME_FREQUENCY = 0.005  # as a fraction, and at most a tenth of the usual step
SEGMENT = "segment"  # the condition that a master curve has: the number of each point's isotherm
FEWEST_PAIRS = 6  # repeated frequencies that make a second pass


@dataclass(frozen=True, eq=False)
class Points:
    """One modulus by rising frequency. `kind` is "g33" or "linear".

    `error` holds the stated standard errors as a Sweep does, with 0 where none is stated. `conditions`
    holds those of a Sweep's strain, stress, time and raw_phase that are known, with NaN in any gaps.
    """

    kind: str
    omega: Floats
    modulus: Complexes
    error: Complexes
    conditions: dict[str, Floats] = field(default_factory=dict)
    is_ruined_above: bool = False  # whether higher frequencies were measured, and have been cut

    def __len__(self) -> int:
        return self.omega.size

    def __getitem__(self, which: Mask | Indices | slice) -> Self:
        return replace(
            self,
            omega=self.omega[which],
            modulus=self.modulus[which],
            error=self.error[which],
            conditions={key: values[which] for key, values in self.conditions.items()},
        )

    @cached_property
    def envelope(self) -> Floats:
        """The smoothed size of the modulus."""
        return envelope_of(self.omega, self.modulus)

    @cached_property
    def relative(self) -> Complexes:
        """The modulus over its envelope, so that every decade counts alike."""
        return self.modulus / self.envelope

    @cached_property
    def parts(self) -> Floats:
        """The size of each part over the envelope, stacked. A median of three removes spikes."""
        sizes = np.abs(stack(self.relative)).reshape(2, -1)
        before, after = sizes[:, :-2], sizes[:, 2:]
        sizes[:, 1:-1] = np.clip(sizes[:, 1:-1], np.minimum(before, after), np.maximum(before, after))
        return np.minimum(sizes, 1).ravel()

    @cached_property
    def index_by_row(self) -> Indices:
        """The index of the point that each stacked row belongs to."""
        return np.tile(np.arange(len(self)), 2)

    @cached_property
    def repeated(self) -> Mask:
        """The rows that have the frequency of the row before them."""
        steps = np.diff(np.log(self.omega))
        return np.concatenate([[False], steps <= min(SAME_FREQUENCY, steps.mean() / 10)])

    @cached_property
    def has_two_passes(self) -> bool:
        """Whether many frequencies were measured twice, as in a sweep that runs up and down."""
        return bool(min(self.repeated.sum(), (~self.repeated).sum()) >= FEWEST_PAIRS)

    @property
    def is_master_curve(self) -> bool:
        """Whether the points were put together from isotherms, so that no end is the end of a measurement."""
        return SEGMENT in self.conditions

    @cached_property
    def segments(self) -> list[Mask]:
        """The points of each isotherm in a master curve, as far as they can be told apart."""
        numbers = self.conditions.get(SEGMENT, np.zeros(0))
        return [numbers == number for number in np.unique(numbers[np.isfinite(numbers)])]

    def among(self, others: "Points") -> Mask:
        """Return which of these points are also in `others`."""
        if len(others) == len(self):
            return np.ones(len(self), dtype=bool)
        return np.isin(self.omega, others.omega) & np.isin(self.modulus, others.modulus)

    def condition(self, key: str) -> Floats | None:
        """Return a condition at every point, with its gaps interpolated, or None if most are unknown."""
        values = self.conditions.get(key, np.full(len(self), np.nan))
        known = np.isfinite(values)
        if known.sum() <= len(self) / 2:
            return None
        return np.where(
            known, values, np.interp(np.log(self.omega), np.log(self.omega[known]), values[known])
        )

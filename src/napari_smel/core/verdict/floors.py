"""The shapes that a torque limit gives the weak end of G*, each fitted along with the spectrum."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Complexes, Mask
from napari_smel.core.verdict.passivity import PassiveFit
from napari_smel.core.verdict.regression import stack, unstack
from napari_smel.core.verdict.spectrum import non_negative_fit

PRICE = 6.0  # the log prior odds against each shape
ON_FLOOR = 3  # values that must lie on a floor
SAME_VALUE = 0.5  # tolerances by which they may differ
SOFT_LEVELS = (0.5, 0.7, 0.85, 0.95, 1.0)  # of the least value, at which a soft floor is tried


class Floor(NamedTuple):
    """The fitted G* without and with a floor."""

    sound: Complexes
    faulty: Complexes
    price: float = PRICE


def floors(fit: PassiveFit) -> Iterator[Floor]:
    """Each shape that the data could have."""
    yield _friction(fit)
    yield from _under_the_size(fit)
    if (stack(fit.points.modulus) > 0).all():
        yield from _hard(fit)
        yield min(_soft(fit), key=lambda floor: fit.chi2_of(floor.faulty))


def _friction(fit: PassiveFit) -> Floor:
    """A constant torque against the motion adds a constant to G″."""
    columns = np.column_stack([fit.basis.columns, np.full(len(fit.points), 1j)])
    weights = non_negative_fit(stack(columns), stack(fit.points.modulus), fit.deviation)
    return Floor(columns[:, :-1] @ weights[:-1], columns @ weights)


def _hard(fit: PassiveFit) -> Iterator[Floor]:
    """One part, or both, never read less than some value."""
    data = stack(fit.points.modulus)
    is_storage = np.arange(data.size) < len(fit.points)
    for affected in (is_storage, ~is_storage, np.ones_like(is_storage)):
        on_floor = affected & (data < data[affected].min() * (1 + SAME_VALUE * fit.tolerance))
        if on_floor.sum() >= ON_FLOOR and not on_floor.all():
            sound = _below(fit, on_floor)
            faulty = unstack(np.maximum(stack(sound), np.where(affected, data[on_floor].mean(), 0)))
            # Two parts seldom rest on the same value by chance.
            yield Floor(sound, faulty, 0 if on_floor.reshape(2, -1).all(axis=0).sum() > 1 else PRICE)


def _under_the_size(fit: PassiveFit) -> Iterator[Floor]:
    """|G*| never reads less than some value."""
    size = np.abs(fit.points.modulus)
    on_floor = size < size.min() * (1 + SAME_VALUE * fit.tolerance)
    if on_floor.sum() >= ON_FLOOR and not on_floor.all():
        sound = _below(fit, np.tile(on_floor, 2))
        yield Floor(sound, sound * np.maximum(1, size[on_floor].mean() / np.maximum(np.abs(sound), 1e-100)))


def _below(fit: PassiveFit, on_floor: Mask) -> Complexes:
    """The spectrum, where the true values of some rows lie anywhere between zero and what they read."""
    data = stack(fit.points.modulus)
    deviation = np.where(on_floor, np.hypot(data / 2, fit.deviation), fit.deviation)
    return fit.basis.fit(unstack(np.where(on_floor, data / 2, data)), deviation)


def _soft(fit: PassiveFit) -> Iterator[Floor]:
    """A spurious torque adds to each part as noise would, by its square."""
    data = stack(fit.points.modulus)
    for level in data.min() * np.array(SOFT_LEVELS):
        true = np.sqrt(np.maximum(data**2 - level**2, 0))
        magnified = data / np.maximum(true, np.sqrt(data * fit.deviation))
        sound = fit.basis.fit(unstack(true), fit.deviation * magnified)
        yield Floor(sound, unstack(np.hypot(stack(sound), level)))

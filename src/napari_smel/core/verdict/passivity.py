"""The stricter test that G* has to pass: a relaxation spectrum with no negative mode must describe it.

Causality alone lets inertia and a negative loss modulus through, since both are causal.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import log_ndtr

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.verdict.noise import point_noise
from napari_smel.core.verdict.outliers import allowed_outliers
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.regression import stack, unstack
from napari_smel.core.verdict.rivals import HARMLESS
from napari_smel.core.verdict.spectrum import PassiveBasis, Spectrum

# In tolerances: by how much one point, two or three neighbours, and a longer stretch may miss.
SINGLE_MISS, SHORT_MISS, LONG_MISS = 3.0, 1.5, 1.25
SHORT_STRETCH = 3  # points
# In tolerances: by how much a part may miss, over |G*| and over its own size; and what it always may.
WHOLE_MISS, PART_MISS, LEAST_MISS = 4.0, 7.5, 0.6
SIGNIFICANT = 4.4  # standard errors, for a miss to count
FEW_POINTS = 6  # noise is poorly known from few points: with this many, a miss needs twice as much
SCATTERED = 4.0  # over √points: the share by which residuals may exceed the noise by chance
BLUNDER = 4.0  # deviations from what the other points predict
DROWNED = 0.2  # a noise floor of this share of |G*| must show negative values,
# unless it would give none this often: where it is that deep at so many points, and at fewer.
DROWNED_POINTS, WIDE_CHANCE, NARROW_CHANCE = 3, 0.8, 0.3
MOSTLY_NEGATIVE = 0.75  # of the points
SIGN_TEST = 3.2  # standard deviations by which they outnumber the positive ones


@dataclass(frozen=True, eq=False)
class PassiveFit:
    """The best spectrum for some points.

    `scale` is |G*| by stacked row. `noise`, and the part of it that is a `floor`, are over it.
    """

    points: Points
    basis: PassiveBasis
    tolerance: float
    scale: Floats
    noise: Floats
    floor: Floats

    @classmethod
    def of(cls, points: Points, tolerance: float) -> Self:
        """The noise comes from a first fit, and is no less than any standard errors state."""
        basis, stated = PassiveBasis(points.omega), stack(points.error)
        first = basis.fit(
            points.modulus, np.hypot(HARMLESS * tolerance * np.tile(points.envelope, 2), stated)
        )
        scale = np.tile(np.maximum(points.envelope, np.abs(first)), 2)
        residual = stack(points.modulus - first) / scale
        noise, floor = point_noise(points.omega, residual, stack(first) / scale, scale)
        return cls(points, basis, tolerance, scale, np.maximum(noise, stated / scale), floor)

    @cached_property
    def deviation(self) -> Floats:
        """Of each row, in Pa. Precise data show real but harmless departures, so these are added."""
        return np.hypot(self.noise, HARMLESS * self.tolerance) * self.scale

    @cached_property
    def fitted(self) -> Complexes:
        """G* of the spectrum at the points."""
        return self.basis.fit(self.points.modulus, self.deviation)

    @cached_property
    def chi2(self) -> float:
        """Of the spectrum."""
        return self.chi2_of(self.fitted)

    @cached_property
    def departure(self) -> float:
        """Of the data from the spectrum."""
        return self.departure_from(self.fitted)

    @property
    def rms(self) -> float:
        """The same with the noise left in, which a ruined end inflates."""
        return float(np.sqrt(np.mean((stack(self.points.modulus - self.fitted) / self.scale) ** 2)))

    @property
    def misfit(self) -> float:
        """A negative log likelihood, for comparing as many other points."""
        return self.chi2 / 2 + float(np.log(self.deviation / self.scale).sum())

    @cached_property
    def excess(self) -> float:
        """The worst miss of the spectrum, over what noise and the tolerance allow."""
        count, residual = len(self.points), stack(self.points.modulus - self.fitted) / self.scale
        scatter = np.sqrt(self._mean(residual**2) / self._mean(self.noise**2)) / (1 + SCATTERED / count**0.5)
        return max(self._worst_stretch(residual), min(self.departure / self.tolerance, float(scatter)))

    @property
    def drowned(self) -> Mask:
        """The points in a deep noise floor that shows no negative value, as true noise would.

        The instrument then reports sizes alone, and these points are too large.
        """
        deep = self.floor[: len(self.points)] > DROWNED
        if not deep.any() or (stack(self.points.modulus) < 0).any():
            return np.zeros_like(deep)
        chance = np.exp(log_ndtr(stack(self.fitted) / (self.noise * self.scale)).sum())
        return deep & (chance < (WIDE_CHANCE if deep.sum() >= DROWNED_POINTS else NARROW_CHANCE))

    @property
    def negative_parts(self) -> tuple[bool, bool]:
        """Whether G′ and G″ are steadily negative. A small part is still measured, so its sign counts."""
        count, modulus = len(self.points), self.points.modulus
        enough = max(MOSTLY_NEGATIVE * count, (count + SIGN_TEST * count**0.5) / 2)
        return bool(np.sum(modulus.real < 0) > enough), bool(np.sum(modulus.imag < 0) > enough)

    @property
    def violated(self) -> bool:
        """Whether the points cannot be those of a material at rest."""
        return self.excess > 1 or any(self.negative_parts) or bool(self.drowned.any())

    def spectrum(self) -> Spectrum:
        """The modes that were fitted."""
        return self.basis.spectrum(self.points.modulus, self.deviation)

    def chi2_of(self, curve: Complexes) -> float:
        """How badly any curve fits the data."""
        return float(np.sum((stack(self.points.modulus - curve) / self.deviation) ** 2))

    def departure_from(self, curve: Complexes) -> float:
        """The RMS distance of the data from any curve, beyond their noise, over |G*|."""
        residual = stack(self.points.modulus - curve) / self.scale
        return float(np.sqrt(max(2 * self._mean(residual**2 - self.noise**2), 0)))

    def part_misses(self, curve: Complexes, noise: Floats, leeway: float = 1) -> Floats:
        """By point: how far the worse part lies from any curve, over what is allowed.

        A part that is small but smooth is still measured, so it is also held against its own size.
        """
        size = np.minimum(self.scale, np.tile(np.abs(curve), 2))
        harmless = np.clip(PART_MISS * np.abs(stack(curve)), LEAST_MISS * size, WHOLE_MISS * size)
        allowed = np.maximum(leeway * self.tolerance * harmless, SIGNIFICANT * noise * self.scale)
        miss = np.abs(stack(self.points.modulus - curve)) / np.maximum(allowed, 1e-300)
        return miss.reshape(2, -1).max(axis=0)

    @property
    def _weights(self) -> Floats:
        return (self.scale / self.deviation) ** 2

    def _mean(self, values: Floats) -> float:
        return float(values @ self._weights / self._weights.sum())

    def _worst_stretch(self, residual: Floats) -> float:
        """Over stretches of any length and both parts: the mean miss, over what is allowed there."""
        count, weights = len(self.points), self._weights
        terms = np.reshape([weights, weights * residual, (weights * self.noise) ** 2], (3, 2, count))
        sums = np.concatenate([np.zeros((3, 2, 1)), terms.cumsum(axis=2)], axis=2)
        significant, worst, length = SIGNIFICANT * (1 + FEW_POINTS / count), 0.0, 1
        while length <= count:
            total, weighted, variance = np.abs(sums[..., length:] - sums[..., :-length])
            size = SINGLE_MISS if length == 1 else SHORT_MISS if length <= SHORT_STRETCH else LONG_MISS
            allowed = np.maximum(size * self.tolerance * total, significant * np.sqrt(variance))
            worst = max(worst, float(np.max(weighted / np.maximum(allowed, 1e-300))))
            length = max(length + 1, int(1.5 * length))
        return worst


def without_blunders(whole: PassiveFit) -> tuple[Mask, PassiveFit]:
    """The points that are kept, and their fit. Outliers are set aside only where that mends the fit."""
    points, fit = whole.points, whole
    kept = np.ones(len(points), dtype=bool)
    for _ in range(allowed_outliers(len(points))):
        worst = _blunder(fit, kept) if fit.excess > 1 or fit.drowned.any() else None
        if worst is None:
            break
        kept[np.flatnonzero(kept)[worst]] = False
        fit = PassiveFit.of(points[kept], whole.tolerance)
    return (np.ones_like(kept), whole) if fit.violated else (kept, fit)


def _blunder(fit: PassiveFit, kept: Mask) -> int | None:
    """The point without which the others fit best, if it lies far from them."""
    g, count, trials = fit.points.modulus, len(fit.points), []
    miss = np.abs(unstack(stack(g - fit.fitted) / fit.deviation))
    # The fit follows a blunder at an end, so that its neighbours miss instead.
    for suspect in {0, count - 1, *np.argsort(-miss)[:2].tolist()}:
        if not _ruins_an_end(kept, np.flatnonzero(kept)[suspect]):
            out = np.tile(np.arange(count) == suspect, 2)
            residual = stack(g - fit.basis.fit(g, np.where(out, np.inf, fit.deviation))) / fit.deviation
            trials.append((np.sum(residual[~out] ** 2), np.linalg.norm(residual[out]), suspect))
    _, distance, suspect = min(trials, default=(0, 0, 0))
    return suspect if distance > BLUNDER else None


def _ruins_an_end(kept: Mask, index: int) -> bool:
    """Two bad points among the last three are no outliers, but a bad end."""
    gone = ~kept | (np.arange(kept.size) == index)
    return bool(max(gone[:3].sum(), gone[-3:].sum()) > 1)

"""Fitting the known faults of G* along with its spectrum: to see a fault, and to name it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.verdict import causes, faults
from napari_smel.core.verdict.causes import CLOSE_CALL, MOST, SPOILED, Cause, Diagnosis
from napari_smel.core.verdict.faults import Fault
from napari_smel.core.verdict.floors import floors
from napari_smel.core.verdict.outliers import allowed_outliers
from napari_smel.core.verdict.passivity import PassiveFit
from napari_smel.core.verdict.regression import stack
from napari_smel.core.verdict.rivals import EVIDENCE_LIMIT, step_positions
from napari_smel.core.verdict.spectrum import non_negative_fit

# In tolerances: from what size a fault that the residuals do not show is harmful. One that grows toward
# an end must move two points so far; a mild bend at the top is part of many a sound measurement.
HARMFUL = {Diagnosis.INERTIA: 5.0, Diagnosis.DRIFT: 5.0, Diagnosis.LAG: 2.25}
HARMFUL_THROUGHOUT = 1.1
LEAST_LEFT, MOST_LEFT = 0.25, 1.5  # in tolerances: what a cause may always leave unexplained, and never
INERTIA_PRICE = 2.0
NEAR_ZERO = 3.0  # deviations within which a G′ may have been clipped
# The faults that a spectrum can imitate, each with sizes at which it would begin to matter.
SUBTLE = {
    faults.GAIN: (-0.25, 0.25),
    faults.VISCOSITY: (0,),
    faults.LAG: (-0.3,),
    faults.DRIFT: (-0.4, 0.4),
}


@dataclass(frozen=True, eq=False)
class Explanation:
    """A fault at its best size. `sound` is the fitted G* without it, and `faulty` with it."""

    fit: PassiveFit
    cause: Cause
    price: float
    local: bool
    sound: Complexes
    faulty: Complexes

    @property
    def log_odds(self) -> float:
        """Against the spectrum alone."""
        return (self.fit.chi2 - self.fit.chi2_of(self.faulty)) / 2 - self.price

    @property
    def effect(self) -> Floats:
        """How far the fault moves each point, as a fraction of |G*|."""
        return np.abs(self.faulty - self.sound) / np.maximum(np.abs(self.sound), 1e-100)

    @property
    def size(self) -> float:
        """The RMS by which it changes the curve."""
        return causes.change(self.faulty, self.sound, self.fit.scale[: self.sound.size])

    @property
    def is_harmful(self) -> bool:
        """Whether it is large enough to condemn a sweep by itself."""
        if self.cause.diagnosis in HARMFUL:
            return np.sort(self.effect)[-2] > HARMFUL[self.cause.diagnosis] * self.fit.tolerance
        return self.size > HARMFUL_THROUGHOUT * self.fit.tolerance

    @property
    def explains_most(self) -> bool:
        """Whether it is as large as the departure, and leaves little of it."""
        fit, left = self.fit, self.fit.departure_from(self.faulty)
        allowed = np.clip(MOST * fit.departure, LEAST_LEFT * fit.tolerance, MOST_LEFT * fit.tolerance)
        size = self.effect.max() if self.local else self.size
        if self.log_odds <= 0 or left >= allowed or size <= max(MOST * fit.departure, fit.tolerance):
            return False
        return bool(np.sum(fit.part_misses(self.faulty, fit.noise) > 1) <= allowed_outliers(len(fit.points)))


def subtle_fault(fit: PassiveFit, *, only: Fault | None = None) -> Explanation | None:
    """A harmful fault that the spectrum imitates too well for the residuals to show it."""
    enough = fit.chi2 - 2 * EVIDENCE_LIMIT
    if enough < 0:
        return None
    found = [] if only else list(_inertias(fit))
    for fault in [only] if only else SUBTLE:
        if any(fit.chi2_of(_curves(fit, fault, size)[1]) < enough for size in SUBTLE[fault]):
            found.append(_explanation(fit, fault))
    best = max(found, key=lambda one: one.log_odds, default=None)
    if best and best.log_odds > EVIDENCE_LIMIT and best.is_harmful and best.explains_most:
        return best
    return None


def growing_fault(whole: PassiveFit, without_outliers: PassiveFit) -> Explanation | None:
    """A harmful fault that fits all the points better than the spectrum fits those that are no outliers."""
    found = subtle_fault(whole)
    return found if found and whole.chi2_of(found.faulty) < without_outliers.chi2 else None


def explain(fit: PassiveFit) -> Cause | None:
    """The cause, where the likeliest fault explains most of the departure."""
    found = [_explanation(fit, fault) for fault in faults.FAULTS]
    found += [*_inertias(fit), *_floors(fit), *_steps(fit)]
    best, *others = sorted(found, key=lambda one: -one.log_odds)
    if not best.explains_most or (best.local and fit.drowned.any()):
        return _unmistakable(fit)
    cause = replace(best.cause, spared=best.effect < SPOILED * fit.tolerance) if best.local else best.cause
    second = next(one for one in others if one.cause.noun not in ("", cause.noun))
    if second.log_odds > best.log_odds - CLOSE_CALL and second.explains_most:
        return cause.or_else(second.cause)
    return cause


def _unmistakable(fit: PassiveFit) -> Cause | None:
    """What can be said without a repair that mends everything."""
    storage, loss = fit.negative_parts
    if storage or loss:
        one_part = faults.STORAGE_NEGATED if storage else faults.LOSS_NEGATED
        fault = faults.NEGATIVE if storage and loss else one_part
        return Cause(fault.diagnosis, fault.words(fit.points.omega, 0))
    if fit.drowned.any():
        return Cause(None, faults.FLOOR_WORDS, fit.floor[: len(fit.points)] < SPOILED * fit.tolerance)
    return None


def _curves(fit: PassiveFit, fault: Fault, size: float) -> tuple[Complexes, Complexes]:
    """The best G* without and with the fault at this size."""
    columns = fault.apply(fit.points.omega[:, None], fit.basis.columns, size)
    weights = non_negative_fit(stack(columns), stack(fit.points.modulus), fit.deviation)
    return fit.basis.columns @ weights, columns @ weights


def _explanation(fit: PassiveFit, fault: Fault) -> Explanation:
    def misfit(size: float) -> float:
        return fit.chi2_of(_curves(fit, fault, size)[1])

    size = 0.0
    if sizes := fault.sizes:
        best = int(np.argmin([misfit(size) for size in sizes]))
        bounds = sizes[max(best - 1, 0)], sizes[min(best + 1, len(sizes) - 1)]
        size = min(
            minimize_scalar(misfit, bounds=bounds, options={"xatol": 0.005}).x, sizes[best], key=misfit
        )
    cause = Cause(fault.diagnosis, fault.words(fit.points.omega, size))
    return Explanation(fit, cause, fault.price, fault.local, *_curves(fit, fault, size))


def _inertias(fit: PassiveFit) -> Iterator[Explanation]:
    """A term ±Iω² in G′. Some instruments then report |G′|, or zero in place of a negative G′."""
    storage, count = fit.points.modulus.real, len(fit.points)
    for sign in (-1, 1):
        yield _inertia(fit, sign, storage, fit.deviation, np.positive)
    # G′ may have lost its sign from its last deep dip on, or at the last point or two.
    depth = np.abs(storage) / np.maximum.accumulate(np.maximum(np.abs(storage), 1e-100))
    dip = count // 3 + int(depth[count // 3 :].argmin())
    for start in sorted({dip, min(dip + 1, count - 1), count - 2, count - 1}):
        signed = np.where(np.arange(count) >= start, -storage, storage)
        yield _inertia(fit, -1, signed, fit.deviation, np.abs)
    clipped = np.logical_and.accumulate((np.abs(storage) < NEAR_ZERO * fit.deviation[:count])[::-1])[::-1]
    if clipped.any() and not clipped.all():
        deviation = np.where(np.concatenate([clipped, np.zeros_like(clipped)]), np.inf, fit.deviation)
        yield _inertia(fit, -1, storage, deviation, lambda true: np.maximum(true, 0))


def _inertia(
    fit: PassiveFit, sign: int, storage: Floats, deviation: Floats, report: Callable[[Floats], Floats]
) -> Explanation:
    """`storage` is G′ with its sign, and `report` what the instrument makes of that."""
    omega, columns = fit.points.omega, fit.basis.columns
    term, data = sign * (omega / omega[-1]) ** 2, storage + 1j * fit.points.modulus.imag
    weights = non_negative_fit(stack(np.column_stack([columns, term])), stack(data), deviation)
    sound = columns @ weights[:-1]
    faulty = report(sound.real + weights[-1] * term) + 1j * sound.imag
    cause = Cause(Diagnosis.INERTIA, faults.inertia_words(overcorrected=sign > 0))
    return Explanation(fit, cause, INERTIA_PRICE, True, sound, faulty)


def _floors(fit: PassiveFit) -> Iterator[Explanation]:
    for floor in floors(fit):
        yield Explanation(fit, faults.STEADY_FLOOR, floor.price, True, floor.sound, floor.faulty)


def _steps(fit: PassiveFit) -> Iterator[Explanation]:
    """At the two places where the data jump the most against the spectrum."""
    count, cuts = len(fit.points), step_positions(len(fit.points))
    data, fitted = np.log(np.maximum(np.abs([fit.points.modulus, fit.fitted]), 1e-100))
    for cut in cuts[np.argsort(-np.abs(np.diff(data - fitted))[cuts - 1])[:2]]:
        found = _explanation(fit, faults.step(cut))
        yield replace(found, cause=causes.step(found.cause.words, count, cut))

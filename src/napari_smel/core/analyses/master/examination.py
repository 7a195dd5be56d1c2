"""The order of the fits and checks of a series, its verdict, and its shifts at a reference temperature."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from napari_smel.core.analyses.master import checks
from napari_smel.core.analyses.master.checks import KNOWN, Finding, called, degrees
from napari_smel.core.analyses.master.isotherms import SAME_TEMPERATURE, Isotherm
from napari_smel.core.analyses.master.laws import ShiftData
from napari_smel.core.analyses.master.shapes import largest_agreeing
from napari_smel.core.analyses.master.shifts import Superposition, superpose
from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.core.verdict.result import Verdict

LEAST_OVERLAP = 0.1  # decades
LN_10 = np.log(10)


@dataclass(frozen=True, eq=False)
class Examination:
    """`fit` has free shifts, and `shown` has those that were `given` as ln aT, if any were.

    `linked` says which shifts the data fix against a neighbour. `was_shifted` marks isotherms that came as
    the segments of a finished master curve.
    """

    fit: Superposition
    shown: Superposition
    given: Floats | None
    findings: list[Finding]
    linked: Mask
    was_shifted: bool

    @property
    def islands(self) -> np.ndarray:
        """A number for each isotherm, which changes at every gap without overlap."""
        return np.cumsum([0, *(self.fit.overlaps < LEAST_OVERLAP)])

    def conclusion(self, known: Mask) -> tuple[Verdict, str]:
        """Return the verdict and its reason. A series passes only if the data fix every shift."""
        doubt = self._doubt(known)
        if self.findings:
            return Verdict.INCONSISTENT, " ".join([*(one.sentence for one in self.findings), doubt]).strip()
        if doubt:
            return Verdict.INCONCLUSIVE, f"{doubt} Nothing else speaks against superposition."
        isotherms = self.shown.isotherms
        miss = np.concatenate([one.modulus for one in isotherms]) / np.concatenate(self.shown.curves) - 1
        reason = (
            f"One relaxation spectrum describes all {len(isotherms)} isotherms, "
            f"to within {np.sqrt(np.mean(np.abs(miss) ** 2)):.1%} of |G*|."
        )
        return (
            Verdict.CONSISTENT,
            reason if self.given is None else f"The given shifts agree with the data. {reason}",
        )

    def _doubt(self, known: Mask) -> str:
        isotherms = self.fit.isotherms
        if gaps := np.flatnonzero(np.diff(self.islands)).tolist():
            low, high = (degrees(one.temperature) for one in isotherms[gaps[0] : gaps[0] + 2])
            more = f" There are {len(gaps)} such gaps." if len(gaps) > 1 else ""
            return (
                f"The isotherms at {low} and {high} °C do not overlap, so a shift across the gap is only a "
                f"guess.{more} Measure at a temperature in between, or over more frequencies."
            )
        blamed = [one.sweep for finding in self.findings for one in finding.isotherms]
        if unknown := [
            one
            for one, is_known in zip(isotherms, known, strict=True)
            if not is_known and one.sweep not in blamed
        ]:
            return (
                f"The data do not fix the shift of {called(unknown)}, because the curve is too flat or too "
                "straight there. Such a shift is only a guess."
            )
        return ""


def examine(isotherms: list[Isotherm], given: Floats | None, *, fix_b: bool) -> Examination:
    """Fit and check isotherms that are sorted by temperature.

    Those that do not belong are placed last and loosely, so that they do not bend the curve of the others.
    """
    findings = [
        Finding([one], f"By itself, {called([one])} is inconsistent. {one.fault}")
        for one in isotherms
        if one.fault
    ]
    sound = [one for one in isotherms if not one.fault]
    first = superpose(sound if len(sound) > 1 else isotherms, fix_b=fix_b)
    core, of_shape = largest_agreeing(first, fix_b=fix_b)
    findings += of_shape
    if was_shifted := given is None and _lie_in_place(core):
        given = np.zeros(len(isotherms))
    places, linked = [isotherms.index(one) for one in core.isotherms], np.zeros(len(isotherms), dtype=bool)
    links = checks.difference_errors(core.covariance[: len(places), : len(places)]) < KNOWN * LN_10
    links &= core.overlaps >= LEAST_OVERLAP
    linked[places] = np.append(links, False) | np.insert(links, 0, False)
    if not (of_shape and core is first):  # a material that changes has no trend to go by
        findings += [] if fix_b else checks.vertical_findings(core)
        if given is None:
            known = np.flatnonzero(linked[places]).tolist()
            findings += list(checks.rising_shifts(core, known)) or checks.off_the_trend(core, known)
        else:
            findings += checks.wrong_shifts(core, given[places])
    fit = core
    if len(places) < len(isotherms):
        loose = [
            one if one in core.isotherms else replace(one, deviation=10 * one.deviation) for one in isotherms
        ]
        fit = superpose(loose, fix_b=fix_b)
    shown = fit if given is None else superpose(fit.isotherms, fix_b=fix_b, start=given, hold_a=True)
    return Examination(fit, shown, given, findings, linked, was_shifted)


def _lie_in_place(fit: Superposition) -> bool:
    """Whether the windows of frequency move with temperature, and most isotherms need no further shift."""
    steps = np.diff([np.log(one.omega[[0, -1]]).mean() for one in fit.isotherms])
    return bool(steps.sum() < -LN_10 and np.median(np.abs(np.diff(fit.ln_a))) < 0.25 * np.median(-steps))


@dataclass(frozen=True, eq=False)
class Shifts:
    """The shifts of the sorted isotherms, against the `reference` temperature in °C."""

    temperature: Floats
    reference: float
    log_a: Floats
    log_a_error: Floats
    covariance: Floats
    known: Mask
    b: Floats
    b_error: Floats

    @classmethod
    def of(cls, found: Examination, reference: float | None) -> Self:
        """Given shifts stay as they are, unless they plainly refer to another temperature.

        Their errors are those with which the data could test them.
        """
        temperature, linked = np.array([one.temperature for one in found.fit.isotherms]), found.linked
        reference = _own_reference(found, temperature) if reference is None else reference
        count, nearest = temperature.size, int(np.abs(temperature - reference).argmin())
        relative = np.eye(count) - _interpolation(temperature, reference, linked)
        ln_a = relative @ (found.fit.ln_a if found.given is None else found.given)
        if found.given is not None and (found.was_shifted or abs(ln_a - found.given).max() < KNOWN * LN_10):
            ln_a = found.given
        covariance = relative @ found.fit.covariance[:count, :count] @ relative.T / LN_10**2
        error = np.where(
            found.islands == found.islands[nearest], np.sqrt(np.abs(covariance.diagonal())), np.inf
        )
        b = np.exp(relative @ found.shown.ln_b)
        b_variance = np.diag(relative @ found.shown.covariance[count:, count:] @ relative.T)
        known = (linked & (error < 2 * KNOWN)) | (error == 0)
        b_error = np.round(b * np.sqrt(np.abs(b_variance)), 5)
        return cls(temperature, float(reference), ln_a / LN_10, error, covariance, known, b, b_error)

    def for_laws(self, use: Mask) -> ShiftData:
        """Return some of the shifts, ready for the WLF and Arrhenius fits."""
        return ShiftData(
            self.temperature[use], self.log_a[use], self.covariance[np.ix_(use, use)], self.reference
        )


def _own_reference(found: Examination, temperature: Floats) -> float:
    """Return the temperature at which the given aT is 1, or the middle of the linked isotherms."""
    if (given := found.given) is not None and not found.was_shifted:
        crossings = np.flatnonzero((given[:-1] > 0) & (given[1:] < 0))
        nearest = int(np.abs(given).argmin())
        is_blamed = any(found.fit.isotherms[nearest] in one.isotherms for one in found.findings)
        if abs(given[nearest]) < (KNOWN if is_blamed else 0.02) * LN_10 or not crossings.size:
            return float(temperature[nearest])
        around = temperature[crossings[0] : crossings[0] + 2]
        tried = np.round(np.linspace(around[0], around[1], 201), 1)
        return float(min(tried, key=lambda one: abs(_interpolation(temperature, one, found.linked) @ given)))
    largest = found.linked & (found.islands == np.bincount(found.islands, found.linked).argmax())
    candidates = np.flatnonzero(largest if largest.any() else ~largest)
    return float(temperature[candidates[candidates.size // 2]])


def _interpolation(temperature: Floats, reference: float, known: Mask) -> Floats:
    """Return the weights that interpolate the shifts to `reference`, by a cubic in 1/T."""
    weights, distance = np.zeros(temperature.size), np.abs(temperature - reference)
    if distance.min() < 0.05:
        weights[distance.argmin()] = 1
        return weights
    distinct = np.diff(temperature, prepend=-np.inf) > SAME_TEMPERATURE
    usable = distinct & known if known[distance.argmin()] and np.sum(distinct & known) > 1 else distinct
    near = np.flatnonzero(usable)[np.argsort(distance[usable])[:4]]
    x = 1000 / (temperature[near] - ABSOLUTE_ZERO) - 1000 / (reference - ABSOLUTE_ZERO)
    weights[near] = np.linalg.inv(np.vander(x))[-1]
    return weights

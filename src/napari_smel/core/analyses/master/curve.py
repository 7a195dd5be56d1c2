"""`master_curve`: from isotherms to their shifts, the verdict on them, and the shifted sweep."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.analyses.master.checks import called, degrees
from napari_smel.core.analyses.master.examination import LN_10, Examination, Shifts, examine
from napari_smel.core.analyses.master.isotherms import (
    SAME_TEMPERATURE,
    Isotherm,
    check_series,
    find_series,
    with_shared_noise,
)
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.arrays import MAX_DECADES, MAX_POINTS, Complexes, Floats, vector
from napari_smel.core.data.sweep import COLUMN_NAMES, Sweep
from napari_smel.core.errors import SmelError


def master_curve(
    sweeps: Iterable[Sweep],
    *,
    reference: float | None = None,
    log_a: ArrayLike | None = None,
    fix_b: bool = False,
) -> MasterCurve:
    """Superpose isotherms through one relaxation spectrum, and test whether that is valid.

    Parameters
    ----------
    sweeps : iterable of Sweep
        The isotherms of one material, each with its `temperature`. The shifts are fitted to the trusted
        points of G*. G31 and G33 shift along, also from a sweep of their own at the same temperature.
    reference : float, optional
        The temperature of the master curve in °C, anywhere within the measured range. The default is
        that of the middle isotherm.
    log_a : array_like, optional
        Values of log₁₀ aT, one for each sweep, to test and use in place of fitted ones.
    fix_b : bool
        Whether to hold every bT at 1.

    Returns
    -------
    MasterCurve

    Examples
    --------
    >>> from napari_smel import master_curve, read
    >>> master = master_curve(read("examples/isotherms.csv"), reference=25)
    >>> print(master.verdict, f"C1 = {master.wlf.c1:.0f}")
    consistent C1 = 6
    """
    sweeps = list(sweeps) if isinstance(sweeps, Iterable) else [sweeps]
    if not sweeps or not all(isinstance(sweep, Sweep) for sweep in sweeps):
        raise SmelError("master_curve takes a list of sweeps, such as read returns, at several temperatures.")
    check_series(sweeps)
    temperature = np.array([sweep.temperature for sweep in sweeps], dtype=float)
    _check_reference(reference, temperature)
    order = [int(k) for k in np.argsort(temperature, kind="stable") if sweeps[k].linear is not None]
    isotherms = with_shared_noise([Isotherm.of(sweeps[k]) for k in order])
    given = None if log_a is None else _given_shifts(log_a, len(sweeps))[order] * LN_10
    found = examine(isotherms, given, fix_b=fix_b)
    shifts = Shifts.of(found, reference)
    # A sweep of G33 alone moves with the linear sweep at its temperature.
    place = [
        order.index(k) if k in order else int(np.abs(temperature[order] - temperature[k]).argmin())
        for k in range(len(sweeps))
    ]
    is_suspect = np.array([any(one in finding.isotherms for finding in found.findings) for one in isotherms])
    laws = shifts.for_laws(shifts.known & ~is_suspect & (not found.was_shifted))
    verdict, reason = found.conclusion(shifts.known)
    shifted = [
        _shifted(sweep, isotherms[k], 10 ** shifts.log_a[k], shifts.b[k])
        for sweep, k in zip(sweeps, place, strict=True)
    ]
    stated = None if found.was_shifted and reference is None else shifts.reference
    return MasterCurve(
        temperature,
        shifts.reference,
        log_a=shifts.log_a[place],
        log_a_error=shifts.log_a_error[place],
        known=shifts.known[place],
        b=shifts.b[place],
        b_error=shifts.b_error[place],
        verdict=verdict,
        reason=reason,
        suspects=tuple(sweep.name for sweep, k in zip(sweeps, place, strict=True) if is_suspect[k]),
        sweep=_joined(sweeps, shifted, stated, f"The superposition is {verdict}. {reason}"),
        wlf=laws.wlf(),
        arrhenius=laws.arrhenius(),
        shifted=tuple(shifted),
        residuals=tuple(
            _residuals(sweep, isotherms[k], found.shown.curves[k])
            for sweep, k in zip(sweeps, place, strict=True)
        ),
        is_suspect=is_suspect[place],
        notes=tuple(_notes(found, shifts, fix_b=fix_b)),
    )


def _check_reference(reference: object, temperature: Floats) -> None:
    low, high = temperature.min() - SAME_TEMPERATURE, temperature.max() + SAME_TEMPERATURE
    if reference is not None and not (isinstance(reference, Real) and low <= float(reference) <= high):
        raise SmelError(
            f"The reference temperature is {reference!r}. Give one in °C, within the measured range of "
            f"{degrees(temperature.min())} to {degrees(temperature.max())} °C."
        )


def _given_shifts(log_a: ArrayLike, count: int) -> Floats:
    try:
        values = vector(log_a, "log_a", float)
    except SmelError:
        values = np.zeros(0)
    if values.size != count or not (np.abs(values) < MAX_DECADES).all():
        raise SmelError(
            f"log_a needs one finite number for each of the {count} sweeps: log₁₀ aT, in their order."
        )
    return values


def _notes(found: Examination, shifts: Shifts, *, fix_b: bool) -> Iterable[str]:
    if found.was_shifted:
        yield (
            "These isotherms have been shifted already, so they are tested where they lie. The data do not "
            "say to which temperature; give it as the reference."
        )
    elif found.given is not None and abs(moved := shifts.log_a[0] - found.given[0] / LN_10) > 1e-9:
        yield f"All given log aT are changed by {moved:+.3f}, so that aT is 1 at the reference temperature."
    if fix_b and found.findings:
        yield "bT is held at 1, so a change in the level of the moduli counts as a change of shape."
    for one in found.fit.isotherms:
        if count := int(np.sum(one.sweep.usable("linear") & ~one.use)):
            yield f"Points of {called([one])} that are excluded as not trusted: {count}."


def _shifted(sweep: Sweep, isotherm: Isotherm, a: float, b: float) -> Sweep:
    """G31 and G33 shift as G* does. The stress, time and raw phase belong to the measurement alone."""
    changes: dict = {key: values / b for key in COLUMN_NAMES if (values := getattr(sweep, key)) is not None}
    if sweep is isotherm.sweep:
        changes["excluded"] = sweep.excluded | (sweep.usable("linear") & ~isotherm.use)
    return replace(sweep, omega=sweep.omega * a, time=None, raw_phase=None, stress=None, **changes)


def _residuals(sweep: Sweep, isotherm: Isotherm, curve: Complexes) -> Complexes:
    residuals = np.full(sweep.omega.size, complex(np.nan, np.nan))
    if sweep is isotherm.sweep:
        residuals[isotherm.use] = (isotherm.modulus - curve) / (np.abs(curve) + 1e-100)
    return residuals


def _joined(sweeps: Sequence[Sweep], shifted: list[Sweep], reference: float | None, verdict: str) -> Sweep:
    tables = [sweep.columns() for sweep in shifted]
    names = dict.fromkeys(name for table in tables for name in table)
    table = {
        name: np.concatenate([one.get(name, np.full(one["omega"].size, np.nan)) for one in tables])
        for name in names
    }
    if table["omega"].size > MAX_POINTS or np.ptp(np.log10(table["omega"])) > MAX_DECADES:
        raise SmelError(
            f"The master curve would have over {MAX_POINTS:,} points or {MAX_DECADES} decades. Leave out "
            "some isotherms."
        )
    material = next(iter(find_series(sweeps)), "sample")
    temperatures = [one.temperature or 0 for one in sweeps]
    at = "an unknown temperature" if reference is None else f"{degrees(reference)} °C"
    note = (
        f"A master curve of {len(sweeps)} isotherms from {degrees(min(temperatures))} to "
        f"{degrees(max(temperatures))} °C. {verdict}"
    )
    shared = {
        key: text
        for key, text in sweeps[0].labels.items()
        if all(one.labels.get(key) == text for one in sweeps)
    }
    return Sweep.from_columns(
        table,
        excluded=np.concatenate([sweep.excluded for sweep in shifted]),
        name=f"{material}, master curve at {at}",
        temperature=reference,
        labels={**shared, "master curve": at},
        notes=[note],
        unverified=any(sweep.unverified for sweep in sweeps),
        column_doubt=next((sweep.column_doubt for sweep in sweeps if sweep.column_doubt), ""),
    )

"""A sweep with one part computed from the other, marked so that it never gets a verdict."""

import numpy as np

from napari_smel.core.analyses.completion.modulus import TOO_WIDE, Completion, complete
from napari_smel.core.data.arrays import MIN_FREQUENCIES, Floats, Mask, runs
from napari_smel.core.data.sweep import CONDITIONS, Sweep, parts
from napari_smel.core.errors import SmelError
from napari_smel.core.wording import frequencies, short

_BAND = 2  # standard errors
_ONE_SIDED = 0.7  # of the points
_OPEN_TERMS = {
    "storage": "A constant in {computed}, such as the plateau of a gel, leaves no trace in {known}",
    "loss": "A term in ω in {computed}, such as the viscosity of a solvent, leaves no trace in {known}",
}


def completed(sweep: Sweep, known: str | None, measured: Sweep | None = None) -> Sweep:
    """Return the sweep with one part of G33*, or else of G*, computed from the other.

    `known` is "storage" or "loss", or None if the sweep has only one part. `measured` is the same sweep
    at the frequencies that have both parts, and the result is compared with it.
    """
    key = "g33" if sweep.g33 is not None else "linear"
    if sweep.computed or key not in sweep.moduli:
        raise SmelError("it has no measured part of G33* or G*. Give the measurement itself.")
    use, names = sweep.usable(key), dict(zip(("storage", "loss"), parts(key), strict=True))
    values = {"storage": sweep.moduli[key][use].real, "loss": sweep.moduli[key][use].imag}
    if known is None and all(part.any() for part in values.values()):
        raise SmelError(
            f"it has both {' and '.join(names.values())}. "
            "Say which to trust, with --from storage or --from loss."
        )
    known = known or ("storage" if values["storage"].any() else "loss")
    result = complete(sweep.omega[use], kind=key, **{known: values[known]})
    words = {"computed": names[result.computed], "known": names[known]}
    notes = [
        f"Computed: {words['computed']} is not measured, but computed from {words['known']}.",
        _OPEN_TERMS[result.computed].format(**words)
        + ": if the material has one, it may lie outside the errors.",
        *(_against_the_measured(result, measured, words["computed"]) if measured else []),
        *_where_too_wide(result.omega, result.too_wide),
        *sweep.notes,
    ]
    if not use.all():
        notes.append(f"Points that are excluded or have no value are left out: {np.sum(~use)}.")
    moduli: dict = {key: result.modulus, f"{key}_error": result.error}
    conditions: dict = {name: column[use] for name, column in sweep.columns().items() if name in CONDITIONS}
    details: dict = sweep.details() | {"notes": notes, "computed": result.computed}
    details |= {"passed_over": (), "passed_over_cells": ()}
    return Sweep(result.omega, **moduli, **conditions, **details)


def _against_the_measured(result: Completion, measured: Sweep, name: str) -> list[str]:
    """Return a warning if the measured part lies mostly on one side of the band, which noise would not do."""
    _, here, there = np.intersect1d(result.omega, measured.omega, return_indices=True)
    if result.kind not in measured.moduli or here.size < MIN_FREQUENCIES:
        return []
    part = np.real if result.computed == "storage" else np.imag
    miss = part(measured.moduli[result.kind][there] - result.modulus[here]) / part(result.error[here])
    for side, outside in (("above", miss > _BAND), ("below", miss < -_BAND)):
        if outside.mean() > _ONE_SIDED:
            return [
                f"The measured {name} lies {side} the band at {outside.sum()} of {outside.size} frequencies: "
                "either the material has such a term, or one part is wrong. Do not use the computed part."
            ]
    return []


def _where_too_wide(omega: Floats, too_wide: Mask) -> list[str]:
    places = [
        f"from {frequencies(omega[first], omega[last])}"
        if last > first
        else f"at {short(omega[first])} rad/s"
        for first, last in runs(too_wide)
    ]
    sentence = f"The band is too wide to be of use {' and '.join(places)}: two standard errors are over"
    return [f"{sentence} {TOO_WIDE:.0%} of the modulus."] if places else []

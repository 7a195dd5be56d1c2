"""The repairs that a diagnosis suggests, where they only read the columns in another way.

A factor, a phase error or a drift has none: undoing those would make up data.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from napari_smel.core.data.arrays import Complexes
from napari_smel.core.data.sweep import Sweep, parts
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.evidence import evidence_test
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.result import Verdict


@dataclass(frozen=True, eq=False)
class Remedy:
    """The words on a button, and the repaired copy that it gives."""

    label: str
    sweep: Sweep


@lru_cache(maxsize=4)
def remedies(report: Report) -> list[Remedy]:
    """Return the repairs that suit the diagnosis of the report's verdict."""
    sweep, key = report.sweep, "g33" if report.g33 else "linear"
    found = [_as_linear(sweep)] if report.doubtful_columns and list(sweep.moduli) == ["g33"] else []
    match report.evidence.diagnosis:
        case Diagnosis.SIGN:
            found.append(_as_e3(sweep) if report.g33 else _with_positive_parts(sweep))
        case Diagnosis.SWAP:
            note = "{} and {} are exchanged.".format(*parts(key))
            found.append(_changed(sweep, key, "Swap the columns", note, lambda g: 1j * g.conj()))
        case Diagnosis.VISCOSITY:
            found.append(_as_viscosity(sweep, key))
        case Diagnosis.NEGATIVE:
            negated = {name: -values for name, values in sweep.moduli.items()}
            found.append(_remedy(sweep, "Reverse the sign", "every modulus is negated.", **negated))
    if report.g33_in_absolute_phase is not None:
        found.append(_in_absolute_phase(sweep, report.g33_in_absolute_phase))
    return found


def _in_absolute_phase(sweep: Sweep, g33: Complexes) -> Remedy:
    """Turning the phase mixes the two parts, so each gets the root mean square of their errors."""
    note = "3δ₁ is added to the phase of G33."
    if lost := np.count_nonzero(np.isnan(g33) & ~np.isnan(sweep.moduli["g33"])):
        note += f" G33 is left out at {lost} of {g33.size} points, where δ₁ is not known."
    error = None if sweep.g33_error is None else np.abs(sweep.g33_error) * (1 + 1j) / np.sqrt(2)
    return _remedy(sweep, "Read the phase as δ₃ − 3δ₁", note, g33=g33, g33_error=error)


def _as_linear(sweep: Sweep) -> Remedy:
    settled = sweep.described(column_doubt="", notes=[n for n in sweep.notes if n != sweep.column_doubt])
    moved = {"g33": None, "g33_error": None, "linear": sweep.g33, "linear_error": sweep.g33_error}
    return _remedy(settled, "These are G′ and G″", "the columns are read as G′ and G″.", **moved)


def _as_e3(sweep: Sweep) -> Remedy:
    return _changed(sweep, "g33", "Read as [e3]", "G33′ is minus the column.", lambda g: -g.conj())


def _with_positive_parts(sweep: Sweep) -> Remedy:
    if np.nanmedian(sweep.moduli["linear"].real) < 0:
        return _changed(sweep, "linear", "Negate G′", "G′ is negated.", lambda g: -g.conj())
    return _changed(sweep, "linear", "Negate G″", "G″ is negated.", np.conj)


def _as_viscosity(sweep: Sweep, key: str) -> Remedy:
    """In G33, the other column may be [e3] as well."""

    def times_omega(g: Complexes) -> Complexes:
        return g.real + 1j * g.imag * sweep.omega

    note = f"{parts(key)[1]} is ω times the column."
    alone = _changed(sweep, key, "Read as [v3]" if key == "g33" else "Read as η′", note, times_omega)
    use = sweep.usable(key)
    if (
        key == "linear"
        or evidence_test(sweep.omega[use], alone.sweep.moduli[key][use], kind=key).verdict
        != Verdict.INCONSISTENT
    ):
        return alone
    note = f"G33′ is minus its column, and {note}"
    return _changed(sweep, key, "Read as [e3] and [v3]", note, lambda g: -times_omega(g).conj())


def _changed(
    sweep: Sweep, key: str, label: str, note: str, change: Callable[[Complexes], Complexes]
) -> Remedy:
    """Standard errors move with their columns."""
    values = {key: change(sweep.moduli[key])}
    if (error := getattr(sweep, f"{key}_error")) is not None:
        values[f"{key}_error"] = np.abs(change(error).real) + 1j * np.abs(change(error).imag)
    return _remedy(sweep, label, note, **values)


def _remedy(sweep: Sweep, label: str, note: str, **values: Complexes | None) -> Remedy:
    notes = (*sweep.notes, f"A repaired copy of “{sweep.name}”: {note}")
    changes: dict = {"name": f"{sweep.name} (repaired)", "notes": notes, **values}
    return Remedy(label, replace(sweep, **changes))

"""The intrinsic nonlinearity Q₀ = |G33*|/|G*|, which is the limit of I₃/I₁ over γ₀² at small strain."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.analyses.uncertainty import errors_of_parts
from napari_smel.core.data.arrays import Floats
from napari_smel.core.wording import frequencies

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report


def intrinsic_nonlinearity(report: Report) -> Floats | None:
    """Return Q₀ at each point. Where a point has no G* of its own, the causal fit of G* is interpolated."""
    sweep = report.sweep
    if not report.g33 or (report.paired or sweep).linear is None:
        return None
    use, size = sweep.usable("g33"), _own_linear_size(report)
    if fit := report.linear_fit:
        gaps = use & np.isnan(size) & fit.covers(sweep.omega)
        size[gaps] = np.abs(fit(sweep.omega[gaps])[0])
    return np.divide(
        np.abs(sweep.moduli["g33"]), size, out=np.full(size.size, np.nan), where=use & (size > 0)
    )


def error_of_q0(report: Report) -> Floats | None:
    """Return the standard error of Q₀ at each point, from the errors of |G33*| and |G*|."""
    sweep, q0 = report.sweep, report.q0
    if q0 is None or not report.g33:
        return None
    size = _own_linear_size(report)
    error = np.full(size.size, np.nan) if report.paired else _error_of_size(report, "linear")
    if fit := report.linear_fit:
        gaps = np.isnan(size) & np.isfinite(q0)
        mean, band = fit(sweep.omega[gaps])
        size[gaps], error[gaps] = np.abs(mean), band / np.sqrt(2)
    return np.hypot(_error_of_size(report, "g33"), q0 * error) / np.where(size > 0, size, np.nan)


def _error_of_size(report: Report, key: str) -> Floats:
    """The standard error of the magnitude of one of the sweep's own moduli."""
    angle = np.angle(report.sweep.moduli[key])
    error = errors_of_parts(report.sweep, key, getattr(report, key))
    return np.hypot(error.real * np.cos(angle), error.imag * np.sin(angle))


def notes_on_q0(report: Report) -> list[str]:
    """Say at how many frequencies G* was interpolated, and at how many it is not known."""
    if not (fit := report.linear_fit):
        return []
    gaps = report.sweep.usable("g33") & np.isnan(_own_linear_size(report))
    inside, notes = fit.covers(report.sweep.omega), []
    if count := np.sum(gaps & inside):
        notes.append(f"G* is interpolated through its causal fit at {count} frequencies.")
    if count := np.sum(gaps & ~inside):
        notes.append(
            f"Q₀ is left out at {count} frequencies outside the window of G*, which is not extrapolated."
        )
    return notes


def _own_linear_size(report: Report) -> Floats:
    sweep = report.sweep
    return np.full(sweep.omega.size, np.nan) if report.paired else np.abs(sweep.moduli["linear"])


def why_no_q0(report: Report) -> str:
    """Say what Q₀ lacks, with the remedy. The text is empty if Q₀ has a value at some frequency."""
    if not report.g33:
        return "There is no Q₀: it needs G33′ and G33″, beside G′ and G″."
    if report.q0 is None:
        return "There is no Q₀: it needs G′ and G″. Add these columns, or pair a linear sweep with this one."
    if np.isfinite(report.q0).any():
        return ""
    if not report.linear:
        return "There is no Q₀, since G* has too few usable points. Pair another linear sweep with this one."
    if not report.linear.has_sound_fit:
        return (
            "There is no Q₀: G* is inconsistent, so it is not interpolated to the frequencies of G33. "
            "Exclude its bad points, or pair another linear sweep with this one."
        )
    known, wanted = report.linear.fine_grid(), report.g33.fine_grid()
    return (
        f"There is no Q₀: G* is known from {frequencies(known[0], known[-1])}, and no point of G33, from "
        f"{frequencies(wanted[0], wanted[-1])}, lies in that range. Pair a linear sweep that covers it."
    )

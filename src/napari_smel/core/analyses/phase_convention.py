"""A G33 whose phase is given relative to the first harmonic, as δ₃ − 3δ₁ in place of δ₃.

That convention breaks the Kramers-Kronig relation. Adding 3δ₁ from G* undoes it, and has no free parameter.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.evidence import evidence_test
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.result import EvidenceResult, Verdict

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

DISTINCT = np.radians(45)  # if 3δ₁ varies by less over the sweep, other faults can look the same
MORE_NOISE = 1.5  # a repair that raises the scatter by more than this factor has only hidden the fault
CONVENTION = "given relative to the first harmonic, as δ₃ − 3δ₁"
REMEDY = "Add three times the phase angle δ₁ of G* to it, or export the absolute phase δ₃."


def in_absolute_phase(report: Report) -> Complexes | None:
    """Return G33* exp(3iδ₁), if that makes an inconsistent G33* consistent. It is NaN without a δ₁."""
    sweep, g33 = report.sweep, report.g33
    if not g33 or g33.verdict != Verdict.INCONSISTENT or g33.log_evidence <= 0:
        return None
    if g33.diagnosis == Diagnosis.AMPLITUDE:  # the amplitudes prove that cause, whatever else would fit
        return None
    turned = sweep.moduli["g33"] * np.exp(3j * _first_phase(report))
    use = sweep.usable("g33") & ~np.isnan(turned)
    if not use.any():
        return None

    def test(modulus: Complexes) -> EvidenceResult:
        return evidence_test(sweep.omega[use], modulus[use], kind="g33", tolerance=report.settings.tolerance)

    try:
        after = test(turned)
        if after.verdict != Verdict.CONSISTENT or after.is_weak:
            return None
        # Where G* covers only some of the points, the fault has to show in those.
        before = g33 if use.sum() == sweep.usable("g33").sum() else test(sweep.moduli["g33"])
    except SmelError:  # G* covers too few frequencies for a test
        return None
    is_repaired = before.verdict == Verdict.INCONSISTENT and after.noise < MORE_NOISE * before.noise
    return turned if is_repaired else None


def with_cause_named(report: Report) -> EvidenceResult | None:
    """Return the test of G33*, with the convention as its cause if adding 3δ₁ repairs it."""
    g33 = report.g33
    if not g33 or report.g33_in_absolute_phase is None:
        return g33
    phase = 3 * _first_phase(report)[report.sweep.usable("g33")]
    if g33.diagnosis and np.nanmax(phase) - np.nanmin(phase) < DISTINCT:
        reason = f"{g33.reason} It fits as well that the phase of G33 is {CONVENTION}. If so: {REMEDY}"
        return replace(g33, reason=reason, trusted=None)
    reason = (
        f"The phase of G33 seems to be {CONVENTION}: G33′ and G33″ break Kramers-Kronig as they stand, "
        f"and agree with it once 3δ₁ is added. {REMEDY}"
    )
    return replace(g33, reason=reason, diagnosis=Diagnosis.PHASE, trusted=None, outliers=())


def _first_phase(report: Report) -> Floats:
    """Return δ₁ at each point: that of the same run if there is one, or else that of the fit of G*."""
    sweep = report.sweep
    phase = np.full(sweep.omega.size, np.nan)
    if sweep.linear is not None:
        phase[:] = np.angle(sweep.linear)
    if fit := report.linear_fit:
        gaps = np.isnan(phase) & fit.covers(sweep.omega)
        phase[gaps] = np.angle(fit(sweep.omega[gaps])[0])
    return phase

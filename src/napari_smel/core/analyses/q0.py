"""Why a report has no Q₀."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.wording import frequencies

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report


def why_no_q0(report: Report) -> str:
    """What is lacking, and the remedy; empty if Q₀ has a value at some frequency."""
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

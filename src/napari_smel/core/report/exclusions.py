"""Which points to exclude, and the reason that each excluded point keeps."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.data.arrays import Mask
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.wording import frequencies, short

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report
    from napari_smel.core.verdict.result import EvidenceResult

BY_HAND = "by hand"
OUTLIER = "outlier"
OUT_OF_RANGE = "outside the chosen range"
UNTRUSTED = "outside the trusted range"
UNKNOWN = "no reason recorded"


def untrusted(report: Report) -> Mask:
    """Return the points in use that lie outside the trusted range."""
    return report.evidence.untrusted(report.sweep.omega) & ~report.sweep.excluded


def untrusted_reason(report: Report) -> str:
    """Return the reason for excluding the `untrusted` points, with the likely cause if one is known."""
    return why_untrusted(report.evidence)


def why_untrusted(result: EvidenceResult) -> str:
    """Return the same for the test of any one modulus."""
    return f"{UNTRUSTED} ({result.diagnosis})" if result.diagnosis else UNTRUSTED


def outliers(report: Report) -> Mask:
    """Return the points in use that a test of the sweep's own moduli has found to be outliers."""
    sweep = report.sweep
    results = {"g33": report.g33, "linear": None if report.paired else report.linear}
    found = [result.outlying(sweep.omega, sweep.moduli[key]) for key, result in results.items() if result]
    return np.any(found, axis=0) & ~sweep.excluded


def with_excluded(sweep: Sweep, points: Mask, reason: str) -> Sweep:
    """Exclude more points. One that is excluded already keeps its first reason."""
    new = points & ~sweep.excluded
    if not new.any():
        return sweep
    before = sweep.excluded_for or ("",) * new.size
    reasons = [reason if is_new else old for is_new, old in zip(new, before, strict=True)]
    return replace(sweep, excluded=sweep.excluded | new, excluded_for=reasons)


def reasons_of(sweep: Sweep) -> list[str]:
    """Return the reason for which each point is excluded. It is empty for a point in use."""
    known = sweep.excluded_for or ("",) * sweep.omega.size
    return [
        (reason or UNKNOWN) if is_out else "" for reason, is_out in zip(known, sweep.excluded, strict=True)
    ]


def exclusions_in_words(sweep: Sweep) -> list[str]:
    """Return a phrase for each reason, such as "6 points from 40 to 100 rad/s: outside the chosen range"."""
    reasons = np.array(reasons_of(sweep))
    return [
        f"{_points_in_words(sweep, reasons == reason)}: {reason}"
        for reason in dict.fromkeys(reasons[sweep.excluded].tolist())
    ]


def _points_in_words(sweep: Sweep, points: Mask) -> str:
    """Name each unbroken stretch of the points by its frequencies."""
    indices = np.flatnonzero(points)
    places = []
    for stretch in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1):
        low, high = sweep.omega[stretch[[0, -1]]]
        places.append(f"at {short(low)} rad/s" if low == high else f"from {frequencies(low, high)}")
    return f"{indices.size} point{'s' if indices.size > 1 else ''} {' and '.join(places)}"

"""A report as the plain values of its JSON. Keys may be added, but none may change."""

from __future__ import annotations

from dataclasses import asdict, is_dataclass
from functools import cache
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from napari_smel.core.data.sweep import COLUMN_NAMES, SYMBOLS, Sweep
from napari_smel.core.report.analyses import ANALYSES, ON_DEMAND, AnalysisRow
from napari_smel.core.verdict.result import EvidenceResult

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

FORMAT = 1
_EVIDENCE_KEYS = (
    "verdict",
    "reason",
    "log_evidence",
    "departure",
    "noise",
    "outliers",
    "diagnosis",
    "trusted",
    "detectable",
)


def as_record(report: Report) -> dict[str, Any]:
    """Return the report in built-in types alone, with None for NaN and for what does not apply."""
    sweep = report.sweep
    record = {
        "format": FORMAT,
        "source": sweep.source,
        "name": sweep.name,
        "versions": _versions(),
        "settings": report.settings,
        "verdict": report.verdict,
        "reason": report.reason,
        "notes": report.notes,
        **_points(sweep),
        "g33": report.g33 and {"smel": report.smel, "evidence": _evidence(report.g33)},
        "linear": report.linear and {"evidence": _evidence(report.linear)},
        **{row.key or row.attribute: _analysis(row, report) for row in ANALYSES if row.in_json},
        "paired": report.paired and sweep_record(report.paired),
        "spectrum": report.spectrum,
        "doubtful_columns": report.doubtful_columns,
        **_details(sweep),
        "g33_bias": report.g33_bias,
        **{row.attribute: _analysis(row, report) for row in ON_DEMAND},
    }
    return _plain(record)


def sweep_record(sweep: Sweep) -> dict[str, Any]:
    """Return a whole sweep in built-in types alone, under the same keys as in a report."""
    return _plain({**_details(sweep), **_points(sweep)})


def _points(sweep: Sweep) -> dict[str, Any]:
    always = ["omega", *(name for key in SYMBOLS for name in COLUMN_NAMES[key])]
    return {
        "data": dict.fromkeys(always) | sweep.columns(),
        "excluded": np.flatnonzero(sweep.excluded),
        "excluded_for": sweep.excluded_for,
    }


def _details(sweep: Sweep) -> dict[str, Any]:
    """A report's `notes` include those of its analyses, so the sweep's own have another key."""
    details = sweep.details()
    details["sweep_notes"] = details.pop("notes")
    return details


def _evidence(result: EvidenceResult) -> dict[str, Any]:
    return {key: getattr(result, key) for key in _EVIDENCE_KEYS}


def _analysis(row: AnalysisRow, report: Report) -> Any:
    return row.record(report) if row.record and row.applies(report) else getattr(report, row.attribute)


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("napari-smel", "numpy", "scipy", "scikit-learn")}


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return None
    return str(value) if isinstance(value, str) else value

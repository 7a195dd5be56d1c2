"""An extraction within a saved study: its runs with their waveforms, and the user's choices.

The regimes are found again on opening.
"""

import math
from dataclasses import fields
from typing import Any

import numpy as np

from napari_smel.core.analyses.amplitude import reference_of
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import Run, Waveform
from napari_smel.core.report.record import sweep_record
from napari_smel.io.saved.packing import packed, unpacked
from napari_smel.io.saved.report import sweep_from

_DETAILS = ("name", "source", "assume_maos", "temperature")
_ARRAYS = ("time", "strain", "stress", "weights")  # of a waveform


def extraction_record(extraction: Extraction) -> dict[str, Any]:
    """Return an extraction in types that JSON can hold."""
    return {
        **{key: getattr(extraction, key) for key in _DETAILS},
        "notes": extraction.notes,
        "labels": dict(extraction.labels),
        "linear": extraction.linear and sweep_record(extraction.linear),
        "checked": extraction.reference is not None,
        "windows": [
            [regime.omega, *regime.window]
            for regime in extraction.regimes
            if regime.by_hand and regime.window
        ],
        "runs": [_run_record(run) for regime in extraction.regimes for run in regime.runs],
    }


def extraction_from(record: dict[str, Any]) -> Extraction:
    """Extract the saved runs again, with the same options and the same windows set by hand."""
    linear = None if record["linear"] is None else sweep_from(record["linear"])
    extraction = Extraction.of(
        [_run(one) for one in record["runs"]],
        **{key: record[key] for key in _DETAILS},
        notes=tuple(record["notes"]),
        labels=dict(record["labels"]),
        linear=linear,
        reference=reference_of(linear) if record["checked"] else None,
    )
    frequencies = np.array([regime.omega for regime in extraction.regimes])
    for omega, low, high in record["windows"]:
        extraction = extraction.with_window(int(np.argmin(np.abs(frequencies - omega))), (low, high))
    return extraction


def _run_record(run: Run) -> dict[str, Any]:
    """A complex number becomes its two parts."""
    record: dict[str, Any] = {}
    for field in fields(run):
        value = getattr(run, field.name)
        if field.type is complex:
            value = [_strict(value.real), _strict(value.imag)]
        record[field.name] = _strict(value) if field.type is float else value
    if waveform := run.waveform:
        plain = {key: getattr(waveform, key) for key in ("start", "omega", "orders", "degree")}
        record["waveform"] = plain | {key: packed(getattr(waveform, key)) for key in _ARRAYS}
    return record


def _run(record: dict[str, Any]) -> Run:
    values: dict[str, Any] = {}
    for field in (field for field in fields(Run) if field.name in record):
        value = record[field.name]
        if field.type is complex:
            value = complex(*map(float, value))
        values[field.name] = float(value) if field.type is float else value
    if waveform := record["waveform"]:
        arrays = {key: unpacked(waveform[key]) for key in _ARRAYS}
        values["waveform"] = Waveform(**waveform | arrays | {"orders": tuple(waveform["orders"])})
    return Run(**values)


def _strict(number: float) -> float | str:
    """JSON has no "nan" and "inf", so these are written as text."""
    return float(number) if math.isfinite(number) else str(float(number))

"""The exports of a master curve: its table of shifts and its Prony series as CSV, and its JSON record."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from napari_smel.core.analyses.master.prony import Prony
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.io.saved.files import as_text, first_line, table_text

_SHIFT_HEADINGS = (
    "name",
    "temperature (C)",
    "log10 aT",
    "log10 aT error",
    "bT",
    "bT error",
    "known",
    "suspect",
    "reference (C)",
    "superposition",
)
_PRONY_HEADINGS = (
    "tau (s)",
    "g (Pa)",
    "relative g (1)",
    "plateau (Pa)",
    "RMS misfit (1)",
    "reference (C)",
    "superposition",
)


def shifts_csv(master: MasterCurve) -> str:
    """Tabulate the shifts from cold to warm. An error that the data do not bound is an empty cell."""
    rows = [
        (
            as_text(row["name"]),
            *(row[key] for key in ("temperature", "log_a", "log_a_error", "b", "b_error")),
            *("yes" if row[key] else "no" for key in ("known", "suspect")),
            master.reference,
            master.verdict,
        )
        for row in sorted(_shift_rows(master), key=lambda row: row["temperature"])
    ]
    return table_text([_SHIFT_HEADINGS, *rows])


def prony_csv(master: MasterCurve, modes: int | None = None) -> str:
    """Fit and tabulate a Prony series with this many modes, or with one a decade."""
    return prony_text(master, master.prony(modes))


def prony_text(master: MasterCurve, series: Prony) -> str:
    """Tabulate a Prony series. Every row repeats the plateau and the misfit, so no cell is empty.

    The relative strengths are shares of the instantaneous modulus, as finite-element programs take them.
    """
    shares = series.g / (series.plateau + series.g.sum())
    rest = (series.plateau, series.misfit, master.reference, master.verdict)
    rows = [(*mode, *rest) for mode in zip(series.tau, series.g, shares, strict=True)]
    return table_text([_PRONY_HEADINGS, *rows])


def is_shift_table(path: Path) -> bool:
    """Whether a file holds a table that `shifts_csv` made."""
    return first_line(path) == ",".join(_SHIFT_HEADINGS)


def is_prony_table(path: Path) -> bool:
    """Whether a file holds a table that `prony_csv` made."""
    return first_line(path) == ",".join(_PRONY_HEADINGS)


def master_record(master: MasterCurve, series: Prony | None = None) -> dict[str, Any]:
    """Return the results in types that strict JSON can hold. The shifts are in the order of the sweeps."""
    prony = series and {
        "tau": series.tau.tolist(),
        "g": series.g.tolist(),
        "plateau": series.plateau,
        "misfit": series.misfit,
    }
    return {
        "name": master.sweep.name,
        "verdict": str(master.verdict),
        "reason": master.reason,
        "reference": master.reference,
        "suspects": list(master.suspects),
        "shifts": _shift_rows(master),
        "laws": master.laws,
        "wlf": master.wlf and _finite(asdict(master.wlf)),
        "arrhenius": master.arrhenius and _finite(asdict(master.arrhenius)),
        "prony": prony,
        "notes": list(master.notes),
    }


def _shift_rows(master: MasterCurve) -> list[dict[str, Any]]:
    table = master.shift_table()
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return [_finite(dict(zip(table, row, strict=True))) for row in rows]


def _finite(values: dict[str, Any]) -> dict[str, Any]:
    return {
        key: None if isinstance(value, float) and not np.isfinite(value) else value
        for key, value in values.items()
    }

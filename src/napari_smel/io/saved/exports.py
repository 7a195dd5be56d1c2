"""The exports of a report, as JSON and as CSV tables."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from napari_smel.core.analyses.q0 import why_no_q0
from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.caveats import ASSUMED_REGIME, DOUBTFUL_COLUMNS, caveats
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.run_table import q0_points
from napari_smel.core.report.report import Report
from napari_smel.io.saved.files import table_text

# The column that a table gains for each doubt, and the word in its rows.
_MARKS = {
    ASSUMED_REGIME: ("MAOS regime", "unverified"),
    DOUBTFUL_COLUMNS: ("columns", "doubtful"),
}


def as_json(record: dict[str, Any]) -> str:
    """Return strict JSON, in ASCII so that no terminal or editor garbles it."""
    return json.dumps(record, allow_nan=False, indent=1)


def modes_csv(report: Report) -> str:
    """Tabulate SMEL's active modes, or the relaxation spectrum of a sweep that has no G33."""
    if not report.smel:
        return spectrum_csv(report)
    return _csv({"tau (s)": report.smel.tau, "g (Pa)": report.smel.g}, caveats(report.sweep))


def spectrum_csv(report: Report) -> str:
    """Tabulate the modes of G*. Every row repeats the plateau and the viscosity, so no cell is empty."""
    if not (spectrum := report.spectrum):
        raise SmelError("There are no modes: a relaxation spectrum needs G′ and G″ with a trusted range.")
    tau, g = (spectrum.tau, spectrum.g) if spectrum.g.size else (np.ones(1), np.zeros(1))
    rest = {"plateau (Pa)": spectrum.plateau, "viscosity (Pa s)": spectrum.viscosity}
    return _csv(
        {"tau (s)": tau, "g (Pa)": g} | {name: np.full(g.size, value) for name, value in rest.items()},
        caveats(report.sweep),
    )


def curves_csv(report: Report) -> str:
    """Tabulate every fit and prediction on a fine grid. A fit is empty outside its own frequencies."""
    omega = report.evidence.fine_grid()
    table = {"omega (rad/s)": omega}

    def add(symbol: str, words: str, mean: Complexes, band: Floats | None = None, inside: Any = True) -> None:
        columns = {f"{symbol}' {words}": mean.real, f"{symbol}'' {words}": mean.imag}
        if band is not None:
            columns[f"{symbol} {words} standard error of a part"] = band / np.sqrt(2)
        table.update({f"{name} (Pa)": np.where(inside, values, np.nan) for name, values in columns.items()})

    for key in ("g33", "linear"):
        if result := getattr(report, key):
            fit = result.fit
            inside = (omega >= fit.omega[0]) & (omega <= fit.omega[-1])
            mean, band = fit(omega)
            add(SYMBOLS[key], "causal fit", mean, band, inside)
    if report.smel:
        add("G33", "SMEL fit", report.smel.g33(omega))
    if modes := report.predicting_modes:
        add("G31", "predicted assuming separability", *modes.g31(omega))
        if report.smel:
            add("G31", "predicted by SMEL assuming separability", report.smel.g31(omega))
    return _csv(table, caveats(report.sweep))


def q0_csv(report: Report) -> str:
    """Tabulate Q₀ at each measured frequency."""
    if (lack := why_no_q0(report)) or report.q0 is None or report.q0_error is None:
        raise SmelError(lack)
    table = {"omega (rad/s)": report.sweep.omega, "Q0 (1)": report.q0}
    return _csv(table, caveats(report.sweep), last={"Q0 error (1)": report.q0_error})


def chebyshev_csv(report: Report) -> str:
    """Tabulate [e1], [v1], [e3] and [v3]. A change of sign stands in the first row at or above it."""
    if not report.chebyshev:
        raise SmelError("There are no Chebyshev coefficients: they need G33 or G31. Open a MAOS sweep.")
    omega = report.sweep.omega
    table = {"omega (rad/s)": omega}
    for found in report.chebyshev.values():
        unit, changes = found.unit.replace("·", " "), np.full(omega.size, np.nan)
        changes[np.searchsorted(omega, found.sign_changes)] = found.sign_changes
        table[f"{found.symbol} ({unit})"] = found.values
        table[f"{found.symbol} error ({unit})"] = found.error
        table[f"{found.symbol} changes sign at (rad/s)"] = changes
    return _csv(table, caveats(report.sweep))


def extracted_q0_csv(extraction: Extraction) -> str:
    """Tabulate Q₀ straight from the runs, which needs no verdict."""
    omega, q0, error = q0_points(extraction)
    if np.isnan(q0).all():
        raise SmelError("There is no Q₀: it needs a MAOS regime. Export the table of runs for Q.")
    table = {"omega (rad/s)": omega, "Q0 (1)": q0, "Q0 error (1)": error}
    is_assumed = any(regime.assumed for regime in extraction.regimes)
    return _csv(table, [ASSUMED_REGIME] if is_assumed else [])


def _csv(table: dict[str, Floats], doubts: Iterable[str], last: dict[str, Floats] | None = None) -> str:
    """The columns in `last` follow those of the doubts, which a release has already given their place."""
    count = len(next(iter(table.values())))
    marks = {heading: [word] * count for heading, word in (_MARKS[words] for words in doubts)}
    columns: dict[str, Any] = {**table, **marks, **(last or {})}
    return table_text([list(columns), *zip(*columns.values(), strict=True)])

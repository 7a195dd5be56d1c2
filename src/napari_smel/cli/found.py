"""What an extraction found, as a table for the terminal."""

from collections.abc import Callable

import numpy as np

from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.extraction import findings
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.wording import short

_NONE = "–"
_GAP = "  "


def found_table(extraction: Extraction, spell: Callable[[str], str]) -> str:
    """A row for each frequency, without the columns that are empty. `spell` may change a cell's width."""
    rows = [_cells(regime) for regime in extraction.regimes]
    columns = [
        [spell(cell) for cell in (name, *(row[name] or _NONE for row in rows))]
        for name in rows[0]
        if any(row[name] for row in rows)
    ]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join(_GAP.join(cells) for cells in zip(*padded, strict=True))


def found_notes(extraction: Extraction) -> list[str]:
    """The notes of the sweep, in which frequencies that lack G33 for the same reason share one."""
    lacking: dict[str, list[str]] = {}
    for regime in extraction.regimes:
        if regime.problem:
            lacking.setdefault(regime.problem, []).append(f"{regime.omega:.4g}")
    reasons = [f"At {', '.join(omega)} rad/s G33 is left out: {why}." for why, omega in lacking.items()]
    return [*extraction.notes, *findings.about_runs(extraction.regimes), *reasons]


def _cells(regime: Regime) -> dict[str, str]:
    cells = {"ω": f"{regime.omega:.4g}"}
    for key in ("linear", "g31", "g33"):
        value, error = (regime.moduli.get(name, complex(np.nan, np.nan)) for name in (key, f"{key}_error"))
        cells[f"{SYMBOLS[key]}′"] = _with_error(value.real, error.real)
        cells[f"{SYMBOLS[key]}″"] = _with_error(value.imag, error.imag)
    cells["Q₀"] = _with_error(regime.q0, regime.q0_error)
    cells["slope"] = f"{regime.slope:.2f}±{regime.slope_error:.2f}" if np.isfinite(regime.slope) else ""
    cells["regime"] = "unverified" if regime.assumed and not regime.problem else ""
    return cells


def _with_error(value: float, error: float) -> str:
    if not np.isfinite(value):
        return ""
    return f"{short(value, 4)}±{short(error, 2)}" if np.isfinite(error) else short(value, 4)

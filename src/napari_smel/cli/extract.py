"""smel extract: printing the moduli that waveforms or harmonics give, and writing them to files."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from napari_smel.api import extract_listed
from napari_smel.cli import outputs
from napari_smel.cli.console import encoding_of, spelled
from napari_smel.cli.outputs import MODULI, RUNS
from napari_smel.core.data.sweep import SYMBOLS, Sweep
from napari_smel.core.errors import NoRegimeError, SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.notes import about_runs
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.run_table import run_table, why_no_verdict
from napari_smel.core.wording import short
from napari_smel.io.paths import real_name
from napari_smel.io.read_file import Names
from napari_smel.io.read_paths import find_files
from napari_smel.io.saved.files import has_content, is_same_file, write_atomically
from napari_smel.io.saved.runs import holds_other_runs, runs_csv
from napari_smel.io.saved.sweep import save

_UNITS = "ω in rad/s, moduli in Pa, ± one standard error. The slope is that of I₃/I₁, which is 2 in MAOS."
_NONE = "–"
_GAP = "  "


@dataclass(frozen=True)
class Call:
    """The arguments of smel extract. `words` holds the command line as it was typed, in order."""

    paths: list[Path]
    output: Path | None
    runs: Path | None
    columns: Names
    sample: str | None
    linear: Sweep | None
    assume_maos: bool
    words: list[str]

    @property
    def targets(self) -> list[Path]:
        """The files to write."""
        return [path for path in (self.output, self.runs) if path]


def run_extract(call: Call) -> None:
    """Print what was found at each frequency, and write the files that were asked for."""
    listing = find_files(call.paths)
    inputs = listing.files
    _check_names(call, inputs)
    listing = replace(listing, files=[file for file in inputs if not is_same_file(file, call.targets)])
    if inputs and not listing.files and call.runs:
        outputs.refuse_input(call.runs, inputs)
    found = extract_listed(
        call.paths,
        listing,
        call.columns,
        call.sample,
        linear=call.linear,
        assume_maos=call.assume_maos,
        several=not (call.targets or call.linear),  # a file, or a paired sweep, is of one sample
    )
    lacks = []
    for extraction in found:
        _print(call, extraction, _write(call, extraction, inputs))
        if lack := extraction.too_large() or why_no_verdict(extraction):
            place = extraction.source if len(found) == 1 else f"{extraction.source}, “{extraction.name}”"
            lacks.append(f"{place}: {lack}")
    if lacks:
        raise NoRegimeError("\n".join(lacks))


def _check_names(call: Call, inputs: list[Path]) -> None:
    if call.output and call.runs and real_name(call.output) == real_name(call.runs):
        raise SmelError(f"{call.runs} is named for both -o and --runs. Give each a file of its own.")
    for path, kind in ((call.output, MODULI), (call.runs, RUNS)):
        if path:
            outputs.refuse_input(path, [Path(call.linear.source)] if call.linear else [])
            outputs.check_output(path, kind, inputs)


def _write(call: Call, extraction: Extraction, inputs: list[Path]) -> list[str]:
    """Write the outputs, and return a sentence on each. Both are checked before either is written."""
    has_regime = any(not regime.problem for regime in extraction.regimes)
    sweep = extraction.sweep() if has_regime else None
    if call.output and sweep:
        _protect_sweep(call, call.output, sweep)
    done = []
    if call.runs:
        table = run_table(extraction)
        text = runs_csv(table)
        _protect_runs(call, call.runs, text, inputs)
        write_atomically(call.runs, text)
        done.append(f"Wrote {call.runs}. Runs: {table['omega'].size}.")
    if call.output and sweep:
        save(sweep, call.output)
        done.append(f"Wrote {call.output}. Frequencies with G33: {sweep.omega.size}.")
    elif call.output:
        done.append(f"{call.output} is not written, since there is no G33. --runs writes what was measured.")
    return done


def _protect_sweep(call: Call, path: Path, sweep: Sweep) -> None:
    at_risk = has_content(path) and outputs.heads_a_wildcard(path, call.paths, call.words)
    if at_risk and not outputs.is_rerun(path, sweep):
        raise outputs.wildcard_error(path, MODULI)


def _protect_runs(call: Call, path: Path, text: str, inputs: list[Path]) -> None:
    """Refuse to replace a table of runs that is an input, and may be the only copy of its measurements."""
    if has_content(path) and holds_other_runs(path, text):
        outputs.refuse_input(path, inputs)
        if outputs.heads_a_wildcard(path, call.paths, call.words):
            raise outputs.wildcard_error(path, RUNS)


def _print(call: Call, extraction: Extraction, written: list[str]) -> None:
    stdout_is_taken = any(map(outputs.is_standard_output, call.targets))
    spell = partial(spelled, encoding=encoding_of(sys.stderr if stdout_is_taken else sys.stdout))
    lines = [f"{extraction.name}: {_UNITS}", _table(extraction, spell)]
    text = "\n".join([*lines, *(f"  Note: {note}" for note in _notes(extraction)), *written])
    outputs.print_results(text, call.targets)


def _table(extraction: Extraction, spell: Callable[[str], str]) -> str:
    """Return a table with a row for each frequency, leaving out the columns that are empty.

    Each cell goes through `spell` before it is padded, because spelling a symbol out changes its width.
    """
    rows = [_cells(regime) for regime in extraction.regimes]
    columns = [
        [spell(cell) for cell in (name, *(row[name] or _NONE for row in rows))]
        for name in rows[0]
        if any(row[name] for row in rows)
    ]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join(_GAP.join(cells) for cells in zip(*padded, strict=True))


def _notes(extraction: Extraction) -> list[str]:
    """Return the extraction's notes. Frequencies that lack G33 for the same reason share one note."""
    lacking: dict[str, list[str]] = {}
    for regime in extraction.regimes:
        if regime.problem:
            lacking.setdefault(regime.problem, []).append(f"{regime.omega:.4g}")
    reasons = [f"At {', '.join(omega)} rad/s G33 is left out: {why}." for why, omega in lacking.items()]
    return [*extraction.notes, *about_runs(extraction.regimes), *reasons]


def _cells(regime: Regime) -> dict[str, str]:
    cells = {"ω": f"{regime.omega:.4g}"}
    for key in ("linear", "g31", "g33"):
        value, error = (regime.moduli.get(name, complex(np.nan, np.nan)) for name in (key, f"{key}_error"))
        cells[f"{SYMBOLS[key]}′"] = _with_error(value.real, error.real)
        cells[f"{SYMBOLS[key]}″"] = _with_error(value.imag, error.imag)
    cells["Q₀"] = _with_error(regime.q0, regime.q0_error)
    cells["slope"] = f"{regime.slope:.2f}±{regime.slope_error:.2f}" if np.isfinite(regime.slope) else ""
    is_checked = np.isfinite(regime.bias)
    cells["bias"] = f"{regime.bias:.1%}" if is_checked else ""
    cells["regime"] = ("too large" if is_checked else "unverified") if regime.is_unverified else ""
    return cells


def _with_error(value: float, error: float) -> str:
    if not np.isfinite(value):
        return ""
    return f"{short(value, 4)}±{short(error, 2)}" if np.isfinite(error) else short(value, 4)

"""The table of runs as CSV, which reads back as a table of harmonics."""

import csv
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from napari_smel.core.extraction.waveform import Run
from napari_smel.io.cells.limits import MAX_FILE_BYTES
from napari_smel.io.records.contents import Contents
from napari_smel.io.saved.files import as_text, first_line, from_text, head, table_text

HEADINGS = {
    "omega": "omega (rad/s)",
    "strain_amplitude": "strain_amplitude (1)",
    "G1'": "G1' (Pa)",
    "G1''": "G1'' (Pa)",
    "G3'": "G3' (Pa)",
    "G3''": "G3'' (Pa)",
    "I3/I1": "I3/I1 (1)",
    "Q": "Q (1)",
    "e3": "e3 (Pa)",
    "v3": "v3 (Pa s)",
    "noise_floor": "noise_floor (1)",
    "distortion": "distortion (1)",
    "uncorrected": "uncorrected (1)",
    "in_window": "in_window",
    "slope": "slope",
    "set_aside": "set_aside",
    "regime": "regime",
}
_WITHOUT_PHASE = {key: text for key, text in HEADINGS.items() if key not in ("G3'", "G3''", "e3", "v3")}
_IDENTIFYING = 4  # ω, γ₀ and the first harmonic tell one run from any other


def runs_csv(table: dict[str, NDArray]) -> str:
    """Return every run with all of its digits. If no run has a phase, the columns that need one go."""
    headings = _WITHOUT_PHASE if np.isnan(table["G3'"]).all() else HEADINGS
    rows = zip(*(_cells(table[key]) for key in headings), strict=True)
    return table_text([headings.values(), *rows])


def is_run_table(path: Path) -> bool:
    """Whether a file is a table of runs of ours, to which nobody has added a column."""
    return first_line(path) in (",".join(headings.values()) for headings in (HEADINGS, _WITHOUT_PHASE))


def holds_other_runs(path: Path, text: str) -> bool:
    """Whether a table of runs has any that the table in `text` lacks."""
    return not _first_cells(_lines(path)) <= _first_cells(text.splitlines())


def honour_run_tables(files: list[Contents]) -> tuple[list[Contents], list[str]]:
    """Return the files with our own tables of runs restored, and a note on each table that is left out.

    A table that only repeats the runs of the other files is left out, so that no run counts twice. In
    any other table, the runs that were set aside stay set aside.
    """
    kept, notes = list(files), []
    for table in [contents for contents in files if is_run_table(Path(contents.source))]:
        others = [contents for contents in kept if contents is not table]
        if _measured([table]) <= _measured(others):
            kept = others
            notes.append(f"{Path(table.source).name} is passed over: it repeats the runs of the other files.")
        else:
            kept = [_with_problems(table) if contents is table else contents for contents in kept]
    return kept, notes


def _measured(files: list[Contents]) -> set[str]:
    runs = [run for contents in files for sample in contents.runs.values() for run in sample]
    return set(map(_identity, runs))


def _with_problems(table: Contents) -> Contents:
    """Give each run of a table the reason for which it was set aside, if it was."""
    problems = {}
    for row in csv.DictReader(_lines(Path(table.source))):
        with suppress(TypeError, ValueError):  # the reader gives a damaged row no run, and a note
            omega, amplitude, storage, loss = map(float, list(row.values())[:_IDENTIFYING])
            run = Run(omega, amplitude, complex(storage, loss), 0j)
            problems[_identity(run)] = from_text(row["set_aside"] or "")
    batches = [
        replace(batch, runs=[replace(run, problem=problems.get(_identity(run), "")) for run in batch.runs])
        for batch in table.batches
    ]
    return replace(table, batches=batches)


def _identity(run: Run) -> str:
    return f"{run.omega:.8g} {run.amplitude:.8g} {run.g1:.8g}"


def _lines(path: Path) -> list[str]:
    return head(path, MAX_FILE_BYTES).decode("utf-8-sig", "replace").splitlines()


def _first_cells(lines: list[str]) -> set[tuple[str, ...]]:
    return {tuple(cells[:_IDENTIFYING]) for cells in csv.reader(lines[1:]) if cells}


def _cells(column: NDArray) -> list[object]:
    if column.dtype == bool:
        return column.astype(int).tolist()
    return [as_text(cell) if isinstance(cell, str) else cell for cell in column.tolist()]

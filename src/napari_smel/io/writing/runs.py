"""The table of runs as CSV, which reads back as a table of harmonics."""

import csv
from pathlib import Path

from numpy.typing import NDArray

from napari_smel.io.cells.limits import MAX_FILE_BYTES
from napari_smel.io.writing.files import as_text, head, table_text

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
    "in_window": "in_window",
    "slope": "slope",
    "set_aside": "set_aside",
    "regime": "regime",
}
_HEADER_BYTES = 4096
_IDENTIFYING = 4  # ω, γ₀ and the first harmonic tell one run from any other


def runs_csv(table: dict[str, NDArray]) -> str:
    """Every run, with all of its digits."""
    rows = zip(*(_cells(table[key]) for key in HEADINGS), strict=True)
    return table_text([HEADINGS.values(), *rows])


def is_run_table(path: Path) -> bool:
    """Whether a file is a table of runs of ours, to which nobody has added a column."""
    first_line = head(path, _HEADER_BYTES).decode("utf-8-sig", "replace").partition("\n")[0]
    return first_line.strip() == ",".join(HEADINGS.values())


def holds_other_runs(path: Path, text: str) -> bool:
    """Whether a table of runs has any that the table in `text` lacks."""
    return not _identities(head(path, MAX_FILE_BYTES).decode(errors="replace")) <= _identities(text)


def _identities(text: str) -> set[tuple[str, ...]]:
    return {tuple(cells[:_IDENTIFYING]) for cells in csv.reader(text.splitlines()[1:]) if cells}


def _cells(column: NDArray) -> list[object]:
    if column.dtype == bool:
        return column.astype(int).tolist()
    return [as_text(cell) if isinstance(cell, str) else cell for cell in column.tolist()]

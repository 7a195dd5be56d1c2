"""The .maos.csv format: a plain table below a few comment lines, which reopens whole."""

import csv
import re
from io import StringIO
from pathlib import Path

import numpy as np

from napari_smel.core.errors import SmelError
from napari_smel.core.sweep import Sweep
from napari_smel.io.writing.files import as_text, from_text, table_text, write_atomically

FORMAT = 1
FIRST_WORDS = "# napari-smel sweep format"
_FIRST_LINE = re.compile(rf'"?{FIRST_WORDS} (\d{{1,9}})\b[^\n]*\n"?# name"?([,;\t])')


def save(sweep: Sweep, path: Path) -> None:
    """Write every point, excluded or not, with all of its digits."""
    comments = [[f"{FIRST_WORDS} {FORMAT}"], ["# name", as_text(sweep.name)]]
    comments += [["# note", as_text(note)] for note in sweep.notes]
    table = {f"{name} ({unit_of(name)})": values for name, values in sweep.columns().items()}
    table["excluded"] = sweep.excluded.astype(np.int8)
    write_atomically(path, table_text([*comments, list(table), *zip(*table.values(), strict=True)]))


def unit_of(column: str) -> str:
    """The unit of one of `Sweep.columns`."""
    return "rad/s" if column == "omega" else "1" if column.startswith("strain") else "Pa"


def split_saved(text: str) -> tuple[str, tuple[str, ...], str] | None:
    """The name, the notes, and the text with their lines emptied; None for any other file."""
    if not (first := _FIRST_LINE.match(text)):
        return None
    if int(first[1]) > FORMAT:
        raise SmelError(f"it was saved in format {first[1]}, by a newer napari-smel. Upgrade to open it.")
    reader, values, lines = csv.reader(StringIO(text), delimiter=first[2]), [], 0
    try:
        for cells in reader:
            if lines and cells[:1] not in (["# name"], ["# note"]):
                break
            values.append(from_text(cells[1] if len(cells) > 1 else ""))
            lines = reader.line_num
    except csv.Error as error:
        raise SmelError(
            f"line {lines + 1} is damaged ({error}). Delete the comment lines at the top."
        ) from None
    return "".join(values[1:2]), tuple(values[2:]), "\n" * lines + "".join(text.split("\n", lines)[lines:])

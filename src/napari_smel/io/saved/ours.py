"""Telling the files that this package wrote, in any release, from files that only have such a name."""

import json
import struct
from pathlib import Path

from napari_smel.core.wording import FIGURE_MARK
from napari_smel.io.cells.limits import MAX_FILE_BYTES
from napari_smel.io.saved.exports import SUMMARY_COLUMNS
from napari_smel.io.saved.files import head, starts_with
from napari_smel.io.saved.sweep import FIRST_WORDS

_FIRST_SUMMARY_WIDTH = 19  # the columns of the first release; later ones only add to them
_HEADER_BYTES = 4096
# The first release left no mark. This is how each kind of file states its size then, 6.5 by 5 inches.
_FIGURE_SIZES = {
    ".png": b"IHDR" + struct.pack(">II", 1950, 1500),
    ".pdf": b"/MediaBox [ 0 0 468 360 ]",
    ".svg": b'width="468pt" height="360pt"',
}
FIGURE_SUFFIXES = tuple(_FIGURE_SIZES)


def is_saved_sweep(path: Path) -> bool:
    """Whether a file is in the .maos.csv format, under whatever name."""
    return starts_with(path, FIRST_WORDS)


def is_summary(path: Path) -> bool:
    """Whether a file is a summary.csv of ours, to which nobody has added a column."""
    first_line = head(path, _HEADER_BYTES).decode("utf-8-sig", "replace").partition("\n")[0]
    header = tuple(first_line.strip().split(","))
    return len(header) >= _FIRST_SUMMARY_WIDTH and header == SUMMARY_COLUMNS[: len(header)]


def report_subject(path: Path) -> tuple[str, str] | None:
    """The source and the name of the sweep, if smel check wrote this file.

    The dock's reports may hold work by hand. They are told apart by having no line break at the end.
    """
    if not starts_with(path, '{\n "format": '):
        return None
    data = head(path, MAX_FILE_BYTES)
    try:
        record = json.loads(data)
        if data.endswith(b"}\n") and "napari-smel" in record["versions"] and "verdict" in record:
            return str(record["source"]), str(record["name"])
    except (ValueError, KeyError, TypeError):
        pass
    return None


def looks_like_figure(path: Path) -> bool:
    """Whether a file is a figure of ours."""
    data = head(path, MAX_FILE_BYTES)
    return FIGURE_MARK.encode() in data or (b"Matplotlib" in data and _FIGURE_SIZES[path.suffix] in data)

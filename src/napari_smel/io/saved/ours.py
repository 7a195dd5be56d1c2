"""Recognising the sweeps and figures that any release of this package saved, by their content."""

import struct
from pathlib import Path

from napari_smel.core.wording import FIGURE_MARK
from napari_smel.io.cells.limits import MAX_FILE_BYTES
from napari_smel.io.saved.files import head, starts_with
from napari_smel.io.saved.sweep import FIRST_WORDS

# Figures of the first release have no mark. They are 6.5 by 5 inches, which each format states as below.
_FIGURE_SIZES = {
    ".png": b"IHDR" + struct.pack(">II", 1950, 1500),
    ".pdf": b"/MediaBox [ 0 0 468 360 ]",
    ".svg": b'width="468pt" height="360pt"',
}
FIGURE_SUFFIXES = tuple(_FIGURE_SIZES)


def is_saved_sweep(path: Path) -> bool:
    """Whether a file is in the .maos.csv format, under whatever name."""
    return starts_with(path, FIRST_WORDS)


def looks_like_figure(path: Path) -> bool:
    """Whether a file is a figure that napari-smel drew. Its ending must be one of FIGURE_SUFFIXES."""
    data = head(path, MAX_FILE_BYTES)
    return FIGURE_MARK.encode() in data or (b"Matplotlib" in data and _FIGURE_SIZES[path.suffix] in data)

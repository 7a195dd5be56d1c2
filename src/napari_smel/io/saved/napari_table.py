"""A sweep that napari's own writer has saved. That keeps the features of its layer, and nothing else."""

from pathlib import Path

from napari_smel.core.data.sweep import Sweep
from napari_smel.io.paths import NAPARI_SWEEP_HEADER
from napari_smel.io.saved.files import first_line, starts_with

UNVERIFIED_FEATURE = "unverified"  # only the layer of an unverified sweep has it
_NOTE = (
    "napari's own writer saved this file, and has kept no notes, labels or pairing. To keep those, save a "
    "study."
)


def with_what_napari_kept(sweep: Sweep, path: Path) -> Sweep:
    """If napari wrote the file, note what is lost, and restore the caveat of an assumed MAOS regime."""
    if not starts_with(path, NAPARI_SWEEP_HEADER):
        return sweep
    is_unverified = UNVERIFIED_FEATURE in first_line(path).split(",")
    return sweep.described(notes=(*sweep.notes, _NOTE), unverified=sweep.unverified or is_unverified)

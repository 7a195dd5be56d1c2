"""A sweep that napari's own writer has saved. That keeps the features of its layer, and nothing else."""

from napari_smel.core.data.sweep import Sweep
from napari_smel.io.paths import NAPARI_SWEEP_HEADER

UNVERIFIED_FEATURE = "unverified"  # only the layer of an unverified sweep has it
_NOTE = (
    "napari's own writer saved this file, and has kept no notes, labels or pairing. To keep those, save a "
    "study."
)


def with_what_napari_kept(sweep: Sweep, data: bytes) -> Sweep:
    """If napari wrote these bytes, note what is lost, and restore "unverified" if it applies."""
    if not data.startswith(NAPARI_SWEEP_HEADER.encode()):
        return sweep
    is_unverified = UNVERIFIED_FEATURE.encode() in data.partition(b"\n")[0].strip().split(b",")
    return sweep.described(notes=(*sweep.notes, _NOTE), unverified=sweep.unverified or is_unverified)

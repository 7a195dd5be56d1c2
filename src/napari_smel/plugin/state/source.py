"""Finding the cells that a sweep was read from, and checking that they still hold its numbers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock

import numpy as np

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.columns.marking import Marking
from napari_smel.io.read_file import Pasted, read_contents, read_grids, read_marked
from napari_smel.io.records.contents import Contents
from napari_smel.io.records.marked import for_other_files
from napari_smel.plugin.state.marking import without_name
from napari_smel.study import Entry

Source = Path | Pasted
_SAME = 1e-6  # as a fraction; a saved sweep may have been rounded


@dataclass(frozen=True)
class Finding:
    """What can be said of a sweep's cells.

    `is_warning` is set if the `words` say that the cells are gone or differ. `marking` reads the sweep
    from these cells, in the form that also fits other files.
    """

    words: str
    grids: list[CellGrid] = field(default_factory=list)
    is_warning: bool = False
    marking: Marking | None = None


def source_of(sweep: Sweep) -> Path | None:
    """Return the file or folder that the measurement first came from."""
    name = sweep.original_source or sweep.source
    return Path(name) if name else None


def stamp_of(source: Source | None) -> object:
    """Return a value that changes when the file does. It is None if there is no such file."""
    if not isinstance(source, Path):
        return source
    try:
        status = source.stat()
    except (OSError, ValueError):
        return None
    return source, status.st_mtime_ns, status.st_size


class SourceReader:
    """Reads the cells of files. It keeps those of the last one, since a file often holds many sweeps."""

    def __init__(self) -> None:
        self._last: tuple[object, list[CellGrid]] = (None, [])
        self._lock = Lock()

    def grids(self, source: Source) -> list[CellGrid]:
        """Return the cells of each sheet, as they are now."""
        with self._lock:  # so that a large file is not read by several threads at once
            if (stamp := stamp_of(source)) is None or stamp != self._last[0]:
                self._last = stamp, read_grids(source)
            return self._last[1]

    def look_up(self, entry: Entry, source: Source | None) -> Finding:
        """Read the source of a sweep, and compare it with the sweep as it was opened, before any edit."""
        sweep = entry.opened
        if source is None:
            return Finding("This sweep was computed, and not read from a file, so it has no cells.")
        if isinstance(source, Path) and stamp_of(source) is None:
            return Finding(_why_missing(source, sweep), is_warning=bool(sweep.cells))
        if isinstance(source, Path) and source.is_dir():
            return Finding(f"This sweep was made from several files in {source}, so it has no cells.")
        try:
            grids = self.grids(source)
        except SmelError as error:
            return Finding(f"Its cells cannot be shown. {without_name(str(error), source)}", is_warning=True)
        by_hand = Marking.parse(entry.cells) if entry.cells else None
        if not sweep.cells:
            return Finding(_why_no_cells(sweep, bool(entry.extraction)), grids, marking=by_hand)
        if sweep.computed:
            return Finding(f"The {sweep.computed} modulus was computed from the highlighted cells.", grids)
        marking = Marking.parse(sweep.cells)
        readings = (lambda: read_marked(grids, by_hand or marking, source), lambda: read_contents(source))
        if not any(_gives(read, sweep) for read in readings):
            words = (
                "The highlighted cells do not hold this sweep's numbers. The file has changed since it was "
                "read, or the sweep is a repaired or edited copy."
            )
            return Finding(words, grids, is_warning=True)
        words = "The sweep was read from the highlighted cells."
        return Finding(words, grids, marking=by_hand or for_other_files(marking, grids))


def _why_missing(source: Path, sweep: Sweep) -> str:
    if str(source) == str(Pasted("")):
        return "This sweep comes from a pasted table. The numbers are kept, but the table's cells are not."
    if not sweep.cells:
        return f"This sweep was computed or extracted, so it has no cells. It comes from {source}."
    return f"{source} is no longer there. It has been moved, renamed or deleted. The sweep is not affected."


def _why_no_cells(sweep: Sweep, is_extracted: bool) -> str:
    if is_extracted:
        return "This sweep was extracted from the runs in this file, so its moduli stand in no cells."
    if sweep.computed:
        return f"The {sweep.computed} modulus of this sweep was computed, so no cells are highlighted."
    return "No cells are highlighted: this sweep was computed from the file, or saved without its cells."


def _gives(read: Callable[[], Contents], sweep: Sweep) -> bool:
    """Whether a way of reading the file gives the numbers of this sweep, from the same cells."""
    try:
        found = read().sweeps
    except SmelError:
        return False
    ranges = _areas(sweep)
    return any(_areas(other) == ranges and _has_same_numbers(other, sweep) for other in found)


def _areas(sweep: Sweep) -> set[str]:
    return set(sweep.cells.values())


def _has_same_numbers(read: Sweep, sweep: Sweep) -> bool:
    if read.omega.size != sweep.omega.size or not read.moduli.keys() <= sweep.moduli.keys():
        return False
    pairs = [(read.omega, sweep.omega), *((values, sweep.moduli[key]) for key, values in read.moduli.items())]
    return all(np.allclose(one, other, rtol=_SAME, atol=0, equal_nan=True) for one, other in pairs)

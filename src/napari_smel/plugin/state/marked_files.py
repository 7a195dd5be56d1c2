"""Opening marked files and pasted tables. Their sweeps replace misread ones, which can be undone."""

from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import cast

import numpy as np

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.io.cells.ranges import Area, Range
from napari_smel.io.columns.marking import Marking, role_of
from napari_smel.io.paths import real_name
from napari_smel.io.read_file import Pasted
from napari_smel.io.read_paths import load
from napari_smel.plugin.layers.sweep_layer import Origin
from napari_smel.plugin.state.marking import counted
from napari_smel.plugin.state.source import Source, source_of
from napari_smel.plugin.state.work import Work
from napari_smel.study import Entry

_AT_EACH_POINT = ("strain", "stress", "time", "raw_phase")


@dataclass
class Reading:
    """The sweeps that a marking gave, each with its source, and the errors of the sources that gave none."""

    marking: Marking | None
    found: list[tuple[Origin, Source]] = field(default_factory=list)
    errors: dict[Source, SmelError] = field(default_factory=dict)


def read_sources(sources: list[Source], marking: Marking | None) -> Reading:
    """Read files or a pasted table. The runs of several files are extracted together."""
    reading = Reading(marking)
    for loaded in load(cast(list[Path], sources), marking):
        source, result = sources[loaded.index], loaded.result
        if isinstance(result, SmelError):
            reading.errors[source] = result
        elif result is not None:
            origin = Origin(result) if isinstance(result, Sweep) else Origin.extracted(result)
            reading.found.append((origin, source if isinstance(source, Pasted) else Path(result.source)))
    return reading


def source_of_entry(work: Work, entry: Entry) -> Source | None:
    """Return the pasted table, the file or the folder that a sweep came from."""
    return work.pasted.get(entry) or source_of(entry.opened)


class Replacement:
    """Adds the sweeps of a reading to the work, and closes those that they replace.

    They replace the sweep `corrected`, and any other that took moduli from the same cells, unless the user
    has excluded points from that one.
    """

    def __init__(self, work: Work, reading: Reading, corrected: Entry | None = None) -> None:
        self._work = work
        heirs = _misread(work, reading, corrected) if reading.marking else {}
        self.removed = list(heirs)
        if corrected and corrected in work.entries and corrected not in heirs:
            self.removed.append(corrected)
        origins = [origin for origin, _ in reading.found]
        for entry, index in heirs.items():
            origins[index] = Origin(_with_conditions(origins[index].sweep, entry))
        self._pairs = {entry: entry.pair for entry in work.entries if {entry, entry.pair} & {*self.removed}}
        name = self.removed[0].name if len(heirs) == len(origins) == 1 else ""
        work.close(self.removed)
        self.added = work.add(work.named(origins))
        if name:
            self.added[0].rename(name)
        for entry, (_, source) in zip(self.added, reading.found, strict=True):
            entry.cells = reading.marking.as_dict() if reading.marking else None
            if isinstance(source, Pasted):
                work.pasted[entry] = source
        self._hand_down({entry: self.added[index] for entry, index in heirs.items()})
        work.show(self.added)

    @property
    def words(self) -> str:
        """A sentence on what was opened and replaced."""
        opened = f"Opened {counted(len(self.added), 'sweep')}"
        if not self.removed:
            return f"{opened}."
        old = f"“{self.removed[0].name}”" if len(self.removed) == 1 else counted(len(self.removed), "sweep")
        return f"{opened} in the place of {old}. The Source view can undo that."

    def undo(self) -> None:
        """Close the new sweeps, and bring back the old ones with their exclusions and pairings."""
        work = self._work
        work.close([entry for entry in self.added if entry in work.entries])
        work.reopen(self.removed)
        for entry, pair in self._pairs.items():
            entry.pair = pair if pair in work.entries else None
        work.show(self.removed)
        self.added, self.removed = [], []

    def _hand_down(self, heirs: dict[Entry, Entry]) -> None:
        """Give each new sweep the group, the image, the settings and the pairings of the one it corrects."""
        for old, new in heirs.items():
            new.group, new.image, new.own_settings = old.group, old.image, old.own_settings
        for entry, pair in self._pairs.items():
            entry, pair = heirs.get(entry, entry), pair and heirs.get(pair, pair)
            if pair and pair is not entry and {entry, pair} <= {*self._work.entries}:
                entry.pair = None if pair.sweep.linear is None else pair


def _misread(work: Work, reading: Reading, corrected: Entry | None) -> dict[Entry, int]:
    """Return the open sweeps to be replaced, each with the index of a new one that has some of its cells."""
    new: dict[object, dict[int, list[Range]]] = {}
    for index, (origin, source) in enumerate(reading.found):
        new.setdefault(_place(source), {})[index] = _ranges(origin.sweep, of_frequency=False)
    heirs = {}
    for entry in work.entries:
        work.analysis_of(entry)  # which brings the entry up to date with its layer
        if entry is corrected or np.array_equal(entry.sweep.excluded, entry.opened.excluded):
            own = _ranges(entry.opened, of_frequency=False)
            for index, cells in new.get(_place(source_of_entry(work, entry)), {}).items():
                if _share_cells(own, cells):
                    heirs[entry] = index
                    break
    return heirs


def _place(source: Source | None) -> object:
    return real_name(source) if isinstance(source, Path) else source


def _ranges(sweep: Sweep, *, of_frequency: bool) -> list[Range]:
    cells = sweep.cells.items()
    return [Range.parse(text) for name, text in cells if (role_of(name) == "frequency") == of_frequency]


def _share_cells(one: list[Range], other: list[Range]) -> bool:
    return any(
        _overlap(*areas)
        for cells, other_cells in product(one, other)
        if cells.sheet == other_cells.sheet
        for areas in product(cells.areas, other_cells.areas)
    )


def _overlap(one: Area, other: Area) -> bool:
    corner = max(one.top, other.top), max(one.left, other.left)
    return one.contains(*corner) and other.contains(*corner)


def _with_conditions(sweep: Sweep, corrected: Entry) -> Sweep:
    """Keep the conditions of a corrected sweep, which a marking of its moduli does not give."""
    old = corrected.opened
    if _ranges(old, of_frequency=True) == _ranges(sweep, of_frequency=True):
        known = {key: getattr(old, key) for key in _AT_EACH_POINT if getattr(sweep, key) is None}
        sweep = replace(sweep, **known) if old.omega.size == sweep.omega.size else sweep
    temperature = corrected.sweep.temperature if sweep.temperature is None else sweep.temperature
    return sweep.described(temperature=temperature, labels={**old.labels, **sweep.labels})

"""The work in one viewer: the study that its layers make up, and what the user is looking at."""

import re
from typing import Any
from weakref import WeakKeyDictionary, WeakSet, proxy

from napari.layers import Points

from napari_smel.core.errors import SmelError
from napari_smel.core.report.overview import Cell
from napari_smel.core.settings import Settings
from napari_smel.plots.display import Display
from napari_smel.plugin.layers.placement import unwrapped
from napari_smel.plugin.layers.sweep_layer import (
    KEY,
    Snapshot,
    fingerprint,
    is_sweep,
    set_linear,
    set_temperature,
    snapshot,
)
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.exclusions import Exclusions
from napari_smel.series import Series
from napari_smel.study import Entry, Result, Study

AT_FIRST = 4  # sweeps that are overlaid until the user chooses


class Work:
    """Keeps a study in step with the viewer's layers. The dock shows whatever is set here.

    Each sweep layer has an entry in `study`, which holds its settings, its pairing and its result.
    `layer` is the sweep that the user is looking at, and `view` is the title of the open tab.
    """

    def __init__(self, layers: Any) -> None:
        self._layers: Any = proxy(layers)  # a strong reference would keep the viewer's layers alive
        self.study = Study()
        self.layer: Points | None = None
        self.view = "Fit"
        self.display = Display()
        self.run = (0, 0)  # the indices of the frequency, and of its run, that the Amplitudes view shows
        self.comparison = CompareChoices()
        self._series: Series | None = None
        self._entries: dict[Points, Entry] = {}
        self._snapshots: dict[Points, tuple[object, Snapshot]] = {}  # each with the layer's fingerprint then
        self._analyses: dict[Points, Analysis] = {}
        self._exclusions: dict[Points, Exclusions] = {}

    @property
    def sweeps(self) -> list[Points]:
        """The layers that hold a sweep, in napari's order."""
        return [layer for layer in self._layers if is_sweep(layer)]

    @property
    def settings(self) -> Settings:
        """The settings of the sweep that the user is looking at."""
        return (self._entry_of(self.layer) if self.layer else self.study).settings

    @property
    def all_series(self) -> list[Series]:
        """The temperature series among the open sweeps."""
        for layer in self.sweeps:
            self._entry_of(layer)
        return self.study.series

    @property
    def series(self) -> Series | None:
        """The series that the user has chosen. Until then, it is that of the chosen sweep, or the first."""
        found, entry = self.all_series, self._entries.get(self.layer)
        if self._series in found:
            return self._series
        return next((one for one in found if entry in one.members), found[0] if found else None)

    @series.setter
    def series(self, series: Series | None) -> None:
        self._series = series

    def read_members(self, series: Series) -> str:
        """Bring a series up to date with its layers. Return the error of a damaged one that is in use."""
        members, used = set(series.members), set(series.used)
        analyses = {
            entry: self.analysis_of(x) for x, entry in list(self._entries.items()) if entry in members
        }
        return next((one.error for entry, one in analyses.items() if entry in used and not one.now), "")

    def set_temperature(self, entry: Entry, temperature: float | None) -> None:
        """Give a sweep this temperature in °C, or with None that of its file."""
        for layer, other in self._entries.items():
            if other is entry:
                set_temperature(layer, temperature)

    def set_settings(self, settings: Settings) -> None:
        """Change the settings of all sweeps, or only of the chosen one if it comes from a report."""
        (self._entry_of(self.layer) if self.layer else self.study).settings = settings

    def set_pair(self, layer: Points, linear: Points | None) -> None:
        """Take the layer's G* from the layer `linear`, or with None from the layer itself."""
        self._entry_of(layer).pair = None if linear is None else self._entry_of(linear)

    def pair_of(self, layer: Points) -> Points | None:
        """Return the other layer that gives this one its G*."""
        pair = self._entry_of(layer).pair
        return (
            next((other for other, entry in self._entries.items() if entry is pair), None) if pair else None
        )

    def partners_for(self, layer: Points | None) -> list[Points]:
        """Return the other layers that have a G*."""
        return [x for x in self.sweeps if x is not layer and x.metadata[KEY].sweep.linear is not None]

    def exclusions_of(self, layer: Points) -> Exclusions:
        """Return the layer's range of frequencies, and the history of its exclusions."""
        if layer not in self._exclusions:
            self._exclusions[layer] = Exclusions(layer)
        return self._exclusions[layer]

    def analysis_of(self, layer: Points) -> Analysis:
        """Return the analysis of the layer as it is now, whether it is finished or not."""
        entry, known, now = self._entry_of(layer), self._analyses.get(layer), None
        try:
            now = self._read(layer)
            pair = self.pair_of(layer)
            if set_linear(layer, None if pair is None else self._read(pair).sweep):
                now = self._read(layer)  # the paired G* has changed the extraction
            result = entry.result
        except SmelError as error:
            if known and (known.now, known.settings, known.error) == (now, entry.settings, str(error)):
                return known
            result = Result(entry.sweep, entry.settings, None, error=str(error))
        if not known or known.result is not result:
            known = self._analyses[layer] = Analysis(now, result)
            if now:
                self.exclusions_of(layer).notice(now)
        return known

    def overlaid(self) -> list[Analysis]:
        """Return the analyses of the sweeps that are chosen for comparison."""
        return [self.analysis_of(layer) for layer in self.comparison.overlaid(self.sweeps, self.layer)]

    def forget_removed(self) -> None:
        """Forget the layers that have left the viewer. If the chosen one has left, choose the last sweep."""
        sweeps = self.sweeps
        for layer in self._entries.keys() - set(sweeps):
            self.study.remove(self._entries.pop(layer))
        for known in (self._snapshots, self._analyses, self._exclusions):
            for layer in known.keys() - set(sweeps):
                del known[layer]
        if self.layer not in sweeps:
            self.layer = sweeps[-1] if sweeps else None

    def _entry_of(self, layer: Points) -> Entry:
        """Return the layer's entry. All new layers enter the study together, so that partners are found."""
        if layer not in self._entries:
            new = [one for one in dict.fromkeys([*self.sweeps, layer]) if one not in self._entries]
            for one in sorted(new, key=lambda one: bool(one.metadata[KEY].recorded)):
                origin = one.metadata[KEY]
                entry = self.study.add(origin.sweep, origin.recorded, extraction=origin.extraction)
                if entry.pair and entry.pair not in self.study.entries:
                    entry.pair = None  # the user has removed the partner's layer
                self._entries[one] = entry
        return self._entries[layer]

    def _read(self, layer: Points) -> Snapshot:
        """Return the layer's snapshot, and hand its sweep to the study if the layer has changed."""
        current, known = fingerprint(layer), self._snapshots.get(layer)
        if not known or known[0] != current:
            known = self._snapshots[layer] = current, snapshot(layer)
            entry = self._entry_of(layer)
            entry.sweep, entry.extraction = known[1].sweep, known[1].origin.extraction
        return known[1]


class CompareChoices:
    """Which sweeps the Compare view overlays, and how its table is sorted.

    `column` is the column to sort by, or None for the order of the layers.
    """

    def __init__(self) -> None:
        self.column: int | None = None
        self.descending = False
        self._ticked: WeakSet[Points] | None = None

    def overlaid(self, sweeps: list[Points], chosen: Points | None) -> list[Points]:
        """Return the sweeps that the user has ticked, or before that the chosen one and its neighbours."""
        if self._ticked is not None:
            return [layer for layer in sweeps if layer in self._ticked]
        first = min(sweeps.index(chosen) if chosen in sweeps else 0, max(len(sweeps) - AT_FIRST, 0))
        return sweeps[first : first + AT_FIRST]

    def overlay(self, layers: list[Points]) -> None:
        """Overlay just these from now on."""
        self._ticked = WeakSet(layers)

    def sort_by(self, column: int) -> None:
        """Sort by a column in rising order, or reverse the order if it is sorted by that column already."""
        self.descending = column == self.column and not self.descending
        self.column = column

    def order(self, rows: list[tuple[Cell, ...]]) -> list[int]:
        """Return the indices of the rows in the order shown. Empty cells come last in either direction."""
        if (column := self.column) is None:
            return list(range(len(rows)))
        filled = [index for index, row in enumerate(rows) if row[column] is not None]
        filled.sort(key=lambda index: _natural(rows[index][column]), reverse=self.descending)
        return filled + [index for index, row in enumerate(rows) if row[column] is None]


def _natural(cell: Cell) -> list[str | float]:
    """Return a sort key by which "gel 2" comes before "gel 10"."""
    if not isinstance(cell, str):
        return [cell or 0]
    return [int(piece) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", cell.casefold())]


_BY_LAYER_LIST: WeakKeyDictionary[Any, Work] = WeakKeyDictionary()


def work_of(viewer: Any) -> Work:
    """Return the one Work of a viewer, which is made when it is first needed."""
    layers = unwrapped(viewer).layers
    if layers not in _BY_LAYER_LIST:
        _BY_LAYER_LIST[layers] = Work(layers)
    return _BY_LAYER_LIST[layers]

"""The work in one viewer: the study of its open sweeps, and what the user is looking at.

napari takes about 0.2 s to add a layer, and longer with every layer that is there. So only a small
study has a layer for each sweep. In a large one, a sweep borrows a layer when it is chosen, and gives
it back once a few others have been chosen.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary, proxy, ref

from napari.layers import Points

from napari_smel.core.data.naming import distinct_names
from napari_smel.core.errors import SmelError
from napari_smel.core.settings import Settings
from napari_smel.io.read_file import Pasted
from napari_smel.plots.display import Display
from napari_smel.plots.views import COMPARE
from napari_smel.plugin.layers.placement import placed, selection_kept, unwrapped
from napari_smel.plugin.layers.sweep_layer import KEY, Origin, is_sweep, named_apart, set_temperature
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.comparison import CompareChoices
from napari_smel.plugin.state.exclusions import Exclusions
from napari_smel.plugin.state.open_sweep import OpenSweep
from napari_smel.plugin.state.steps import Steps
from napari_smel.series import Series
from napari_smel.study import Entry, Result, Study

MANY = 4  # sweeps opened together, from which on they are shown side by side
MOST_LAYERS = 12  # a study of up to this many sweeps has a layer for each
MOST_BORROWED = 4
SOURCE = "Source"  # the title of the one tab that shows cells, and no plot
Item: TypeAlias = Points | Entry  # a sweep may be named by its layer or by its entry


@dataclass
class Saved:
    """Where the study was last saved or opened, and what `Study.state` returned at that time.

    Both are None for a study that has no file.
    """

    path: Path | None = None
    state: object = None

    def note(self, path: Path | None, state: object) -> None:
        """Record that this file holds the study in this state."""
        self.path, self.state = path and path.absolute(), state


class Work:
    """Keeps a study in step with the viewer's layers. The dock shows whatever is set here.

    Each open sweep has an entry in `study`, which holds its settings, its pairing and its result.
    `layer` is the sweep that the user is looking at, and `view` is the title of the open tab. `saved`
    tells where the study was last saved or opened.
    """

    def __init__(self, viewer: Any) -> None:
        self._viewer = ref(viewer)  # strong references would keep the viewer and its layers alive
        self._layers: Any = proxy(viewer.layers)
        self.study = Study()
        self.layer: Points | None = None
        self.view = "Fit"
        self.display = Display()
        self.run = (0, 0)  # the indices of the frequency, and of its run, that the Amplitudes view shows
        self.comparison = CompareChoices()
        self.steps = Steps()
        self.saved = Saved()
        self.pasted: WeakKeyDictionary[Entry, Pasted] = WeakKeyDictionary()  # the table behind a sweep
        self._series: Series | None = None
        self._open: dict[Entry, OpenSweep] = {}
        self._entries: dict[Points, Entry] = {}
        self._borrowers: list[Entry] = []  # the last is the one that was chosen last
        self._analyses: dict[Entry, Analysis] = {}
        self._exclusions: dict[Entry, Exclusions] = {}

    @property
    def sweeps(self) -> list[Points]:
        """The layers that hold a sweep, in napari's order."""
        return [layer for layer in self._layers if is_sweep(layer)]

    @property
    def entries(self) -> list[Entry]:
        """All open sweeps, with or without a layer, in the order in which they were opened."""
        self._admit(self.sweeps)
        return self.study.entries

    @property
    def names(self) -> set[str]:
        """The names of all open sweeps, and of all other layers."""
        return {item.name for item in (*map(self.item_of, self.entries), *self._layers)}

    @property
    def entry(self) -> Entry | None:
        """The entry of the sweep that the user is looking at."""
        return self.entry_of(self.layer) if self.layer else None

    @property
    def settings(self) -> Settings:
        """The settings of the sweep that the user is looking at."""
        return (self.entry or self.study).settings

    @property
    def all_series(self) -> list[Series]:
        """The temperature series among the open sweeps."""
        return self.study.series if self.entries else []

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

    @property
    def ticked(self) -> list[Entry]:
        """The sweeps that are chosen for comparison."""
        entry = self.entry
        series = next((one.used for one in self.all_series if entry in one.members), [])
        return self.comparison.overlaid(self.entries, entry, series if entry in series else ())

    def entry_of(self, item: Item) -> Entry:
        """Return the entry of a layer. An entry is returned as it is."""
        if isinstance(item, Entry):
            return item
        if item not in self._entries:
            self._admit([*self.sweeps, item])
        return self._entries[item]

    def layer_of(self, entry: Entry) -> Points | None:
        """Return the layer of a sweep, if it has one."""
        return self._open[entry].layer

    def item_of(self, entry: Entry) -> Item:
        """Return the layer of a sweep, or its entry if it has none."""
        return self.layer_of(entry) or entry

    def as_choices(self, entries: list[Entry]) -> list[tuple[str, Item]]:
        """Return each sweep's name with its `item_of`, for a drop-down."""
        return [(item.name, item) for item in map(self.item_of, entries)]

    def open_sweep(self, item: Item) -> OpenSweep:
        """Return the object through which a sweep is read and changed."""
        return self._open[self.entry_of(item)]

    def current_study(self) -> Study:
        """Bring the study up to date with the layers, and return it. A damaged layer raises a SmelError."""
        self.forget_removed()
        for entry in self.entries:
            if not (analysis := self.analysis_of(entry)).now:
                raise SmelError(analysis.error)
        return self.study

    def has_room_for(self, count: int) -> bool:
        """Return whether the study stays small enough for a layer each, with this many more sweeps."""
        return len(self.entries) + count <= MOST_LAYERS

    def named(self, origins: list[Origin]) -> list[Origin]:
        """Give new sweeps names that tell them from each other, and from all that is open."""
        return named_apart(origins, self.names)

    def add(self, origins: Iterable[Origin]) -> list[Entry]:
        """Add sweeps to the study without making layers for them, and return their entries."""
        return [self._enter(origin, None) for origin in origins]

    def load(self, study: Study, path: Path | None = None) -> None:
        """Take over all sweeps of a study, with every choice made for them, and choose the first."""
        self.forget_removed()
        was_empty = not self.entries
        entries = self.study.absorb(study)
        for partner in dict.fromkeys(entry.pair for entry in entries if entry.pair):
            if partner not in self.study.entries:  # it was given on the command line
                partner.study = self.study
                self.study.entries.append(partner)
                entries = [*entries, partner]
        self._open |= {entry: OpenSweep(entry) for entry in entries}
        self.show(entries)
        if len(entries) >= MANY:
            self.view = COMPARE.tab
        if path and was_empty:  # with other sweeps, saving must not replace that file unasked
            self.saved.note(path, self.current_study().state())

    def reopen(self, entries: list[Entry]) -> None:
        """Take back sweeps that were closed, without making layers for them."""
        self.study.adopt(entries, keep_names=True)
        self._open |= {entry: OpenSweep(entry) for entry in entries}

    def show(self, entries: list[Entry]) -> None:
        """Give new sweeps a layer each if there is room, and choose the first."""
        if self.has_room_for(0):
            with self._layers.batched_update():
                for entry in entries:
                    self._give_layer(entry)
        if entries:
            self.choose(entries[0])

    def choose(self, item: Item) -> None:
        """Look at this sweep, and make its layer napari's active one, so that the features table follows."""
        entry = self.entry_of(item)
        if entry in self._borrowers or not self.layer_of(entry):
            self._borrowers = [*(other for other in self._borrowers if other is not entry), entry]
        for other in self._borrowers[:-MOST_BORROWED] if not self.has_room_for(0) else ():
            self._borrowers.remove(other)
            layer = self.layer_of(other)
            if layer in self._layers and self._open[other].move_out():
                del self._entries[layer]
                self._layers.remove(layer)
        self.layer = self._layers.selection.active = self._give_layer(entry)

    def close(self, entries: Iterable[Entry]) -> None:
        """Remove these sweeps from the study, and their layers from the viewer."""
        for entry in list(entries):
            layer = self.layer_of(entry)
            self._forget(entry)
            if layer in self._layers:
                self._layers.remove(layer)
        self.forget_removed()

    def forget_removed(self) -> None:
        """Close the sweeps whose layers have left the viewer. If the chosen one has, choose another."""
        sweeps = self.sweeps
        for layer in self._entries.keys() - set(sweeps):
            self._forget(self._entries[layer])
        self._keep_names_apart()
        if self.layer not in sweeps:
            self.layer = sweeps[-1] if sweeps else None
            if self.study.entries and not sweeps:
                self.choose(self.study.entries[0])

    def read_members(self, series: Series) -> str:
        """Bring a series up to date with its layers. Return the error of a damaged one that is in use."""
        analyses = {entry: self.analysis_of(entry) for entry in series.members}
        return next((analyses[entry].error for entry in series.used if not analyses[entry].now), "")

    def set_temperature(self, entry: Entry, temperature: float | None) -> None:
        """Give a sweep this temperature in °C, or with None that of its file."""
        set_temperature(self._give_layer(entry), temperature)

    def set_settings(self, settings: Settings) -> None:
        """Change the settings of all sweeps, or only of the chosen one if it comes from a report."""
        (self.entry or self.study).settings = settings

    def set_pair(self, item: Item, linear: Item | None) -> None:
        """Take a sweep's G* from the sweep `linear`, or with None from the sweep itself."""
        self.entry_of(item).pair = None if linear is None else self.entry_of(linear)

    def pair_of(self, item: Item) -> Item | None:
        """Return the other sweep that gives this one its G*."""
        pair = self.entry_of(item).pair
        return self.item_of(pair) if pair else None

    def partners_for(self, entry: Entry | None) -> list[Entry]:
        """Return the other sweeps that have a G*."""
        return [other for other in self.entries if other is not entry and other.sweep.linear is not None]

    def exclusions_of(self, item: Item) -> Exclusions:
        """Return a sweep's range of frequencies, and the history of its exclusions."""
        entry = self.entry_of(item)
        if entry not in self._exclusions:
            self._exclusions[entry] = Exclusions(self._open[entry])
        return self._exclusions[entry]

    def analysis_of(self, item: Item) -> Analysis:
        """Return the analysis of a sweep as it is now, whether it is finished or not."""
        entry = self.entry_of(item)
        sweep, known, now = self._open[entry], self._analyses.get(entry), None
        try:
            now = sweep.snapshot()
            if sweep.set_linear(self._open[entry.pair].snapshot().sweep if entry.pair else None):
                now = sweep.snapshot()  # the paired G* has changed the extraction
            result = entry.result
        except SmelError as error:
            if known and (known.now, known.settings, known.error) == (now, entry.settings, str(error)):
                return known
            result = Result(entry.sweep, entry.settings, None, error=str(error))
        if not known or known.result is not result:
            known = self._analyses[entry] = Analysis(now, result)
            if now:
                self.exclusions_of(entry).notice(now)
        return known

    def overlaid(self) -> list[Analysis]:
        """Return the analyses of the sweeps that are chosen for comparison."""
        return [self.analysis_of(entry) for entry in self.ticked]

    def _admit(self, layers: list[Points]) -> None:
        """Enter new layers into the study. They enter together, so that partners are found."""
        new = [layer for layer in dict.fromkeys(layers) if layer not in self._entries]
        for layer in sorted(new, key=lambda layer: bool(layer.metadata[KEY].recorded)):
            self._entries[layer] = self._enter(layer.metadata[KEY], layer)

    def _keep_names_apart(self) -> None:
        """Rename a layer that was just given the name of a sweep without a layer, which napari allows."""
        for layer, entry in self._entries.items():
            if layer.name != entry.name:
                taken = {self.item_of(other).name for other in self.study.entries if other is not entry}
                if layer.name in taken:
                    (layer.name,) = distinct_names([entry.sweep.described(name=layer.name)], taken)

    def _enter(self, origin: Origin, layer: Points | None) -> Entry:
        entry = self.study.add(origin.sweep, origin.recorded, extraction=origin.extraction)
        if entry.pair not in self._open:
            entry.pair = None  # the user has closed the partner
        self._open[entry] = OpenSweep(entry, layer)
        return entry

    def _give_layer(self, entry: Entry) -> Points:
        """Return the layer of a sweep, which is made if there is none."""
        sweep, viewer = self._open[entry], self._viewer()
        if sweep.layer is None:
            data, options, _ = placed([sweep.snapshot().origin], viewer)[0]
            layer = Points(data, **options)
            self._entries[layer] = entry
            sweep.move_into(layer)
            with selection_kept(self._layers):
                self._layers.append(layer)
        return sweep.layer

    def _forget(self, entry: Entry) -> None:
        self.study.remove(entry)
        if not self.study.entries:  # the next sweeps are another study
            self.saved = Saved()
        self._entries.pop(self._open.pop(entry).layer, None)
        self._analyses.pop(entry, None)
        self._exclusions.pop(entry, None)
        if entry in self._borrowers:
            self._borrowers.remove(entry)


_BY_LAYER_LIST: WeakKeyDictionary[Any, Work] = WeakKeyDictionary()


def work_of(viewer: Any) -> Work:
    """Return the one Work of a viewer, which is made when it is first needed."""
    viewer = unwrapped(viewer)
    if viewer.layers not in _BY_LAYER_LIST:
        _BY_LAYER_LIST[viewer.layers] = Work(viewer)
    return _BY_LAYER_LIST[viewer.layers]


def works() -> list[Work]:
    """Return the Work of every viewer that has one."""
    return list(_BY_LAYER_LIST.values())

"""Everything that the user has chosen in one viewer, and the results that follow from it."""

from typing import Any
from weakref import WeakKeyDictionary, proxy

from napari.layers import Points

from napari_smel.core.settings import Settings
from napari_smel.plots.display import Display
from napari_smel.plugin.layers.placement import unwrapped
from napari_smel.plugin.layers.sweep_layer import KEY, is_sweep
from napari_smel.plugin.state.analysis import Analysis, begin, key_of
from napari_smel.plugin.state.comparison import Comparison
from napari_smel.plugin.state.exclusions import Exclusions


class Work:
    """`layer` is the sweep that is looked at, and `view` the tab. The dock shows whatever is set here."""

    def __init__(self, layers: Any) -> None:
        self._layers: Any = proxy(layers)  # or the viewer's layers could never be freed
        self.layer: Points | None = None
        self.view = "Fit"
        self.display = Display()
        self.run = (0, 0)  # the places of the frequency, and of its run, that the Amplitudes view shows
        self._settings = Settings()
        self._own_settings: dict[Points, Settings] = {}  # of the sweeps that come from a report
        self.comparison = Comparison()
        self._pairs: dict[Points, Points] = {}
        self._analyses: dict[Points, Analysis] = {}
        self._exclusions: dict[Points, Exclusions] = {}

    @property
    def sweeps(self) -> list[Points]:
        """The layers that hold a sweep, in napari's order."""
        return [layer for layer in self._layers if is_sweep(layer)]

    @property
    def settings(self) -> Settings:
        """Those of the sweep that is looked at."""
        return self._settings_of(self.layer) if self.layer else self._settings

    def set_settings(self, settings: Settings) -> None:
        """Use these for every sweep. One that comes from a report has its own."""
        if self.layer in self._own_settings:
            self._own_settings[self.layer] = settings
        else:
            self._settings = settings

    def _settings_of(self, layer: Points) -> Settings:
        """The first look at a sweep from a report takes over its settings and its pairing."""
        if (recorded := layer.metadata[KEY].recorded) and layer not in self._own_settings:
            self._own_settings[layer] = recorded.settings
            partners = (x for x in self.sweeps if x.metadata[KEY].sweep is recorded.paired)
            self.set_pair(layer, next(partners, None))
        return self._own_settings.get(layer, self._settings)

    def set_pair(self, layer: Points, linear: Points | None) -> None:
        """Take the layer's G* from `linear`, or with None from the layer itself."""
        if linear is None:
            self._pairs.pop(layer, None)
        else:
            self._pairs[layer] = linear

    def pair_of(self, layer: Points) -> Points | None:
        """The other layer that gives this one its G*."""
        return self._pairs.get(layer)

    def partners_for(self, layer: Points | None) -> list[Points]:
        """The other layers that have a G*."""
        return [x for x in self.sweeps if x is not layer and x.metadata[KEY].sweep.linear is not None]

    def exclusions_of(self, layer: Points) -> Exclusions:
        """The layer's range of frequencies, and the history of its exclusions."""
        if layer not in self._exclusions:
            self._exclusions[layer] = Exclusions(layer)
        return self._exclusions[layer]

    def analysis_of(self, layer: Points) -> Analysis:
        """The analysis of the layer as it is now, finished or not."""
        settings = self._settings_of(layer)
        known, paired = self._analyses.get(layer), self.pair_of(layer)
        if known is None or known.key != key_of(layer, settings, paired):
            self._analyses[layer] = analysis = begin(layer, settings, paired)
            if analysis.now:
                self.exclusions_of(layer).notice(analysis.now)
        return self._analyses[layer]

    def overlaid(self) -> list[Analysis]:
        """The analyses of the sweeps that are chosen for comparison."""
        return [self.analysis_of(layer) for layer in self.comparison.overlaid(self.sweeps, self.layer)]

    def forget_removed(self) -> None:
        """Let go of the layers that have left the viewer. If the chosen one has, the last takes its place."""
        sweeps = self.sweeps
        for known in (self._analyses, self._exclusions, self._own_settings):
            for layer in known.keys() - set(sweeps):
                del known[layer]
        self._pairs = {one: other for one, other in self._pairs.items() if one in sweeps and other in sweeps}
        if self.layer not in sweeps:
            self.layer = sweeps[-1] if sweeps else None


_BY_LAYER_LIST: WeakKeyDictionary[Any, Work] = WeakKeyDictionary()


def work_of(viewer: Any) -> Work:
    """The one Work of a viewer, made when it is first asked for."""
    layers = unwrapped(viewer).layers
    if layers not in _BY_LAYER_LIST:
        _BY_LAYER_LIST[layers] = Work(layers)
    return _BY_LAYER_LIST[layers]

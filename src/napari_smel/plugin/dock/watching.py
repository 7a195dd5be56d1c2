"""Listening to the viewer and to the chosen layer, for as long as the dock is open."""

from collections.abc import Callable
from typing import Any

from napari.layers import Points

Slot = Callable[..., None]


class Links:
    """Connections to napari's events that are made together, and undone together."""

    def __init__(self) -> None:
        self._links: list[tuple[Any, Slot]] = []
        self._layer: Points | None = None

    def to_viewer(self, viewer: Any, on_change: Slot, on_active: Slot, on_theme: Slot) -> None:
        """Listen to this viewer alone."""
        events = viewer.layers.events
        changes = [(emitter, on_change) for emitter in (events.inserted, events.removed, events.reordered)]
        active = viewer.layers.selection.events.active
        self._replace([*changes, (active, on_active), (viewer.events.theme, on_theme)])

    def to_layer(self, layer: Points | None, on_change: Slot, on_selection: Slot) -> None:
        """Listen to this layer alone, or to none."""
        if layer is self._layer:
            return
        self._layer = layer
        if layer is None:
            self.cut()
            return
        events = layer.events
        changes = [(emitter, on_change) for emitter in (events.data, events.features, events.name)]
        self._replace([*changes, (layer.selected_data.events.items_changed, on_selection)])

    def cut(self) -> None:
        """Listen to nothing."""
        self._layer = None
        self._replace([])

    def _replace(self, links: list[tuple[Any, Slot]]) -> None:
        for emitter, slot in self._links:
            emitter.disconnect(slot)
        self._links = links
        for emitter, slot in links:
            emitter.connect(slot)

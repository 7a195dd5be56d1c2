"""The dock's ties to napari's viewer: the events it follows, its width, and the colours of the layers."""

from collections.abc import Callable
from typing import Any

from napari.layers import Points
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.layers.looks import colour
from napari_smel.plugin.layers.placement import fit, is_fitted, reveal
from napari_smel.plugin.layers.sweep_layer import is_sweep, paint
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.header import heading
from napari_smel.plugin.state.work import Work

Slot = Callable[..., None]
_CANVAS_FOR_SWEEPS = 0.2  # of the width that the dock and the canvas share
_CANVAS_FOR_IMAGES = 0.55
_SETTLE_MS = 50  # until Qt has resized the canvas


class Links:
    """A set of connections to napari's events, which are made and undone together."""

    def __init__(self) -> None:
        self._links: list[tuple[Any, Slot]] = []
        self._layer: Points | None = None

    def to_viewer(self, viewer: Any, on_change: Slot, on_active: Slot, on_theme: Slot) -> None:
        """Replace the connections with those to this viewer."""
        events = viewer.layers.events
        changes = [(emitter, on_change) for emitter in (events.inserted, events.removed, events.reordered)]
        active = viewer.layers.selection.events.active
        self._replace([*changes, (active, on_active), (viewer.events.theme, on_theme)])

    def to_layer(self, layer: Points | None, on_change: Slot, on_selection: Slot) -> None:
        """Replace the connections with those to this layer, or with none."""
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
        """Undo all connections."""
        self._layer = None
        self._replace([])

    def _replace(self, links: list[tuple[Any, Slot]]) -> None:
        for emitter, slot in self._links:
            emitter.disconnect(slot)
        self._links = links
        for emitter, slot in links:
            emitter.connect(slot)


class DockWidth:
    """Shares the window's width between the dock and napari's canvas.

    The shares are set when the dock first shows, when the first image is added and when the last is removed.
    The user may change them at any time, and they are kept when the window is resized.
    """

    def __init__(self, viewer: Any, dock: QWidget) -> None:
        self._viewer, self._dock = viewer, dock
        self._has_image: bool | None = None
        self._share = _CANVAS_FOR_SWEEPS
        self._widths = (0, 0)  # of the window and of the dock, when they were last seen
        self._fit = timer(dock, self._fit_again)
        is_fitted(viewer)  # from now on fits are seen, and the dock has not yet narrowed the canvas

    def share_out(self) -> None:
        """Resize the dock if that is due. This is quick when nothing has changed."""
        has_image = not all(map(is_sweep, self._viewer.layers))
        holder, window = self._dock.parent(), self._dock.window()
        is_docked = isinstance(holder, QDockWidget) and isinstance(window, QMainWindow)
        if not (is_docked and self._dock.isVisible()):
            return
        canvas = window.centralWidget()
        if has_image != self._has_image or window.width() != self._widths[0]:
            if has_image != self._has_image:
                self._share = _CANVAS_FOR_IMAGES if has_image else _CANVAS_FOR_SWEEPS
            self._has_image = has_image
            self._fit.start(_SETTLE_MS)
            window.layout().activate()
            width = holder.width() + canvas.width()
            window.resizeDocks([holder], [round(width * (1 - self._share))], Qt.Orientation.Horizontal)
            window.layout().activate()
        elif holder.width() != self._widths[1]:  # the user has dragged its edge
            self._share = canvas.width() / (holder.width() + canvas.width())
        self._widths = (window.width(), holder.width())

    def _fit_again(self) -> None:
        if self._viewer.layers and self._dock.isVisible() and is_fitted(self._viewer):
            fit(self._viewer)


def visible_sweeps(work: Work) -> dict[Points, Analysis]:
    """Return the sweeps that are visible on the canvas, each with its analysis."""
    return {layer: work.analysis_of(layer) for layer in work.sweeps if layer.visible}


def colour_by_verdict(work: Work, shown: dict[Points, Analysis]) -> None:
    """Colour each sweep whose analysis has ended by its verdict, and make the chosen one visible."""
    for layer, analysis in shown.items():
        if not analysis.now:
            _remove_colour(layer)
        elif analysis.report or analysis.error:
            paint(layer, analysis.now, heading(analysis).tone)
    if work.layer:
        reveal(work.layer)


def remove_colours(work: Work) -> None:
    """Remove the verdicts' colours, since nothing keeps them up to date once the dock is closed."""
    for layer in work.sweeps:
        _remove_colour(layer)


def _remove_colour(layer: Points) -> None:
    colour(layer, layer.face_color[:, 3] == 0, None)

"""Sharing the window's width between the dock and the canvas."""

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.layers.camera import fit, is_fitted
from napari_smel.plugin.layers.sweep_layer import is_sweep

_CANVAS_FOR_SWEEPS = 0.2  # of the width that the dock and the canvas share
_CANVAS_FOR_IMAGES = 0.55
_SETTLE_MS = 50  # until Qt has resized the canvas


class Room:
    """The width is set when the dock first shows, and when the first image comes or the last goes.

    In between, it is the user's.
    """

    def __init__(self, viewer: Any, dock: QWidget) -> None:
        self._viewer, self._dock = viewer, dock
        self._share: float | None = None
        self._fit = timer(dock, self._fit_again)
        is_fitted(viewer)  # from now on fits are seen, and the dock has not yet narrowed the canvas

    def share_out(self) -> None:
        """Cheap when nothing has changed."""
        has_image = not all(map(is_sweep, self._viewer.layers))
        share = _CANVAS_FOR_IMAGES if has_image else _CANVAS_FOR_SWEEPS
        holder, window = self._dock.parent(), self._dock.window()
        is_docked = isinstance(holder, QDockWidget) and isinstance(window, QMainWindow)
        if share == self._share or not (is_docked and self._dock.isVisible()):
            return
        self._share = share
        self._fit.start(_SETTLE_MS)
        window.layout().activate()
        width = holder.width() + window.centralWidget().width()
        window.resizeDocks([holder], [round(width * (1 - share))], Qt.Orientation.Horizontal)

    def _fit_again(self) -> None:
        if self._viewer.layers and self._dock.isVisible() and is_fitted(self._viewer):
            fit(self._viewer)

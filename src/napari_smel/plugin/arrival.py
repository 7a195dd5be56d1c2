"""Opening the dock when the first sweep reaches a viewer through napari's own reader.

Qt is imported only where there is a window, so that the reader works without it.
"""

import time
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import napari

from napari_smel.core.errors import SmelError
from napari_smel.plots.views import COMPARE
from napari_smel.plugin.layers.placement import expect_batch, placed, unwrapped
from napari_smel.plugin.layers.sweep_layer import KEY, LayerData, Origin, is_sweep, named_apart
from napari_smel.plugin.state.work import MANY, work_of
from napari_smel.study import Study

DOCK = ("napari-smel", "SMEL test")
_SAME_OPENING = 2.0  # s between files. napari hands over those of one drop singly, and does not say so


class Reception:
    """Remembers whether a viewer has had the dock, and how many sweeps are being opened together."""

    def __init__(self) -> None:
        self.has_had_dock = False
        self.is_listening = False
        self.awaited: list[Origin] = []  # the origins of the layers that napari is about to add
        self._together, self._last = 0, -float("inf")

    def is_same_opening(self) -> bool:
        """Return whether the reader has only just finished another file."""
        return time.monotonic() - self._last < _SAME_OPENING

    def restart_clock(self) -> None:
        """Count the time to the next file from now, since adding a layer or the dock may take seconds."""
        self._last = time.monotonic()

    def makes_many(self, count: int) -> bool:
        """Count the sweeps of one more file, and return whether they bring the total up to MANY."""
        before = self._together if self.is_same_opening() else 0
        self._together, self._last = before + count, time.monotonic()
        return before < MANY <= self._together


_RECEPTIONS: WeakKeyDictionary[Any, Reception] = WeakKeyDictionary()


def reception_of(viewer: Any) -> Reception:
    """Return the viewer's Reception, which is made when it is first needed."""
    return _RECEPTIONS.setdefault(viewer.layers, Reception())


def receive(origins: list[Origin]) -> list[LayerData]:
    """Return the layers for napari to add. The dock opens when they are added to a viewer with a window.

    If a user opens more sweeps than can have a layer each, they go into the study instead. A script gets
    a layer for every sweep.
    """
    viewer = unwrapped(napari.current_viewer())
    if viewer is None:
        return placed(named_apart(origins, ()), None)
    from qtpy.QtCore import QTimer

    _listen(viewer)
    work = work_of(viewer)
    origins = work.named(origins)
    if origins and is_user_waiting() and not work.has_room_for(len(origins)):
        entries = work.add(origins)
        if not (work.layer and reception_of(viewer).is_same_opening()):
            work.choose(entries[0])
        return []
    layers, reception_of(viewer).awaited = placed(origins, viewer), origins
    if len(origins) >= MANY:
        end_batch = expect_batch(viewer.layers, origins)
        QTimer.singleShot(0, lambda: end_batch())
    return layers


def receive_study(path: Path) -> bool:
    """Load a saved study into the current viewer, and return whether there is one."""
    viewer = unwrapped(napari.current_viewer())
    if viewer is not None:
        _listen(viewer)
        work_of(viewer).load(Study.open(path), path)
    return viewer is not None


def compare_if_many(count: int) -> None:
    """Turn to the Compare view once MANY sweeps have been opened together."""
    viewer = unwrapped(napari.current_viewer())
    if viewer is not None and reception_of(viewer).makes_many(count):
        work_of(viewer).view = COMPARE.tab


def is_user_waiting() -> bool:
    """Return whether this call comes from a click or a drop in a window, and not from a script."""
    if napari.current_viewer() is None:
        return False
    from qtpy.QtCore import QThread

    return QThread.currentThread().loopLevel() > 0


def report(path: Path, error: SmelError) -> None:
    """Tell a waiting user why a file did not open. napari would cut the message, and add a traceback."""
    from qtpy.QtCore import Qt
    from qtpy.QtWidgets import QApplication, QMessageBox

    viewer = unwrapped(napari.current_viewer())
    _open_dock_once(viewer)
    if any(name.startswith(DOCK[1]) for name in viewer.window.dock_widgets):
        holder, dock = viewer.window.add_plugin_dock_widget(*DOCK)  # gives the one that is open
        if not holder.isHidden():
            dock.opener.report(path, error)
            return
    box = QMessageBox(QMessageBox.Icon.Warning, DOCK[0], str(error), parent=QApplication.activeWindow())
    box.setTextFormat(Qt.TextFormat.PlainText)
    mark = box.addButton("Mark the cells…", QMessageBox.ButtonRole.ActionRole) if error.can_mark else None
    box.addButton(QMessageBox.StandardButton.Close)
    box.exec()
    if mark is not None and box.clickedButton() is mark:  # only then does a dock that was closed come back
        holder, dock = viewer.window.add_plugin_dock_widget(*DOCK)
        holder.show()
        dock.opener.report(path, error)


def _listen(viewer: Any) -> None:
    if not reception_of(viewer).is_listening:
        reception_of(viewer).is_listening = True
        viewer.layers.events.inserted.connect(lambda event: _on_inserted(viewer, event.value))


def _on_inserted(viewer: Any, layer: Any) -> None:
    if is_sweep(layer):
        _open_dock_once(viewer)
        if layer.metadata[KEY] in reception_of(viewer).awaited:
            reception_of(viewer).restart_clock()


def _open_dock_once(viewer: Any) -> None:
    if not reception_of(viewer).has_had_dock:
        holder, _ = viewer.window.add_plugin_dock_widget(*DOCK)
        holder.show()  # Qt would wait for the next turn of the event loop

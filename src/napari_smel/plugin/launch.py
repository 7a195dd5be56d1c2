"""smel view."""

import gc
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from napari_smel.core.errors import SmelError
from napari_smel.core.models import materials
from napari_smel.io.read_file import Names

_SIZE = (1366, 860)  # napari's own first window leaves the plot little room


def launch(files: list[Path], sample: str | None, columns: Names) -> None:
    """Open the window. A file that cannot be read is reported in the dock, and stops nothing."""
    sweep = materials.sample(sample) if sample else None
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise SmelError("There is no display to open a window on. Use smel check, which needs none.")
    try:
        import_module("qtpy.QtCore")
    except ImportError as error:
        raise SmelError(f'Qt cannot be loaded ({error}). Install it with: pip install "PyQt6>=6.7"') from None
    import napari

    from napari_smel.plugin.layers.sweep_layer import Origin

    _, dock = open_window()
    if sweep:
        dock.opener.add(Origin(sweep))
    dock.opener.open(files, columns)
    napari.run()


def open_window() -> tuple[Any, Any]:
    """A viewer and its dock, for a process that has no other job."""
    import napari

    from napari_smel.plugin.arrival import DOCK

    viewer = napari.Viewer()
    _, dock = viewer.window.add_plugin_dock_widget(*DOCK)
    room, (_, _, width, height) = dock.native.screen().availableSize(), viewer.window.geometry()
    if width < _SIZE[0] or height < _SIZE[1]:
        viewer.window.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height()))
    gc.freeze()  # going through all of napari's objects would now and then stall the window
    return viewer, dock

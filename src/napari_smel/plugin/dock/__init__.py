"""The panels that show the state of the work."""

from napari_smel.plugin.dock.window import SmelDock

__all__ = ["SmelDock"]

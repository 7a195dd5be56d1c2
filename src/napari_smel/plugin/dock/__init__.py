"""The state of the work, and the panels that show it."""

from napari_smel.plugin.dock.window import SmelDock

__all__ = ["SmelDock"]

"""The dock and its widgets, which show the state that `plugin.state` holds."""

from napari_smel.plugin.dock.window import SmelDock

__all__ = ["SmelDock"]

"""These functions have moved to `sweep_layer`."""

from napari_smel.plugin.layers.sweep_layer import set_linear, set_window, toggle_assumption

__all__ = ["set_linear", "set_window", "toggle_assumption"]

"""These functions have moved to `placement`."""

from napari_smel.plugin.layers.placement import fit, is_fitted

__all__ = ["fit", "is_fitted"]

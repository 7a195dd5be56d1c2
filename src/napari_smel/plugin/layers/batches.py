"""These functions have moved to `placement`."""

from napari_smel.plugin.layers.placement import expect_batch, selection_kept

__all__ = ["expect_batch", "selection_kept"]

"""The earlier name of the overlay figure."""

from napari_smel.cli.figures import OverlayFigure as Comparison

__all__ = ["Comparison"]

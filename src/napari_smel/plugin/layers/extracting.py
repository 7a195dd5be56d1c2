"""Extracting a layer's runs again: from other amplitudes, with another G*, or assuming MAOS."""

import numpy as np
from napari.layers import Points

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.plugin.layers.sweep_layer import KEY, set_extraction


def set_window(layer: Points, row: int, window: tuple[float, float] | None) -> None:
    """Choose the amplitudes at one frequency, or leave them to the extraction with None."""
    if extraction := _extraction_of(layer):
        set_extraction(layer, extraction.with_window(row, window))


def toggle_assumption(layer: Points) -> None:
    """Start or stop assuming MAOS where there are too few amplitudes to show it."""
    if extraction := _extraction_of(layer):
        set_extraction(layer, extraction.with_options(assume_maos=not extraction.assume_maos))


def set_linear(layer: Points, linear: Sweep | None) -> None:
    """Correct for a distorted strain with this G*, or with that of the runs themselves for None."""
    extraction = _extraction_of(layer)
    if extraction and not _is_same_linear(extraction.linear, linear):
        set_extraction(layer, extraction.with_options(linear=linear))


def _extraction_of(layer: Points) -> Extraction | None:
    return layer.metadata[KEY].extraction


def _is_same_linear(one: Sweep | None, other: Sweep | None) -> bool:
    if one is None or other is None:
        return one is other
    return one.name == other.name and all(
        np.array_equal(getattr(one, key), getattr(other, key), equal_nan=True)
        for key in ("omega", "linear", "excluded")
    )

"""Where sweeps sit on the canvas: beside the other layers, at a size and in units that suit them."""

from itertools import count
from typing import Any

import napari
import numpy as np

from napari_smel.plugin.layer import BOX, is_sweep

_PITCH = 1.2  # from one sweep to the next, in sweep sizes
_ROWS = 2


def keep_tidy(viewer: Any = None) -> None:
    """From now on, place sweeps whenever a layer is added. Calling this again changes nothing."""
    if (viewer := viewer or napari.current_viewer()) is not None:
        # First in line, or napari has already complained about a mix of units.
        viewer.layers.events.inserted.connect(_on_inserted, position="first")


def _on_inserted(event: Any) -> None:
    layers, new = event.source, event.value
    sweeps = [layer for layer in layers if is_sweep(layer)]
    others = [layer for layer in layers if not is_sweep(layer)]
    if not sweeps or (not is_sweep(new) and not np.isfinite(new.extent.world).all()):
        return
    corner, size = np.zeros(2), BOX
    boxes = np.array([layer.extent.world[:, -2:] for layer in others]).reshape(-1, 2, 2)
    if (boxes := boxes[np.isfinite(boxes).all(axis=(1, 2))]).size:
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        size = float((high - low).max()) / (_ROWS * _PITCH) or BOX
        corner = np.array([low[0] + 0.1 * size, high[1] + 0.2 * size])
    moving = [new] if is_sweep(new) else sweeps
    taken = [np.asarray(layer.translate) for layer in sweeps if layer not in moving]
    spots = (corner + size * _PITCH * np.array([i % _ROWS, i // _ROWS]) for i in count())
    changed = False
    for layer in moving:
        spot = next(spot for spot in spots if not any(np.abs(spot - other).max() < size for other in taken))
        if others and tuple(layer.units) != tuple(others[0].units[-2:]):
            layer.units = others[0].units[-2:]
        if layer is new or not np.allclose([*spot, size / BOX], [*layer.translate, layer.scale[0]], atol=0):
            layer.scale, layer.translate, changed = (size / BOX,) * 2, spot, True
    viewer = napari.current_viewer()
    if changed and len(layers) > 1 and viewer is not None and viewer.layers is layers:
        viewer.fit_to_view()

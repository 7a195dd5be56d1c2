"""Where sweeps sit on the canvas: beside the other layers, at a size and in units that suit them."""

from collections.abc import Iterator
from itertools import count
from typing import Any
from weakref import WeakSet

import napari
import numpy as np

from napari_smel.core.arrays import Floats
from napari_smel.plugin.layers.sweep_layer import BOX, LayerData, Origin, is_sweep, layer_data

_PITCH = 1.2  # from one sweep to the next, in sweep sizes
_WATCHED: WeakSet[Any] = WeakSet()


def placed(origins: list[Origin], viewer: Any = None) -> list[LayerData]:
    """New layers for a viewer, in free places. From now on, sweeps also make way for later layers."""
    layers = [layer_data(origin) for origin in origins]
    if layers and (viewer := unwrapped(viewer or napari.current_viewer())) is not None:
        _watch(viewer)
        taken = [layer.translate for layer in viewer.layers if is_sweep(layer)]
        for (_, options, _), place in zip(layers, _places(viewer.layers, taken), strict=False):
            options.update(place)
    return layers


def unwrapped(viewer: Any) -> Any:
    """napari hands plugins a proxy, which wraps a layer anew each time, so that `is` never holds."""
    return getattr(viewer, "__wrapped__", viewer)


def _watch(viewer: Any) -> None:
    if viewer.layers not in _WATCHED:
        _WATCHED.add(viewer.layers)
        viewer.layers.events.inserted.connect(lambda event: _on_inserted(viewer, event.value))
        # napari warns of mixed units before plugins hear of a new layer, but updates its axes before that.
        for emitter in (viewer.dims.events.range, viewer.dims.events.units):
            emitter.connect(lambda _: _share_units(viewer.layers))


def _on_inserted(viewer: Any, new: Any) -> None:
    sweeps = [layer for layer in viewer.layers if is_sweep(layer)]
    _share_units(viewer.layers)
    if is_sweep(new):
        taken = [layer.translate for layer in sweeps if layer is not new]
        moving = [new] if any(np.array_equal(new.translate, spot) for spot in taken) else []  # a duplicate
    else:
        taken, moving = [], sweeps if np.isfinite(new.extent.world).all() else []
    changed = is_sweep(new)
    for layer, place in zip(moving, _places(viewer.layers, taken), strict=False):
        if not np.allclose([layer.scale, layer.translate], [place["scale"], place["translate"]], atol=0):
            layer.scale, layer.translate, changed = place["scale"], place["translate"], True
    if changed:
        viewer.fit_to_view()


def _share_units(layers: Any) -> None:
    """A layer in pixels beside one in µm would strip the scale bar of its unit."""
    if other := next((layer for layer in layers if not is_sweep(layer)), None):
        for layer in layers:
            if is_sweep(layer) and tuple(layer.units) != tuple(other.units[-2:]):
                layer.units = other.units[-2:]


def _places(layers: Any, taken: list[Floats]) -> Iterator[dict[str, Any]]:
    """The free places of a square grid to the right of all other layers."""
    others = [layer for layer in layers if not is_sweep(layer)]
    corner, size = np.zeros(2), BOX
    boxes = np.array([layer.extent.world[:, -2:] for layer in others]).reshape(-1, 2, 2)
    if (boxes := boxes[np.isfinite(boxes).all(axis=(1, 2))]).size:
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        size = float((high - low).max()) / (2 * _PITCH) or BOX
        corner = np.array([low[0] + 0.1 * size, high[1] + 0.2 * size])
    units = {"units": others[0].units[-2:]} if others else {}
    spots = np.reshape(taken, (-1, 2))
    for ring in count():
        for cell in [*((ring, i) for i in range(ring)), *((i, ring) for i in range(ring + 1))]:
            spot = corner + size * _PITCH * np.array(cell)
            if not (np.abs(spots - spot) < size).all(axis=1).any():
                yield {"scale": (size / BOX,) * 2, "translate": spot, **units}

"""Where sweeps sit on the canvas: beside the other layers, at a size and in units that suit them.

napari takes longer to draw a layer for the first time than to make it, and every layer that shows
slows each later redraw. So of many sweeps only the first are shown. The others wait, hidden and
without a place, until they are chosen or their eye is clicked.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from napari.layers import Points

from napari_smel.core.data.arrays import Floats
from napari_smel.plugin.layers.camera import fit, is_fitted
from napari_smel.plugin.layers.looks import relabel
from napari_smel.plugin.layers.sweep_layer import BOX, KEY, LayerData, Origin, is_sweep, layer_data
from napari_smel.plugin.layers.upkeep import keep_up

MOST_SHOWN = 6
_PITCH = np.array([1.6, 1.3])  # to the next sweep below, past its name, and to the right; in sweep sizes
_ROWS = 4  # beside the dock, the canvas is tall and narrow
_IMAGE_SHARE = 0.33  # the size of a sweep, as a share of that of the other layers
_WATCHED: WeakSet[Any] = WeakSet()
_WAITING: WeakSet[Points] = WeakSet()
_PUT_AT: WeakKeyDictionary[Points, Floats] = WeakKeyDictionary()


def placed(origins: list[Origin], viewer: Any) -> list[LayerData]:
    """New layers for a viewer, if there is one. From now on, sweeps also make way for later layers."""
    layers = [layer_data(origin) for origin in origins]
    if layers and viewer is not None:
        if viewer.layers not in _WATCHED:
            _watch(viewer)
        sweeps = _on_canvas(viewer.layers)
        free, room = _places(viewer.layers, sweeps), MOST_SHOWN - sum(layer.visible for layer in sweeps)
        for index, (_, options, _) in enumerate(layers):
            options.update(next(free) if index < room else _waiting_place(viewer.layers))
    return layers


def reveal(layer: Points) -> None:
    """Show a sweep that has been waiting. One that the user has hidden stays so."""
    if layer in _WAITING:
        layer.visible = True


def unwrapped(viewer: Any) -> Any:
    """napari hands plugins a proxy, which wraps a layer anew each time, so that `is` never holds."""
    return getattr(viewer, "__wrapped__", viewer)


def _watch(viewer: Any) -> None:
    was_fitted = True

    def before(_: Any) -> None:
        nonlocal was_fitted
        was_fitted = is_fitted(viewer)

    def after(event: Any) -> None:
        _share_units(viewer.layers)
        changed = _admit(viewer, event.value) if is_sweep(event.value) else _make_way(viewer, event.value)
        if changed and was_fitted:
            fit(viewer)

    _WATCHED.add(viewer.layers)
    viewer.layers.events.inserting.connect(before)
    viewer.layers.events.inserted.connect(after)
    # napari warns of mixed units before plugins hear of a new layer, but updates its axes before that.
    for emitter in (viewer.dims.events.range, viewer.dims.events.units):
        emitter.connect(lambda _: _share_units(viewer.layers))


def _admit(viewer: Any, new: Points) -> bool:
    """Look after a new sweep. Returns whether it shows."""
    if new not in _PUT_AT:
        keep_up(new)
        new.events.visible.connect(lambda _: _on_visible(viewer, new))
    _PUT_AT[new] = _corners(new)
    if new.name != new.metadata[KEY].sweep.name:  # napari has numbered it, or it is a duplicate
        relabel(new)
    others = [layer for layer in _on_canvas(viewer.layers) if layer is not new]
    if not new.visible:
        _WAITING.add(new)
    elif any(np.allclose(_corners(new), _corners(other)) for other in others):
        _put(new, next(_places(viewer.layers, others)))
    return new.visible


def _on_visible(viewer: Any, layer: Points) -> None:
    if layer.visible and layer in _WAITING:
        was_fitted = is_fitted(viewer)
        _put(layer, next(_places(viewer.layers, _on_canvas(viewer.layers))))
        _WAITING.discard(layer)
        if was_fitted:
            fit(viewer)


def _make_way(viewer: Any, new: Any) -> bool:
    """Move the sweeps beside another kind of layer, but none that was moved by hand. Returns if any moved."""
    if not np.isfinite(new.extent.world).all():
        return False
    sweeps = _on_canvas(viewer.layers)
    by_hand = [layer for layer in sweeps if not np.allclose(_corners(layer), _PUT_AT.get(layer, np.nan))]
    movable, free = [layer for layer in sweeps if layer not in by_hand], _places(viewer.layers, by_hand)
    moved = [_put(layer, next(free)) for layer in movable]
    for layer in [layer for layer in viewer.layers if layer in _WAITING]:
        _put(layer, _waiting_place(viewer.layers))
    return any(moved)


def _put(layer: Points, place: dict[str, Any]) -> bool:
    """Returns whether the layer was elsewhere."""
    elsewhere = not np.allclose([layer.scale, layer.translate], [place["scale"], place["translate"]], atol=0)
    if elsewhere:
        layer.scale, layer.translate = place["scale"], place["translate"]
    _PUT_AT[layer] = _corners(layer)
    return elsewhere


def _corners(layer: Points) -> Floats:
    """Two opposite corners of the picture's frame, after whatever has been done to the layer."""
    return np.array([layer.data_to_world(corner) for corner in ((0, 0), (BOX, BOX))])


def _on_canvas(layers: Any) -> list[Points]:
    return [layer for layer in layers if is_sweep(layer) and layer not in _WAITING]


def _share_units(layers: Any) -> None:
    """A layer in pixels beside one in µm would strip the scale bar of its unit."""
    if other := next((layer for layer in layers if not is_sweep(layer)), None):
        for layer in layers:
            if is_sweep(layer) and tuple(layer.units) != tuple(other.units[-2:]):
                layer.units = other.units[-2:]


def _waiting_place(layers: Any) -> dict[str, Any]:
    """The first place, since napari counts hidden layers too when it fits the view."""
    return {**next(_places(layers, [])), "visible": False}


def _places(layers: Any, staying: list[Points]) -> Iterator[dict[str, Any]]:
    """The places that `staying` leave free, in columns to the right of all other layers."""
    others = [layer for layer in layers if not is_sweep(layer)]
    corner, size = np.zeros(2), BOX
    boxes = np.array([layer.extent.world[:, -2:] for layer in others]).reshape(-1, 2, 2)
    if (boxes := boxes[np.isfinite(boxes).all(axis=(1, 2))]).size:
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        size = float((high - low).max()) * _IMAGE_SHARE or BOX
        corner = np.array([low[0] + 0.1 * size, high[1] + 0.2 * size])
    units = {"units": others[0].units[-2:]} if others else {}
    taken = np.reshape([_corners(layer)[0] for layer in staying], (-1, 2))
    for index in count():
        column, row = divmod(index, _ROWS)
        spot = corner + size * _PITCH * (row, column)
        if not (np.abs(taken - spot) < size).all(axis=1).any():
            yield {"scale": (size / BOX,) * 2, "translate": spot, **units}

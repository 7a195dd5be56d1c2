"""Where sweeps sit on the canvas: beside the other layers, at a size and in units that suit them.

napari takes longer to draw a layer for the first time than to make it, and every visible layer
slows each later redraw. So when many sweeps are opened, only the first few are shown. The others
wait, hidden, until the user chooses them or makes them visible.

The view is fitted to the layers again after a change, unless the user has zoomed or panned it.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from napari.layers import Points

from napari_smel.core.data.arrays import Floats
from napari_smel.plugin.layers.looks import relabel, scale_label
from napari_smel.plugin.layers.sweep_layer import (
    BOX,
    KEY,
    LayerData,
    Origin,
    follow_edits,
    is_sweep,
    layer_data,
)

MOST_SHOWN = 6
_PITCH = np.array([1.6, 1.3])  # to the next sweep below, past its name, and to the right; in sweep sizes
_ROWS = 4  # beside the dock, the canvas is tall and narrow
_IMAGE_SHARE = 0.17  # the size of a sweep as a share of that of an image; a column is then as tall
_WATCHED: WeakSet[Any] = WeakSet()
_WAITING: WeakSet[Points] = WeakSet()
_PUT_AT: WeakKeyDictionary[Points, Floats] = WeakKeyDictionary()

_MARGIN = 0.12
_OFF_CENTRE = 3  # screen pixels
_OTHER_ZOOM = 0.02  # relative
_View = tuple[tuple[float, ...], float]  # the centre and the zoom
_FITTED: WeakKeyDictionary[Any, _View] = WeakKeyDictionary()


def placed(origins: list[Origin], viewer: Any) -> list[LayerData]:
    """Return the data of new layers, with free places in the viewer if there is one.

    From then on, the sweeps in that viewer also move aside for other layers that are added.
    """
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
    """Show a sweep that has been waiting. A sweep that the user has hidden stays hidden."""
    if layer in _WAITING:
        layer.visible = True


def unwrapped(viewer: Any) -> Any:
    """Return the viewer behind napari's proxy, which wraps a layer anew each time and so breaks `is`."""
    return getattr(viewer, "__wrapped__", viewer)


@contextmanager
def selection_kept(layers: Any) -> Iterator[None]:
    """Keep the layers that are added during the block from being selected."""
    selection = layers.selection
    selected, active = set(selection), selection.active
    with selection.events.blocker_all():
        try:
            yield
        finally:
            selection.active = active
            selection.update(selected)


def expect_batch(layers: Any, origins: list[Origin]) -> Callable[[], None]:
    """Make napari select and draw only once, after the layer of the last origin has been added.

    Otherwise it visits every layer for each new one. A reader does not add its layers itself, so the
    batch starts and ends as they arrive. Call the returned function in case the last one never does.
    """
    batch = ExitStack()

    def on_inserted(event: Any) -> None:
        origin = event.value.metadata.get(KEY)
        if origin is origins[0]:
            batch.enter_context(layers.batched_update())
            batch.enter_context(selection_kept(layers))
        elif origin is origins[-1]:
            batch.close()

    layers.events.inserted.connect(on_inserted, position="last")
    batch.callback(layers.events.inserted.disconnect, on_inserted)
    return batch.close


def fit(viewer: Any) -> None:
    """Zoom to show every layer, with a margin for the names, which napari does not count."""
    viewer.fit_to_view(margin=_MARGIN)


def is_fitted(viewer: Any) -> bool:
    """Whether the view is unchanged since `fit` or napari's home button last fitted it to the layers."""
    camera = getattr(viewer, "scene", viewer).camera  # older versions of napari have no scene
    if viewer.layers not in _FITTED:
        _follow_fits(viewer, camera)
    center, zoom = _FITTED[viewer.layers]
    shift = np.abs(np.subtract(camera.center, center)).max() * zoom
    return not viewer.layers or bool(shift < _OFF_CENTRE and abs(camera.zoom / zoom - 1) < _OTHER_ZOOM)


def _follow_fits(viewer: Any, camera: Any) -> None:
    """Record the view after every later fit.

    Earlier fits were not seen, so one is made now and undone. The window may have grown since the
    last real fit, which is why the smaller zoom is recorded.
    """
    viewer.events.reset_view.connect(lambda _: _FITTED.update({viewer.layers: (camera.center, camera.zoom)}))
    center, zoom = camera.center, camera.zoom
    with camera.events.blocker_all():
        viewer.fit_to_view()
        _FITTED[viewer.layers] = camera.center, min(zoom, camera.zoom)
        camera.center, camera.zoom = center, zoom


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
    """Start to follow a new sweep, and move it if it covers another. Return whether it is visible."""
    if new not in _PUT_AT:
        follow_edits(new)
        new.events.visible.connect(lambda _: _on_visible(viewer, new))
    _PUT_AT[new] = _corners(new)
    scale_label(new)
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
    """Move the sweeps beside a new layer of another kind, and return whether any moved.

    A sweep that the user has moved stays where it is.
    """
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
    """Move a layer to a place, and return whether it was elsewhere before."""
    elsewhere = not np.allclose([layer.scale, layer.translate], [place["scale"], place["translate"]], atol=0)
    if elsewhere:
        layer.scale, layer.translate = place["scale"], place["translate"]
        scale_label(layer)
    _PUT_AT[layer] = _corners(layer)
    return elsewhere


def _corners(layer: Points) -> Floats:
    """Return two opposite corners of the sweep's picture in world coordinates."""
    return np.array([layer.data_to_world(corner) for corner in ((0, 0), (BOX, BOX))])


def _on_canvas(layers: Any) -> list[Points]:
    return [layer for layer in layers if is_sweep(layer) and layer not in _WAITING]


def _share_units(layers: Any) -> None:
    """Give sweeps the units of the other layers. With mixed units, the scale bar would lose its unit."""
    if other := next((layer for layer in layers if not is_sweep(layer)), None):
        for layer in layers:
            if is_sweep(layer) and tuple(layer.units) != tuple(other.units[-2:]):
                layer.units = other.units[-2:]


def _waiting_place(layers: Any) -> dict[str, Any]:
    """Return the first place, because napari counts hidden layers too when it fits the view."""
    return {**next(_places(layers, [])), "visible": False}


def _places(layers: Any, staying: list[Points]) -> Iterator[dict[str, Any]]:
    """Yield the places that no layer in `staying` takes, in columns to the right of all other layers."""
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

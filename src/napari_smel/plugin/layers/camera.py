"""Fitting the view to the layers, and telling such a view from one that the user has zoomed or panned."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

_MARGIN = 0.12
_OFF_CENTRE = 3  # screen pixels
_OTHER_ZOOM = 0.02  # relative
_View = tuple[tuple[float, ...], float]  # the centre and the zoom
_FITTED: WeakKeyDictionary[Any, _View] = WeakKeyDictionary()


def fit(viewer: Any) -> None:
    """Show every layer, with room for the names, which napari does not count."""
    viewer.fit_to_view(margin=_MARGIN)


def is_fitted(viewer: Any) -> bool:
    """Whether the view is still as the last fit left it, be that ours or napari's home button."""
    camera = getattr(viewer, "scene", viewer).camera  # older versions of napari have no scene
    if viewer.layers not in _FITTED:
        _follow_fits(viewer, camera)
    center, zoom = _FITTED[viewer.layers]
    shift = np.abs(np.subtract(camera.center, center)).max() * zoom
    return not viewer.layers or bool(shift < _OFF_CENTRE and abs(camera.zoom / zoom - 1) < _OTHER_ZOOM)


def _follow_fits(viewer: Any, camera: Any) -> None:
    """The fits before now went unseen, so one is made and taken back. The window may have grown since."""
    viewer.events.reset_view.connect(lambda _: _FITTED.update({viewer.layers: (camera.center, camera.zoom)}))
    center, zoom = camera.center, camera.zoom
    with camera.events.blocker_all():
        viewer.fit_to_view()
        _FITTED[viewer.layers] = camera.center, min(zoom, camera.zoom)
        camera.center, camera.zoom = center, zoom

"""Attaching an open image to a sweep, and showing it on the canvas while that sweep is chosen."""

from functools import partial
from math import prod
from typing import Any
from weakref import WeakSet

import numpy as np
from napari.layers import Image
from napari.utils.colormaps import AVAILABLE_COLORMAPS
from qtpy.QtWidgets import QMenu

from napari_smel.core.errors import SmelError
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.widgets import add_action
from napari_smel.plugin.layers.placement import fit, is_fitted, selection_kept
from napari_smel.plugin.state.work import Work
from napari_smel.study import Attachment

ATTACHED = "napari-smel image"  # the key under which an image layer's metadata holds its Attachment
_MOST_PIXELS = 6000**2


class Images:
    """Keeps the chosen sweep's image visible, and hides those of the other sweeps.

    A layer is shown or hidden only when the choice changes, so that its eye still works.
    """

    def __init__(self, viewer: Any, work: Work, message: MessageBar) -> None:
        self._viewer, self._work, self._message = viewer, work, message
        self._shown: Attachment | None = None
        self._made: WeakSet[Image] = WeakSet()  # the layers that the user has not opened

    def add_actions(self, menu: QMenu) -> None:
        """Add the items that attach an image to the chosen sweep, and that detach it."""
        entry = self._work.entry
        images = [layer for layer in self._viewer.layers if isinstance(layer, Image)]
        attaching = menu.addMenu("Attach an image to this sweep")
        attaching.setEnabled(bool(entry))
        for layer in images:
            add_action(attaching, layer.name, partial(self.attach, layer))
        if not images:
            add_action(attaching, "First open an image, with Open ▸ Files", lambda: None, enabled=False)
        if entry and entry.image:
            add_action(menu, f"Detach {entry.image.name}", self.detach)

    def attach(self, layer: Image) -> None:
        """Attach the layer's image, as it looks now, to the chosen sweep."""
        if not (entry := self._work.entry):
            return
        try:
            image = attachment_of(layer, self._viewer.dims.point)
        except SmelError as error:
            self._message.tell(str(error))
            return
        self.detach()
        entry.image = image
        if layer.ndim == 2:
            # Other sweeps may have this image too, and they then share the one that is attached last.
            for other in self._work.study.entries:
                if other.image and other.image is layer.metadata.get(ATTACHED):
                    other.image = image
            layer.metadata[ATTACHED] = image
        self.present()
        self._message.confirm(f"“{image.name}” is attached to “{entry.name}”, and is saved with the study.")

    def detach(self) -> None:
        """Take the image from the chosen sweep. Its layer stays, as any other."""
        if (entry := self._work.entry) and (image := entry.image):
            entry.image = self._shown = None
            is_in_use = any(other.image is image for other in self._work.study.entries)
            if not is_in_use and (layer := self._layer_of(image)):
                del layer.metadata[ATTACHED]

    def present(self) -> None:
        """Show the image of the chosen sweep, if another sweep has been chosen."""
        entry = self._work.entry
        if (image := entry.image if entry else None) is self._shown:
            return
        self._shown, was_fitted = image, is_fitted(self._viewer)
        for layer in self._viewer.layers:
            if ATTACHED in layer.metadata:
                layer.visible = layer.metadata[ATTACHED] is image
        if image and not self._layer_of(image):
            with selection_kept(self._viewer.layers):
                self._made.add(self._viewer.add_layer(layer_from(image)))
            if was_fitted:
                fit(self._viewer)

    def let_go(self) -> None:
        """Remove the layers that were made for a study that is now closed, and free the user's own."""
        for layer in [layer for layer in self._viewer.layers if ATTACHED in layer.metadata]:
            del layer.metadata[ATTACHED]
            if layer in self._made:
                self._viewer.layers.remove(layer)

    def _layer_of(self, image: Attachment) -> Image | None:
        return next((x for x in self._viewer.layers if x.metadata.get(ATTACHED) is image), None)


def attachment_of(layer: Image, position: tuple[float, ...]) -> Attachment:
    """Copy a layer's image. Of a stack, take the plane in view, and of a pyramid a level that fits."""
    rows_and_columns = slice(layer.ndim - 2, layer.ndim)
    levels = list(layer.data) if layer.multiscale else [layer.data]
    level = next((x for x in levels if prod(x.shape[rows_and_columns]) <= _MOST_PIXELS), None)
    if level is None:
        raise SmelError(f"“{layer.name}” is too large to attach. Crop it to 6000 by 6000 pixels or fewer.")
    shrinking = np.divide(levels[0].shape, level.shape)[: layer.ndim]
    place = (np.divide(layer.world_to_data(position), shrinking))[:-2]
    plane = tuple(int(np.clip(round(at), 0, size - 1)) for at, size in zip(place, level.shape, strict=False))
    looks = {
        "rgb": bool(layer.rgb),
        "colormap": layer.colormap.name,
        "contrast_limits": [float(limit) for limit in layer.contrast_limits],
        "gamma": float(layer.gamma),
        "scale": (layer.scale * shrinking)[-2:].tolist(),
        "units": [str(unit) for unit in layer.units[-2:]],
    }
    name = f"{layer.name}, plane {', '.join(map(str, plane))}" if plane else layer.name
    return Attachment(name, np.array(level[plane]), looks)


def layer_from(image: Attachment) -> Image:
    """Make the layer of an attached image. If napari cannot use its saved looks, it gets the default ones."""
    known = ("rgb", "contrast_limits", "gamma", "scale", "units")
    looks = {key: image.looks[key] for key in known if key in image.looks}
    if str(image.looks.get("colormap")) in AVAILABLE_COLORMAPS:
        looks["colormap"] = image.looks["colormap"]
    make = partial(Image, image.data.copy(), name=image.name, metadata={ATTACHED: image})
    try:
        return make(**looks)
    except Exception:  # napari and pint raise many kinds
        return make()

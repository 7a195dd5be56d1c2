"""Following the user's changes to a sweep's layer, whether or not the dock is open."""

from typing import Any

from napari.layers import Points

from napari_smel.plugin.layers.looks import relabel
from napari_smel.plugin.layers.sweep_layer import disown

_UNDER_WAY = ("adding", "changing", "removing")  # napari announces a change, and then reports it


def keep_up(layer: Points) -> None:
    """From now on the label follows the name, and added points are marked as such."""
    count = len(layer.data)

    def on_data(event: Any) -> None:
        nonlocal count
        if str(getattr(event, "action", "")) not in _UNDER_WAY:
            if len(layer.data) > count:
                disown(layer, count)
            relabel(layer)
        count = len(layer.data)

    layer.events.data.connect(on_data)
    layer.events.name.connect(lambda _: relabel(layer))

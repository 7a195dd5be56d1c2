"""Adding many layers. For each new one napari visits all the others, to select it and to draw it."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from napari_smel.plugin.layers.sweep_layer import KEY, Origin


@contextmanager
def selection_kept(layers: Any) -> Iterator[None]:
    """Layers that are added meanwhile do not get selected."""
    selection = layers.selection
    selected, active = set(selection), selection.active
    with selection.events.blocker_all():
        try:
            yield
        finally:
            selection.active = active
            selection.update(selected)


def expect_batch(layers: Any, origins: list[Origin]) -> Callable[[], None]:
    """Have napari select and draw only once, when the last of these has been added.

    A reader does not add its layers itself, so the batch goes by their arrival. What is returned
    ends it, in case the last never comes.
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

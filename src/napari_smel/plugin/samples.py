"""The paper's synthetic cases as napari sample data."""

from functools import partial

from napari_smel.core.models.materials import sample
from napari_smel.plugin.arrival import receive
from napari_smel.plugin.layers.sweep_layer import LayerData, Origin


def _load(name: str) -> list[LayerData]:
    return receive([Origin(sample(name))])


giesekus = partial(_load, "giesekus")
power_law = partial(_load, "power_law")
power_law_noisy = partial(_load, "power_law_noisy")
power_law_halved = partial(_load, "power_law_halved")

"""The napari writer for .maos.csv."""

from pathlib import Path
from typing import Any

from napari_smel.core.errors import SmelError
from napari_smel.io.read_paths import refuse_source
from napari_smel.io.saved.sweep import save
from napari_smel.plugin.layers.sweep_layer import KEY, read_layer


def write_layer(path: str, data: Any, meta: dict[str, Any]) -> list[str]:
    """Save a layer's sweep. napari offers this writer for every Points layer, so others are refused."""
    try:
        if KEY not in meta["metadata"]:
            raise SmelError(
                f"{path}: the layer “{meta['name']}” is no sweep. Save it as a plain .csv instead."
            )
        sweep = read_layer(data, meta["features"], meta["metadata"][KEY], meta["name"]).sweep
        refuse_source(Path(path), [sweep.source])
        save(sweep, Path(path))
    except SmelError as error:
        raise OSError(str(error)) from None  # napari would report a ValueError as "no plugin found"
    return [str(path)]

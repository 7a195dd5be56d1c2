"""The napari reader."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import npe2

from napari_smel.io.paths import SUFFIXES
from napari_smel.io.reading import read_contents
from napari_smel.io.records.contents import Contents
from napari_smel.io.records.samples import pool
from napari_smel.io.writing.files import starts_with
from napari_smel.plugin.layers.placement import placed
from napari_smel.plugin.layers.sweep_layer import Origin


def get_reader(path: str | list[str]) -> Callable[[Any], list[Any]] | None:
    """napari's entry point."""
    paths = path if isinstance(path, list) else [path]
    return _read if all(Path(one).suffix.lower() in SUFFIXES for one in paths) else None


def is_napari_table(path: Path) -> bool:
    """Whether napari wrote the file from points or shapes that were no sweep."""
    theirs = starts_with(path, "index,axis-0,") or starts_with(path, "index,shape-type,")
    return theirs and not starts_with(path, "index,axis-0,axis-1,row,omega,")


def extractions(files: list[Contents]) -> list[Origin]:
    """The runs of these files as one layer for each sample."""
    files = [contents for contents in files if contents.runs]
    return [Origin.extracted(extraction) for extraction in pool(files).values()] if files else []


def _read(path: str | list[str]) -> list[Any]:
    layers, files = [], []
    for one in path if isinstance(path, list) else [path]:
        if is_napari_table(Path(one)):  # once ours is the remembered reader, napari asks no other
            layers += npe2.read([str(one)], stack=False, plugin_name="napari")
        else:
            files.append(read_contents(one))
    origins = [Origin(sweep) for contents in files for sweep in contents.sweeps] + extractions(files)
    return layers + placed(origins)

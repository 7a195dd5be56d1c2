"""The napari reader."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import npe2
from napari.utils.notifications import show_info

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.settings import Recorded
from napari_smel.io.paths import is_napari_table, is_report, is_study, is_table
from napari_smel.io.read_paths import find_files, load
from napari_smel.plugin.arrival import compare_if_many, is_user_waiting, receive, receive_study, report
from napari_smel.plugin.layers.sweep_layer import Origin

_NO_LAYERS = [(None,)]  # how a reader tells napari that all went well and there is nothing to add


def get_reader(path: str | list[str]) -> Callable[[Any], list[Any]] | None:
    """Return the function that reads these files, or None if they are not ours. napari calls this."""
    paths = path if isinstance(path, list) else [path]
    return (
        _read if all(is_table(one) or is_report(one) or is_study(one) for one in map(Path, paths)) else None
    )


def origin_of(result: Sweep | Extraction, recorded: Recorded | None) -> Origin:
    """Return the origin of the layer for a sweep or an extraction that was loaded."""
    return Origin(result, recorded=recorded) if isinstance(result, Sweep) else Origin.extracted(result)


def _read(path: str | list[str]) -> list[Any]:
    listing = find_files(map(Path, path if isinstance(path, list) else [path]))
    for note in listing.notes():
        show_info(note)
    layers, files, origins = [], [], []
    for file in listing.files:
        if is_napari_table(file):  # once ours is the remembered reader, napari asks no other
            layers += npe2.read([str(file)], stack=False, plugin_name="napari")
            continue
        try:
            if not (is_study(file) and receive_study(file)):
                files.append(file)
        except SmelError as error:
            _refuse(file, error)
    for loaded in load(files):
        if isinstance(loaded.result, SmelError):
            _refuse(files[loaded.index], loaded.result)
        elif loaded.result is not None:
            origins.append(origin_of(loaded.result, loaded.recorded))
    layers += receive(origins)
    compare_if_many(len(origins))
    return layers or _NO_LAYERS


def _refuse(path: Path, error: SmelError) -> None:
    if not is_user_waiting():
        raise error.with_traceback(None) from None  # the message says it all
    report(path, error)

"""The napari writers: one sweep as .maos.csv, and several layers as a study in a file or a folder.

napari offers a writer by the types of the layers alone, so each must expect layers that are no sweeps.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import npe2
from napari.components import ViewerModel
from napari.layers import Layer

from napari_smel.core.errors import SmelError
from napari_smel.io.paths import STUDY_SUFFIX
from napari_smel.io.read_paths import refuse_source
from napari_smel.io.saved.files import file_name, write_atomically
from napari_smel.io.saved.sweep import save
from napari_smel.plugin.layers.sweep_layer import KEY, LayerData, read_layer
from napari_smel.plugin.state.work import Work, works

STUDY_IN_FOLDER = f"sweeps{STUDY_SUFFIX}"
_NAPARIS_WRITERS = {"image": ".tif", "labels": ".tif", "points": ".csv", "shapes": ".csv"}


def write_layer(path: str, data: Any, meta: dict[str, Any]) -> list[str]:
    """Save one layer's sweep."""
    with _errors_for_napari():
        if KEY not in meta["metadata"]:
            raise SmelError(
                f"{path}: the layer “{meta['name']}” is no sweep. Save it as a plain .csv instead."
            )
        sweep = read_layer(data, meta["features"], meta["metadata"][KEY], meta["name"]).sweep
        refuse_source(Path(path), [sweep.source])
        save(sweep, Path(path))
    return [str(path)]


def write_study(path: str, layers: list[LayerData]) -> list[str]:
    """Save the sweeps as a study, and any other layers in a folder beside it."""
    sweeps, others = _sweeps_and_others(layers)
    stem = str(path).removesuffix(STUDY_SUFFIX)
    with _errors_for_napari():
        if not sweeps:
            raise SmelError(f"{path}: none of these layers is a sweep. Choose another type of file.")
        _save_sweeps(Path(stem + STUDY_SUFFIX), sweeps, may_replace=True)
        return [stem + STUDY_SUFFIX, *_save_others(Path(f"{stem}-layers"), others)]


def write_folder(path: str, layers: list[LayerData]) -> list[str]:
    """Save the sweeps as one study in a folder, and each other layer beside it as napari would."""
    sweeps, others = _sweeps_and_others(layers)
    if not sweeps:
        return list(npe2.plugin_manager.get_command("napari.write_directory").exec(args=(path, layers)))
    with _errors_for_napari():
        Path(path).mkdir(parents=True, exist_ok=True)
        _save_sweeps(study := Path(path, STUDY_IN_FOLDER), sweeps, may_replace=False)
        return [str(study), *_save_others(Path(path), others)]


@contextmanager
def _errors_for_napari() -> Iterator[None]:
    try:
        yield
    except SmelError as error:
        raise OSError(str(error)) from None  # napari would report a ValueError as "no plugin found"


def _sweeps_and_others(layers: list[LayerData]) -> tuple[list[LayerData], list[LayerData]]:
    sweeps = [layer for layer in layers if KEY in layer[1]["metadata"]]
    return sweeps, [layer for layer in layers if KEY not in layer[1]["metadata"]]


def _save_sweeps(path: Path, sweeps: list[LayerData], *, may_replace: bool) -> None:
    """Save these layers' sweeps. If they are all of a viewer's, those that have no layer are saved too."""
    wanted = {(meta["name"], meta["metadata"][KEY]) for _, meta, _ in sweeps}
    for work in works():
        chosen = [layer for layer in work.sweeps if (layer.name, layer.metadata[KEY]) in wanted]
        if len(chosen) == len(wanted):
            break
    else:  # the dock has never seen these layers
        viewer = ViewerModel()
        work, chosen = Work(viewer), [viewer.add_layer(Layer.create(*layer)) for layer in sweeps]
    if not may_replace and path.exists() and path.absolute() != work.saved.path:
        raise SmelError(f"{path} holds another study. Choose an empty folder.")
    study = work.current_study()
    if len(chosen) == len(work.sweeps):
        study.save(path)
        work.saved.note(path, study.state())
    else:
        entries = [work.entry_of(layer) for layer in chosen]
        study.copy(entries).save(path)


def _save_others(folder: Path, layers: list[LayerData]) -> list[str]:
    """Save each layer with napari's own writer. That takes any dot for the start of an ending."""
    written = []
    for data, meta, kind in layers:
        ending = _NAPARIS_WRITERS[kind]
        writer = npe2.plugin_manager.get_command(f"napari.write_{kind}")
        with TemporaryDirectory() as drafts:
            draft = Path(drafts, f"layer{ending}")
            if not writer.exec(args=(str(draft), data[0] if meta.get("multiscale") else data, meta)):
                continue  # it is a Shapes layer without shapes
            content = draft.read_bytes()
        folder.mkdir(exist_ok=True)
        path = _free_name(folder, file_name(meta["name"]), ending, content)
        write_atomically(path, content)
        written.append(str(path))
    return written


def _free_name(folder: Path, stem: str, ending: str, content: bytes) -> Path:
    """Return a name under which no other content would be lost."""
    names = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{ending}" for number in count(1))
    return next(
        path for path in names if not path.exists() or (path.is_file() and path.read_bytes() == content)
    )

"""Pooling the runs of one or several files into the measurements that are extracted separately."""

from collections import Counter
from dataclasses import dataclass, replace
from os.path import commonpath
from pathlib import Path

import numpy as np

from napari_smel.core.data.arrays import clusters
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import SAME_FREQUENCY, Extraction
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.grouping.materials import Piece, materials
from napari_smel.core.grouping.places import Place, joined, listed, name_of, numbered
from napari_smel.io.columns.quantities import Noted
from napari_smel.io.paths import stem
from napari_smel.io.records.contents import Contents
from napari_smel.io.records.runs import SEVERAL_AMPLITUDES, Batch
from napari_smel.io.records.surroundings import ISOTHERMAL

MAX_RUNS = 20_000


@dataclass(frozen=True)
class Pool:
    """The files whose runs of one sample are extracted together.

    `sample` is "" for runs without a sample. `name` is set if the sweep is not to be named after the sample.
    """

    sample: str
    files: list[Contents]
    notes: tuple[str, ...] = ()
    name: str = ""

    @property
    def source(self) -> str:
        """The file, or the folder that holds all the files."""
        if len(self.files) == 1:
            return self.files[0].source
        return str(_common_folder(self.files))

    def extraction(self) -> Extraction:
        """Find the MAOS regime at each frequency, from all the runs of the pool."""
        runs = [run for contents in self.files for run in contents.runs[self.sample]]
        if len(runs) > MAX_RUNS:
            raise SmelError(
                f"{self.source}: it is over the limit of {MAX_RUNS:,} runs. Extract fewer at a time."
            )
        name = stem(self.source) if len(self.files) == 1 else Path(self.source).name
        notes = (*_notes(self.files, runs), *_pooling_notes(self.files, self.sample), *self.notes)
        batches = [
            batch for contents in self.files for batch in contents.batches if batch.sample == self.sample
        ]
        temperature, temperature_notes = _shared_temperature(batches)
        return Extraction.of(
            runs,
            name=self.name or self.sample or name,
            source=self.source,
            notes=(*notes, *temperature_notes),
            temperature=temperature,
            labels=_shared_labels(batches),
        )


def pool(files: list[Contents], *, one_material: bool = False) -> list[Pool]:
    """Decide which runs are extracted together.

    Samples never mix, whether a column names them or their moduli tell them apart. The files of a sample
    are pieces of one measurement, except for a file that is a whole measurement at frequencies which another
    file covers too, which stands alone. For `one_material` it joins the others, and a note says so.
    """
    pools = []
    for sample in dict.fromkeys(sample for contents in files for sample in contents.runs):
        for material in _by_material(sample, [contents for contents in files if sample in contents.runs]):
            pools += _by_measurement(material, one_material=one_material)
    return pools


def _by_material(sample: str, files: list[Contents]) -> list[Pool]:
    """Return one pool, or a named pool for each material if the moduli show that there are several."""
    batches = [
        (contents, batch) for contents in files for batch in contents.batches if batch.sample == sample
    ]
    if sum(len(batch.runs) for _, batch in batches) > MAX_RUNS:  # the extraction refuses these
        return [Pool(sample, files)]
    files_of = _folders_and_names(files)
    pieces = [
        Piece(
            batch.runs,
            Place(*files_of[contents.source], batch.sheet, batch.title),
            contents.batches[0].layout,
        )
        for contents, batch in batches
    ]
    groups = materials(pieces)
    if len(groups) == 1:
        return [Pool(sample, files)]
    names = _names(sample, [piece.place for piece in pieces], groups)
    note = (
        f"The runs are kept apart as {len(names)} samples ({listed(names)}): their moduli differ by more "
        "than replicates would, or do not join up."
    )
    return [
        _pool_of(name, [batches[i] for i in group], note) for name, group in zip(names, groups, strict=True)
    ]


def _folders_and_names(files: list[Contents]) -> dict[str, tuple[str, str]]:
    """Return each file's folder, relative to the common one, and its name.

    A name keeps its ending only if another file in its folder has the same stem.
    """
    paths, top = [Path(contents.source).absolute() for contents in files], _common_folder(files)
    stems = Counter((path.parent, stem(path)) for path in paths)
    return {
        contents.source: (
            "/".join(path.parent.parts[len(top.parts) :]),
            stem(path) if stems[path.parent, stem(path)] == 1 else path.name,
        )
        for contents, path in zip(files, paths, strict=True)
    }


def _common_folder(files: list[Contents]) -> Path:
    folders = [Path(contents.source).absolute().parent for contents in files]
    try:
        return Path(commonpath(folders))
    except ValueError:  # they are on different drives
        return folders[0]


def _names(sample: str, places: list[Place], groups: list[list[int]]) -> list[str]:
    names = []
    for group in groups:
        members = set(group)
        others = [place for i, place in enumerate(places) if i not in members]
        names.append(joined(sample, name_of([places[i] for i in group], others)) or places[group[0]].file)
    return numbered(names)


def _pool_of(sample: str, batches: list[tuple[Contents, Batch]], note: str) -> Pool:
    """Make a pool of only these batches. If they are a whole file, the sweep keeps that file's name."""
    files: dict[str, Contents] = {}
    for contents, batch in batches:
        narrowed = files.setdefault(contents.source, replace(contents, batches=[]))
        narrowed.batches.append(replace(batch, sample=sample, labels={"sample": sample, **batch.labels}))
    first, batch = batches[0]
    is_whole_file = len(files) == 1 and len(batches) == len(first.batches) and not batch.sample
    keeps_name = is_whole_file and sample in stem(first.source)
    return Pool(sample, list(files.values()), (note,), stem(first.source) if keeps_name else "")


def _by_measurement(material: Pool, *, one_material: bool) -> list[Pool]:
    files = material.files
    apart = _standing_apart([contents.runs[material.sample] for contents in files])
    if not apart:
        return [material]
    if one_material:
        names = ", ".join(Path(files[i].source).name for i in apart)
        note = (
            f"Whole measurements over the same frequencies are pooled as one material: {names}. "
            "If the materials differ, extract each by itself."
        )
        return [replace(material, notes=(*material.notes, note))]
    pools = [replace(material, files=[files[i]], name=_name_alone(files[i], material)) for i in apart]
    if pieces := [contents for i, contents in enumerate(files) if i not in apart]:
        pools.append(replace(material, files=pieces))
    return pools


def _name_alone(contents: Contents, material: Pool) -> str:
    """Name a replicate after its file, if its material had to be told apart from others."""
    return stem(contents.source) if material.notes else ""


def _standing_apart(runs_by_file: list[list[Run]]) -> list[int]:
    """Return the positions of the whole measurements whose frequencies overlap those of another file."""
    lowest = np.array([min(run.omega for run in runs) for runs in runs_by_file])
    highest = np.array([max(run.omega for run in runs) for runs in runs_by_file]) * (1 + SAME_FREQUENCY)
    apart = []
    for i, runs in enumerate(runs_by_file):
        meets = (lowest <= highest[i]) & (highest >= lowest[i])
        if np.delete(meets, i).any() and _is_whole(runs):
            apart.append(i)
    return apart


def _is_whole(runs: list[Run]) -> bool:
    """Whether there are several frequencies with several amplitudes each."""
    amplitudes: dict[int, list[float]] = {}
    frequencies = clusters(np.log([run.omega for run in runs]), SAME_FREQUENCY, width=SAME_FREQUENCY)
    for frequency, run in zip(frequencies, runs, strict=True):
        amplitudes.setdefault(frequency, []).append(run.amplitude)
    swept = [found for found in amplitudes.values() if max(found) > SEVERAL_AMPLITUDES * min(found)]
    return len(swept) > 1


def _shared_temperature(batches: list[Batch]) -> Noted[float | None]:
    """Return the temperature of pooled runs, if all of them state one and those agree."""
    stated = [batch.temperature for batch in batches if batch.temperature is not None]
    if stated and np.ptp(stated) >= ISOTHERMAL:
        return Noted(None, [f"The runs were measured at {min(stated):.4g} to {max(stated):.4g} °C."])
    return Noted(float(np.median(stated)) if len(stated) == len(batches) else None)


def _shared_labels(batches: list[Batch]) -> dict[str, str]:
    """Return the labels that all pooled runs have."""
    first, *others = (batch.labels for batch in batches)
    return {key: word for key, word in first.items() if all(other.get(key) == word for other in others)}


def _pooling_notes(files: list[Contents], sample: str) -> list[str]:
    """Return a note on the files or the sheets from which runs are pooled, if there are several."""
    if len(files) > 1:
        return [
            f"Runs are pooled from the files {listed([Path(contents.source).name for contents in files])}."
        ]
    sheets = dict.fromkeys(f"“{batch.sheet}”" for batch in files[0].batches if batch.sample == sample)
    return [f"Runs are pooled from the sheets {listed(list(sheets))}."] if len(sheets) > 1 else []


def _notes(files: list[Contents], runs: list[Run]) -> tuple[str, ...]:
    """Collect the notes of the files. A note that not every file has is given with the name of its file."""
    counts = Counter(note for contents in files for note in set(contents.run_notes))
    where = f", in {len(files)} files" if len(files) > 1 else ""
    notes = [f"Runs read for the extraction: {len(runs)}{where}."]
    for contents in files:
        notes += [
            n if counts[n] == len(files) else f"{Path(contents.source).name}: {n}" for n in contents.run_notes
        ]
    if dropped := [run.cycles_dropped for run in runs if run.cycles_dropped]:
        notes.append(
            f"Up to {max(dropped):.2g} cycles of start-up are cut, in {len(dropped)} of the waveforms."
        )
    return tuple(dict.fromkeys(notes))

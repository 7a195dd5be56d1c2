"""Which runs, of one file or of several, belong to one measurement."""

from collections import Counter
from dataclasses import dataclass
from os.path import commonpath
from pathlib import Path

import numpy as np

from napari_smel.core.arrays import clusters
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import SAME_FREQUENCY, Extraction
from napari_smel.core.extraction.waveform import Run
from napari_smel.io.paths import stem
from napari_smel.io.records.contents import Contents

MAX_RUNS = 20_000
_SEVERAL_AMPLITUDES = 1.2  # amplitudes that span a smaller factor are repeats of one


@dataclass(frozen=True)
class Pool:
    """The files whose runs of one sample are extracted together. Runs without a sample have ""."""

    sample: str
    files: list[Contents]
    notes: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        """The file, or the folder that holds all the files."""
        if len(self.files) == 1:
            return self.files[0].source
        folders = [Path(contents.source).absolute().parent for contents in self.files]
        try:
            return commonpath(folders)
        except ValueError:  # they are on different drives
            return str(folders[0])

    def extraction(self) -> Extraction:
        """The regimes of all the runs."""
        runs = [run for contents in self.files for run in contents.runs[self.sample]]
        if len(runs) > MAX_RUNS:
            raise SmelError(
                f"{self.source}: it is over the limit of {MAX_RUNS:,} runs. Extract fewer at a time."
            )
        name = stem(self.source) if len(self.files) == 1 else Path(self.source).name
        notes = (*_notes(self.files, runs), *self.notes)
        return Extraction.of(runs, name=self.sample or name, source=self.source, notes=notes)


def pool(files: list[Contents], *, one_material: bool = False) -> list[Pool]:
    """Decide which runs are extracted together.

    Samples never mix. The files of a sample are pieces of one measurement, except for a file that is a
    whole measurement at frequencies which another file covers too: it may be of another material, so it
    stands alone. If the user has vouched for `one_material`, it joins the others, and a note says so.
    """
    pools = []
    for sample in dict.fromkeys(sample for contents in files for sample in contents.runs):
        holders = [contents for contents in files if sample in contents.runs]
        apart = _standing_apart([contents.runs[sample] for contents in holders])
        if apart and one_material:
            names = ", ".join(Path(holders[i].source).name for i in apart)
            note = (
                f"Whole measurements over the same frequencies are pooled as one material: {names}. "
                "If the materials differ, extract each by itself."
            )
            pools.append(Pool(sample, holders, (note,)))
            continue
        pools += [Pool(sample, [holders[i]]) for i in apart]
        if pieces := [contents for i, contents in enumerate(holders) if i not in apart]:
            pools.append(Pool(sample, pieces))
    return pools


def _standing_apart(runs_by_file: list[list[Run]]) -> list[int]:
    """The positions of the whole measurements whose range of frequencies meets that of another file."""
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
    for frequency, run in zip(
        clusters(np.log([run.omega for run in runs]), SAME_FREQUENCY), runs, strict=True
    ):
        amplitudes.setdefault(frequency, []).append(run.amplitude)
    swept = [found for found in amplitudes.values() if max(found) > _SEVERAL_AMPLITUDES * min(found)]
    return len(swept) > 1


def _notes(files: list[Contents], runs: list[Run]) -> tuple[str, ...]:
    """What every file says comes once; the rest comes with the name of its file."""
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

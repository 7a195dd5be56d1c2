"""Bringing the runs of one or more files together into extractions."""

from collections import Counter
from os.path import commonpath
from pathlib import Path

from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import SAME_FREQUENCY, Extraction
from napari_smel.core.extraction.waveform import Run
from napari_smel.io.paths import stem
from napari_smel.io.records.contents import Contents

MAX_RUNS = 20_000


def pool(files: list[Contents]) -> dict[str, Extraction]:
    """An extraction for each sample, from all the files; runs without a sample are under ""."""
    by_sample: dict[str, list[Run]] = {}
    for contents in files:
        for sample, runs in contents.runs.items():
            by_sample.setdefault(sample, []).extend(runs)
    source, name = files[0].source, stem(files[0].source)
    if len(files) > 1:
        try:
            source = commonpath([Path(contents.source).absolute().parent for contents in files])
        except ValueError:  # they are on different drives
            source = str(Path(source).absolute().parent)
        name = Path(source).name
    if sum(map(len, by_sample.values())) > MAX_RUNS:
        raise SmelError(f"{source}: it is over the limit of {MAX_RUNS:,} runs. Extract fewer at a time.")
    return {
        sample: Extraction.of(runs, name=sample or name, source=source, notes=_notes(files, runs))
        for sample, runs in by_sample.items()
    }


def is_one_frequency(contents: Contents) -> bool:
    """Whether a file is just a piece of a measurement, which only makes sense with others."""
    omega = [run.omega for runs in contents.runs.values() for run in runs]
    return max(omega) < min(omega) * (1 + 3 * SAME_FREQUENCY)


def _notes(files: list[Contents], runs: list[Run]) -> tuple[str, ...]:
    """What every file says comes once; the rest comes with the name of its file."""
    counts = Counter(note for contents in files for note in set(contents.run_notes))
    notes = [
        f"Runs read for the extraction: {len(runs)}" + (f", in {len(files)} files." if files[1:] else ".")
    ]
    for contents in files:
        notes += [
            n if counts[n] == len(files) else f"{Path(contents.source).name}: {n}" for n in contents.run_notes
        ]
    if dropped := [run.cycles_dropped for run in runs if run.cycles_dropped]:
        notes.append(
            f"Up to {max(dropped):.2g} cycles of start-up are cut, in {len(dropped)} of the waveforms."
        )
    return tuple(dict.fromkeys(notes))

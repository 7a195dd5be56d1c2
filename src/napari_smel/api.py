"""The public functions that need both files and science."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from napari_smel.core.errors import SmelError
from napari_smel.core.sweep import Sweep
from napari_smel.io.paths import expand
from napari_smel.io.reading import Names, read_contents
from napari_smel.io.records.samples import pool

Source = str | PathLike[str]


def extract(*paths: Source | Iterable[Source], columns: Names = None, sample: str | None = None) -> Sweep:
    """G*, G31 and G33 with standard errors, from waveforms or harmonics at several strain amplitudes.

    Pass files, folders, or a list of them: all their runs are taken to be of one material. Where a
    column tells samples apart, `sample` chooses one. `columns` is as for `read`. A frequency without
    a MAOS regime is left out, with the reason in the notes; if none remains, that is an error.
    """
    given = [Path(one) for path in paths for one in ([path] if isinstance(path, str | PathLike) else path)]
    files, notes = [], []
    for file in expand(given):
        contents = read_contents(file, columns)
        if contents.runs:
            files.append(contents)
        elif file in given:
            raise SmelError(f"{file}: it holds moduli, not waveforms or harmonics. Check it as it is.")
        else:
            notes.append(f"{file.name} is passed over: it holds moduli, not waveforms or harmonics.")
    if not files:
        raise SmelError(
            f"{', '.join(map(str, given)) or 'extract'}: there are no waveforms or harmonics. Give "
            "some files."
        )
    found = pool(files)
    if sample is None and len(found) == 1:
        (sample,) = found
    if sample not in found:
        names = ", ".join(f"“{name}”" for name in found)
        raise SmelError(f"{given[0]}: the samples are {names}. Choose one with --sample or sample=.")
    sweep = found[sample].sweep()
    return replace(sweep, notes=(*sweep.notes, *notes))

"""The public functions that need both files and science."""

import reprlib
from collections.abc import Iterable
from dataclasses import replace
from io import IOBase
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from napari_smel.core.errors import SmelError
from napari_smel.core.sweep import Sweep
from napari_smel.io.loading import find_files, read_runs
from napari_smel.io.paths import Listing
from napari_smel.io.reading import Names
from napari_smel.io.records.samples import pool

Source = str | PathLike[str]


def extract(*paths: Source | Iterable[Source], columns: Names = None, sample: str | None = None) -> Sweep:
    """G*, G31 and G33 with standard errors, from waveforms or harmonics at several strain amplitudes.

    Pass files, folders, wildcards, or a list of them: all their runs are taken to be of one material. Where a
    column tells samples apart, `sample` chooses one. `columns` is as for `read`. A frequency without
    a MAOS regime is left out, with the reason in the notes; if none remains, that is an error.
    """
    given = [path for argument in paths for path in _as_paths(argument)]
    if not given:
        raise SmelError("extract: there are no waveforms or harmonics. Give some files.")
    if not isinstance(sample, str | None):
        raise SmelError(f"sample is {sample!r}, not text. Give the sample's name in quotes.")
    return extract_listed(given, find_files(given), columns, sample)


def extract_listed(given: list[Path], listing: Listing, columns: Names, sample: str | None) -> Sweep:
    """`extract`, once it is known which files the `given` paths mean."""
    files, notes = read_runs(listing, columns)
    if not files:
        problem = f"{', '.join(map(str, given))}: there are no waveforms or harmonics. Give some files."
        raise SmelError(" ".join([problem, *notes]))
    pools = {one.sample: one for one in pool(files, one_material=True)}
    if sample is None and len(pools) == 1:
        (sample,) = pools
    if sample not in pools:
        names = ", ".join(f"“{name}”" for name in pools)
        raise SmelError(f"{given[0]}: the samples are {names}. Choose one with --sample or sample=.")
    sweep = pools[sample].extraction().sweep()
    return replace(sweep, notes=(*sweep.notes, *notes))


def _as_paths(argument: Any) -> list[Path]:
    is_list = isinstance(argument, Iterable) and not isinstance(argument, str | bytes | IOBase)
    paths = []
    for one in argument if is_list else [argument]:
        name = fspath(one) if isinstance(one, PathLike) else one
        if not isinstance(name, str) or not name:
            raise SmelError(
                f"extract got {reprlib.repr(one)} in place of a path. Give a file, a folder or a list."
            )
        paths.append(Path(name))
    return paths

"""The public functions that need both files and science."""

import reprlib
from collections.abc import Iterable
from dataclasses import replace
from io import IOBase
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from napari_smel.core.analyses.amplitude import paired_with
from napari_smel.core.analyses.plan import Plan, plan_from
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.bias import TARGET
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.run_table import run_table
from napari_smel.io.paths import Listing
from napari_smel.io.read_file import Cells, Names, names_or_marking, read_contents
from napari_smel.io.read_paths import find_files, read_runs
from napari_smel.io.records.samples import pool
from napari_smel.io.saved.runs import honour_run_tables

Source = str | PathLike[str]


def extract(
    *paths: Source | Iterable[Source],
    columns: Names = None,
    cells: Cells = None,
    sample: str | None = None,
    assume_maos: bool = False,
    linear: Sweep | None = None,
) -> Sweep:
    """Extract G*, G31 and G33 with standard errors, from waveforms or harmonics at several amplitudes.

    A frequency without a MAOS regime is left out, with the reason in the notes. If none remains,
    SmelError is raised.

    Parameters
    ----------
    *paths : path, or list of paths
        Files, folders or wildcards.
    columns, cells : optional
        The names of the columns, or the marked cells, as for `read`.
    sample : str, optional
        The sample to choose, if the files hold several.
    assume_maos : bool
        With too few amplitudes to show a regime, take G3/γ₀² for G33, and mark the sweep as unverified.
    linear : Sweep, optional
        A sweep of G*, with which to correct for the strain's own third harmonic. Where there are too
        few amplitudes, it also estimates the share of higher orders in G3/γ₀², which then stands for G33.

    Returns
    -------
    Sweep

    Examples
    --------
    >>> from napari_smel import extract
    >>> sweep = extract("examples/harmonics.csv")
    >>> sorted(sweep.moduli), sweep.unverified
    (['g31', 'g33', 'linear'], False)
    """
    given, columns = _paths_given("extract", paths), names_or_marking(columns, cells)
    found = extract_listed(given, find_files(given), columns, sample, linear=linear, assume_maos=assume_maos)
    return found[0].sweep()


def harmonics(
    *paths: Source | Iterable[Source], columns: Names = None, cells: Cells = None, sample: str | None = None
) -> dict[str, NDArray]:
    """Tabulate what was measured in each run, with or without a MAOS regime.

    Parameters
    ----------
    *paths, columns, cells, sample
        As for `extract`.

    Returns
    -------
    dict of ndarray
        The arrays go by rising frequency and then amplitude, and hold NaN for what is not known:

        - "omega" in rad/s, and "strain_amplitude" as a fraction;
        - "G1'", "G1''", "G3'" and "G3''" in Pa, and the Chebyshev coefficients "e3" in Pa and "v3" in Pa s;
        - "I3/I1", and "Q", which is that over γ₀²;
        - "noise_floor", three standard errors of I₃/I₁, and "distortion", the strain's own I₃/I₁;
        - "uncorrected": I₃/I₁ with the response to that distortion, which all the others are free of;
        - "in_window", and "set_aside", which is the reason why a run cannot be used, or empty;
        - "slope" and "regime": the log-log slope of I₃/I₁ at the run's frequency, and the finding there.

    Examples
    --------
    >>> from napari_smel import harmonics
    >>> runs = harmonics("examples/harmonics.csv")
    >>> round(float(runs["slope"][-1]))
    2
    """
    given, columns = _paths_given("harmonics", paths), names_or_marking(columns, cells)
    return run_table(extract_listed(given, find_files(given), columns, sample)[0])


def plan(
    pilot: Sweep | Source,
    *,
    linear: Sweep | None = None,
    bias: float = TARGET,
    columns: Names = None,
    cells: Cells = None,
    sample: str | None = None,
) -> Plan:
    """Turn a pilot measurement into the strain amplitude to use at each frequency.

    Parameters
    ----------
    pilot : Sweep or path
        A frequency sweep with its amplitudes and its first and third harmonics, or an amplitude sweep.
    linear : Sweep, optional
        A sweep of G*. It sharpens the plan, and carries one amplitude sweep to its own frequencies.
    bias : float
        The share of G33 that may be of higher order.
    columns, cells, sample
        As for `extract`, if the pilot is a path.

    Returns
    -------
    Plan

    Examples
    --------
    >>> from napari_smel import plan
    >>> amplitudes = plan("examples/harmonics.csv")
    >>> bool(amplitudes.strain[0] > amplitudes.strain[-1])
    True
    """
    _check_options(sample, linear, assume_maos=False)
    if isinstance(pilot, Sweep):
        return plan_from(pilot, linear, bias)
    given, columns = _paths_given("plan", [pilot]), names_or_marking(columns, cells)
    contents = read_contents(given[0], columns) if len(given) == 1 and given[0].is_file() else None
    if contents is None or contents.batches:
        return plan_from(
            extract_listed(given, find_files(given), columns, sample, linear=linear)[0], linear, bias
        )
    sweeps = [sweep for sweep in contents.sweeps if sweep.g33 is not None] or contents.sweeps[:1]
    chosen = [sweep for sweep in sweeps if sample in (None, sweep.name)]
    if len(chosen) != 1:
        names = ", ".join(f"“{sweep.name}”" for sweep in sweeps)
        raise SmelError(f"{given[0]}: its sweeps are {names}. Choose one with --sample or sample=.")
    return plan_from(chosen[0], linear, bias)


def extract_listed(
    given: list[Path],
    listing: Listing,
    columns: Names,
    sample: str | None,
    *,
    linear: Sweep | None = None,
    assume_maos: bool = False,
    several: bool = False,
) -> list[Extraction]:
    """Extract each sample from the files in `listing`, which the paths `given` have led to.

    More than one sample is an error that asks for a choice, unless `several` allows it.
    """
    _check_options(sample, linear, assume_maos)
    files, notes = read_runs(listing, columns)
    if not files:
        problem = f"{', '.join(map(str, given))}: there are no waveforms or harmonics. Give some files."
        raise SmelError(" ".join([problem, *notes]))
    files, copies = honour_run_tables(files)
    pools = {one.sample: one for one in pool(files, one_material=True)}
    chosen = [one for name, one in pools.items() if sample in (None, name)]
    if not chosen or (len(chosen) > 1 and not several):
        names = ", ".join(f"“{name}”" for name in pools)
        raise SmelError(f"{given[0]}: the samples are {names}. Choose one with --sample or sample=.")
    found = [one.extraction() for one in chosen]
    if linear or assume_maos:
        found = [paired_with(replace(one, assume_maos=assume_maos), linear) for one in found]
    return [replace(one, notes=(*one.notes, *notes, *copies)) for one in found]


def _check_options(sample: Any, linear: Any, assume_maos: Any) -> None:
    if not isinstance(sample, str | None):
        raise SmelError(f"sample is {sample!r}, not text. Give the sample's name in quotes.")
    if not isinstance(assume_maos, bool | np.bool_):
        raise SmelError(f"assume_maos is {reprlib.repr(assume_maos)}. Pass True or False.")
    if not isinstance(linear, Sweep | None):
        raise SmelError("linear takes one Sweep. read returns a list of them: pass one of its items.")
    if linear and linear.linear is None:
        raise SmelError(f"“{linear.name}” has no G′ and G″ to pair. Choose a linear frequency sweep.")


def _paths_given(function: str, arguments: Iterable[Any]) -> list[Path]:
    paths = [path for argument in arguments for path in as_paths(function, argument)]
    if not paths:
        raise SmelError(f"{function}: there are no waveforms or harmonics. Give some files.")
    return paths


def as_paths(function: str, argument: Any) -> list[Path]:
    is_list = isinstance(argument, Iterable) and not isinstance(argument, str | bytes | IOBase)
    paths = []
    for one in argument if is_list else [argument]:
        name = fspath(one) if isinstance(one, PathLike) else one
        if not isinstance(name, str) or not name:
            raise SmelError(
                f"{function} got {reprlib.repr(one)} in place of a path. Give a file, a folder or a list."
            )
        paths.append(Path(name))
    return paths

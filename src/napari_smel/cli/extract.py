"""smel extract."""

import os
import sys
from itertools import pairwise
from pathlib import Path

from napari_smel.api import extract_listed
from napari_smel.cli.console import Output, complain
from napari_smel.core.arrays import MIN_FREQUENCIES
from napari_smel.core.errors import NoRegimeError, SmelError
from napari_smel.core.extraction.moduli import too_few
from napari_smel.core.sweep import Sweep
from napari_smel.io.loading import find_files
from napari_smel.io.paths import is_folder, is_wildcard
from napari_smel.io.reading import read
from napari_smel.io.writing.files import has_content, is_same_file
from napari_smel.io.writing.ours import is_saved_sweep
from napari_smel.io.writing.saved import save


def run_extract(
    paths: list[Path], output: Path, columns: str | None, sample: str | None, *, words: list[str]
) -> None:
    """Write the moduli of every frequency that has a MAOS regime, and say why the others have none.

    `words` are the arguments in the order of the call.
    """
    listing = find_files(paths)
    _check_output(output, listing.files)
    listing.files = [file for file in listing.files if not is_same_file(output, [file])]
    sweep = extract_listed(paths, listing, columns, sample)
    if has_content(output) and _heads_a_wildcard(output, paths, words) and not _is_rerun(output, sweep):
        raise SmelError(
            f"{output} holds another sweep, and seems to be the first match of a wildcard after -o. "
            "Name a new file, or put -o last to replace this one."
        )
    say = complain if _is_standard_output(output) else Output().say
    save(sweep, output)
    done = f"Wrote {output}. Frequencies with G*, G31 and G33: {sweep.omega.size}."
    say("\n  Note: ".join([done, *sweep.notes]))
    if sweep.omega.size < MIN_FREQUENCIES:
        raise NoRegimeError(too_few(sweep.omega.size))


def _check_output(output: Path, inputs: list[Path]) -> None:
    if is_folder(output):
        raise SmelError(f"{output}: it is a folder. Give -o the name of a file, such as moduli.csv.")
    if is_wildcard(output):
        raise SmelError(f"{output}: it is a wildcard. Give -o the name of a file, such as moduli.csv.")
    if has_content(output) and not is_saved_sweep(output):
        if is_same_file(output, inputs):
            raise SmelError(f"{output} is one of the input files. Choose another name.")
        raise SmelError(
            f"{output} exists, and is no sweep that napari-smel saved, so it is not replaced. "
            "Give -o a new name, such as moduli.csv."
        )
    if output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise SmelError(f"{output}: the moduli are written as CSV. Choose a name that ends in .csv.")


def _heads_a_wildcard(output: Path, paths: list[Path], words: list[str]) -> bool:
    """Whether an input from the same folder comes right after the output, as with -o runs/*.csv."""
    return any(
        word == output and following in paths and following.parent == output.parent
        for word, following in pairwise(map(Path, words))
    )


def _is_rerun(output: Path, sweep: Sweep) -> bool:
    """Whether a saved sweep was extracted under the same name, and holds no work by hand."""
    try:
        (earlier,) = read(output)
    except SmelError:
        return False
    by_hand = earlier.excluded.any() or any("by hand" in note for note in earlier.notes)
    return earlier.name == sweep.name and earlier.strain_min is not None and not by_hand


def _is_standard_output(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError, AttributeError):
        return False

"""The checks that keep smel extract and smel complete from replacing a file that the user needs."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from napari_smel.cli.console import Output, complain
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.io.paths import is_folder, is_wildcard
from napari_smel.io.read_file import read
from napari_smel.io.saved.files import has_content, is_same_file
from napari_smel.io.saved.runs import is_run_table
from napari_smel.io.saved.sweep import is_saved_sweep


@dataclass(frozen=True)
class Kind:
    """A kind of output file.

    `option`, `noun` and `content` are the words for it in messages. `is_ours` recognises an earlier
    output of this kind, which may be replaced.
    """

    option: str
    noun: str
    content: str
    is_ours: Callable[[Path], bool]


MODULI = Kind("-o", "sweep", "moduli", is_saved_sweep)
RUNS = Kind("--runs", "table of runs", "runs", is_run_table)


def check_output(output: Path, kind: Kind, inputs: list[Path]) -> None:
    """Refuse a path that cannot be a CSV file, and any existing file but an earlier output of this kind."""
    example = f"such as {kind.content}.csv"
    if is_folder(output):
        raise SmelError(f"{output}: it is a folder. Give {kind.option} the name of a file, {example}.")
    if is_wildcard(output):
        raise SmelError(f"{output}: it is a wildcard. Give {kind.option} the name of a file, {example}.")
    if has_content(output) and not kind.is_ours(output):
        refuse_input(output, inputs)
        raise SmelError(
            f"{output} exists, and is no {kind.noun} that napari-smel saved, so it is not replaced. "
            f"Give {kind.option} a new name, {example}."
        )
    if output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise SmelError(f"{output}: the {kind.content} are written as CSV. Choose a name that ends in .csv.")


def refuse_input(output: Path, inputs: list[Path]) -> None:
    """Refuse an output that would replace one of the input files."""
    if is_same_file(output, inputs):
        raise SmelError(f"{output} is one of the input files. Choose another name.")


def heads_a_wildcard(output: Path, paths: list[Path], words: list[str]) -> bool:
    """Whether the output may be the first match of a wildcard, as the shell expands `-o runs/*.csv`.

    The sign is that an input from the same folder follows it directly on the command line.
    """
    return any(
        word == output and following in paths and following.parent == output.parent
        for word, following in pairwise(map(Path, words))
    )


def wildcard_error(output: Path, kind: Kind) -> SmelError:
    """Return the error for an output that `heads_a_wildcard` and holds other results."""
    return SmelError(
        f"{output} holds another {kind.noun}, and seems to be the first match of a wildcard after "
        f"{kind.option}. Name a new file, or put {kind.option} last to replace this one."
    )


def is_rerun(output: Path, sweep: Sweep) -> bool:
    """Whether a saved sweep is an extraction of the same name, without exclusions or windows set by hand."""
    try:
        (earlier,) = read(output)
    except SmelError:
        return False
    by_hand = earlier.excluded.any() or earlier.windows_by_hand
    return earlier.name == sweep.name and earlier.strain_min is not None and not by_hand


def is_standard_output(path: Path) -> bool:
    """Whether `path` is standard output, as /dev/stdout is."""
    try:
        return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError, AttributeError):
        return False


def print_results(text: str, targets: list[Path]) -> None:
    """Print on standard output, or on standard error if one of the files to write is standard output."""
    if any(map(is_standard_output, targets)):
        complain(text)
        return
    output = Output()
    output.say(text)
    if output.error and not targets and not output.reader_left:
        raise SmelError(f"The results could not be printed ({output.error.strerror}). Save them with -o.")

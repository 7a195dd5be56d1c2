"""smel complete: computing one part of a modulus from the other, and saving the result.

The saved sweep is marked as computed, so that it never gets a verdict, which would be circular.
"""

from pathlib import Path

from napari_smel.cli import outputs
from napari_smel.cli.console import Output, complain
from napari_smel.core.analyses.completion.sweep import completed
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.sentences import note_lines
from napari_smel.io.read_file import Names, read, read_moduli
from napari_smel.io.saved.sweep import is_saved_sweep, save


def run_complete(path: Path, output: Path, known: str | None, columns: Names, sample: str | None) -> None:
    """Save a sweep with both parts, and print the frequencies at which the computed part can be used.

    `known` is the part to trust, "storage" or "loss". `sample` chooses among the sweeps of the file.
    """
    outputs.refuse_input(output, [path])
    outputs.check_output(output, outputs.Kind("-o", "completed sweep", "results", _is_completed), [path])
    sweeps = read_moduli(path, columns, (known,) if known else ("storage", "loss")).sweeps
    chosen = [sweep for sweep in sweeps if sample in (None, sweep.name)]
    if len(chosen) != 1:
        names = ", ".join(f"“{sweep.name}”" for sweep in sweeps)
        raise SmelError(f"{path}: its sweeps are {names}. Choose one with --sample.")
    try:
        sweep = completed(chosen[0], known, _with_both_parts(path, columns, chosen[0].name))
    except SmelError as error:
        raise SmelError(f"{path}: {error}") from None
    save(sweep, output)
    say = complain if outputs.is_standard_output(output) else Output().say
    say(f"{sweep.name}: wrote {output}, with {sweep.omega.size} frequencies.{note_lines(sweep.notes)}")


def _with_both_parts(path: Path, columns: Names, name: str) -> Sweep | None:
    """Return the sweep of this name with both of its measured parts, or None if the file has only one."""
    try:
        return next((sweep for sweep in read(path, columns=columns) if sweep.name == name), None)
    except SmelError:  # the file has one part only
        return None


def _is_completed(path: Path) -> bool:
    """Whether a file is an earlier result of this command. A saved measurement must not be replaced."""
    try:
        sweeps: list[Sweep] = read(path) if is_saved_sweep(path) else []
    except SmelError:
        return False
    return any(sweep.computed for sweep in sweeps)

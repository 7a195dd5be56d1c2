"""A file's reports as text, in pieces that can be printed as soon as each is known."""

from pathlib import Path

from napari_smel.core.report.report import Report
from napari_smel.core.report.sentences import note_lines, summary


def opening(report: Report) -> str:
    """The file, the verdict and its reason, none of which waits for SMEL."""
    sweep = report.sweep
    return f"{sweep.source}\n{sweep.name or 'Sweep'}: {report.headline}\n  {report.reason}\n"


def details(report: Report, shared: list[str]) -> str:
    """The other results, and the notes that are not `shared` by the whole file."""
    results = "".join(f"\n  {line}" for line in summary(report))
    own = [note for note in report.notes if note not in shared]
    return _whole_lines(results + note_lines(own, report.reason))


def shared_notes(reports: list[Report]) -> list[str]:
    """What holds for all of several sweeps, and so is printed only once."""
    if len(reports) <= 1:
        return []
    notes = [note for note in reports[0].notes if note not in reports[0].reason]
    return [note for note in notes if all(note in report.notes for report in reports)]


def file_notes(path: Path, reports: list[Report], *, verbose: bool) -> str:
    """What follows the last report of a file. `verbose` adds all that was passed over."""
    shared = shared_notes(reports)
    text = f"\n\nAll {len(reports)} sweeps of {path.name}:{note_lines(shared)}" if shared else ""
    if verbose:
        text += "".join(f"\n  Not read: {what}." for what in reports[-1].sweep.passed_over)
    return _whole_lines(text)


def _whole_lines(text: str) -> str:
    """Lines that each start with a line break, as lines that each end with one."""
    return f"{text}\n".removeprefix("\n")

"""What holds for all the sweeps of a file is printed once, after the last of them."""

from dataclasses import dataclass, replace
from pathlib import Path

from napari_smel.cli.task import Outcome, Task
from napari_smel.core.report.sentences import note_lines


@dataclass(frozen=True)
class TaskWithFileNotes(Task):
    """`verbose` adds all that was passed over. Only the text changes: each JSON report stands by itself."""

    verbose: bool = False

    def __call__(self, path: Path, absolute: Path) -> list[Outcome]:
        """The outcomes of one file."""
        outcomes = super().__call__(path, absolute)
        reports = [i for i, outcome in enumerate(outcomes) if not outcome.failed]
        if not reports:
            return outcomes
        closing = ""
        if len(reports) > 1 and (shared := _shared_notes([outcomes[i] for i in reports])):
            for i in reports:
                outcomes[i] = _without(outcomes[i], shared)
            closing = f"\n\nAll {len(reports)} sweeps of {path.name}:{note_lines(shared)}"
        last = outcomes[reports[-1]]
        if self.verbose:
            closing += "".join(f"\n  Not read: {text}." for text in last.record["passed_over"])
        outcomes[reports[-1]] = replace(last, text=last.text + closing)
        return outcomes


def _shared_notes(outcomes: list[Outcome]) -> list[str]:
    first = outcomes[0].record
    notes = [note for note in first["notes"] if note not in first["reason"]]
    return [note for note in notes if all(note in outcome.record["notes"] for outcome in outcomes)]


def _without(outcome: Outcome, shared: list[str]) -> Outcome:
    notes, reason = outcome.record["notes"], outcome.record["reason"]
    own = [note for note in notes if note not in shared]
    text = outcome.text.removesuffix(note_lines(notes, reason)) + note_lines(own, reason)
    return replace(outcome, text=text)

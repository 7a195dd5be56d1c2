"""What a reader returns for a table, and the note on the parts of a file that gave nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from textwrap import shorten

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.io.records.runs import Batch
from napari_smel.io.records.surroundings import Origin

NO_KNOWN_COLUMNS, NO_MODULI = "has no columns that are known as moduli", "has no moduli"
_LONGEST_LINE = 200  # characters
_MOST_DETAILS = 200  # every sweep of the file carries them


@dataclass
class Outcome:
    """What a reader made of a table, or of some of its rows.

    Each of the `sweeps` is named by what sets it apart within the table. The `batches` hold runs, and `notes`
    say what was assumed in reading those. `passed` describes each part that gave nothing, and `errors` are
    the errors of the parts that would have been sweeps. `sample` is the name in the sample column of the last
    sweep, "" if that column alone does not name it, and None if there is no sweep.
    """

    sweeps: list[tuple[Sweep, Origin]] = field(default_factory=list)
    batches: list[Batch] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    errors: list[SmelError] = field(default_factory=list)
    sample: str | None = None

    def refuse(self, place: str, error: SmelError) -> None:
        """Record that one part cannot be read. The other parts are not affected."""
        self.passed.append(refusal(place, error))
        self.errors.append(error)

    def with_losses_as_notes(self) -> "Outcome":
        """If there are runs, turn what was passed over into notes, which go with the extracted sweep."""
        if not self.batches:
            return self
        sentences = [f"{text[0].upper()}{text[1:]}." for text in self.passed]
        return replace(self, notes=[*self.notes, *sentences], passed=[])

    def add(self, other: "Outcome") -> None:
        """Take in what another part of the table gave."""
        self.sweeps += other.sweeps
        self.batches += other.batches
        self.notes += other.notes
        self.passed += other.passed
        self.errors += other.errors
        if other.sample is not None:
            self.sample = other.sample


def refusal(place: str, error: SmelError) -> str:
    """Word an error that costs only one part of a file as an item of `Outcome.passed`."""
    text = str(error).rstrip(".")
    return text if place in text else f"{place}: {text}"


def details(passed: Sequence[str]) -> tuple[str, ...]:
    """Return each item once. Those that may have been a sweep come before those without moduli."""
    items = sorted(dict.fromkeys(passed), key=lambda text: text.endswith((NO_KNOWN_COLUMNS, NO_MODULI)))
    if len(items) > _MOST_DETAILS:
        return (*items[:_MOST_DETAILS], f"{len(items) - _MOST_DETAILS} more parts of the file")
    return tuple(items)


def in_a_line(passed: Sequence[str]) -> str:
    """Sum up everything that was passed over in one short note."""
    items = details(passed)
    if len(whole := "; ".join(items)) <= _LONGEST_LINE:
        return f"Passed over: {whole}."
    first = shorten(items[0].partition(". ")[0], _LONGEST_LINE, placeholder="…")
    more = f"; and {len(set(passed)) - 1} more" if len(items) > 1 else ""
    return f"Passed over: {first}{more} (details: --verbose, or passed_over)."

"""Saying in a line what parts of a file gave nothing."""

from collections.abc import Sequence
from textwrap import shorten

from napari_smel.core.errors import SmelError

NO_KNOWN_COLUMNS, NO_MODULI = "has no columns that are known as moduli", "has no moduli"
_LONGEST_LINE = 200  # characters
_MOST_DETAILS = 200  # every sweep of the file carries them


def refusal(place: str, error: SmelError) -> str:
    """An error that costs only one part of a file, as an item of the list."""
    text = str(error).rstrip(".")
    return text if place in text else f"{place}: {text}"


def details(passed: Sequence[str]) -> tuple[str, ...]:
    """Each item once. What may have been a sweep comes before what has no moduli."""
    items = sorted(dict.fromkeys(passed), key=lambda text: text.endswith((NO_KNOWN_COLUMNS, NO_MODULI)))
    if len(items) > _MOST_DETAILS:
        return (*items[:_MOST_DETAILS], f"{len(items) - _MOST_DETAILS} more parts of the file")
    return tuple(items)


def in_a_line(passed: Sequence[str]) -> str:
    """The note for the whole file."""
    items = details(passed)
    if len(whole := "; ".join(items)) <= _LONGEST_LINE:
        return f"Passed over: {whole}."
    first = shorten(items[0].partition(". ")[0], _LONGEST_LINE, placeholder="…")
    more = f"; and {len(set(passed)) - 1} more" if len(items) > 1 else ""
    return f"Passed over: {first}{more} (details: --verbose, or passed_over)."

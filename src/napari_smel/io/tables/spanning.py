"""A header in which each modulus is named once, somewhere above a group of labelled replicates."""

from itertools import takewhile

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Cell, text_of
from napari_smel.io.vocabulary.heading import heading
from napari_smel.io.vocabulary.names import FREQUENCIES


def spread_over_groups(
    names: list[str], labels: list[str], first: list[Cell]
) -> tuple[list[str], list[str]] | None:
    """Repeat each name of a modulus above its group of labels, and return both lines of the header.

    The labels have to end in the same words for each modulus, as in "A, B, mean, A, B, mean". That shows
    where the groups begin, wherever above its group a name was typed. `first` is the first row of numbers.
    The result is None for any other header.
    """
    places = [i for i, name in enumerate(names) if heading(name).part in ("storage", "loss")]
    if len(places) < 2:
        return None
    labels = _above_the_numbers(labels, first)
    size = places[1] - places[0]
    start = len(labels) - size * len(places)
    group = labels[start : start + size]
    if size < 2 or start < 0 or not all(group) or labels[start:] != group * len(places):
        return None
    if any(heading(label).part for label in group) or sum(map(bool, names[start:])) != len(places):
        return None
    if [(place - start) // size for place in places] != list(range(len(places))):
        return None
    before = [name or label for name, label in zip(names[:start], labels, strict=False)]
    return [*before, *(names[place] for place in places for _ in group)], labels


def _above_the_numbers(labels: list[str], first: list[Cell]) -> list[str]:
    """Indent a line that starts with the frequency as far as the numbers are, if it is that much shorter."""
    labels = labels[: max((i + 1 for i, label in enumerate(labels) if label), default=0)]
    indent = len(list(takewhile(lambda cell: text_of(cell) in ("", "nan"), first)))
    width = max((i + 1 for i, cell in enumerate(first) if is_number(cell)), default=0)
    if labels and heading(labels[0]).quantity in FREQUENCIES and len(labels) + indent == width:
        return [""] * indent + labels
    return labels

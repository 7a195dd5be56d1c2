"""Picking columns by their headings, as in "omega=Freq,G' (kPa)=Channel 1,G'' (kPa)=Channel 2"."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from napari_smel.core.errors import ColumnsError
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading, heading, tidy
from napari_smel.io.vocabulary.names import FREQUENCIES

_BEFORE_NEXT_NAME = re.compile(r",(?=[^,=]*=)")  # any other comma is part of a heading
_UNIT = re.compile(r" ?[(\[][^()\[\]]*[)\]]$")
_MOST_QUOTED, _LONGEST_QUOTE = 12, 30  # headings in a message, and characters of each


@dataclass(frozen=True)
class Picked(Heading):
    """The user's name for the column whose heading is `pick`."""

    pick: str = ""


def pairs_in(columns: str | Mapping | list[str | None]) -> list[tuple[str, str]]:
    """Return each name with the heading that it picks. The list is empty if the names count from the left."""
    if isinstance(columns, Mapping):
        is_text = all(isinstance(text, str) for pair in columns.items() for text in pair)
        return [(name.strip(), text) for name, text in columns.items()] if is_text else []
    items = _BEFORE_NEXT_NAME.split(columns) if isinstance(columns, str) else [str(one) for one in columns]
    pairs = [item.partition("=") for item in items]
    if any(sign for _, sign, _ in pairs) and not all(sign and text.strip() for _, sign, text in pairs):
        raise ColumnsError(
            "some columns are picked by their headings, and some are not. Write name=heading for each, as "
            """in "omega=Freq,G'=Channel 1,G''=Channel 2"."""
        )
    return [(name.strip(), text.strip()) for name, sign, text in pairs if sign]


def in_their_columns(given: tuple[Heading, ...], table: Table) -> tuple[Heading, ...]:
    """Return the names from the left. A column that is not picked keeps its own, unless it is replaced."""
    picked = [one for one in given if isinstance(one, Picked)]
    if not picked:
        return given
    own = table.header.headings
    if table.sheet.spaced and own and len(own) != table.width:
        raise ColumnsError(
            f"{table.place} has {len(own)} names above {table.width} columns of numbers, so they cannot be "
            "picked by heading. Name the columns from the left, or mark their cells."
        )
    replaced = {_kind(one) for one in picked}
    names = [Heading("-") if found.quantity and _kind(found) in replaced else found for found in own]
    taken: set[int] = set()
    for one in picked:
        columns = _columns_headed(one.pick, table)
        if taken.intersection(columns):
            raise ColumnsError(f"the column “{one.pick}” is picked twice. Give it one name.")
        taken.update(columns)
        for column in columns:
            names[column] = heading(one.text)
    return tuple(names)


def _kind(found: Heading) -> str:
    """Picking one modulus sets all others aside, and likewise for the frequencies."""
    if found.part:
        return "modulus"
    return "frequency" if found.quantity in FREQUENCIES else found.quantity


def _columns_headed(text: str, table: Table) -> list[int]:
    """Find a heading as it is written, or else whatever its case, or else without its unit."""
    own = [found.text for found in table.header.headings]
    for form in (str.strip, _plain, lambda name: _UNIT.sub("", _plain(name))):
        if columns := [i for i, name in enumerate(own) if form(name) in (text.strip(), _plain(text))]:
            return columns
    shown = ", ".join(f"“{name[:_LONGEST_QUOTE]}”" for name in own[:_MOST_QUOTED] if name)
    remedy = f"Choose among its headings: {shown}." if shown else "It has no headings, so mark its cells."
    raise ColumnsError(f"the table from {table.place} has no column “{text}”. {remedy}")


def _plain(text: str) -> str:
    return tidy(text).casefold()

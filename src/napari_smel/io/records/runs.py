"""Batches of runs, and the helpers that the readers of harmonics and of waveforms share."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.waveform import Run
from napari_smel.io.columns.quantities import Noted
from napari_smel.io.records.surroundings import Origin
from napari_smel.io.tables.table import Table

SMALLEST, LARGEST = 1e-30, 1e30  # no measurement lies beyond, and cubes of these stay finite
SEVERAL_AMPLITUDES = 1.2  # amplitudes that span a smaller factor are repeats of one
MOSTLY_EMPTY = 0.5  # with a larger share of empty cells, a column states each value only once
_STATED_FREQUENCY = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?) ?(rad[ /_]?s|hz)(?![a-z])", re.I)


@dataclass(frozen=True)
class Batch:
    """Runs that certainly come from one material: a block of rows, or one record of strain and stress.

    `layout` holds the known headings of the table, which tell one type of file from another. `temperature`
    and `labels` are filled in later, from the `origin` and the text around the table.
    """

    runs: list[Run]
    sample: str = ""
    sheet: str = ""
    title: str = ""
    layout: tuple[str, ...] = ()
    origin: Origin = field(default_factory=Origin)
    temperature: float | None = None
    labels: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, runs: list[Run], table: Table, sample: str, title: str, origin: Origin) -> Self:
        """Make a batch of runs that were read from a part of this table."""
        return cls(
            runs,
            sample,
            table.sheet.name,
            title,
            tuple(found.text if found.quantity else "" for found in table.header.headings),
            origin,
        )


def title_above(table: Table, row: int) -> str:
    """Return the last title before a row of the table."""
    before = bisect_right(table.breaks, row, key=lambda cut: cut.index)
    titles = (table.breaks[i].title for i in reversed(range(before)))
    return next(filter(None, titles), table.header.title)


def check_sizes(table: Table, *arrays: np.ndarray) -> None:
    """Refuse numbers that would overflow in the extraction."""
    for array in arrays:
        size = np.abs(array).max(initial=0)
        if size != 0 and not SMALLEST < size < LARGEST:
            raise SmelError(
                f"the table from {table.place} has numbers that no measurement gives. Check its units."
            )


def frequency_in_title(table: Table, title: str = "") -> Noted[float | None]:
    """Return the one frequency, in rad/s, that `title` states. Without a title, search above the table."""
    for text in [title] if title else [table.header.title, table.header.remarks, table.sheet.name]:
        matches = list(_STATED_FREQUENCY.finditer(text))
        if len(matches) == 1:
            words, number, unit = matches[0].group(0, 1, 2)
            frequency = float(number.replace(",", "."))
            return Noted(
                2 * np.pi * frequency if unit.lower() == "hz" else frequency,
                [f"The frequency of the table from {table.place} is taken from the text “{words}”."],
            )
    return Noted(None)

"""Ranges of cells, written as in a spreadsheet: B2:B20, or 'Run 1'!B2:B9,B12:B20.

Rows and columns count from 0 in the code. In a text file, a row is a line and a column is a field.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from napari_smel.core.data.arrays import Indices
from napari_smel.core.errors import SmelError

EVERY_SHEET = "*"
QUOTED = r"'(?:[^']|'')*'"  # the name of a sheet, in which an apostrophe is doubled
_COLUMN, _ROW = r"\$?([A-Z]{1,3})", r"\$?([1-9][0-9]{0,8})"
_AREA = re.compile(rf"{_COLUMN}{_ROW}(?::(?=.)(?:{_COLUMN})?(?:{_ROW})?)?")
_ALPHABET = 26


class Area(NamedTuple):
    """A rectangle of cells, with its last row and column. One of those is None if that end is open."""

    top: int
    left: int
    bottom: int | None
    right: int | None

    def __str__(self) -> str:
        first = address(self.top, self.left)
        if (self.bottom, self.right) == (self.top, self.left):
            return first
        column = "" if self.right is None else letters(self.right)
        return f"{first}:{column}{'' if self.bottom is None else self.bottom + 1}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read B2, B2:C20, or an area with an open end: B2:C runs down, and B2:3 runs to the right."""
        found = _AREA.fullmatch("".join(text.split()).upper())
        if not found:
            raise SmelError(
                f"“{text.strip()}” is no range of cells. Write it as B2:B20, or as B2:B to read down to the "
                "last number, or as B2:2 to read along the row."
            )
        top, left = int(found[2]) - 1, _column_number(found[1])
        if not (found[3] or found[4]):
            return cls(top, left, top, left)
        bottom = right = None
        if found[4]:
            top, bottom = sorted([top, int(found[4]) - 1])
        if found[3]:
            left, right = sorted([left, _column_number(found[3])])
        return cls(top, left, bottom, right)

    def contains(self, row: int, column: int) -> bool:
        """Whether a cell lies in this area."""
        in_rows = self.top <= row and (self.bottom is None or row <= self.bottom)
        return in_rows and self.left <= column and (self.right is None or column <= self.right)

    def transposed(self) -> "Area":
        """Return the area with rows and columns exchanged."""
        return Area(self.left, self.top, self.right, self.bottom)


@dataclass(frozen=True)
class Range:
    """One or more areas in a sheet. The `sheet` is empty if it is not named."""

    areas: tuple[Area, ...]
    sheet: str = ""

    def __str__(self) -> str:
        areas = ",".join(map(str, self.areas))
        if not self.sheet:
            return areas
        return f"{self.sheet if self.sheet.isidentifier() else quoted(self.sheet)}!{areas}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read areas that are parted by commas, with or without a sheet before them."""
        sheet, _, areas = text.rpartition("!")
        return cls(tuple(map(Area.parse, areas.split(","))), unquoted(sheet))

    def contains(self, row: int, column: int) -> bool:
        """Whether a cell lies in any of the areas."""
        return any(area.contains(row, column) for area in self.areas)


def areas_down(rows: Indices, left: int, right: int) -> tuple[Area, ...]:
    """Return an area between two columns for each stretch of consecutive rows."""
    if not rows.size:
        return ()
    rows = np.sort(rows)
    gaps = np.flatnonzero(np.diff(rows) > 1)
    tops, bottoms = [rows[0], *rows[gaps + 1]], [*rows[gaps], rows[-1]]
    return tuple(Area(int(top), left, int(bottom), right) for top, bottom in zip(tops, bottoms, strict=True))


def address(row: int, column: int) -> str:
    """Return the name of one cell, such as B2."""
    return f"{letters(column)}{row + 1}"


def letters(column: int) -> str:
    """Return the name of a column: A for 0, and AA for 26."""
    before, last = divmod(column, _ALPHABET)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def quoted(sheet: str) -> str:
    """Put the name of a sheet in apostrophes."""
    return "'" + sheet.replace("'", "''") + "'"


def unquoted(text: str) -> str:
    """Return the name of a sheet, whether or not it is written in apostrophes."""
    text = text.strip()
    return text[1:-1].replace("''", "'") if re.fullmatch(QUOTED, text) else text


def _column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = number * _ALPHABET + ord(letter) - ord("A") + 1
    return number - 1

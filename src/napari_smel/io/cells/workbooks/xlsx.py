"""The cells of an xlsx workbook (ECMA-376).

calamine is not used: it turns errors and formulas without values into empty cells, hands on no number
formats, and copies a shared string into every cell of a full rectangle, which can abort the process.
"""

import posixpath
import re
import zlib
from collections.abc import Iterator
from functools import lru_cache
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from napari_smel.io.cells.limits import MAX_CELLS, MAX_TABLES, Budget, check_limit
from napari_smel.io.cells.workbooks.formats import BUILT_IN, PLAIN, Format, parse_format
from napari_smel.io.cells.workbooks.grid import Grid, Place
from napari_smel.io.cells.workbooks.markup import Attributes, Walker, unprefixed

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")  # such as _x000D_ for a carriage return
_MOST_LETTERS = 3  # in the name of a column


def xlsx_grids(archive: ZipFile, budget: Budget) -> Iterator[Grid]:
    """Each sheet, in the order of the tabs."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    book = _Book()
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        book.walk(archive.open(members[part]))
    for part in ("xl/styles.xml", "xl/sharedstrings.xml"):
        if part in members:
            book.walk(archive.open(members[part]))
    for tab in book.tabs:
        grid = Grid(tab["name"], budget, hidden=tab.get("state", "visible") != "visible")
        try:
            _Cells(grid, book).walk(archive.open(members.pop(book.paths[tab["id"]])))
        except (ExpatError, BadZipFile, zlib.error, LookupError, ValueError):
            budget.check()
            grid.problem = "it is damaged. Save the workbook again."
        yield grid


class _Strings(Walker):
    """Collects a string from its runs, without the phonetic guide of Japanese text."""

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[str] = []

    def end(self, tag: str) -> None:
        if tag == "t":
            self.runs.append(self.take_text())
        elif tag == "rPh" and self.runs:
            self.runs.pop()

    def take_string(self) -> str:
        text = "".join(self.runs)
        self.runs.clear()
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


class _Book(_Strings):
    """What the sheets have in common: their names and paths, the styles and the shared strings."""

    def __init__(self) -> None:
        super().__init__()
        self.tabs: list[Attributes] = []
        self.paths: dict[str, str] = {}
        self.strings: list[str] = []
        self.styles: dict[str, Format] = {}
        self.awaits_calculation = False
        self._codes, self._section = dict(BUILT_IN), ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self.pieces.clear()
        if tag == "sheet":
            self.tabs.append(unprefixed(attributes))
            check_limit(len(self.tabs), MAX_TABLES, "sheets")
        elif tag == "calcPr":
            self.awaits_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
        elif tag == "Relationship":
            target = attributes["Target"].lower().removeprefix("/").removeprefix("xl/")
            self.paths[attributes["Id"]] = posixpath.normpath(f"xl/{target}")
        elif tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            self._section = tag
        elif tag == "numFmt" and self._section == "numFmts":
            self._codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif tag == "xf" and self._section == "cellXfs":
            code = self._codes.get(int(attributes.get("numFmtId", 0)), "")
            self.styles[str(len(self.styles))] = parse_format(code)

    def end(self, tag: str) -> None:
        super().end(tag)
        if tag == "si":
            self.strings.append(self.take_string())
            check_limit(len(self.strings), MAX_CELLS, "cells")


class _Cells(_Strings):
    """Fills a grid. A row or a cell that does not say where it is follows the one before."""

    def __init__(self, grid: Grid, book: _Book) -> None:
        super().__init__()
        self.grid, self.book = grid, book
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.value: str | None = None
        self.is_formula = False
        self.results: dict[Place, str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.pieces.clear()
        if tag == "c":
            self.cell, self.value, self.is_formula = attributes, None, False
            self.column += 1
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self.row, self.column = int(reference[len(letters) :]) - 1, _column_index(letters)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1

    def end(self, tag: str) -> None:
        if tag == "v":
            self.value = self.take_text()
        elif tag == "c":
            self._enter_cell()
        elif tag == "f":
            self.is_formula = True
        elif tag == "is":
            self.value = self.take_string()
        elif tag == "sheetData":
            self._disown_zeros()
        else:
            super().end(tag)

    def _enter_cell(self) -> None:
        kind, value, place = self.cell.get("t", "n"), self.value, (self.row, self.column)
        if not value:
            if self.is_formula and (value is None or kind != "str"):  # a formula may well give ""
                self.grid.put_uncalculated(*place)
            return
        if self.is_formula and self.book.awaits_calculation:
            self.results[place] = value
        if kind == "n":
            self.grid.put(*place, _number(value), self.book.styles.get(self.cell.get("s", "0"), PLAIN))
        elif kind == "s":
            self.grid.put(*place, self.book.strings[int(value)])
        elif kind == "b":
            self.grid.put(*place, "FALSE" if value == "0" else "TRUE")
        else:
            self.grid.put(*place, value)

    def _disown_zeros(self) -> None:
        """Some programs store 0 for every formula, and ask the spreadsheet to calculate on opening."""
        if set(self.results.values()) == {"0"}:
            for place in self.results:
                self.grid.put_uncalculated(*place)


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


@lru_cache(maxsize=2048)
def _column_index(letters: str) -> int:
    """A is 0, Z is 25 and AA is 26."""
    if not letters.isalpha() or len(letters) > _MOST_LETTERS:
        raise ValueError(f"{letters} is no column")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1

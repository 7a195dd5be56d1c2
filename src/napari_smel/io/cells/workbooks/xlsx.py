"""Reading the cells of an xlsx workbook (ECMA-376) with openpyxl.

openpyxl's readers of relationships, strings and rows are called one by one, because `load_workbook`
does not serve here. It refuses a whole workbook over one unusual font, window setting or damaged sheet,
it finds no sheets in Strict Open XML, and it gives either the formulas or their values, so that a
formula without a value looks like an empty cell.
"""

import warnings
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element, ParseError, iterparse
from zipfile import BadZipFile, ZipFile

from defusedxml import ElementTree as defused
from openpyxl.cell.text import Text
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_SHARED_STRINGS, ARC_STYLE, ARC_WORKBOOK, REL_NS, SHEET_MAIN_NS

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_CELLS, MAX_TABLES, Budget, check_limit
from napari_smel.io.cells.workbooks.grid import Grid, Place
from napari_smel.io.cells.workbooks.number_formats import BUILT_IN, PLAIN, Format, parse_format

_STRICT_NAMESPACES = {
    "http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS,
    "http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS,
}
_TEXT_TAGS = {f"{{{SHEET_MAIN_NS}}}{name}" for name in ("si", "is", "r", "t")}  # strings and their runs
_DAMAGE = (ParseError, BadZipFile, zlib.error, LookupError, TypeError, ValueError)


def xlsx_grids(archive: ZipFile, budget: Budget) -> Iterator[Grid]:
    """Read each sheet, in the order of the tabs. A damaged sheet gives a grid that names its problem."""
    package = _Package(archive)
    book_path = package.related("", "officeDocument") or ARC_WORKBOOK
    book = package.read(book_path)
    tabs = [dict(tab.attrib) for tab in _elements(book, "sheet")]
    check_limit(len(tabs), MAX_TABLES, "sheets")
    paths = {link.Id: link.target for link in package.links(book_path)}
    formats = _number_formats(package.read(package.related(book_path, "styles") or ARC_STYLE))
    strings_part = package.read(package.related(book_path, "sharedStrings") or ARC_SHARED_STRINGS)
    strings = [_unescaped(Text.from_tree(item).content) for item in _elements(strings_part, "si")]
    recalculates = any(item.get("fullCalcOnLoad") in ("1", "true") for item in _elements(book, "calcPr"))
    if not (tabs and paths):
        raise ValueError("The archive lists no sheets.")
    for tab in tabs:
        grid = Grid(_unescaped(tab["name"]), budget, hidden=tab.get("state", "visible") != "visible")
        try:
            sheet = package.take(paths[tab[f"{{{REL_NS}}}id"]])
            _SheetReader(grid, strings, formats).read(sheet, recalculates=recalculates)
        except SmelError:  # a limit holds for the whole workbook
            raise
        except _DAMAGE:
            grid.problem = "it is damaged. Save the workbook again."
        yield grid


class _Package:
    """The parts of the archive, whose names may differ from their references in case and in slashes."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(self, path: str) -> bytes:
        """Return the XML of a part in the namespaces that openpyxl knows. A missing part has no content."""
        if path.lower() not in self.names:
            return b"<missing/>"
        xml = self.archive.read(self.names[path.lower()])
        # Entities can expand without end. They are declared before the first tag, where this refuses them.
        next(defused.iterparse(BytesIO(xml), events=("start",)))
        for strict, transitional in _STRICT_NAMESPACES.items():
            xml = xml.replace(strict.encode(), transitional.encode())
        return xml

    def take(self, path: str) -> bytes:
        """Read a part that has to exist and belongs to one sheet only, or raise KeyError."""
        xml = self.read(path)
        del self.names[path.lower()]
        return xml

    def links(self, path: str) -> list[Any]:
        """Return the relationships of a part, or those of the whole package if the path is empty."""
        with warnings.catch_warnings(action="ignore"):
            return list(get_dependents(self, get_rels_path(path)))

    def related(self, path: str, kind: str) -> str | None:
        """Return the path of the first part of this kind that a part refers to."""
        return next((link.target for link in self.links(path) if link.Type.endswith(f"/{kind}")), None)


class _SheetReader(WorkSheetParser):
    """openpyxl's parser of rows, which here enters each cell in a grid."""

    def __init__(self, grid: Grid, strings: list[str], formats: dict[int, Format]) -> None:
        super().__init__(None, strings, data_only=True)
        self.grid, self.formats = grid, formats
        self.formula_values: dict[Place, object] = {}

    def read(self, xml: bytes, *, recalculates: bool) -> None:
        """Fill the grid. `recalculates` says that the workbook asks to be calculated when it is opened."""
        values = xml.count(b"</v>") + xml.count(b"</is>")  # counted first, as parsing millions is slow
        check_limit(self.grid.budget.cells + values, MAX_CELLS, "cells")
        for row in _elements(xml, "row"):
            self.parse_row(row)
        # Programs that cannot calculate store 0 for every formula.
        if recalculates and set(self.formula_values.values()) == {"0"}:
            for place in self.formula_values:
                self.grid.put_uncalculated(*place)

    def parse_cell(self, element: Element) -> None:
        """Enter one cell. openpyxl calls this for each cell of a row."""
        kind = element.get("t", "n")
        if kind in ("n", "d"):  # as text, since openpyxl fails on the NaN that some instruments store
            element.set("t", "str")
        cell = super().parse_cell(element)
        value, place = cell["value"], (cell["row"] - 1, cell["column"] - 1)
        if element.find(FORMULA_TAG) is not None:
            if value is not None:
                self.formula_values[place] = value
            elif kind != "str" or element.find(VALUE_TAG) is None:  # the value of a formula may be ""
                self.grid.put_uncalculated(*place)
        if value is None:
            return
        if kind == "n":
            self.grid.put(*place, _number(value), self.formats.get(cell["style_id"], PLAIN))
        elif kind == "b":
            self.grid.put(*place, str(value).upper())
        else:
            self.grid.put(*place, value if kind == "s" else _unescaped(value))


def _elements(xml: bytes, name: str) -> Iterator[Element]:
    """Yield the elements of this name, and free the memory of each after its use."""
    tag = f"{{{SHEET_MAIN_NS}}}{name}"
    found = unfreed = 0
    for _, element in iterparse(BytesIO(xml)):
        unfreed += 1
        if element.tag in _TEXT_TAGS:  # openpyxl would validate the fonts, which do not matter here
            element[:] = [child for child in element if child.tag in _TEXT_TAGS]
        if element.tag == tag:
            yield element
            element.clear()
            found, unfreed = found + 1, 0
        check_limit(found + unfreed, MAX_CELLS, "cells")


def _number_formats(styles: bytes) -> dict[int, Format]:
    """Return the number format of each cell style, by the index of the style."""
    codes = dict(BUILT_IN)
    for section in _elements(styles, "numFmts"):
        codes |= {int(item.attrib["numFmtId"]): item.get("formatCode", "") for item in section}
    used = [int(style.get("numFmtId", 0)) for section in _elements(styles, "cellXfs") for style in section]
    return {index: parse_format(codes.get(number, "")) for index, number in enumerate(used)}


def _unescaped(text: str) -> str:
    """Turn _x2032_ into ′. Each such escape is a unit of UTF-16, so a character may take two of them."""
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text

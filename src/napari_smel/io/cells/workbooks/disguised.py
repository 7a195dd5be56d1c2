"""Reading tables in HTML or Excel 2003 XML, which many programs save with the ending .xls.

Neither openpyxl nor xlrd reads these formats.
"""

import re
from html.parser import HTMLParser
from io import BytesIO

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_COLUMNS, MAX_TABLES, Budget, check_limit
from napari_smel.io.cells.numerals import is_number, numeral, without_percent_sign
from napari_smel.io.cells.sheet import Cell
from napari_smel.io.cells.workbooks.grid import Grid
from napari_smel.io.cells.workbooks.number_formats import PERCENT, PLAIN, Format, parse_format
from napari_smel.io.cells.workbooks.xml_walker import Attributes, Walker, unprefixed

_HEAD = 5000  # characters in which the kind has to show
_EXCEL_XML = re.compile(r"\s*<.*<(\w+:)?Workbook\b|\s*<(\w+:)?Workbook\b", re.S)
_HTML = re.compile(r"(?i)\s*(?=<|MIME-Version:).*?<(!doctype html|html|table|body)\b", re.S)
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_STORED = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?")
_BLOCKS = ("p", "div", "caption", "table", "br", "h1", "h2", "h3", "h4", "h5", "h6")


def is_disguised(text: str) -> bool:
    """Tell whether a text is HTML or Excel 2003 XML."""
    return bool(_EXCEL_XML.match(text[:_HEAD]) or _HTML.match(text[:_HEAD]))


def disguised_grids(text: str, budget: Budget) -> list[Grid]:
    """Read the sheets of the XML, or a whole web page as one sheet."""
    if _EXCEL_XML.match(text[:_HEAD]):
        book = _ExcelXml(budget)
        declaration = _DECLARATION.match(text)  # it may name an encoding that the text no longer has
        book.walk(BytesIO(text[declaration.end() if declaration else 0 :].encode()))
        return book.grids
    page = _HtmlPage(Grid("", budget))
    if not text.lstrip().startswith("MIME"):
        page.feed(text[: text.rfind(">") + 1])
        page.end_cell()
    if not page.has_cells or "<frameset" in text:
        raise SmelError(
            "it is a web page (HTML) without a table of its own. Open it in a spreadsheet program and save "
            "it as xlsx, or download the data again."
        )
    return [page.grid]


class _ExcelXml(Walker):
    """Collects the sheets of Excel 2003 XML. A row or a cell without an index follows the one before."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.budget = budget
        self.grids: list[Grid] = []
        self.formats: dict[str, Format] = {}
        self.row = self.column = 0
        self.cell: Attributes = {}
        self.style = self.kind = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        given = unprefixed(attributes)
        if tag == "Cell":
            self.cell, self.kind = given, ""
            self.column = int(given.get("Index", self.column + 1))
        elif tag in ("Data", "Comment", "Visible"):
            self.kind = self.kind or given.get("Type", "Comment")
            self.pieces.clear()
        elif tag == "Row":
            self.row, self.column = int(given.get("Index", self.row + 1)), 0
        elif tag == "Worksheet":
            self.grids.append(Grid(given.get("Name", ""), self.budget))
            self.row = 0
            check_limit(len(self.grids), MAX_TABLES, "sheets")
        elif tag == "Style":
            self.style = given.get("ID", "")
        elif tag == "NumberFormat":
            code = given.get("Format", "")
            self.formats[self.style] = PERCENT if code == "Percent" else _excel_xml_format(code)

    def end(self, tag: str) -> None:
        place = self.row - 1, self.column - 1
        if tag == "Data" and self.kind != "Comment":
            text, style = self.take_text(), self.formats.get(self.cell.get("StyleID", ""), PLAIN)
            is_plain_number = self.kind == "Number" and _STORED.fullmatch(text)
            self.grids[-1].put(*place, float(text) if is_plain_number else text, style)
            self.kind = "Comment"  # any further Data in this cell belong to its comment
        elif tag == "Cell":
            if "Formula" in self.cell and not self.kind:
                self.grids[-1].put_uncalculated(*place)
            self.column += int(self.cell.get("MergeAcross", 0))
        elif tag == "Visible":
            self.grids[-1].hidden = "Hidden" in self.take_text()


def _excel_xml_format(code: str) -> Format:
    """Interpret a format code. A named format, such as Scientific, leaves the number as it is."""
    return parse_format(code) if "0" in code else PLAIN


class _HtmlPage(HTMLParser):
    """Collects the cells of a web page. Text between tables gets its own row, as it may be a title."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self.row = self.column = 0
        self.pieces: list[str] = []
        self.span = 0  # columns of the open cell
        self.covered: dict[int, int] = {}  # the last row that a cell from above reaches, by column
        self.has_cells = False
        self.cell: dict[str, str | None] = {}  # the attributes of the open cell

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self.end_cell()
            self._start_cell(dict(attrs))
        elif tag in ("tr", "table"):
            self.end_cell()
            self.row, self.column = self.row + 1, 0
        elif tag == "sup":  # so that 10³ does not become 103
            self.pieces.append("^")
        elif tag in _BLOCKS:
            self.pieces.append(" ")
            if not self.span:
                self.end_cell()

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.end_cell()
        elif tag in ("style", "script", "head"):
            self.pieces.clear()

    def handle_data(self, data: str) -> None:
        self.pieces.append(data)

    def end_cell(self) -> None:
        """Enter the text so far, in the open cell or else in a row of its own."""
        text = re.sub(r"\^(?![+−-]?\d)", "", " ".join("".join(self.pieces).split()))
        if text and not self.span:
            self.row, self.column = self.row + 1, 0
        self.grid.put(self.row - 1, self.column, *_stored(text, self.cell))
        self.column, self.span, self.pieces, self.cell = self.column + self.span, 0, [], {}

    def _start_cell(self, given: dict[str, str | None]) -> None:
        while self.covered.get(self.column, -1) >= self.row:
            self.column += 1
        self.span, self.has_cells, self.cell = _span(given.get("colspan")), True, given
        if (height := _span(given.get("rowspan"))) > 1:
            self.grid.budget.spend_cells(self.span * height)
            self.covered |= dict.fromkeys(range(self.column, self.column + self.span), self.row + height - 1)


def _stored(text: str, attributes: dict[str, str | None]) -> tuple[Cell, Format]:
    """Return a cell with all its digits, and its format, where the page has more than the rounded `text`.

    LibreOffice keeps the number in `sdval`, and its format in `sdnum` after two codes for languages. Excel
    keeps the number in `x:num`, and its format in a style sheet, so the text has to bear that number out.
    """
    stored = (attributes.get("sdval") or attributes.get("x:num") or "").replace(",", ".")
    if not _STORED.fullmatch(stored):
        return text, PLAIN
    value = float(stored)
    if without_percent_sign(text):
        return value, PERCENT
    if "sdval" in attributes:
        style = parse_format("".join((attributes.get("sdnum") or "").split(";", 2)[2:]))
        return (value, style) if is_number(text) or style.unit else (text, PLAIN)
    shown = numeral(text)
    sizes = (shown.value, shown.value * 1000) if shown.ambiguous else (shown.value,)
    is_rounded = any(abs(size - value) <= max(0.5, 0.5 * abs(size)) for size in sizes)
    return (value if is_rounded else text), PLAIN


def _span(span: str | None) -> int:
    return min(max(int(span), 1), MAX_COLUMNS) if span and span.isdecimal() else 1

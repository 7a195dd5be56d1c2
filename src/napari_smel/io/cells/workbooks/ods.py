"""Reading the cells of an OpenDocument spreadsheet (ods).

No library does this within the limits. odfpy builds the whole document in memory, and leaves the repeated
cells and the number formats to its caller. calamine gives no number formats, turns errors and formulas
without values into empty cells, and fills the whole rectangle up to the farthest cell.
"""

from itertools import product
from typing import IO

from napari_smel.io.cells.limits import MAX_CELLS, MAX_TABLES, Budget, check_limit
from napari_smel.io.cells.workbooks.grid import Grid
from napari_smel.io.cells.workbooks.number_formats import PERCENT, PLAIN, Format, parse_format
from napari_smel.io.cells.workbooks.xml_walker import Attributes, Walker

_CELLS = ("table-cell", "covered-table-cell")


def ods_grids(parts: list[IO[bytes]], budget: Budget) -> list[Grid]:
    """Read all sheets from the parts of the archive. The styles have to come before the content."""
    document = _Document(budget)
    for part in parts:
        document.walk(part)
    return document.grids


class _Document(Walker):
    """Collects the sheets and their styles. A run of equal rows or cells is stored once, with a count."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.budget = budget
        self.grids: list[Grid] = []
        self.rows = self.columns = range(0)
        self.cell: Attributes = {}
        self.lines: list[str] = []
        self.style = ""  # the one that is being defined
        self.hidden_styles: set[str] = set()
        self.formats: dict[str, Format] = {}
        self.column_styles: list[tuple[range, str]] = []
        self.in_cell = self.between_paragraphs = False
        self.depth_in_attachment = 0  # a comment, a text box or a picture that is anchored to a cell

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.depth_in_attachment or (self.between_paragraphs and tag != "p"):
            self.depth_in_attachment += 1
            return
        self.between_paragraphs = tag in _CELLS
        if tag in _CELLS:
            self.columns = _following(self.columns, attributes.get("table:number-columns-repeated"))
            self.cell, self.lines, self.in_cell = attributes, [], True
        elif tag == "table-row":
            self.rows = _following(self.rows, attributes.get("table:number-rows-repeated"))
            self.columns = range(0)
        elif tag == "table-column":
            self.columns = _following(self.columns, attributes.get("table:number-columns-repeated"))
            if (style := attributes.get("table:default-cell-style-name", "")) in self.formats:
                self.column_styles.append((self.columns, style))
        elif tag == "table":
            hidden = attributes.get("table:style-name") in self.hidden_styles
            self.grids.append(Grid(attributes.get("table:name", ""), self.budget, hidden))
            self.rows, self.columns, self.column_styles = range(0), range(0), []
            check_limit(len(self.grids), MAX_TABLES, "sheets")
        elif tag in ("p", "text"):
            self.pieces.clear()
        elif tag in ("s", "tab", "line-break"):
            self.pieces.append(" ")
        else:
            self._define_style(tag, attributes)

    def end(self, tag: str) -> None:
        if self.depth_in_attachment:
            self.depth_in_attachment -= 1
        elif tag in _CELLS:
            self._enter_cell()
            self.in_cell = self.between_paragraphs = False
        elif tag == "p":
            self.lines.append(self.take_text())
            self.between_paragraphs = self.in_cell
        elif tag == "text" and self.style in self.formats and (text := self.take_text().strip()):
            commas = "," if self.formats[self.style].factor < 1 else ""
            self.formats[self.style] = parse_format(f'0{commas}"{text}"')

    def _define_style(self, tag: str, attributes: Attributes) -> None:
        self.style = attributes.get("style:name", self.style)
        if tag == "number-style":
            self.formats[self.style] = PLAIN
        elif tag == "number" and self.style in self.formats:
            self.formats[self.style] = Format(1 / float(attributes.get("number:display-factor", 1)))
        elif (numbers := attributes.get("style:data-style-name")) in self.formats:
            self.formats[self.style] = self.formats[numbers]
        elif attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def _enter_cell(self) -> None:
        kind, text = self.cell.get("office:value-type"), "\n".join(self.lines)
        if not (kind or text or "table:formula" in self.cell):
            return
        check_limit(len(self.rows) * len(self.columns), MAX_CELLS, "cells")
        grid, stored = self.grids[-1], self.cell.get("office:value")
        is_number = kind in ("float", "percentage", "currency") and not text.startswith(("#", "Err:"))
        for row, column in product(self.rows, self.columns):
            if stored and (is_number or text == "###"):
                grid.put(
                    row, column, float(stored), PERCENT if kind == "percentage" else self._format(column)
                )
            elif text or kind in ("string", "date", "time", "boolean"):
                shown = text or self.cell.get(f"office:{kind}-value", "")
                grid.put(row, column, "#ERROR!" if shown.startswith("Err:") else shown)
            elif "table:formula" in self.cell:
                grid.put_uncalculated(row, column)

    def _format(self, column: int) -> Format:
        defaults = (style for columns, style in self.column_styles if column in columns)
        return self.formats.get(self.cell.get("table:style-name") or next(defaults, ""), PLAIN)


def _following(last: range, count: str | None) -> range:
    return range(last.stop, last.stop + int(count or 1))

"""From an xlsx, xls or ods workbook to cells."""

import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

from python_calamine import CalamineWorkbook

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.formats.codes import Formatted
from napari_smel.io.cells.formats.xls import formatted_in_xls
from napari_smel.io.cells.formats.zipped import column_number, formatted_in_zip
from napari_smel.io.cells.limits import MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_BYTES, check_limit
from napari_smel.io.cells.sheet import Cell, Row, Sheet

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d+)""")


class _Grid(NamedTuple):
    """A sheet, and the row and column at which its cells start."""

    name: str
    rows: list[Row]
    start: tuple[int, int]

    def show(self, cell: Formatted) -> None:
        """Put the text that a spreadsheet shows in place of a number."""
        row, column = cell.row - self.start[0], cell.column - self.start[1]
        if 0 <= row < len(self.rows) and 0 <= column < self.rows[row].width:
            cells = self.rows[row].cells
            if isinstance(value := cells[column], float):
                cells[column] = cell.display(value)


def is_workbook(data: bytes) -> bool:
    """By content, since instruments also give the ending .xls to plain text."""
    return data.startswith((_ZIP, _XLS))


def split_workbook(data: bytes) -> list[Sheet]:
    """Every sheet, with the row numbers that a spreadsheet shows. A percentage is text, such as "5%"."""
    try:
        if data.startswith(_ZIP):
            _check_unpacked(data)
        grids = _grids(CalamineWorkbook.from_filelike(BytesIO(data)))
        for cell in _formatted(data):
            if cell.sheet in grids:
                grids[cell.sheet].show(cell)
        return [Sheet([*grid.rows], grid.name) for grid in grids.values()]
    except (SmelError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in calamine's Rust code is no Exception
        raise SmelError(
            "it is damaged, protected by a password, or no workbook. Save it again as xlsx or CSV."
        ) from None


def _formatted(data: bytes) -> Iterator[Formatted]:
    if data.startswith(_XLS):
        yield from formatted_in_xls(data)
    else:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            yield from formatted_in_zip(archive)


def _grids(book: CalamineWorkbook) -> dict[int, _Grid]:
    """The sheets that have cells, by their position."""
    grids, cells = {}, 0
    for index, name in enumerate(book.sheet_names):
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        cells += sheet.height * sheet.width
        check_limit(cells, MAX_CELLS, "cells")
        check_limit(sheet.width, MAX_COLUMNS, "columns")
        numbered = enumerate(sheet.to_python(), start=sheet.start[0] + 1)
        rows = [Row(line, [_cell(value) for value in row]) for line, row in numbered]
        grids[index] = _Grid(name, rows, sheet.start)
    return grids


def _cell(value: object) -> Cell:
    return float(value) if isinstance(value, int | float) else str(value).strip()


def _check_unpacked(data: bytes) -> None:
    """calamine fills in the whole rectangle of a sheet, so one far-off cell could exhaust the memory."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        check_limit(sum(item.file_size for item in archive.infolist()), MAX_UNPACKED_BYTES, "unpacked bytes")
        for item in archive.infolist():
            with archive.open(item) as member:
                xml = member.read(item.file_size + 1)
            area = _ods_area(xml) if item.filename == "content.xml" else _xlsx_area(xml)
            check_limit(area, MAX_CELLS, "cells, counting the empty ones between")


def _xlsx_area(xml: bytes) -> int:
    letters, height = set(), 0
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1].decode())
        height = max(height, int(cell[2]))
    return height * max(map(column_number, letters), default=0)


def _ods_area(xml: bytes) -> int:
    """That of all sheets, each up to its last cell with a value."""
    total = row = column = height = width = 0
    for tag in _ODS_TAG.finditer(xml):
        name, attributes = tag.groups()
        repeated = _ODS_REPEAT.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if name == b"table":
            total += height * width
            row = height = width = 0
        elif name == b"table-row":
            row += count
            column = 0
        else:
            column += count
            if b"value" in attributes:
                height, width = row, max(width, column)
    return total + height * width

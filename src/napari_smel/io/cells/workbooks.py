"""From an xlsx, xls or ods workbook to cells."""

import re
import zipfile
from io import BytesIO

from python_calamine import CalamineWorkbook

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_BYTES, check_limit
from napari_smel.io.cells.sheet import Cell, Row, Sheet

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d+)""")


def is_workbook(data: bytes) -> bool:
    """By content, since instruments also give the ending .xls to plain text."""
    return data.startswith((_ZIP, _XLS))


def split_workbook(data: bytes) -> list[Sheet]:
    """Every sheet, with the row numbers that a spreadsheet shows."""
    try:
        if data.startswith(_ZIP):
            _check_unpacked(data)
        return _sheets(CalamineWorkbook.from_filelike(BytesIO(data)))
    except (SmelError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in calamine's Rust code is no Exception
        raise SmelError(
            "it is damaged, protected by a password, or no workbook. Save it again as xlsx or CSV."
        ) from None


def _sheets(book: CalamineWorkbook) -> list[Sheet]:
    sheets, cells = [], 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        cells += sheet.height * sheet.width
        check_limit(cells, MAX_CELLS, "cells")
        check_limit(sheet.width, MAX_COLUMNS, "columns")
        numbered = enumerate(sheet.to_python(), start=sheet.start[0] + 1)
        sheets.append(Sheet([Row(line, [_cell(value) for value in row]) for line, row in numbered], name))
    return sheets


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
        letters.add(cell[1].upper())
        height = max(height, int(cell[2]))
    return height * max(map(_column_number, letters), default=0)


def _column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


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

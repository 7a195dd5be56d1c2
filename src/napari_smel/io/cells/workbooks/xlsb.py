"""Reading the cells of a binary workbook (xlsb) with calamine, which gives values but no number formats.

calamine aborts the whole process when memory runs out. It fills the rectangle around the cells of a sheet,
and copies a shared text into each cell that uses it. The records of the file ([MS-XLSB]) are therefore
checked against the limits first.
"""

from collections.abc import Iterator
from io import BytesIO
from struct import unpack_from
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from napari_smel.io.cells.limits import LARGEST_AREA, MAX_TABLES, Budget, check_limit
from napari_smel.io.cells.sheet import Cell
from napari_smel.io.cells.workbooks.grid import Grid

_ROW, _SHARED_TEXT_CELL, _SHARED_TEXT = 0, 7, 19  # types of record
_FILLED_CELLS = range(2, 12)
_SHARED_TEXTS = "xl/sharedStrings.bin"


def xlsb_grids(data: bytes, archive: ZipFile, budget: Budget) -> Iterator[Grid]:
    """Read each sheet, in the order of the tabs. `archive` is the opened `data`."""
    _check_limits(archive)
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        check_limit(len(book.sheet_names), MAX_TABLES, "sheets")
        for index, about in enumerate(book.sheets_metadata):
            grid = Grid(about.name, budget, hidden=about.visible != SheetVisibleEnum.Visible)
            sheet = book.get_sheet_by_index(index)
            if sheet.start is not None:
                # The rows start at the top of the sheet, but at its first filled column.
                for row, values in enumerate(sheet.iter_rows()):
                    for column, value in enumerate(values, start=sheet.start[1]):
                        if value != "":
                            grid.put(row, column, _cell(value))
            yield grid
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # from Rust; it is no Exception, and cannot be imported
            raise ValueError(str(error)) from None
        raise


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    return float(value) if isinstance(value, int | float) else str(value)


def _check_limits(archive: ZipFile) -> None:
    """Refuse a workbook with too many cells, too much text, or cells that lie too far apart."""
    names, budget, area = archive.namelist(), Budget(), 0
    shared = archive.read(_SHARED_TEXTS) if _SHARED_TEXTS in names else b""
    lengths = [len(body) // 2 for kind, body in _records(shared) if kind == _SHARED_TEXT]
    for name in names:
        if not (name.startswith("xl/worksheets/") and name.endswith(".bin")):
            continue
        row = height = width = 0
        for kind, body in _records(archive.read(name)):
            if kind == _ROW:
                (row,) = unpack_from("<I", body)
            elif kind in _FILLED_CELLS:
                height, width = max(height, row + 1), max(width, unpack_from("<I", body)[0] + 1)
                budget.spend_cells(1)
                if kind == _SHARED_TEXT_CELL:
                    budget.spend_text(lengths[unpack_from("<I", body, 8)[0]])
        area += height * width
        check_limit(area, LARGEST_AREA, "cells, counting the empty ones between")


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the body of each record in one part of the archive."""
    position = 0
    while position < len(part):
        kind, position = _variable_integer(part, position)
        size, position = _variable_integer(part, position)
        yield kind, part[position : position + size]
        position += size


def _variable_integer(part: bytes, position: int) -> tuple[int, int]:
    """Return a number of up to four bytes, with seven bits in each, and the position that follows it."""
    value = 0
    for count, byte in enumerate(part[position : position + 4]):
        value |= (byte & 0x7F) << (7 * count)
        if byte < 0x80:
            return value, position + count + 1
    raise ValueError("A record of the workbook is cut short.")

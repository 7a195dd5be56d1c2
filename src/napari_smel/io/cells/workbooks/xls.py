"""Reading the cells of an xls workbook (Excel 95 to 2003) with xlrd."""

from collections.abc import Iterator
from io import StringIO
from struct import unpack_from

import xlrd
from xlrd import biffh
from xlrd.compdoc import CompDoc

from napari_smel.io.cells.limits import LARGEST_AREA, MAX_TABLES, Budget, check_limit
from napari_smel.io.cells.workbooks.grid import Grid, Place
from napari_smel.io.cells.workbooks.number_formats import BUILT_IN, PLAIN, Format, parse_format

_DAYS_TO_1904 = 1462  # workbooks from old Macs count their dates from 1904, and all others from 1900
_EMPTY_RESULT = (3, 0xFFFF)  # the first byte and the last two of a formula's result ([MS-XLS], FormulaValue)


def xls_grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """Read each sheet, in the order of the tabs. Only one sheet at a time is held by xlrd."""
    _refuse_looping_sectors(data)
    with xlrd.open_workbook(
        file_contents=data,
        logfile=StringIO(),  # xlrd prints its warnings
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # some programs overlap two streams, which Excel accepts
    ) as book:
        check_limit(book.nsheets, MAX_TABLES, "sheets")
        codes = BUILT_IN | {item.format_key: item.format_str for item in book.format_list}
        formats = {style.xf_index: parse_format(codes.get(style.format_key, "")) for style in book.xf_list}
        area = 0
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            area += sheet.nrows + sum(map(sheet.row_len, range(sheet.nrows)))
            check_limit(area, LARGEST_AREA, "cells, counting the empty ones between")
            grid = Grid(sheet.name, budget, hidden=sheet.visibility != 0)
            _enter_cells(grid, sheet, formats)
            for place in _uncalculated_formulas(book, index):
                grid.put_uncalculated(*place)
            book.unload_sheet(index)
            yield grid


def _enter_cells(grid: Grid, sheet: xlrd.sheet.Sheet, formats: dict[int, Format]) -> None:
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                style = formats.get(sheet.cell_xf_index(row, column), PLAIN)
                if style.is_date and sheet.book.datemode and value >= 1:
                    value += _DAYS_TO_1904
                grid.put(row, column, float(value), style)
            elif kind == xlrd.XL_CELL_TEXT:
                grid.put(row, column, value)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                grid.put(row, column, "TRUE" if value else "FALSE")
            elif kind == xlrd.XL_CELL_ERROR:
                grid.put(row, column, xlrd.error_text_from_code.get(value, "#N/A"))


def _uncalculated_formulas(book: xlrd.Book, index: int) -> list[Place]:
    """Return the formulas of a sheet if every one has an empty result, and otherwise none.

    Programs that cannot calculate write their formulas so. xlrd gives such a result as an empty text and
    does not tell which cells are formulas, so the records of the sheet are searched for them.
    """
    places = []
    book._position = book._sh_abs_posn[index]
    book.get_record_parts()  # the record that begins the sheet; another such record begins a chart
    while (record := book.get_record_parts())[0] not in (biffh.XL_EOF, biffh.XL_BOF):
        kind, _, body = record
        if kind == biffh.XL_FORMULA:
            if unpack_from("<B5xH", body, 6) != _EMPTY_RESULT:
                return []
            places.append(unpack_from("<HH", body))
    return places


def _refuse_looping_sectors(data: bytes) -> None:
    """Raise ValueError if the sectors of a small workbook form a loop, which xlrd would follow for ever."""
    file = CompDoc(data, logfile=StringIO())
    for stream in file.dirlist:
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < file.min_size_std_stream:
            sector, visited = stream.first_SID, set()
            while 0 <= sector < len(file.SSAT):
                if sector in visited:
                    raise ValueError("The sectors of the workbook form a loop.")
                visited.add(sector)
                sector = file.SSAT[sector]

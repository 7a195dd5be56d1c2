"""Telling the kinds of workbook apart, and collecting their sheets and warnings."""

from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import NamedTuple
from zipfile import ZipFile

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_UNPACKED_BYTES, Budget, check_limit
from napari_smel.io.cells.sheet import Sheet
from napari_smel.io.cells.workbooks.disguised import disguised_grids
from napari_smel.io.cells.workbooks.grid import Grid
from napari_smel.io.cells.workbooks.ods import ods_grids

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_WARNINGS = 3


class Workbook(NamedTuple):
    """The sheets that have cells, and a sentence on each part that could not be read."""

    sheets: list[Sheet]
    warnings: list[str]


def is_workbook(data: bytes) -> bool:
    """Recognise a workbook by its content, since instruments also give the ending .xls to plain text."""
    return data.startswith((_ZIP, _XLS))


def split_workbook(content: bytes | str) -> Workbook:
    """Read the bytes of an xlsx, xlsb, xls or ods file, or the text of an HTML or XML workbook."""
    try:
        return _collect_sheets(_grids(content, Budget()))
    except (SmelError, MemoryError):
        raise
    except Exception:  # the libraries raise errors of many kinds for a damaged file
        what = (
            "damaged XML or HTML"
            if isinstance(content, str)
            else "damaged, protected by a password, or no workbook"
        )
        raise SmelError(f"it is {what}. Save it again as xlsx or CSV.") from None


def _grids(content: bytes | str, budget: Budget) -> Iterator[Grid]:
    """Pass the content to the reader of its kind. A library is imported only when a file needs it."""
    if isinstance(content, str):
        yield from disguised_grids(content, budget)
    elif content.startswith(_XLS):
        from napari_smel.io.cells.workbooks.xls import xls_grids

        yield from xls_grids(content, budget)
    else:
        with ZipFile(BytesIO(content)) as archive:
            unpacked = sum(item.file_size for item in archive.infolist())
            check_limit(unpacked, MAX_UNPACKED_BYTES, "unpacked bytes")
            names = archive.namelist()
            if "content.xml" in names:
                parts = [archive.open(name) for name in ("styles.xml", "content.xml") if name in names]
                yield from ods_grids(parts, budget)
            elif "xl/workbook.bin" in names:
                from napari_smel.io.cells.workbooks.xlsb import xlsb_grids

                yield from xlsb_grids(content, archive, budget)
            else:
                from napari_smel.io.cells.workbooks.xlsx import xlsx_grids

                yield from xlsx_grids(archive, budget)


def _collect_sheets(grids: Iterable[Grid]) -> Workbook:
    """Turn each grid into a sheet. One that cannot be read gives a warning, and the others are kept."""
    sheets, warnings = [], []
    for grid in grids:
        if grid.rows and not grid.problem:
            try:
                sheets.append(grid.sheet())
                warnings += grid.formula_notes()
            except SmelError as error:
                grid.budget.check()
                grid.problem = str(error)
        if grid.problem:
            warnings.append(f"The sheet “{grid.name}” is passed over: {grid.problem}")
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"Further sheets with such faults: {len(warnings) - _MOST_WARNINGS}."]
    return Workbook(sheets, warnings)

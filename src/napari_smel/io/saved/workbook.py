"""Writing sheets of cells as an xlsx workbook in which text stays text, and recognising such a workbook."""

import math
import re
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from napari_smel.io.paths import is_plain_file

MARK = "Clean data of napari-smel"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PROPERTIES, _PROPERTIES_BYTES = "docProps/core.xml", 10_000
_NO_WORKBOOK = (OSError, BadZipFile, KeyError, ValueError, RuntimeError, EOFError, zlib.error)


@dataclass(frozen=True)
class Worksheet:
    """The rows of one sheet. The `headings` are bold and stay in view. `widths` are in characters."""

    title: str
    headings: Sequence[Sequence[object]]
    rows: Iterable[Sequence[object]]
    widths: Sequence[float]


def workbook_bytes(sheets: Iterable[Worksheet]) -> bytes:
    """Return the content of the file. None and NaN are empty cells."""
    from openpyxl import Workbook  # it is slow to import

    book, file = Workbook(write_only=True), BytesIO()
    book.properties.creator, book.properties.description = "napari-smel", MARK
    for sheet in sheets:
        _fill(book.create_sheet(sheet.title), sheet)
    book.save(file)
    with ZipFile(file, "a") as archive:
        archive.comment = MARK.encode()  # any program that saves the workbook again drops this
    return file.getvalue()


def is_clean_workbook(path: Path) -> bool:
    """Whether napari-smel wrote this workbook, even if someone has worked on it since."""
    if path.suffix.lower() == ".xlsx" and is_plain_file(path):
        with suppress(*_NO_WORKBOOK), ZipFile(path) as archive, archive.open(_PROPERTIES) as properties:
            return MARK.encode() in properties.read(_PROPERTIES_BYTES)
    return False


def is_untouched_workbook(path: Path) -> bool:
    """Whether a workbook is as napari-smel wrote it, so that replacing it loses nobody's work."""
    with suppress(*_NO_WORKBOOK), ZipFile(path) as archive:
        return archive.comment == MARK.encode()
    return False


def _fill(target: Any, sheet: Worksheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")

    def cell(value: object, *, is_heading: bool = False) -> Any:
        if not isinstance(value, str):
            return None if isinstance(value, float) and not math.isfinite(value) else value
        text = WriteOnlyCell(target, _NOT_IN_XML.sub("\ufffd", str(value)))
        text.data_type = "s"  # or else "=1+1" would be a formula, and "#N/A" an error
        if value.startswith(("=", "+", "-", "@")):
            text.quotePrefix = True  # it then stays text when it is edited, too
        if is_heading:
            text.font, text.alignment = bold, wrapped
        return text

    for column, width in enumerate(sheet.widths, start=1):
        target.column_dimensions[get_column_letter(column)].width = width
    target.freeze_panes = f"A{len(sheet.headings) + 1}"
    for row in sheet.headings:
        target.append([cell(value, is_heading=True) for value in row])
    for row in sheet.rows:
        target.append([cell(value) for value in row])

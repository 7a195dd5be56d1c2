"""Finding the tables in a sheet, among titles, comments, settings and closing text."""

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.cells.numerals import is_missing, is_number
from napari_smel.io.cells.remarks import NOT_MEASURED, far_from_numbers, starts_as_remark
from napari_smel.io.cells.sheet import FEWEST_NUMBERS, Block, Cell, Row, Sheet
from napari_smel.io.cells.units_in_cells import with_units_moved_up
from napari_smel.io.tables.panels import cut_into_panels
from napari_smel.io.tables.respacing import respace
from napari_smel.io.tables.table import Break, Table
from napari_smel.io.tables.text_above import (
    find_header,
    is_rule,
    names_columns,
    numbers_replicates,
    starts_with_names,
)
from napari_smel.io.vocabulary.heading import is_unit

_FEWEST_NAMED_ROWS = 5  # fewer are settings


def find_tables(sheets: list[Sheet]) -> list[Table]:
    """Find the tables in the sheets of a file. It is an error if there are none."""
    sheets = [with_units_moved_up(sheet) for sheet in sheets]
    tables = [table for sheet in sheets for table in _tables_in(sheet)]
    if not tables:  # every row may start with a name that looks like a remark, such as "#1" or "A:"
        tables = [
            table
            for sheet in sheets
            for table in _tables_down(sheet, far_from_numbers(sheet), named_rows=True)
            if table.size >= _FEWEST_NAMED_ROWS
        ]
    check_limit(len(tables), MAX_TABLES, "tables")
    if not tables:
        raise SmelError(
            "it has no rows of numbers. Give a row for each frequency, with a column for each part "
            "of the modulus."
        )
    return tables


def _tables_in(sheet: Sheet) -> list[Table]:
    far = far_from_numbers(sheet)
    if sheet.is_text:
        respace(sheet.rows, sheet.delimiter)
    return [table for panel in cut_into_panels(sheet, far) for table in _tables_down(panel, far)]


def _tables_down(sheet: Sheet, far: set[int], *, named_rows: bool = False) -> list[Table]:
    """A header starts a table, which runs on over empty lines and remarks to the next header."""
    tables: list[Table] = []
    pending: list[Row] = []
    names_first = False  # under a sample column, "#1" is no comment and "mean" no summary
    labels = _numbers_as_labels(sheet.rows)
    for row in sheet.rows:
        if isinstance(row, Row) and (
            row.line in labels or not _is_data(row.cells[1:] if names_first or named_rows else row.cells)
        ):
            names_first = names_first or (row.line not in far and starts_with_names(row.cells))
            pending.append(row)
            continue
        if pending or not tables:
            _start_or_resume(sheet, tables, pending, row, labels)
            pending = []
            names_first = starts_with_names([found.text for found in tables[-1].header.headings])
        tables[-1].append(row)
    if tables:
        tables[-1].skipped += [row.line for row in pending if not row.is_empty]
    return tables


def _numbers_as_labels(rows: list[Row | Block]) -> set[int]:
    """Find the lines just above a header that label groups of columns by numbers, such as temperatures.

    Unlike the last row of a table, such a line follows an empty one and has fewer cells than the header.
    """
    return {
        row.line
        for before, row, after in zip([Row(0, []), *rows], rows, rows[1:], strict=False)
        if isinstance(before, Row) and before.is_empty and isinstance(row, Row) and isinstance(after, Row)
        if _is_data(row.cells) and _filled(row) < _filled(after) and names_columns(after.cells)
    }


def _filled(row: Row) -> int:
    return row.width - row.cells.count("")


def _start_or_resume(
    sheet: Sheet, tables: list[Table], pending: list[Row], first: Row | Block, labels: set[int]
) -> None:
    """After the `pending` lines of text, `first` either goes on with the last table or starts a new one."""
    written = [row for row in pending if not row.is_empty]
    broken = {row.line for row in written if row.line not in labels and _is_broken_row(row.cells)}
    cells = first.cells if isinstance(first, Row) else first.values[0].tolist()
    header = find_header([row for row in written if row.line not in broken], cells, inside=bool(tables))
    if tables:
        last = tables[-1]
        if not header.line:
            last.skipped += [row.line for row in written]
            blank = len(written) < len(pending)
            last.breaks.append(Break(last.size, header.title, blank, remarks=header.remarks))
            return
        if not header.remarks and header.headings == last.header.headings:
            last.skipped += [*broken, *header.leftover]
            last.breaks.append(Break(last.size, "", blank=True, header=True))
            return
        last.skipped += [line for line in broken if line < header.line]
    check_limit(len(tables) + 1, MAX_TABLES, "tables")
    tables.append(Table(sheet, header, skipped=[line for line in broken if line > header.line > 0]))


def _is_data(cells: list[Cell]) -> bool:
    if len(cells) < FEWEST_NUMBERS or starts_as_remark(cells) or numbers_replicates(cells):
        return False
    numbers = ones = missing = 0
    for cell in cells:
        if cell in ("1", 1.0, "-"):  # in a row of units, these stand for "no unit"
            ones += 1
        elif is_number(cell):
            numbers += 1
            if numbers >= FEWEST_NUMBERS:
                return True
        elif cell != "" and is_missing(cell):
            missing += 1
    if numbers + missing >= FEWEST_NUMBERS:
        return not is_rule(cells) and not names_columns(cells)
    return numbers + missing + ones >= FEWEST_NUMBERS and not _has_unit(cells) and not names_columns(cells)


def _is_broken_row(cells: list[Cell]) -> bool:
    """Whether a line is a row that lacks its numbers or is commented out, and not a title or a setting."""
    if numbers_replicates(cells):
        return False
    filled = [cell for cell in cells if cell != ""]
    first, *rest = filled
    if isinstance(first, str):
        if first.endswith(":"):
            return False
        first = first.lstrip("#% ")
        if NOT_MEASURED.match(first) and rest and (is_number(rest[0]) or is_missing(rest[0])):
            return True
    return (is_number(first) or sum(map(is_number, rest)) >= FEWEST_NUMBERS) and not _has_unit(filled)


def _has_unit(cells: list[Cell]) -> bool:
    return any(isinstance(cell, str) and len(cell) > 1 and is_unit(cell) for cell in cells)

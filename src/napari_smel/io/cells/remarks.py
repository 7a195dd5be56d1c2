"""Recognising lines that are neither measurements nor headers, such as settings, averages and logs."""

import re
from itertools import islice

from napari_smel.io.cells.limits import MAX_REMARKS, check_limit
from napari_smel.io.cells.numerals import is_missing, is_number
from napari_smel.io.cells.sheet import FEWEST_NUMBERS, Block, Cell, Row, Sheet

_COMMENT = re.compile(r"[#%!]|//")
NOT_MEASURED = re.compile(
    r"(?i)(grand )?(totals?|sum|mean|average|avg|median|std|stdev|min|max)\.?$|.*\((invalid|ungültig)\w*\)$"
)
_REACH = 40  # lines of text between a header and its numbers


def starts_as_remark(cells: list[Cell]) -> bool:
    """Tell whether a row begins as a setting, a comment or a summary does."""
    first = cells[0]
    if not isinstance(first, str) or is_number(first):
        return False
    if first.endswith(":") or (_COMMENT.match(first) and not is_missing(first)):
        return True
    label = first or cells[1]
    return isinstance(label, str) and bool(NOT_MEASURED.match(label))


def far_from_numbers(sheet: Sheet) -> set[int]:
    """Return the numbers of the lines that are too far above any row of numbers to name its columns.

    Parsing a heading is slow, so these lines are ruled out first.
    """
    far, wordings = set(), set()
    reach = 0
    for row in reversed(sheet.rows):
        if isinstance(row, Block) or _has_numbers(row):
            reach = _REACH
        elif reach == 0:
            far.add(row.line)
        elif not row.is_empty:
            reach -= 1
            if any(cell != "" and not is_number(cell) and not is_missing(cell) for cell in row.cells):
                wordings.add(tuple(row.cells))
                check_limit(len(wordings), MAX_REMARKS, "different lines of text among its numbers")
    return far


def _has_numbers(row: Row) -> bool:
    return len(list(islice(filter(is_number, row.cells), FEWEST_NUMBERS))) == FEWEST_NUMBERS

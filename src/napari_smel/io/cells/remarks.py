"""Recognising rows that have numbers but are not measurements, such as settings and averages."""

import re

from napari_smel.io.cells.numerals import is_missing, is_number
from napari_smel.io.cells.sheet import Cell

_COMMENT = re.compile(r"[#%!]|//")
NOT_MEASURED = re.compile(
    r"(?i)(grand )?(totals?|sum|mean|average|avg|median|std|stdev|min|max)\.?$|.*\((invalid|ungültig)\w*\)$"
)


def starts_as_remark(cells: list[Cell]) -> bool:
    """Tell whether a row begins as a setting, a comment or a summary does."""
    first = cells[0]
    if not isinstance(first, str) or is_number(first):
        return False
    if first.endswith(":") or (_COMMENT.match(first) and not is_missing(first)):
        return True
    label = first or cells[1]
    return isinstance(label, str) and bool(NOT_MEASURED.match(label))

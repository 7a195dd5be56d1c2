"""From a text to its sheet of cells, within the limits."""

from collections.abc import Iterator

from napari_smel.io.cells.labelled import split_labelled
from napari_smel.io.cells.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINE_LENGTH,
    MAX_LINES,
    MAX_TEXT_LINES,
    check_limit,
)
from napari_smel.io.cells.plain import MANY_LINES, read_block, stretches
from napari_smel.io.cells.separators import find_delimiter
from napari_smel.io.cells.sheet import Block, Row, Sheet


def split_text(text: str) -> Sheet:
    """Find the delimiter, and split every line by it."""
    text = text.rstrip() + "\n"
    if len(text) > MAX_LINES:  # a shorter text is not worth counting
        check_limit(text.count("\n"), MAX_LINES, "lines")
    delimiter = find_delimiter(text)
    if delimiter and len(text) > MAX_CELLS:
        check_limit(text.count(delimiter), MAX_CELLS, "cells")
    rows: list[Row | Block] = []
    cells = 0
    for row in _rows(text, delimiter):
        cells += row.values.size if isinstance(row, Block) else row.width
        check_limit(row.width, MAX_COLUMNS, "columns")
        check_limit(cells, MAX_CELLS, "cells")
        rows.append(row)
    return Sheet(rows, delimiter=delimiter)


def _rows(text: str, delimiter: str | None) -> Iterator[Row | Block]:
    line, text_lines = 1, 0
    for lines, plain in stretches(text, delimiter):
        if not plain or len(lines) < MANY_LINES:
            check_limit(max(map(len, lines)), MAX_LINE_LENGTH, "characters in a line")
        if plain and (block := read_block(line, lines, delimiter)):
            yield block
        else:
            text_lines += len(lines)
            check_limit(text_lines, MAX_TEXT_LINES, "lines that are not all numbers")
            yield from split_labelled(line, lines, delimiter)
        line += len(lines)

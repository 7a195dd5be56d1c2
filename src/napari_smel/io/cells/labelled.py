"""The quick way through rows that have words, such as the name of a sample, beside their numbers."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from napari_smel.io.cells.lines import split_line, split_rows
from napari_smel.io.cells.numerals import decimal_marks, is_number, numeral, without_percent_sign
from napari_smel.io.cells.remarks import starts_as_remark
from napari_smel.io.cells.sheet import FEWEST_NUMBERS, Block, Row

LONG_TEXT = 500  # lines; fewer are read one by one in no time
_SHORTEST_RUN = 5  # lines of the same shape, from which numpy is quicker
_LINES_SEARCHED = 4  # for the decimal mark
_IN_NUMBERS = b"0123456789.,+-eE "


def split_labelled(first_line: int, lines: list[str], delimiter: str | None) -> Iterator[Row | Block]:
    """The same cells as from `split_rows`, with runs of like lines in blocks.

    The first line of a run stays a row, since a header is known by the cells below it.
    """
    done = 0
    if delimiter and len(lines) >= LONG_TEXT:
        for run in _like_lines(lines, delimiter):
            start = run.start + 1
            if block := _block(first_line + start, lines[start : run.stop], delimiter):
                yield from split_rows(first_line + done, lines[done:start], delimiter)
                yield block
                done = run.stop
    yield from split_rows(first_line + done, lines[done:], delimiter)


def _like_lines(lines: list[str], delimiter: str) -> Iterator[range]:
    """The runs of lines that differ only in the characters of numbers, and have no quotes."""
    deleted = _IN_NUMBERS.replace(delimiter.encode(), b"")
    shapes = "\n".join(lines).encode(errors="replace").translate(None, deleted).split(b"\n")
    start = 0
    for shape, run in groupby(shapes):
        stop = start + len(list(run))
        if stop - start >= _SHORTEST_RUN and b'"' not in shape:
            yield range(start, stop)
        start = stop


def _block(first_line: int, lines: list[str], delimiter: str) -> Block | None:
    """None unless each column has only plain numbers or only words, and every line is a measurement."""
    first = split_line(lines[0], delimiter)
    numeric = [column for column, cell in enumerate(first) if is_number(cell)]
    if len(numeric) < FEWEST_NUMBERS:
        return None
    text = delimiter.join(lines)
    cells = text.split(delimiter)
    width = len(first)
    words = {word for column in set(range(width)) - set(numeric) for word in cells[column::width]}
    if not all(_is_label(word.strip()) for word in words):
        return None
    searched = (cell for column in numeric for cell in cells[column : _LINES_SEARCHED * width : width])
    marks = decimal_marks([numeral(cell.strip()) for cell in searched])
    if marks == {","} and "." not in text:
        pointed = "\n".join(lines).replace(",", ".").split("\n")
    elif marks == {"."} or "." not in text:
        pointed = lines
    else:
        return None
    values = np.full((len(lines), numeric[-1] + 1), np.nan)
    try:
        values[:, numeric] = np.loadtxt(pointed, delimiter=delimiter, comments=None, usecols=numeric)
    except ValueError:
        return None
    return Block(first_line, values, lines, delimiter)


def _is_label(word: str) -> bool:
    return not (is_number(word) or without_percent_sign(word) or starts_as_remark([word, ""]) or "#" in word)

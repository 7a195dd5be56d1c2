"""Splitting a text into a sheet of cells, within the limits.

Reading line by line is slow, so numpy reads two kinds of long runs as one `Block` each: lines of plain
numbers, and labelled lines, which have words such as the name of a sample beside their numbers. Every other
line becomes a `Row`. The cells are the same either way.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from napari_smel.io.cells.delimiters import DELIMITERS, find_delimiter, split_line, split_rows
from napari_smel.io.cells.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINE_LENGTH,
    MAX_LINES,
    MAX_TEXT_LINES,
    check_limit,
)
from napari_smel.io.cells.numerals import decimal_marks, is_number, numeral, without_percent_sign
from napari_smel.io.cells.remarks import starts_as_remark
from napari_smel.io.cells.sheet import FEWEST_NUMBERS, Block, Row, Sheet

# numpy is quicker than reading line by line only from these sizes on.
_MANY_LINES = 50  # of plain numbers, between two empty lines
_MANY_CHARACTERS = 4000  # of plain numbers, between two lines with other characters
_LONG_TEXT = 500  # lines that have words
_SHORTEST_RUN = 5  # lines of the same shape, among those that have words

_PLAIN_LINES_SEARCHED, _LABELLED_LINES_SEARCHED = 20, 4  # for the decimal mark
_IN_NUMBERS = b"0123456789.,+-eE "
_OTHER = b"x"  # stands for any character that a row of plain numbers cannot have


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
    for lines, plain in _sections(text, delimiter):
        if not plain or len(lines) < _MANY_LINES:
            check_limit(max(map(len, lines)), MAX_LINE_LENGTH, "characters in a line")
        if plain and (block := _plain_block(line, lines, delimiter)):
            yield block
        else:
            text_lines += len(lines)
            check_limit(text_lines, MAX_TEXT_LINES, "lines that are not all numbers")
            yield from _split_labelled(line, lines, delimiter)
        line += len(lines)


class _Section(NamedTuple):
    """Consecutive lines. They are `plain` if they have only the characters of numbers and are many."""

    lines: list[str]
    plain: bool


def _mask_table(delimiter: str | None) -> bytes:
    """Return a table for `bytes.translate` that turns every character outside plain numbers into _OTHER."""
    kept = _IN_NUMBERS + b"\n" + (delimiter or "\t").encode()
    return bytes(byte if byte in kept else ord(_OTHER) for byte in range(256))


_MASK_TABLES = {delimiter: _mask_table(delimiter) for delimiter in DELIMITERS}


def _sections(text: str, delimiter: str | None) -> Iterator[_Section]:
    """Yield all lines in order, the plain ones apart from the rest. The text must end with a line break."""
    done = 0
    for start, stop in _plain_spans(text, delimiter):
        if done < start:
            yield _Section(text[done : start - 1].split("\n"), plain=False)
        yield from _between_empty_lines(text[start : stop - 1].split("\n"))
        done = stop
    if done < len(text):
        yield _Section(text[done:-1].split("\n"), plain=False)


def _plain_block(first_line: int, lines: list[str], delimiter: str | None) -> Block | None:
    """Read plain lines with numpy. Return None if they have to be read one by one after all."""
    if len(lines) < 2 or len(lines[0]) > MAX_LINE_LENGTH or len(lines[0].split(delimiter)) < 2:
        return None
    has_commas = delimiter != "," and "," in lines[0] + lines[-1]
    with_points = _with_decimal_points(lines, delimiter) if has_commas else lines
    if with_points is None:
        return None
    try:
        values = np.loadtxt(with_points, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return Block(first_line, values, lines, delimiter) if len(values) == len(lines) else None


def _plain_spans(text: str, delimiter: str | None) -> Iterator[tuple[int, int]]:
    """Yield the positions at which each long run of whole plain lines starts and stops."""
    masked = text.encode("ascii", "replace").translate(_MASK_TABLES[delimiter])
    start = 0
    while (other := masked.find(_OTHER, start)) >= 0:
        stop = masked.rfind(b"\n", start, other) + 1
        if stop - start > _MANY_CHARACTERS:
            yield start, stop
        last_near = masked.rfind(_OTHER, other, other + _MANY_CHARACTERS)  # no long run fits before it
        start = masked.index(b"\n", last_near) + 1
    if len(masked) - start > _MANY_CHARACTERS:
        yield start, len(masked)


def _between_empty_lines(lines: list[str]) -> Iterator[_Section]:
    first = 0
    if "" in lines:
        for gap in [i for i, line in enumerate(lines) if not line]:
            if gap > first:
                yield _Section(lines[first:gap], plain=gap - first >= _MANY_LINES)
            yield _Section([""], plain=False)
            first = gap + 1
    if first < len(lines):
        yield _Section(lines[first:], plain=True)


def _with_decimal_points(lines: list[str], delimiter: str | None) -> list[str] | None:
    """Replace decimal commas by points. Return None if the commas might separate thousands."""
    text = "\n".join(lines)
    cells = [cell for line in lines[:_PLAIN_LINES_SEARCHED] for cell in split_line(line, delimiter)]
    if decimal_marks([numeral(cell) for cell in cells]) != {","} or "." in text:
        return None
    return text.replace(",", ".").split("\n")


def _split_labelled(first_line: int, lines: list[str], delimiter: str | None) -> Iterator[Row | Block]:
    """Yield the same cells as `split_rows` does, with each run of lines of one shape as a block.

    The first line of a run stays a row, since a header is recognised by the cells below it.
    """
    done = 0
    if delimiter and len(lines) >= _LONG_TEXT:
        for run in _runs_of_one_shape(lines, delimiter):
            start = run.start + 1
            if block := _labelled_block(first_line + start, lines[start : run.stop], delimiter):
                yield from split_rows(first_line + done, lines[done:start], delimiter)
                yield block
                done = run.stop
    yield from split_rows(first_line + done, lines[done:], delimiter)


def _runs_of_one_shape(lines: list[str], delimiter: str) -> Iterator[range]:
    """Yield the runs of lines that differ only in the characters of numbers, and have no quotes."""
    deleted = _IN_NUMBERS.replace(delimiter.encode(), b"")
    shapes = "\n".join(lines).encode(errors="replace").translate(None, deleted).split(b"\n")
    start = 0
    for shape, run in groupby(shapes):
        stop = start + len(list(run))
        if stop - start >= _SHORTEST_RUN and b'"' not in shape:
            yield range(start, stop)
        start = stop


def _labelled_block(first_line: int, lines: list[str], delimiter: str) -> Block | None:
    """Read lines with numpy if all are measurements and each column has only numbers or only words."""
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
    searched = (
        cell for column in numeric for cell in cells[column : _LABELLED_LINES_SEARCHED * width : width]
    )
    marks = decimal_marks([numeral(cell.strip()) for cell in searched])
    if marks == {","} and "." not in text:
        with_points = "\n".join(lines).replace(",", ".").split("\n")
    elif marks == {"."} or "." not in text:
        with_points = lines
    else:
        return None
    values = np.full((len(lines), numeric[-1] + 1), np.nan)
    try:
        values[:, numeric] = np.loadtxt(with_points, delimiter=delimiter, comments=None, usecols=numeric)
    except ValueError:
        return None
    return Block(first_line, values, lines, delimiter)


def _is_label(word: str) -> bool:
    return not (is_number(word) or without_percent_sign(word) or starts_as_remark([word, ""]) or "#" in word)

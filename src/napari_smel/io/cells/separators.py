"""From text to cells, whatever parts them."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from napari_smel.io.cells.limits import MAX_CELLS, MAX_COLUMNS, MAX_LINES, MAX_TEXT_LINES, check_limit
from napari_smel.io.cells.numerals import decimal_marks, is_number, numeral
from napari_smel.io.cells.sheet import Block, Row, Sheet

_DELIMITERS = ("\t", ";", "|", ",", None)  # None is any run of spaces; the first wins a tie
_BLOCK_LENGTH = 4000  # characters of plain numbers from which numpy is quicker
_LONGEST_LINE = 100_000
_SAMPLE_LENGTH = 30_000  # of a longer text, a few lines have to show the delimiter
_SHAPE = str.maketrans("23456789", "11111111")
_PLAIN = {
    delimiter: bytes(
        c if c == 10 else 48 if chr(c) in f"0123456789.,+-eE {delimiter or chr(9)}" else 120
        for c in range(256)
    )
    for delimiter in _DELIMITERS
}


def split_text(text: str) -> Sheet:
    """Find the delimiter, and split every line by it."""
    text = text.rstrip() + "\n"
    if len(text) > MAX_LINES:
        check_limit(text.count("\n"), MAX_LINES, "lines")
    delimiter = _delimiter(text)
    if delimiter and len(text) > MAX_CELLS:
        check_limit(text.count(delimiter), MAX_CELLS, "cells")
    rows: list[Row | Block] = []
    line, cells, slow = 1, 0, 0
    for lines, plain in _stretches(text, delimiter):
        if not plain or len(lines) < 50:
            check_limit(max(map(len, lines)), _LONGEST_LINE, "characters in a line")
        block = _block(line, lines, delimiter) if plain else None
        check_limit(slow := slow + len(lines) * (not block), MAX_TEXT_LINES, "lines that are not all numbers")
        for row in [block] if block else _rows(line, lines, delimiter):
            check_limit(_width(row), MAX_COLUMNS, "columns")
            check_limit(cells := cells + (block.values.size if block else _width(row)), MAX_CELLS, "cells")
            rows.append(row)
        line += len(lines)
    return Sheet(rows, delimiter=delimiter)


def _delimiter(text: str) -> str | None:
    """The one that leaves the most digits in cells that are numbers."""
    if len(text) < _SAMPLE_LENGTH:
        lines = text.split("\n")
    else:
        starts = (text.find("\n", len(text) * i // 8) + 1 for i in range(8))
        lines = [text[start : text.find("\n", start)] for start in starts]
    scores = [
        sum(column)
        for column in zip(*(_digits(line[:2000].translate(_SHAPE)) for line in lines), strict=True)
    ]
    if any(scores):
        return _DELIMITERS[scores.index(max(scores))]
    if len(text) >= _SAMPLE_LENGTH:
        return _delimiter(text[1 - _SAMPLE_LENGTH :])
    return next((delimiter for delimiter in "\t;," if delimiter in text), None)


@lru_cache(maxsize=4096)
def _digits(line: str) -> tuple[int, ...]:
    scores = []
    for delimiter in _DELIMITERS:
        cells = _split(line, delimiter)
        numbers = [cell for cell in cells if is_number(cell)]
        # Spaces also part the words of a cell, so they only count where nothing else explains the line.
        fair = delimiter or len(numbers) == len(cells) or not re.search("[\t;|]", line)
        counts = fair and len(numbers) > 1 and not line.startswith("#")
        scores.append(sum(map(str.isdigit, "".join(numbers))) if counts else 0)
    return tuple(scores)


def _stretches(text: str, delimiter: str | None) -> Iterator[tuple[list[str], bool]]:
    """The lines in order, with long stretches of nothing but plain numbers apart from the rest."""
    marks = text.encode("ascii", "replace").translate(_PLAIN[delimiter])
    done = start = other = 0
    while start < len(marks):
        if other <= start:
            other = marks.find(b"x", start) % (len(marks) + 1)
        stop = marks.rfind(b"\n", start, other) + 1
        if stop - start > _BLOCK_LENGTH:
            if done < start:
                yield text[done : start - 1].split("\n"), False
            lines, first = text[start : stop - 1].split("\n"), 0
            for gap in [i for i, line in enumerate(lines) if not line] if "" in lines else []:
                if gap > first:
                    yield lines[first:gap], gap - first >= 50
                yield [""], False
                first = gap + 1
            if first < len(lines):
                yield lines[first:], True
            done = stop
        start = marks.find(b"\n", other) + 1 or len(marks)
    if done < len(text):
        yield text[done:-1].split("\n"), False


def _block(line: int, lines: list[str], delimiter: str | None) -> Block | None:
    if len(lines) < 2 or len(lines[0]) > _LONGEST_LINE or len(lines[0].split(delimiter)) < 2:
        return None
    texts = lines
    if delimiter != "," and "," in lines[0] + lines[-1]:
        text = "\n".join(lines)
        marks = decimal_marks([numeral(cell) for row in lines[:20] for cell in _split(row, delimiter)])
        if marks != {","} or "." in text:
            return None
        lines = text.replace(",", ".").split("\n")
    try:
        values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return Block(line, values, texts, delimiter) if len(values) == len(lines) else None


def _rows(first: int, lines: list[str], delimiter: str | None) -> Iterator[Row]:
    """Quoted cells may hold delimiters and line breaks. A stray quote, as in G", costs no line."""
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        cells = _split(line, delimiter)
        if delimiter and '"' in line:
            ahead = (f"{text}\n" for text in lines[index : index + 12])
            reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
            try:
                quoted = [cell.strip() for cell in next(reader)]
                if not any(
                    sum(map(is_number, _split(text, delimiter))) > 1
                    for text in lines[index + 1 : index + reader.line_num - 1]
                ):
                    cells, used = quoted, reader.line_num
            except csv.Error:
                pass
        yield Row(first + index, list(cells))
        index += used


def _split(line: str, delimiter: str | None) -> list[str]:
    if "#" in line:
        line = re.sub(r"(?<=\d)\s+# .*", "", line)
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    pattern = (
        r'"[^"]*"(?=\s|$)|\S+'
        if delimiter is None
        else rf'(?:^|(?<=[{delimiter}])) *(?:"[^"]*" *(?=[{delimiter}]|$)|[^{delimiter}]*)'
    )
    cells = (cell.strip() for cell in re.findall(pattern, line))
    return [cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell for cell in cells]


def _width(row: Row | Block) -> int:
    return row.values.shape[1] if isinstance(row, Block) else len(row.cells)

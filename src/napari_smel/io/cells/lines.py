"""From lines of text to rows of cells, one line at a time."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Row

_COMMENT = re.compile(r"(?<=\d)\s+# ")
_MOST_HASHES = 4  # of a line, that are tried as the start of a comment
_LONGEST_QUOTE = 12  # lines that the quoted cells of one row may span


def split_line(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line, without their quotes and without a comment after the numbers."""
    if "#" in line:
        for comment in islice(_COMMENT.finditer(line), _MOST_HASHES):
            cells = _cells(line[: comment.start()], delimiter)
            if _ends_as_numbers(cells, delimiter):
                return cells
    return _cells(line, delimiter)


def _ends_as_numbers(cells: list[str], delimiter: str | None) -> bool:
    """Whether a # after these cells starts a comment, and does not go on with a name such as Gel 1 # 2."""
    before = cells[-2:-1] if delimiter is None else cells[:-1]
    return is_number(cells[-1]) and any(map(is_number, before))


def _cells(line: str, delimiter: str | None) -> list[str]:
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    if delimiter is None:
        pattern = r'"[^"]*"(?=\s|$)|\S+'
    else:
        pattern = rf'(?:^|(?<=[{delimiter}])) *(?:"[^"]*" *(?=[{delimiter}]|$)|[^{delimiter}]*)'
    return [_unquoted(cell.strip()) for cell in re.findall(pattern, line)]


def split_rows(first_line: int, lines: list[str], delimiter: str | None) -> Iterator[Row]:
    """Quoted cells may hold delimiters and line breaks. A stray quote, as in G", costs no line."""
    index = 0
    while index < len(lines):
        quoted = None
        if delimiter and '"' in lines[index]:
            quoted = _quoted_row(lines[index : index + _LONGEST_QUOTE], delimiter)
        cells, used = quoted or (split_line(lines[index], delimiter), 1)
        yield Row(first_line + index, list(cells))
        index += used


def _quoted_row(lines: list[str], delimiter: str) -> tuple[list[str], int] | None:
    """The first row and how many lines it takes, unless its quotes are wrong or swallow rows of numbers."""
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = [cell.strip() for cell in next(reader)]
    except csv.Error:
        return None
    for line in lines[1 : reader.line_num - 1]:
        if sum(map(is_number, split_line(line, delimiter))) > 1:
            return None
    return cells, reader.line_num


def _unquoted(cell: str) -> str:
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell

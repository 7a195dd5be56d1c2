"""Finding the delimiter of a text, and splitting its lines into cells one at a time."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Row

DELIMITERS = ("\t", ";", "|", ",", None)  # None is any run of spaces; the first wins a tie
_SHORT_TEXT = 30_000  # characters; of a longer text, a few lines have to show the delimiter
_SAMPLED_LINES = 8
_SAMPLED_LENGTH = 2000  # characters of each line
_UNIT = re.compile(r"(?<=\d) ?([kmMG]?(Hz|Pa)|rad/s)\b")  # the space in 0.1 Hz separates no cells
_SHAPE = str.maketrans("23456789", "11111111")  # lines of the same shape are scored only once
_COMMENT = re.compile(r"(?<=\d)\s+# ")
_MOST_HASHES = 4  # of a line, that are tried as the start of a comment
_LONGEST_QUOTE = 12  # lines that the quoted cells of one row may span


def find_delimiter(text: str) -> str | None:
    """Return the delimiter that leaves the most digits in cells that are numbers."""
    is_short = len(text) < _SHORT_TEXT
    lines = text.split("\n") if is_short else _sampled_lines(text)
    by_line = [_scores(line[:_SAMPLED_LENGTH].translate(_SHAPE)) for line in lines]
    scores = [sum(column) for column in zip(*by_line, strict=True)]
    if any(scores):
        return DELIMITERS[scores.index(max(scores))]
    if not is_short:  # the table may be a short one below much text
        return find_delimiter(text[-(_SHORT_TEXT - 1) :])
    return next((delimiter for delimiter in "\t;," if delimiter in text), None)


def _sampled_lines(text: str) -> list[str]:
    starts = (text.find("\n", len(text) * i // _SAMPLED_LINES) + 1 for i in range(_SAMPLED_LINES))
    return [text[start : text.find("\n", start)] for start in starts]


@lru_cache(maxsize=4096)
def _scores(line: str) -> tuple[int, ...]:
    """Return the score of each delimiter on one line."""
    bare = _UNIT.sub("", line)
    return tuple(_digits_in_numbers(bare, delimiter) for delimiter in DELIMITERS)


def _digits_in_numbers(line: str, delimiter: str | None) -> int:
    cells = split_line(line, delimiter)
    numbers = [cell for cell in cells if is_number(cell)]
    if len(numbers) < 2 or line.startswith("#"):
        return 0
    # Spaces also part the words of a cell, so they only count where nothing else explains the line.
    if delimiter is None and len(numbers) < len(cells) and re.search("[\t;|]", line):
        return 0
    return sum(map(str.isdigit, "".join(numbers)))


def split_line(line: str, delimiter: str | None) -> list[str]:
    """Return the cells of one line, without their quotes and without a comment after the numbers."""
    if "#" in line:
        for comment in islice(_COMMENT.finditer(line), _MOST_HASHES):
            cells = _cells(line[: comment.start()], delimiter)
            if _ends_with_numbers(cells, delimiter):
                return cells
    return _cells(line, delimiter)


def _ends_with_numbers(cells: list[str], delimiter: str | None) -> bool:
    """Tell whether a # after these cells starts a comment, unlike the # in the name Gel 1 # 2."""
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
    """Yield a row for each line, or for several lines where a quoted cell holds line breaks.

    A stray quote, as in G", is kept as text and does not join lines.
    """
    index = 0
    while index < len(lines):
        quoted = None
        if delimiter and '"' in lines[index]:
            quoted = _quoted_row(lines[index : index + _LONGEST_QUOTE], delimiter)
        cells, used = quoted or (split_line(lines[index], delimiter), 1)
        yield Row(first_line + index, list(cells))
        index += used


def _quoted_row(lines: list[str], delimiter: str) -> tuple[list[str], int] | None:
    """Return the cells of the first row, and the number of lines that it takes.

    Return None if its quotes do not match, or if they enclose rows of numbers.
    """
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

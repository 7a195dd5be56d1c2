"""Finding what parts the cells of a text."""

import re
from functools import lru_cache

from napari_smel.io.cells.lines import split_line
from napari_smel.io.cells.numerals import is_number

DELIMITERS = ("\t", ";", "|", ",", None)  # None is any run of spaces; the first wins a tie
_SHORT_TEXT = 30_000  # characters; of a longer text, a few lines have to show the delimiter
_SAMPLED_LINES = 8
_SAMPLED_LENGTH = 2000  # characters of each line
_UNIT = re.compile(r"(?<=\d) ?([kmMG]?(Hz|Pa)|rad/s)\b")  # the space in 0.1 Hz parts no cells
_SHAPE = str.maketrans("23456789", "11111111")  # lines of the same shape are scored only once


def find_delimiter(text: str) -> str | None:
    """The one that leaves the most digits in cells that are numbers."""
    is_short = len(text) < _SHORT_TEXT
    lines = text.split("\n") if is_short else _sampled_lines(text)
    by_line = [_digits(line[:_SAMPLED_LENGTH].translate(_SHAPE)) for line in lines]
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
def _digits(line: str) -> tuple[int, ...]:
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

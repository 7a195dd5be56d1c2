"""Headings typed by hand, with other gaps between them than the numbers below have."""

import re

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Block, Cell, Row
from napari_smel.io.vocabulary.heading import heading

_REACH = 5  # lines above the numbers
_WORD = re.compile(r"[(\[][^()\[\]]*[)\]]\S*|(?:[^\s(\[]|[(\[][^()\[\]]*[)\]]|\S)+")


def respace(rows: list[Row | Block], delimiter: str | None) -> None:
    """Split the lines just above a table again, so that they have a cell for each column."""
    width = reach = 0
    for index in reversed(range(len(rows))):
        row = rows[index]
        if isinstance(row, Block):
            width, reach = row.values.shape[1], _REACH
        elif sum(map(is_number, row.cells[:4])) >= 2 and row.cells[0] not in ("#", "%"):
            width, reach = len(row.cells), _REACH
        elif any(row.cells) and (reach := reach - 1) >= 0:
            if delimiter is None:
                rows[index] = Row(row.line, _split_words(row.cells, width))
            elif len(row.cells) == 1:
                cells = _split_words(row.cells, width)
                if len(cells) == width and sum(bool(heading(str(cell)).quantity) for cell in cells) > 1:
                    rows[index] = Row(row.line, cells)
            elif len(filled := [cell for cell in row.cells if cell]) == width:  # lined up with extra tabs
                rows[index] = Row(row.line, filled)


def _split_words(cells: list[Cell], width: int) -> list[Cell]:
    text = " ".join(map(str, cells))
    comment, text = text[0] * (text[0] in "#%"), text.lstrip("#% ")[:2000]
    words = _WORD.findall(text)
    joined = _join_words(words)
    options = [[str(cell) for cell in cells], *(text.split(gap) for gap in "\t;,"), joined, words]
    fitting = [[cell.strip() for cell in option] for option in options if len(option) == width]
    first, *rest = max(fitting, key=lambda option: sum(map(_is_whole, option)), default=joined) or [""]
    return [comment + first.lstrip("#"), *rest]


def _join_words(words: list[str]) -> list[str]:
    """Take, again and again, the longest run of words that is one known heading, or a word with its unit."""
    joined = []
    while words:
        with_unit = len(words) > 1 and words[1][0] in "([" and words[0][0] not in "(["
        known = (n for n in range(min(len(words), 6), 1, -1) if _is_whole(" ".join(words[:n])))
        count = next(known, 1 + with_unit)
        joined.append(" ".join(words[:count]))
        words = words[count:]
    return joined


def _is_whole(text: str) -> bool:
    found = heading(text)
    return bool(found.quantity) and not found.label and not re.fullmatch(r"[ev][13]", found.unit)

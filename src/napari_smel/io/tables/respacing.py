"""Headings typed by hand, with other gaps between them than the numbers below have."""

import re

from napari_smel.io.cells.numerals import is_number, numeral
from napari_smel.io.cells.sheet import Block, Cell, Row
from napari_smel.io.vocabulary.heading import heading, is_unit

_REACH = 5  # lines above the numbers
_FIRST_CELLS = 4  # two numbers among these make a row of the table
_ROWS_COUNTED = 8  # that have to be numbered in turn, for a column to be an index
_LONGEST_HEADER = 2000  # characters
_LONGEST_HEADING = 6  # words
_WORD = re.compile(r"[(\[][^()\[\]]*[)\]]\S*|(?:[^\s(\[]|[(\[][^()\[\]]*[)\]]|\S)+")


def respace(rows: list[Row | Block], delimiter: str | None) -> None:
    """Split the lines just above a table again, so that they have a cell for each column."""
    width = reach = 0
    below: list[Row | Block] = []
    for index in reversed(range(len(rows))):
        row = rows[index]
        if isinstance(row, Block) or _has_numbers(row.cells):
            width, reach, below = row.width, _REACH, [row, *below[: _ROWS_COUNTED - 1]]
        elif reach > 0 and any(row.cells):
            cells = _without_caption(row.cells, width, below)
            cells = _with_index_column(cells, width, below) or _respaced(cells, width, delimiter)
            rows[index] = Row(row.line, cells)
            reach -= 1


def _without_caption(cells: list[Cell], width: int, below: list[Row | Block]) -> list[Cell]:
    """The names, without a "Data:" before them that has no column of its own below it."""
    if len(cells) != width + 1 or not str(cells[0]).endswith(":") or not heading(str(cells[1])).quantity:
        return cells
    starts_with_number = isinstance(below[0], Block) or is_number(below[0].cell(0))
    return cells[1:] if starts_with_number and not _counts_rows(below) else cells


def _with_index_column(cells: list[Cell], width: int, below: list[Row | Block]) -> list[Cell] | None:
    """The names, if a # before them is no comment mark, but names a first column that counts the rows."""
    text = " ".join(map(str, cells)).strip()
    if not text.startswith("# "):
        return None
    names = _join_words(_WORD.findall(text[2:_LONGEST_HEADER]))
    if len(names) != width - 1 or not any(map(_is_whole, names)) or not _counts_rows(below):
        return None
    return ["#", *names]


def _counts_rows(rows: list[Row | Block]) -> bool:
    first: list[float] = []
    for row in rows:
        first += (
            row.numbers(0)[:_ROWS_COUNTED].tolist()
            if isinstance(row, Block)
            else [numeral(row.cell(0)).value]
        )
    return first[:_ROWS_COUNTED] in ([*range(_ROWS_COUNTED)], [*range(1, _ROWS_COUNTED + 1)])


def _has_numbers(cells: list[Cell]) -> bool:
    return sum(map(is_number, cells[:_FIRST_CELLS])) >= 2 and cells[0] not in ("#", "%")


def _respaced(cells: list[Cell], width: int, delimiter: str | None) -> list[Cell]:
    if delimiter is None:
        return _split_words(cells, width)
    if len(cells) == 1:  # spaces between the names, though not between the numbers
        words = _split_words(cells, width)
        known = [word for word in words if heading(str(word)).quantity or is_unit(str(word))]
        return words if len(words) == width and len(known) > 1 else cells
    filled = [cell for cell in cells if cell]  # lined up with extra tabs
    return filled if len(filled) == width else cells


def _split_words(cells: list[Cell], width: int) -> list[Cell]:
    """Of the ways to cut a line into `width` cells, the one that gives the most known headings."""
    text = " ".join(map(str, cells))
    comment_mark = text[0] if text[0] in "#%" else ""
    text = text.lstrip("#% ")[:_LONGEST_HEADER]
    words = _WORD.findall(text)
    joined = _join_words(words)
    options = [[str(cell) for cell in cells], *(text.split(gap) for gap in "\t;,"), joined, words]
    fitting = [[cell.strip() for cell in option] for option in options if len(option) == width]
    best = max(fitting, key=lambda option: sum(map(_is_whole, option)), default=joined)
    if not best:
        return [comment_mark]
    return [comment_mark + best[0].lstrip("#"), *best[1:]]


def _join_words(words: list[str]) -> list[str]:
    joined = []
    while words:
        count = _words_in_first_heading(words)
        joined.append(" ".join(words[:count]))
        words = words[count:]
    return joined


def _words_in_first_heading(words: list[str]) -> int:
    """The longest run of words that is one known heading, or else a word with its unit."""
    for count in range(min(len(words), _LONGEST_HEADING), 1, -1):
        if _is_whole(" ".join(words[:count])):
            return count
    has_unit = len(words) > 1 and words[1][0] in "([" and words[0][0] not in "(["
    return 2 if has_unit else 1


def _is_whole(text: str) -> bool:
    found = heading(text)
    return bool(found.quantity) and not found.label and not re.fullmatch(r"[ev][13]", found.unit)

"""Making sense of the text above a table: its title, the names of its columns, and their units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Cell, Row, text_of
from napari_smel.io.tables.joining import joined_headings, spread_moduli
from napari_smel.io.tables.spanning import spread_over_groups
from napari_smel.io.vocabulary.heading import Heading, heading, is_unit
from napari_smel.io.vocabulary.names import FREQUENCIES

_REACH = 40  # how many lines of text may lie between a header and its numbers
_WIDEST = 100  # cells of a line within which a header has to show itself
_NEAR = 3  # the same for a header of unknown words, and for the lines that complete a header
_FEWEST_NAMES = 2  # in a header
_NAMING_REACH = 4  # lines above a header in which "Result: A" is its title
_LONGEST_TITLE = 80  # characters
_NAMING = re.compile(r"(?i)(?:result|résultat|ergebnis|step name|sample(?: name)?|name)\s*[:=]? +(.+)")
_RULE = re.compile(r"[-=_+| ]{3,}")
_INTERVAL = "interval|number of points|インターバル|データポイント数"
_NOT_A_TITLE = re.compile(rf"(?i)\[\w+\]$|{_INTERVAL}|sep=|\W*$")

_Lines = list[list[str]]


@dataclass(frozen=True)
class Header:
    """`line` is 0 where the table has no header. `labels` are the lines that may name groups of columns.

    `remarks` is all the text above, and `leftover` the lines below the header that hold a lone number.
    """

    title: str = ""
    remarks: str = ""
    line: int = 0
    headings: tuple[Heading, ...] = ()
    labels: tuple[tuple[str, ...], ...] = ()
    leftover: tuple[int, ...] = ()

    @property
    def starts_an_interval(self) -> bool:
        """Whether the text above calls the table an interval, as instruments do with parts of a result."""
        return bool(re.search(_INTERVAL, self.remarks, re.IGNORECASE))


def find_header(rows: list[Row], first: list[Cell], *, inside: bool) -> Header:
    """Choose among the lines of text above the row `first`. `inside` says that a table came before them."""
    rows = [row for row in rows if not is_rule(row.cells)]
    texts = [[text_of(cell) for cell in row.cells] for row in rows]
    index = _line_of_names(texts, first, inside=inside)
    if index is None:
        remarks = [_remark(cells) for cells in texts]
        return Header(_title(remarks), "\n".join(remarks))

    above, below = texts[:index], texts[index + 1 :]
    touches_above = index > 0 and rows[index - 1].line == rows[index].line - 1
    names = texts[index]
    if below and (grouped := spread_over_groups(names, below[0], first)):
        names, below[0] = grouped
    upper, lower = above[-1:] if touches_above else [], below[:_NEAR]
    words = [cells for cells in upper + lower if not _is_units(cells)]
    units = next((cells for cells in lower + upper if _is_units(cells)), [])
    leftover = [row.line for row, cells in zip(rows[index + 1 :], below, strict=True) if _has_number(cells)]
    if lower and not _is_units(lower[0]):
        names = spread_moduli(names, lower[0])
    headings = joined_headings(names, words, units)
    near = [cells for cells in above[-_NEAR:] + lower if not _is_units(cells)]
    return Header(
        title=_title(_remarks(*_without_labels(above, below, headings))),
        remarks="\n".join(_remarks(above, below)),
        line=rows[index].line,
        headings=headings,
        labels=tuple(_labels(cells, headings) for cells in near),
        leftover=tuple(leftover),
    )


def is_rule(cells: list[Cell]) -> bool:
    """Whether a line is only drawn, with dashes or the like."""
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in cells if cell != "")


def names_columns(cells: list[Cell]) -> bool:
    """Whether a line has the names or the units of several columns."""
    texts = [text_of(cell) for cell in cells]
    return _known(texts) >= _FEWEST_NAMES or sum(len(t) > 1 and is_unit(t) for t in texts) >= _FEWEST_NAMES


def numbers_replicates(cells: Sequence[Cell]) -> bool:
    """Whether a line only counts the columns under each name: nothing, then 1, 2, 3, 1, 2, 3."""
    if not cells or cells[0] != "":
        return False
    filled = [text_of(cell) for cell in cells if cell != ""]
    count = len(set(filled))
    return 1 < count < len(filled) and filled == [str(i % count + 1) for i in range(len(filled))]


def starts_with_names(cells: list[Cell]) -> bool:
    """Whether this is a header whose first column holds free text, such as the names of samples."""
    if len(cells) <= _FEWEST_NAMES or not isinstance(cells[0], str):
        return False
    is_label = heading(cells[0]).quantity in ("sample", "step")
    return is_label and _known([text_of(cell) for cell in cells]) >= _FEWEST_NAMES


def _line_of_names(texts: _Lines, first: list[Cell], *, inside: bool) -> int | None:
    """The nearest line with known names, or else a near one that looks like a header."""
    upwards = list(reversed(range(len(texts))))
    for index in upwards[:_REACH]:
        if _known(texts[index]) >= _FEWEST_NAMES and not _is_units(texts[index]):
            return index
    return next((index for index in upwards[:_NEAR] if _could_name(texts[index], first, inside)), None)


def _without_labels(above: _Lines, below: _Lines, headings: tuple[Heading, ...]) -> tuple[_Lines, _Lines]:
    """Keep those lines above and below a header that describe the whole table, not single columns."""
    parts = [found.part for found in headings if found.part]
    if above and len(set(parts)) < len(parts) and _has_several_labels(above[-1]):
        above = above[:-1]
    if not parts:
        return above, below
    width = _width_of_first_sweep(headings)
    if below and not any(below[-1][:width]):
        below = []
    return [cells for cells in above if any(cells[:width])], below


def _width_of_first_sweep(headings: tuple[Heading, ...]) -> int:
    """The columns from the left that hold the first frequencies, and each part of a modulus once."""
    places: dict[tuple[str, str], int] = {}
    for i, found in enumerate(headings):
        if (found.quantity, found.part) in places:
            break
        if found.part:
            places[found.quantity, found.part] = i
    frequency = next((i for i, found in enumerate(headings) if found.quantity in FREQUENCIES), 0)
    return max(frequency, *places.values()) + 1


def _has_several_labels(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and not filled[0].endswith(":")


def _labels(cells: list[str], headings: tuple[Heading, ...]) -> tuple[str, ...]:
    """Return the cells of a line, blanking those that are part of a heading or the name of a setting."""
    return tuple(
        "" if cell.endswith(":") or _is_in_heading(cell, found) else cell
        for cell, found in zip(cells, headings, strict=False)
    )


def _is_in_heading(cell: str, found: Heading) -> bool:
    is_joined = f" {cell} " in f" {found.text} "
    return is_joined or (bool(found.part) and heading(cell).part == found.part)


def _remarks(above: _Lines, below: _Lines) -> list[str]:
    return [_remark(cells) for cells in above] + _title_below(below)


def _remark(cells: list[str]) -> str:
    return " ".join(filter(None, cells)).lstrip("#%/ ")


def _title_below(below: _Lines) -> list[str]:
    """A lone cell between the header and its numbers, if there is one."""
    filled = [cell for cell in below[-1] if cell] if below else []
    return [filled[0].lstrip("#% ")] if len(filled) == 1 and not is_unit(filled[0]) else []


def _has_number(cells: list[str]) -> bool:
    return not _is_units(cells) and not numbers_replicates(cells) and any(map(is_number, cells))


def _known(cells: list[str]) -> int:
    return sum(heading(cell).quantity not in ("", "sample", "step") for cell in cells[:_WIDEST] if cell)


def _is_units(cells: list[str]) -> bool:
    """Single letters do not count: they may be symbols or the names of samples."""
    bare = [cell.lstrip("#% ") if len(cell) > 1 else cell for cell in cells]
    units = sum(len(cell) > 1 and is_unit(cell) for cell in bare)
    return units > 0 and units >= _known(cells)


def _could_name(cells: list[str], first: list[Cell], inside: bool) -> bool:
    """Whether words that are not known stand above the numbers of a row as a header would."""
    numbers = [i for i, cell in enumerate(first) if is_number(cell)]
    words = {cells[i] for i in numbers if i < len(cells) and cells[i] and not is_number(cells[i])}
    if (cells[0][:1] in ("#", "%") or any(map(is_number, cells))) and not _known(cells):
        return False
    if inside:
        return len(words) >= max(len(numbers), _FEWEST_NAMES) and len(cells) == len(first)
    return (
        len(words) >= max(len(numbers) - 1, _FEWEST_NAMES)
        and len(cells) >= len(first)
        and not _is_units(cells)
    )


def _title(remarks: list[str]) -> str:
    named = [
        found[1]
        for text in remarks[-_NAMING_REACH:]
        if (found := _NAMING.fullmatch(text)) and not text.lower().startswith("sample ")
    ]
    others = [text for text in remarks if not _NOT_A_TITLE.match(text)]
    titles = named or others
    return titles[-1][:_LONGEST_TITLE] if titles else ""

"""Making sense of the text above a table: its title, the names of its columns, and their units."""

import re
from dataclasses import dataclass

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import Cell, Row, spread, text_of
from napari_smel.io.vocabulary.heading import Heading, heading, is_unit, unit_in

_REACH = 40  # how many lines of text may lie between a header and its numbers
_WIDEST = 100  # cells of a line within which a header has to show itself
_NAMING = re.compile(r"(?i)(?:result|résultat|ergebnis|step name|sample(?: name)?|name)\s*[:=]? +(.+)")
_NOT_A_TITLE = re.compile(r"(?i)\[\w+\]$|interval|number of points|sep=|\W*$")


@dataclass(frozen=True)
class Header:
    """`line` is 0 where the table has no header. `labels` are names that stand above groups of columns.

    `remarks` is all the text above, and `leftover` the lines below the header that hold a lone number.
    """

    title: str = ""
    remarks: str = ""
    line: int = 0
    headings: tuple[Heading, ...] = ()
    labels: tuple[str, ...] = ()
    leftover: tuple[int, ...] = ()


def find_header(rows: list[Row], first: list[Cell], *, inside: bool) -> Header:
    """Choose among the lines of text above the row `first`. `inside` says that a table came before them."""
    texts = [[text_of(cell) for cell in row.cells] for row in rows]
    near = range(len(rows) - 1, max(len(rows) - _REACH, 0) - 1, -1)
    index = next((i for i in near if _known(texts[i]) >= 2 and not _is_units(texts[i])), None)
    if index is None:
        index = next((i for i in near[:3] if _could_name(texts[i], first, inside)), None)
    above = texts[:index]
    remarks = [" ".join(filter(None, cells)).lstrip("#%/ ") for cells in above]
    if index is None:
        return Header(_title(remarks), "\n".join(remarks))

    names, below = texts[index], texts[index + 1 :]
    upper = above[-1:] if above and rows[index - 1].line == rows[index].line - 1 else []
    beside = [cells for cells in (*upper, *below[:3]) if not _is_units(cells)]
    for cells in beside:
        names = _joined(names, cells)
    for cells in (*below[:3], *upper):
        if _is_units(cells):
            names = [_with_unit(name, cells[i] if i < len(cells) else "") for i, name in enumerate(names)]
            break
    labels = next((spread(cells) for cells in beside if len(set(filter(None, cells))) > 1), [])
    leftover = [
        row.line
        for row, cells in zip(rows[index + 1 :], below, strict=True)
        if not _is_units(cells) and any(map(is_number, cells))
    ]
    if below and sum(map(bool, below[-1])) == 1 and not is_unit("".join(below[-1])):
        remarks.append("".join(below[-1]).lstrip("#% "))
    headings = tuple(map(heading, names))
    return Header(
        _title(remarks), "\n".join(remarks), rows[index].line, headings, tuple(labels), tuple(leftover)
    )


def starts_with_names(cells: list[Cell]) -> bool:
    """Whether this is a header whose first column holds free text, such as the names of samples."""
    if (
        len(cells) < 3
        or not isinstance(cells[0], str)
        or heading(cells[0]).quantity not in ("sample", "step")
    ):
        return False
    return _known([text_of(cell) for cell in cells]) >= 2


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
        return len(words) >= max(len(numbers), 2) and len(cells) == len(first)
    return len(words) >= max(len(numbers) - 1, 2) and len(cells) >= len(first) and not _is_units(cells)


def _joined(names: list[str], other: list[str]) -> list[str]:
    """Complete names that go over two rows, such as G33 above "real" and "imaginary"."""
    joined, above = [], spread(other + [""] * (len(names) - len(other)))
    for i, name in enumerate(names):
        own = other[i] if i < len(other) else ""
        word = own or ("" if re.search(r"\bG", name) else above[i])
        if word and not is_number(word) and word != name:
            old = heading(name)
            for text in (f"{word} {name}".strip(), f"{name} {word}".strip()):
                new = heading(text)
                if (
                    new.quantity
                    and not new.label
                    and (own or new.part)
                    and (name or own)
                    and (new.factor or not new.unit or old.unit)
                ):
                    name = text
                    break
        joined.append(name)
    return joined


def _with_unit(name: str, cell: str) -> str:
    unit, found = (cell.lstrip("#% ") or cell.strip("# ")).strip("()[] "), heading(name)
    if not unit or not name or (found.unit and found.unit == unit_in(f"x ({unit})", found.dimension)):
        return name
    if found.quantity and found.dimension == "none":
        return name
    return f"{name} ({unit})"


def _title(remarks: list[str]) -> str:
    named = [
        found[1]
        for text in remarks[-4:]
        if (found := _NAMING.fullmatch(text)) and not text.lower().startswith("sample ")
    ]
    others = [text for text in remarks if not _NOT_A_TITLE.match(text)]
    return (named or others or [""])[-1][:80]

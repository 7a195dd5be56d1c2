"""Joining the lines of a header into one heading for each column."""

import re
from itertools import zip_longest

from napari_smel.io.cells.numerals import is_number
from napari_smel.io.vocabulary.heading import Heading, heading, unit_in

# Words that say which modulus a column holds, rather than which sample.
_FAMILY = re.compile(r"(?i)harmonic|g\W*_?\W*(3[13]|₃[₁₃])|g\W*[13]\W*['′″\"*]")


def joined_headings(names: list[str], words: list[list[str]], units: list[str]) -> tuple[Heading, ...]:
    """Complete the names of the columns with the lines of words and the line of units next to them."""
    for cells in words:
        names = _joined(names, cells)
    return tuple(
        heading(_with_unit(name, unit)) for name, unit in zip(names, _fitted(units, names), strict=True)
    )


def _fitted(cells: list[str], names: list[str]) -> list[str]:
    """Cut or pad the cells so that there is one for each name."""
    return [cells[i] if i < len(cells) else "" for i in range(len(names))]


def spread_moduli(names: list[str], cells: list[str]) -> list[str]:
    """Repeat the name of a modulus in a merged cell above each of the labels that it spans."""
    spread_names = names[:1]
    for i, (name, cell) in enumerate(zip_longest(names[1:], cells[1:], fillvalue="")):
        is_merged = cell and cells[i] and not name and heading(spread_names[-1]).part in ("storage", "loss")
        spread_names.append(spread_names[-1] if is_merged and not heading(cell).quantity else name)
    return spread_names


def _joined(names: list[str], other: list[str]) -> list[str]:
    """Complete names that go over two rows, such as G33 above "real" and "imaginary"."""
    cells = _fitted(other, names)
    joined: list[str] = []
    merged = ""
    for name, own in zip(names, cells, strict=True):
        found = heading(name)
        if own or not name or (found.quantity and not found.part):  # a merged cell ends with its block
            merged = own
        if own:
            joined.append(_completed(name, own, borrowed=False))
        elif merged and _reaches(merged, name, joined):
            joined.append(_completed(name, merged, borrowed=True))
        else:
            joined.append(name)
    return joined


def _reaches(word: str, name: str, before: list[str]) -> bool:
    """Whether a word in a merged cell to the left applies to this name too.

    A word such as "SD" applies only to a name that has already occurred.
    """
    if heading(f"G' {word}").part == "storage error":
        return name in before
    return not re.search(r"\bG", name)


def _completed(name: str, word: str, *, borrowed: bool) -> str:
    """Join a name and a word if together they make a known heading.

    A word that is `borrowed` from a cell to the left may only complete the name of a modulus.
    """
    if is_number(word) or word == name or not word.strip("-–−"):  # a dash fills a cell; it is no minus sign
        return name
    for text in (f"{word} {name}".strip(), f"{name} {word}".strip()):
        found = heading(text)
        if _changes_modulus(heading(name), found) and not _FAMILY.search(word):
            continue
        taken_for_unit = found.has_unknown_unit and not heading(name).unit
        if found.quantity and not found.label and not taken_for_unit and (found.part or not borrowed):
            return text
    return name


def _changes_modulus(alone: Heading, joined: Heading) -> bool:
    """Whether a name that is whole by itself would become that of another modulus."""
    is_whole = bool(alone.part) and not (alone.guessed and alone.quantity == "g33")
    return is_whole and alone.quantity != joined.quantity


def _with_unit(name: str, cell: str) -> str:
    uncommented = cell.lstrip("#% ") or cell.strip("# ")  # a lone % is a unit
    unit, found = uncommented.strip("()[] "), heading(name)
    if not unit or not name or (found.unit and found.unit == unit_in(f"x ({unit})", found.dimension)):
        return name
    if found.quantity and found.dimension == "none":
        return name
    return f"{name} ({unit})"

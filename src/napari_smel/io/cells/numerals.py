"""Reading numbers in the many ways in which people and spreadsheets write them."""

import re
from math import nan
from typing import NamedTuple

from napari_smel.io.cells.sheet import Cell

_LONGEST = 400  # characters; the largest float, written out, has 309 digits
_GROUP = 3  # digits between two marks that separate thousands
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # East Asian forms of ASCII
_TIDY = str.maketrans("−–‐‑\u00a0\u202f\u2009’", "----   '") | _FULL_WIDTH
_ACCOUNTING = re.compile(r"\((?!1\))([\d.,][^()]*)\)|([\d.,].*\d)-")  # negative; but (1) is a unit
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)
    (?: (?P<whole>\d+|(?=[.,]\d))
      | (?P<grouped>[1-9]\d{0,2}(?P<gap>[ ',.])\d{3}(?:(?P=gap)\d{3})*)(?!(?P=gap)) )
    (?: (?P<mark>\.|,(?=\d)) (?P<fraction>\d*) )?
    (?: (?:[eEdD]|\ ?[x×*·]\ ?10(?:\^|(?=[+-]))) (?P<exponent>[+-]?\d+) )?""",
    re.VERBOSE | re.ASCII,
)
_MISSING = re.compile(
    r"[+-]?(nan|inf(inity)?|∞)|n[./]?a\.?|null|none|-+|—|\?+|#[A-Z/0 ]{3,}[!?]?|#{3,}", re.I
)


class Numeral(NamedTuple):
    """The value of a cell and its decimal mark. An `ambiguous` mark, as in 1,234, may separate thousands."""

    value: float
    mark: str = ""
    ambiguous: bool = False


NOT_A_NUMBER = Numeral(nan)


def numeral(cell: Cell) -> Numeral:
    """Read one cell, or return NOT_A_NUMBER."""
    if isinstance(cell, float):
        return Numeral(cell)
    found = _match(cell)
    if not found:
        return NOT_A_NUMBER
    sign, whole, grouped, gap, mark, fraction, exponent = found.groups("")
    ambiguous = len(fraction) == _GROUP and 0 < len(whole) <= _GROUP and whole[0] != "0" and not exponent
    digits = grouped.replace(gap, "") if grouped else whole
    return Numeral(float(f"{sign}{digits}.{fraction}e{exponent or 0}"), mark, ambiguous)


def is_number(cell: Cell) -> bool:
    """Tell whether the cell is a number in any convention."""
    return isinstance(cell, float) or _match(cell) is not None


def without_percent_sign(cell: Cell) -> str | None:
    """Return "5" for "5%", and None for a cell that is not a percentage.

    `is_number` does not accept a percentage, because one that stands alone may be a title.
    """
    if isinstance(cell, str) and cell.endswith(("%", "％")) and is_number(number := cell[:-1].rstrip()):
        return number
    return None


def is_missing(cell: Cell) -> bool:
    """Tell whether the cell stands in for a number, as NaN and #DIV/0! do."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def decimal_marks(numerals: list[Numeral]) -> set[str]:
    """Return the marks among these numerals that cannot be separators of thousands."""
    return {item.mark for item in numerals if item.mark and not item.ambiguous}


def _match(cell: str) -> re.Match[str] | None:
    if not cell or cell[0].isalpha() or len(cell) > _LONGEST:
        return None
    return _NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_tidied(cell))


def _tidied(cell: str) -> str:
    """Replace typographic signs, strip quotes, and write an accountant's (5) or 5- as -5."""
    text = cell.translate(_TIDY).strip("'\"=")
    negative = _ACCOUNTING.fullmatch(text)
    return f"-{negative[1] or negative[2]}" if negative else text

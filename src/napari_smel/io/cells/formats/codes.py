"""What a number format, such as 0.0%, does to the meaning of a cell."""

import re
from collections.abc import Callable
from typing import NamedTuple

Display = Callable[[float], str]

BUILT_IN = {9: "0%", 10: "0.00%"}  # those that a workbook uses by number alone, and that matter here
_LITERAL = re.compile(r'"[^"]*"|\\.')
_INVISIBLE = re.compile(r"\[[^\]]*\]|[_*].")  # colours, conditions and padding


class Formatted(NamedTuple):
    """A cell whose number alone would mislead. Sheets, rows and columns count from 0."""

    sheet: int
    row: int
    column: int
    display: Display


def display_for(code: str) -> Display | None:
    """How a number in this format is written in a CSV file, but with all its digits. None if plainly."""
    visible = _INVISIBLE.sub("", code)
    if "%" in _LITERAL.sub("", visible):
        return as_percentage
    if any(text.strip('"\\ ') == "%" for text in _LITERAL.findall(visible)):
        return _with_percent_sign
    return None


def as_percentage(value: float) -> str:
    """0.05 is shown as 5%."""
    return _with_percent_sign(100 * value)


def _with_percent_sign(value: float) -> str:
    return f"{value:.15g}%"

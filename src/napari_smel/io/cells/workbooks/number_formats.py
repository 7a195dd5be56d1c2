"""What a number format, such as 0.0%, does to the meaning of a cell."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from napari_smel.io.cells.sheet import Cell
from napari_smel.io.vocabulary.heading import is_unit

# Formats that a workbook uses by number alone, and that matter here (ECMA-376, part 1, 18.8.30).
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd hh:mm"),
}
_LONGEST_CODE = 255  # characters, as in Excel
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|.', re.I)
_CONDITION = re.compile(r"\[[<>=]")
_ELAPSED = re.compile(r"\[[hms]+\]", re.I)
_THOUSANDS = re.compile(r"[0#?](,+)(?!.*[0#?])")  # each comma after the last digit divides by 1000
_DAY_ZERO = datetime(1899, 12, 30)


class Format(NamedTuple):
    """A number format, which shows a number times `factor` and with a `unit`, or as a date or a time."""

    factor: float = 1
    unit: str = ""
    is_date: bool = False

    def shown(self, value: float) -> Cell:
        """Return the cell that a CSV export would have, but with all its digits."""
        if self.is_date:
            return _as_date(value)
        if self.unit == "%":
            return f"{value * self.factor:.15g}%"
        return f"{value * self.factor:.15g} {self.unit}" if self.unit else value * self.factor


PLAIN, PERCENT, DATE = Format(), Format(100, "%"), Format(is_date=True)


@lru_cache(maxsize=1024)
def parse_format(code: str) -> Format:
    """Interpret a format code by its first section, which is the one for positive numbers."""
    symbols, text = _symbols_and_text(code[:_LONGEST_CODE])
    if "%" in symbols:
        return PERCENT
    if re.search("[dmyhs]", symbols, re.I) and not re.search("[#?]|^0", symbols):
        return DATE
    if _CONDITION.search(code):  # the unit changes with the size, so only the stored numbers agree
        return PLAIN
    if text and text != "%" and (text in ("k", "K", "M", "-") or not is_unit(text)):
        return PLAIN  # a cell shown as 1.2k is read as the 1200 that it stores
    commas = _THOUSANDS.search(symbols)
    return Format(1000.0 ** -len(commas[1]) if commas else 1, text)


def _symbols_and_text(code: str) -> tuple[str, str]:
    """Split a code into its placeholders and its literal text. Colours and padding are dropped."""
    symbols, text = "", ""
    for token in _TOKEN.findall(code):
        if token == ";":
            break
        if token[0] in '"\\':
            text += token.strip('"').removeprefix("\\")
        elif token.lower() == "general":
            symbols += "0"
        elif len(token) == 1 or _ELAPSED.fullmatch(token):
            symbols += token
    return symbols, text.strip()


def _as_date(days: float) -> str:
    try:
        moment = _DAY_ZERO + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return "#####"
    return str(moment.time()) if 0 <= days < 1 else str(moment).removesuffix(" 00:00:00")

"""Temperatures in running text: a title, a line of settings, or the name of a sample or a file."""

import re
import unicodedata
from typing import NamedTuple

from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.io.vocabulary.conditions import scale_of

HOTTEST = 2000.0  # °C; a larger number is an instrument's code for "no reading"
MAY_BE_KELVIN = 270.0  # from here on, a temperature without a unit is as likely to be in K as in °C
_LONGEST_TEXT = 300  # characters of a line that are searched
_UNIT = r"(?:(?:° ?|deg(?:rees?)?[ ._]?|o)?(?:celsius|kelvin|fahrenheit|[ckf]))"
_NUMBER = r"\d{1,4}(?:[.,p]\d+)?"
_WITH_UNIT = re.compile(
    rf"(?:(?<![^\W_])(?P<lead>temp|t|at)|(?<![^\W_])(?<!\d[.,])|(?<=[a-z])(?={_NUMBER} ?°))"
    rf"(?P<sign>(?<![^\W_])(?:-|minus[ _]?|neg|m)|(?<=\bt)-|(?<=_t)-)?"
    rf"(?P<number>{_NUMBER})(?P<gap>[ _]?)(?P<unit>{_UNIT})(?![^\W_]| ?/ ?(?:min|s|h)\b)",
    re.IGNORECASE,
)
# After these words, a temperature belongs to the material's history or to the instrument, not to the sweep.
_OTHER_TEMPERATURE = re.compile(
    r"(?i)(?<![a-z])(t_?[gmc]|toleran\w+|limit|offset|max\w*|min(imum)?|ramp|from|to|after|cur(ed?|ing)"
    r"|anneal(ed|ing)?|dried|aged|stored|(pre)?heated|baked|mou?lded|pressed|prepared)([\W_]+at)?[\W_]*$"
    r"|(?<![^\W_])\d+ ?(-|…|\.\.\.?|±|\+/-) ?$"
)
# After these words, "3C" is a serial number.
_COUNTED = re.compile(r"(?i)(?<![a-z])(sample|specimen|probe|batch|lot|run|rep|well|fig(ure)?|no)[\W_]*$|#$")
_SETTING = re.compile(
    r"(?:^(?:(?:test|sample|set|measuring|measurement|reference) )?temp(?:[eé]ratur[ea]?)?\.?(?: T)?"
    r"|(?:^|[;,] ?|temperatur[ea]? )(?-i:T)(?:_?ref|\[-1\])?)"
    rf" ?(?:[(\[](?P<before>{_UNIT})[)\]])? ?[:= ] ?(?P<number>[-+]?\d{{1,4}}(?:[.,]\d+)?(?:e[-+]?\d)?)"
    rf" ?[(\[]?(?P<unit>{_UNIT})?[)\]]? ?(?=$|;|, |,[a-z])",
    re.IGNORECASE,
)
_PARAMETERS = re.compile(r"(\w+=[^;=]*; ?)+(\w+=[^;=]*)?")


class Temperature(NamedTuple):
    """A temperature in °C and the words that state it. It is `certain` unless they may mean another thing."""

    celsius: float
    words: str
    certain: bool


def temperature_in_name(text: str) -> Temperature | None:
    """Return the one temperature in a title or a name, such as `Sweep (150.0 °C)` or `melt_-40C`."""
    text, found = _normalised(text), []
    for match in _WITH_UNIT.finditer(text):
        before = text[: match.start("number")]
        if _OTHER_TEMPERATURE.search(before.removesuffix(match["sign"] or "")):
            if re.search(r"(?i)(to|-|…|\.\.)[ _-]*$", before):  # the end of a range, whose start is no better
                return None
            continue
        number = float(re.sub("[,pP]", ".", match["number"])) * (-1 if match["sign"] else 1)
        certain = len(match["unit"]) > 1 or before.rstrip(" -").endswith("=")
        if certain or _is_likely(match, number, before):
            found.append(_temperature(number, match["unit"], match[0], certain=certain))
    return _only(found)


def temperatures_in_settings(text: str) -> list[Temperature]:
    """Return the temperatures that lines such as `Temperature: 25 °C` or RepTate's `T=-35;` state."""
    found = []
    for line in map(_normalised, text.splitlines()):
        for match in _SETTING.finditer(line):
            number, unit = float(match["number"].replace(",", ".")), match["unit"] or match["before"]
            if not unit and parameters_in(line):  # RepTate's temperatures are in °C
                unit = "°C"
            if unit or number < MAY_BE_KELVIN:
                found.append(_temperature(number, unit or "°C", match[0].strip(";, "), certain=bool(unit)))
    return [temperature for temperature in found if temperature]


def parameters_in(line: str) -> dict[str, str]:
    """Return the parameters in a line such as RepTate's `T=25;Mw=94.9;chem=PI;`, and none for other text."""
    if not _PARAMETERS.fullmatch(line[:_LONGEST_TEXT].strip()):
        return {}
    return {key: value.strip() for key, value in re.findall(r"(\w+)=([^;=]*)", line[:_LONGEST_TEXT])}


def _normalised(text: str) -> str:
    signs = str.maketrans("º˚−–", "°°--")
    return " ".join(unicodedata.normalize("NFKC", text[:_LONGEST_TEXT].translate(signs)).split())


def _is_likely(match: re.Match[str], number: float, before: str) -> bool:
    """Whether a number before a bare C or K is a temperature, and not a serial number or a molar mass."""
    if match["unit"] == "K":
        is_round_in_celsius = round(number + ABSOLUTE_ZERO) % 5 == 0
        return number > 150 and bool(match["lead"] or match["gap"] == " " or is_round_in_celsius)
    if match["unit"] not in ("C", "c") or match["gap"] == "_":
        return False
    if len(match["number"]) == 1 and not (match["lead"] or match["sign"]):
        return match["unit"] == "C" and not _COUNTED.search(before)
    return number < 500


def _temperature(number: float, unit: str, words: str, *, certain: bool) -> Temperature | None:
    if not (scale := scale_of(unit, "temperature")):
        return None
    celsius = round(number * scale.factor + scale.offset, 10)
    return Temperature(celsius, words, certain) if ABSOLUTE_ZERO < celsius < HOTTEST else None


def _only(found: list[Temperature | None]) -> Temperature | None:
    return found[0] if len({one.celsius if one else None for one in found}) == 1 else None

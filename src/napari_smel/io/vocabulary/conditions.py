"""The names and units of the columns that say how each point was measured.

These names are kept apart from those in `names`, which decide where a table starts and what it holds.
A new spelling here therefore cannot change which sweeps a file gives.
"""

import re
from functools import lru_cache
from math import degrees
from typing import NamedTuple

from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.io.vocabulary.heading import LONGEST_HEADING, tidy
from napari_smel.io.vocabulary.quantity import compacted
from napari_smel.io.vocabulary.units import UNITS


class Scale(NamedTuple):
    """How a unit may be written. `factor * value + offset` is in the unit that a Sweep uses."""

    pattern: str
    factor: float = 1.0
    offset: float = 0.0


def _scales(dimension: str) -> list[Scale]:
    return [Scale(*unit) for unit in UNITS[dimension].values()]


_DEGREE = "(?i:° ?|deg(rees?)?[ ._]?|o)?"
SCALES = {
    "temperature": [
        Scale(f"{_DEGREE}(?i:c|cel[sc]ius)"),
        Scale(f"{_DEGREE}(?i:k|kelvin)", 1.0, ABSOLUTE_ZERO),
        Scale(f"{_DEGREE}(?i:f|fahrenheit)", 5 / 9, -32 * 5 / 9),
    ],
    "strain": [*_scales("strain"), Scale("[1-]|m/m|mm/mm"), Scale("‰", 1e-3)],
    "stress": _scales("stress"),
    "time": [*_scales("time"), Scale("(?i:mins|minutes?)", 60.0), Scale("(?i:h|hrs?|hours?)", 3600.0)],
    "raw_phase": [Scale(UNITS["angle"]["deg"].pattern), Scale(UNITS["angle"]["rad"].pattern, degrees(1))],
}


class _Spelling(NamedTuple):
    """Words name a quantity whatever unit follows. A symbol such as τ has other meanings in other units."""

    quantity: str
    rank: int
    words: str
    symbols: str = ""


_SHEAR = "(shear|tensile|decisaillement)?"
_OSCILLATORY = f"(osc(illation|illatory)?|dynamic|complex){_SHEAR}"
_AMPLITUDE = "(amp(l|litude)?|0)"
_STRAIN = (
    f"({_SHEAR}strain(gamma)?|(scher)?deformation{_SHEAR}(gamma)?|deforma(cion|cao|zione)|应变|歪み?|ひずみ)"
)
_STRESS = (
    f"({_SHEAR}stress(sigma|tau)?|contrainte{_SHEAR}|(schub|scher)?spannung(tau)?|esfuerzo|tensao"
    "|(剪切)?应力|(せん断)?応力)"
)
_TEMPERATURE = "temp(eratur[ea]?)?t?"
# Of several columns for one quantity, that of the lowest rank is read. Names are matched as in `names`.
_SPELLINGS = (
    _Spelling("temperature", 0, f"(sample|measured|actual|test)?{_TEMPERATURE}|温度", "t"),
    _Spelling("temperature", 1, f"(set|target|nominal){_TEMPERATURE}|{_TEMPERATURE}(set(point)?|cmd)"),
    _Spelling(
        "strain",
        0,
        f"{_OSCILLATORY}strain|({_STRAIN}|gamma){_AMPLITUDE}(gamma0?)?",
        "amp(l|litude)?(gamma0?)?|(strain)?gamma[0oa]",
    ),
    _Spelling("strain", 1, _STRAIN, "gamma|ga"),
    _Spelling("stress", 0, f"{_OSCILLATORY}stress|{_STRESS}{_AMPLITUDE}", f"(sigma|tau)([oa]|{_AMPLITUDE})"),
    _Spelling("stress", 1, _STRESS, "(sigma|tau)(12|xy)?"),
    _Spelling("time", 0, "(run|elapsed|total|global|test|experiment)timet?|timeglobal"),
    _Spelling("time", 1, "timet?|temps|zeit|ti?empo|时间|時間", "t"),
    _Spelling("time", 2, "(step|interval|segment)time|intervalletemps|abschnittszeit", "tseg"),
    _Spelling("raw_phase", 0, "raw(phase(angle|shift)?|delta)|(phase(angle)?|delta)raw|rohphase|phasebrute"),
)
# Rheoplus lists the settings of each interval above its table. A range of amplitudes does not match.
_STRAIN_SETTING = re.compile(r"(?i)\bamplitude (?:gamma|γ) ?= ?(\d+(?:[.,]\d+)?(?:e[-+]?\d)?) ?%(?! ?[.…])")
_WAVEFORM = re.compile(r"(?i)waveform|sinuso")
_CUT = re.compile(r"[ _,/(\[%°]|$")
_FRAMED_UNIT = re.compile(r"[ _,/]*(?:[(\[](?:in )?([^()\[\]]*)[)\]]|[ie]n ([^()\[\]]+))")


class Condition(NamedTuple):
    """What a heading says of its column. `scale` is None if `unit` is empty or not known."""

    quantity: str
    rank: int
    unit: str
    scale: Scale | None


def scale_of(unit: str, quantity: str) -> Scale | None:
    """Return the scale of a unit of this quantity, or None if it is not known."""
    return next((scale for scale in SCALES[quantity] if re.fullmatch(scale.pattern, unit)), None)


def strain_in_settings(text: str) -> float | None:
    """Return the strain amplitude, as a fraction, if lines such as `Amplitude gamma = 1 %` state just one."""
    percentages = {float(number.replace(",", ".")) for number in _STRAIN_SETTING.findall(text)}
    return percentages.pop() / 100 if len(percentages) == 1 else None


@lru_cache(maxsize=4096)
def condition_of(text: str) -> Condition | None:
    """Parse a heading such as `Oscillation stress (MPa)` or `T in °C`. Any other quantity gives None."""
    if not 0 < len(text) <= LONGEST_HEADING or _WAVEFORM.search(text):
        return None
    name = tidy(re.sub(r"(?i)^% ?(strain)$", r"\1 (%)", text))
    cuts = reversed([found.start() for found in _CUT.finditer(name)])
    readings = [_spelled(spelling, name[:cut].strip(), name[cut:]) for cut in cuts for spelling in _SPELLINGS]
    found = min(filter(None, readings), key=lambda reading: reading.scale is None, default=None)
    # Kinexus has "Time (action)", which starts again in each step, beside "Time (sequence)".
    return found._replace(rank=2) if found and "(action)" in text.lower() else found


def with_unit_from(condition: Condition, written: str) -> Condition:
    """Give a condition without a unit the one that ends the heading `written`, whatever its name is."""
    if condition.unit:
        return condition
    name = tidy(written)
    for cut in _CUT.finditer(name):
        unit, _ = _unit_in(name[cut.start() :])
        if scale := scale_of(unit, condition.quantity):
            return condition._replace(unit=unit, scale=scale)
    own = condition_of(written)
    return own if own and own.quantity == condition.quantity else condition


def _spelled(spelling: _Spelling, name: str, rest: str) -> Condition | None:
    """Return the condition if `name` is this spelling and the `rest` of the heading is a unit, or nothing."""
    is_word = re.fullmatch(spelling.words, compacted(name))
    is_symbol = spelling.symbols and re.fullmatch(spelling.symbols, compacted(name))
    if not (is_word or is_symbol) or (name, spelling.quantity) == ("T", "time"):
        return None
    unit, is_framed = _unit_in(rest)
    scale = scale_of(unit, spelling.quantity)
    if unit == "1" and not is_framed:  # "Strain 1" is that of the first replicate
        return None
    if unit and not scale and not (is_word and is_framed and "/" not in rest[:2]):
        return None
    # Without a unit, t is a time, and σ or τ may be a standard deviation or a relaxation time.
    if not unit and not is_word and (spelling.quantity == "stress" or name == "t"):
        return Condition("time", 1, "", None) if name == "t" else None
    return Condition(spelling.quantity, spelling.rank, unit, scale)


def _unit_in(rest: str) -> tuple[str, bool]:
    """Return the end of a heading without its punctuation, and whether a bracket, "in" or / marks a unit."""
    if framed := _FRAMED_UNIT.fullmatch(rest):
        return (framed[1] or framed[2] or "").strip(), True
    return rest.strip(" _,/"), "/" in rest[:2]

"""What one column heading says: the quantity, its unit, and any label beside them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from napari_smel.io.vocabulary import names
from napari_smel.io.vocabulary.quantity import compacted, meaning_of
from napari_smel.io.vocabulary.units import UNIT_LIKE, UNITS

LONGEST_HEADING, _LONGEST_UNIT = 120, 19  # characters
_SIGNS = str.maketrans(
    dict.fromkeys("′’‘ʹʼ´`＇", "'")
    | dict.fromkeys('″”“„ʺ¨"＂˝', "''")
    | dict.fromkeys("−–⁻", "-")
    | {"º": "°", "∗": "*", "ω": "omega", "Ω": "omega", "δ": "delta", "φ": "phi", "γ": "gamma", "ɣ": "gamma"}
    | {"σ": "sigma", "τ": "tau", "ν": "nu", "η": "eta", "Φ": "phi", "ϕ": "phi", "∕": "/", "⁄": "/"}
)
_MARKUP = (
    (r"\\g\(w\)", "omega"),  # Origin's escapes
    (r"\\[-+ib]\((.*?)\)", r"\1"),
    (r"\\prime", "'"),
    (r"\\ast", "*"),
    (r"\\[lr]?vert", "|"),
    (r"\\cdot ?", "·"),
    (r"\\circ", "°"),
    (r"\\[,;! ]|~|\s+", " "),
    (r"</?\w+>|\\(math\w+|text\w*|rm|it|left|right|operatorname)\b|[${}^\\\u0300-\u0306\u0308-\u036f]", ""),
    (r"(?:(?<=[a-z]{2})|(?<=\bf))Hz", " Hz"),
    (names.REMARKS, ""),
)
# Where a unit may stand: in brackets, which it has to fill, or after a gap or a prime.
_UNIT_FRAMES = (r"(?<=.)(/ ?)?[(\[] ?(in )?(?:{}) ?[)\]]", r"( [ie]n |[ _,/]+|(?<='))(?:{})(?=$|[ _,])")
_TENSILE = re.compile(
    r"(?<![A-Za-z\d])E(?=[ _]?(['*]|(pp?|(double_?)?prime)(?![a-z]))|_?(?i:stor|loss))"
    r"|(?i:tensile|young'?s?) ?"
)
_SERIAL_NUMBER = re.compile(r"[0-9]{3,}")
_OPEN_BRACKET = re.compile(r"[(\[][^)\]]*$")
_GAP = re.compile(r"[ _,:]+|(?=[(\[])|\.(?=\d)")
_BRACKETED = re.compile(r"(?<=\S) ?[(\[]([^()\[\]]*)[)\]]$")


@dataclass(frozen=True)
class Heading:
    """`quantity` is one of QUANTITIES, FAMILIES or MEASURE_FAMILIES, and empty for an unknown heading.

    `part` says which part of a modulus: storage, loss, size, phase, e or v, perhaps with " error".
    `factor` is None where the unit is not stated, or is stated but not known. `guessed` marks a
    name that does not say for certain which modulus it belongs to. `tensile` marks E′ and E″. `above`
    is the label of the block in which the column stands, once that is settled.
    """

    text: str
    quantity: str = ""
    part: str = ""
    dimension: str = "none"
    unit: str = ""
    factor: float | None = None
    label: str = ""
    negated: bool = False
    guessed: bool = False
    tensile: bool = False
    above: str = ""

    @property
    def has_unknown_unit(self) -> bool:
        """Whether something stands in the place of a unit, but is none that is known."""
        return bool(self.unit) and not self.factor

    @property
    def is_bare_chebyshev(self) -> bool:
        """Whether this is an e3 or the like, which does not say if it is intrinsic, as [e3] does."""
        return self.guessed and self.part in ("e", "v")


class _Reading(NamedTuple):
    """One way to cut a heading into a name, a unit of some dimension, and a label."""

    name: str
    dimension: str
    unit: str = ""
    factor: float | None = None
    label: str = ""


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Parse a heading such as `G″₃₃ (kPa)`, `omega_rad_s` or `Storage modulus, sample A [Pa]`."""
    if not 0 < len(text) <= LONGEST_HEADING:
        return Heading(text)
    unnumbered = _SERIAL_NUMBER.sub("999", text)  # lines that only differ in these share one answer
    if unnumbered != text and not heading(unnumbered).quantity:
        return Heading(text)
    name = _shift_as_label(tidy(text))
    negated = name.startswith("-")
    name, tensile_words = _TENSILE.subn(lambda found: "G" if found[0] == "E" else "", name)
    for reading in _readings(name.removeprefix("-")):
        meaning = meaning_of(reading.name, reading.dimension, labelled=bool(reading.label))
        if meaning and (meaning.part or not negated):
            return Heading(
                text,
                quantity=meaning.quantity,
                part=meaning.part,
                dimension=reading.dimension,
                unit=reading.unit,
                factor=reading.factor,
                label=reading.label,
                negated=negated,
                guessed=meaning.guessed,
                tensile=tensile_words > 0 and meaning.quantity == "linear",
            )
    return Heading(text)


def unit_in(text: str, dimension: str) -> str:
    """The unit of this dimension that a heading states, whatever its name."""
    return _take_unit(tidy(text), dimension).unit


def complex_viscosity_factor(text: str) -> float | None:
    """Return the factor to Pa·s, if a heading names |η*| and states its unit."""
    reading = _take_unit(tidy(text), "viscosity")
    name = compacted(reading.name)
    if "MPA" in text:  # in capitals, mPa·s cannot be told from MPa·s
        return None
    return reading.factor if name and re.fullmatch(names.COMPLEX_VISCOSITY, name) else None


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    bare = text.strip("()[] ")
    if not 0 < len(bare) <= _LONGEST_UNIT:
        return False
    name = tidy(f"x ({bare})")
    readings = (_take_unit(name, key) for key in UNITS)
    return any(reading.name == "x" and reading.unit for reading in readings)


def tidy(text: str) -> str:
    """Return a heading with plain primes, with Greek letters spelled out, and without markup."""
    text = text.lstrip("#% ")
    if len(text) > 2 and text[0] in "'\"“‘" and text[-1] in "'\"”’":
        text = text[1:-1]
    text = unicodedata.normalize("NFKD", text.translate(_SIGNS))
    for pattern, replacement in _MARKUP:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _shift_as_label(name: str) -> str:
    """Replace a shift factor by the label "shifted", which keeps a master curve apart from unshifted data."""
    bare, shifts = re.subn("|".join(names.SHIFTED), "", name)
    return f"shifted {bare}" if shifts else name


def _readings(name: str) -> Iterator[_Reading]:
    """Yield the ways to cut a heading into a name, a unit and a label, the simplest first."""
    plain = [_take_unit(name, dimension) for dimension in UNITS if not (name == "T" and dimension == "time")]
    yield from plain
    bracketed = _BRACKETED.search(name)
    for reading in plain:
        if bracketed and not reading.unit and reading.dimension != "none":  # a unit that is not known
            reading = _Reading(name[: bracketed.start()], reading.dimension, unit=bracketed[1].strip())
            yield reading
        yield from _with_label(reading)


def _with_label(reading: _Reading) -> Iterator[_Reading]:
    """Yield the ways to take a label off either end of the name, the shortest label first."""
    cuts = [(reading.name[: gap.start()], reading.name[gap.end() :]) for gap in _GAP.finditer(reading.name)]
    cuts += [(right, left) for left, right in cuts]
    for name, rest in sorted(cuts, key=lambda cut: len(cut[0]), reverse=True):
        label = rest.strip(" _,:-()[]")
        if re.fullmatch(UNIT_LIKE, label.removeprefix("in ")):
            yield _Reading(name, reading.dimension, unit=f"{label} {reading.unit}".strip())
        elif label and not re.search(names.NOT_A_LABEL, label.replace("_", " ")):
            yield reading._replace(name=name, label=label)


@cache
def _any_unit(dimension: str) -> re.Pattern[str]:
    """Compile one pattern for all the units of a dimension, to rule out most text with a single search."""
    units = "|".join(f"(?:{pattern})" for pattern, _ in UNITS[dimension].values())
    return re.compile("|".join(frame.format(units) for frame in _UNIT_FRAMES))


def _take_unit(name: str, dimension: str) -> _Reading:
    """Split a unit of this dimension off the name, if it has one."""
    if not _any_unit(dimension).search(name):
        return _Reading(name, dimension)
    for unit, (pattern, factor) in UNITS[dimension].items():
        for frame in _UNIT_FRAMES:
            found = re.search(frame.format(pattern), name)
            if found and not _OPEN_BRACKET.search(name[: found.start()]):
                return _Reading(
                    f"{name[: found.start()]} {name[found.end() :]}".strip(), dimension, unit, factor
                )
    return _Reading(name, dimension)

"""What one column heading says: the quantity, its unit, and any label beside them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from napari_smel.io.vocabulary import names
from napari_smel.io.vocabulary.units import UNIT_LIKE, UNITS

FAMILIES = ("g33", "g31", "linear", "g1", "g3")
FREQUENCIES = ("omega", "frequency", "f")  # the most trusted first

_SIGNS = str.maketrans(
    dict.fromkeys("′’‘ʹʼ´`＇", "'")
    | dict.fromkeys('″”“„ʺ¨"＂˝', "''")
    | dict.fromkeys("−–⁻", "-")
    | {"º": "°", "∗": "*", "ω": "omega", "Ω": "omega", "δ": "delta", "φ": "phi", "γ": "gamma", "ɣ": "gamma"}
    | {"σ": "sigma", "τ": "tau", "ν": "nu"}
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
_ROLES = {word: role for role, words in names.MODULUS_WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(map(re.escape, sorted(_ROLES, key=len, reverse=True))))
_BRACKETED = re.compile(r"(?<=\S) ?[(\[]([^()\[\]]*)[)\]]$")


@dataclass(frozen=True)
class Heading:
    """`quantity` is a key of QUANTITIES or one of FAMILIES, and empty if the heading is not known.

    `part` says which part of a modulus: storage, loss, size, phase, e or v, perhaps with " error".
    `factor` is None where the unit is not stated, or is stated but not known. `guessed` marks a
    name that does not say for certain which modulus it belongs to.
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

    @property
    def has_unknown_unit(self) -> bool:
        """Whether something stands in the place of a unit, but is none that is known."""
        return bool(self.unit) and not self.factor

    @property
    def is_bare_chebyshev(self) -> bool:
        """Whether this is an e3 or the like, which does not say if it is intrinsic, as [e3] does."""
        return self.guessed and self.part in ("e", "v")


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Parse a heading such as `G″₃₃ (kPa)`, `omega_rad_s` or `Storage modulus, sample A [Pa]`."""
    if not 0 < len(text) <= 120:
        return Heading(text)
    name = _tidy(text)
    negated = name.startswith("-")
    for core, label, dimension, unit, factor in _readings(name.removeprefix("-")):
        quantity, part, guessed = _quantity(core, dimension, labelled=bool(label))
        if quantity and (part or not negated):
            return Heading(text, quantity, part, dimension, unit, factor, label, negated, guessed)
    return Heading(text)


def unit_in(text: str, dimension: str) -> str:
    """The unit of this dimension that a heading states, whatever its name."""
    return _take_unit(_tidy(text), dimension)[1]


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    bare = text.strip("()[] ")
    readings = (_take_unit(_tidy(f"x ({bare})"), key) for key in UNITS)
    return 0 < len(bare) < 20 and any(rest == "x" and unit for rest, unit, _ in readings)


def _tidy(text: str) -> str:
    text = text.lstrip("#% ")
    if len(text) > 2 and text[0] in "'\"“‘" and text[-1] in "'\"”’":
        text = text[1:-1]
    text = unicodedata.normalize("NFKD", text.translate(_SIGNS))
    for pattern, replacement in _MARKUP:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _readings(name: str) -> Iterator[tuple[str, str, str, str, float | None]]:
    """The ways to cut a heading into name, label and unit, the plainest first."""
    cuts = [(key, *_take_unit(name, key)) for key in UNITS if not (name == "T" and key == "time")]
    for dimension, rest, unit, factor in cuts:
        yield rest, "", dimension, unit, factor
    unknown = _BRACKETED.search(name)
    for dimension, rest, unit, factor in cuts:
        if unknown and not unit and dimension != "none":
            rest, unit = name[: unknown.start()], unknown[1].strip()
            yield rest, "", dimension, unit, None
        gaps = list(re.finditer(r"[ _,:]+|(?=[(\[])|\.(?=\d)", rest))
        pairs = [(rest[: gap.start()], rest[gap.end() :]) for gap in gaps]
        for core, label in sorted([*pairs, *(pair[::-1] for pair in pairs)], key=lambda pair: -len(pair[0])):
            label = label.strip(" _,:-()[]")
            if re.fullmatch(UNIT_LIKE, label.removeprefix("in ")):
                yield core, "", dimension, f"{label} {unit}".strip(), None
            elif label and not re.search(names.NOT_A_LABEL, label.replace("_", " ")):
                yield core, label, dimension, unit, factor


def _take_unit(name: str, dimension: str) -> tuple[str, str, float | None]:
    """The name without its unit. A unit in brackets has to fill them."""
    for unit, (pattern, factor) in UNITS[dimension].items():
        for frame in (r"(?<=.)(/ ?)?[(\[] ?(in )?(?:{}) ?[)\]]", r"( in |[ _,/]+|(?<='))(?:{})(?=$|[ _,])"):
            found = re.search(frame.format(pattern), name)
            if found and not re.search(r"[(\[][^)\]]*$", name[: found.start()]):
                return f"{name[: found.start()]} {name[found.end() :]}".strip(), unit, factor
    return name, "", None


def _quantity(name: str, dimension: str, *, labelled: bool) -> tuple[str, str, bool]:
    """The quantity, the part and whether they are a guess, if the name is one of this dimension."""
    compact = re.sub(r"[ _,:()\[\]-]|\.(?!\d)", "", name.lower())
    for quantity, (own, pattern) in names.QUANTITIES.items():
        if own == dimension and (own == "frequency" or not labelled) and re.fullmatch(pattern, compact):
            return quantity, "", False
    if chebyshev := re.fullmatch(r"(intrinsic)?([ev])([13])", compact):
        word, part, order = chebyshev.groups()
        if dimension == ("stress" if part == "e" else "viscosity"):
            return f"g3{order}", part, not (word or re.search(r"\[ ?[ev]", name.lower()))
    words = _WORD.findall(compact)
    if "".join(words) != compact or words.count("g") > 1:
        return "", "", False
    if {"33", "31"}.intersection(words):  # the subscript says it all
        words = [word for word in words if not word.endswith("harmonic")]
    roles = [_ROLES[word] for word in words]
    families = {role for role in roles if role in FAMILIES}
    parts = {role for role in roles if role in ("storage", "loss", "size", "phase")}
    if not parts and ("complex" in roles or families):
        parts = {"size"}
    named = "base" in roles or (not labelled and names.STANDALONE.intersection(words))
    if (
        not named
        or len(parts) != 1
        or sum(role in FAMILIES for role in roles) > len(families)
        or len(families) > 1
    ):
        return "", "", False
    part = parts.pop()
    if dimension != ("angle" if part == "phase" else "stress") or (not families and "maos" in roles):
        return "", "", False
    guessed = not families and "base" not in roles
    usually_linear = not guessed or part == "phase" or {"storage", "loss"}.intersection(words)
    family = families.pop() if families else "linear" if usually_linear else "g33"
    return family, part + " error" * ("error" in roles), guessed

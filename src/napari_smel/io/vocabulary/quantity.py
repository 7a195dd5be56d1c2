"""The quantity that a name stands for, once its unit and its label are taken off."""

import re
from itertools import pairwise
from typing import NamedTuple

from napari_smel.io.vocabulary.names import FAMILIES, MEASURES, MODULUS_WORDS, QUANTITIES, STANDALONE

_PARTS = ("storage", "loss", "size", "phase")
_NUMBER_OF_LABEL = re.compile(r"^[13]+[ _]| [13]$")  # as in "Rep 3 G'" and "G' 1 wt%"
_LABEL_P = re.compile(r"(?i)[a-z\d]p[ _,]+p(?![a-z])")  # as in "Gp P1", which is no Gpp
_SHORT = ("r", "re", "i", "im", "p", "pp", "dp")
_ROLES = {word: role for role, words in MODULUS_WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(map(re.escape, sorted(_ROLES, key=len, reverse=True))))


class Meaning(NamedTuple):
    """The fields of a Heading that follow from its name alone."""

    quantity: str
    part: str = ""
    guessed: bool = False


def compacted(name: str) -> str:
    """Return a name in the form in which it is matched: in lower case, without spaces or punctuation."""
    return re.sub(r"[ _,:()\[\]-]|\.(?!\d)", "", name.lower())


def meaning_of(name: str, dimension: str, *, labelled: bool) -> Meaning | None:
    """What the name means, if it is one of this dimension. Only moduli and frequencies take a label."""
    compact = compacted(name)
    if dimension == "frequency" or not labelled:
        for quantity, (own_dimension, pattern) in QUANTITIES.items():
            if own_dimension == dimension and re.fullmatch(pattern, compact):
                return Meaning(quantity)
    if compact and not labelled:
        for (family, part), (own_dimension, pattern) in MEASURES.items():
            if own_dimension == dimension and re.fullmatch(pattern, compact):
                return Meaning(family, part)
    if _LABEL_P.search(name) or (labelled and _NUMBER_OF_LABEL.search(name)):
        return None
    return _chebyshev(name, compact, dimension) or _modulus(compact, dimension, labelled=labelled)


def _chebyshev(name: str, compact: str, dimension: str) -> Meaning | None:
    found = re.fullmatch(r"(intrinsic)?([ev])([13])", compact)
    if not found:
        return None
    intrinsic, part, order = found.groups()
    if dimension != ("stress" if part == "e" else "viscosity"):
        return None
    bracketed = re.search(r"\[ ?[ev]", name.lower())
    return Meaning(f"g3{order}", part, guessed=not (intrinsic or bracketed))


def _modulus(compact: str, dimension: str, *, labelled: bool) -> Meaning | None:
    """Parse the name of a modulus, which has at most one word for its family and says which part it is."""
    words = _modulus_words(compact)
    roles = [_ROLES[word] for word in words]
    families = [role for role in roles if role in FAMILIES]
    part = _part(roles)
    stands_alone = not labelled and not STANDALONE.isdisjoint(words)
    if not part or len(families) > 1 or not ("base" in roles or stands_alone):
        return None
    if dimension != ("angle" if part == "phase" else "stress"):
        return None
    full_part = f"{part} error" if "error" in roles else part
    if families:
        return Meaning(families[0], full_part)
    if "maos" in roles:  # it could be G31 or G33
        return None
    if "base" in roles:
        return Meaning("linear", full_part)
    usually_linear = part == "phase" or "storage" in words or "loss" in words
    return Meaning("linear" if usually_linear else "g33", full_part, guessed=True)


def _modulus_words(compact: str) -> list[str]:
    """Split a name into the words of a modulus. The list is empty if the name holds anything else."""
    words = _WORD.findall(compact)
    if "".join(words) != compact or words.count("g") > 1 or _spells_a_label(words):
        return []
    if "33" in words or "31" in words:  # the subscript says it all
        return [word for word in words if not word.endswith("harmonic")]
    return words


def _spells_a_label(words: list[str]) -> bool:
    """Whether letters only happen to be short for a part that is named anyway, as in "G' R1" or "Rep 3"."""
    parts = [word for word in words if _ROLES[word] in _PARTS]
    loose = [
        word
        for before, word in pairwise(["", *words])
        if word in _SHORT and before != "g" and not before.isdigit()
    ]
    return len(parts) > 1 and bool(loose)


def _part(roles: list[str]) -> str:
    """Return the one part that is named. A G* or a G33 that names none is the magnitude."""
    parts = [part for part in _PARTS if part in roles]
    if not parts and any(role == "complex" or role in FAMILIES for role in roles):
        return "size"
    return parts[0] if len(parts) == 1 else ""

"""Users' words in a figure: never mathtext, and in an installed font that has their characters."""

from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

_MISSING = "\N{REPLACEMENT CHARACTER}"
_REGULAR = 400  # the weight of ordinary type
_POINTS_PER_INCH = 72


def set_user_text(text: Text, words: str) -> None:
    """Give `text` these words. A character that no installed font has is shown as a question mark."""
    lines = [_legible(line) for line in words.split("\n")]
    text.set_text("\n".join(lines))
    text.set_parse_math(False)
    text.set_fontfamily(_families("".join(lines)))


def needs_other_font(words: str) -> bool:
    """Whether matplotlib's own font lacks one of the characters."""
    return any(_family_with(character) for character in words if character.isprintable())


@lru_cache(maxsize=1024)
def width_of(words: str, size: float) -> float:
    """The width in inches of one line."""
    words = _legible(words)
    font = FontProperties(family=_families(words), size=size)
    return text_to_path.get_text_width_height_descent(words, font, ismath=False)[0] / _POINTS_PER_INCH


def shortened(words: str, size: float, inches: float) -> str:
    """One line that fits. The middle gives way, since names often differ only at their ends."""
    words = " ".join(words.split())
    short, kept = words, min(len(words) // 2, 100)
    while kept > 1 and width_of(short, size) > inches:
        kept -= 1
        short = f"{words[:kept]}…{words[-kept:]}"
    return short


def wrapped(words: str, size: float, inches: float) -> list[str]:
    """The words as lines that fit."""
    lines: list[str] = []
    for word in words.split():
        if lines and width_of(f"{lines[-1]} {word}", size) <= inches:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, size, inches))
    return lines


def _legible(words: str) -> str:
    printable = filter(str.isprintable, " ".join(words.split()))
    return "".join(_MISSING if _family_with(character) is None else character for character in printable)


def _families(words: str) -> list[str]:
    others = dict.fromkeys(family for character in words if (family := _family_with(character)))
    return [*FontProperties().get_family(), *others]


@cache
def _family_with(character: str) -> str | None:
    """Empty if the usual font has the character, and None if no font has it."""
    if _has(findfont(FontProperties()), character):
        return ""
    return next((name for name, file in _installed().items() if _has(file, character)), None)


def _has(file: str, character: str) -> bool:
    try:
        return bool(get_font(file).get_char_index(ord(character)))
    except (OSError, RuntimeError):  # a font that was removed, or that cannot be scaled
        return False


@cache
def _installed() -> dict[str, str]:
    """The file of each family, sans serif first. matplotlib's list lacks newly installed fonts."""
    known = {font.fname for font in fontManager.ttflist}
    for file in set(font_manager.findSystemFonts()) - known:
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
    fonts = [
        font
        for font in fontManager.ttflist
        if font.style == "normal" and font.weight == _REGULAR and not font.name.startswith(("Last", "."))
    ]  # Last Resort has a box for every character, and the fonts that macOS hides start with a dot
    fonts.sort(key=lambda font: ("Sans" not in font.name, "Mono" in font.name, font.name))
    return {font.name: font.fname for font in fonts}

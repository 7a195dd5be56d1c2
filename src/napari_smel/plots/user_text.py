"""Users' text in a figure. It is never read as a formula, and is set in a font that has its characters."""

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
    """Set the words of `text`. A character that no installed font has is shown as a question mark."""
    lines = [_legible(line) for line in words.split("\n")]
    text.set_text("\n".join(lines))
    text.set_parse_math(False)
    text.set_fontfamily(_families("".join(lines)))


def needs_other_font(words: str) -> bool:
    """Return whether one of the characters needs another font than matplotlib's own."""
    return any(_family_with(character) for character in words if character.isprintable())


@lru_cache(maxsize=1024)
def width_of(words: str, size: float) -> float:
    """Return the width in inches of one line of text."""
    words = _legible(words)
    font = FontProperties(family=_families(words), size=size)
    return text_to_path.get_text_width_height_descent(words, font, ismath=False)[0] / _POINTS_PER_INCH


def shortened(words: str, size: float, inches: float) -> str:
    """Shorten the text to one line of this width. The middle is cut, as names often differ at the ends."""
    words = " ".join(words.split())
    short, kept = words, min(len(words) // 2, 100)
    while kept > 1 and width_of(short, size) > inches:
        kept -= 1
        short = f"{words[:kept]}…{words[-kept:]}"
    return short


def wrapped(words: str, size: float, inches: float) -> list[str]:
    """Break the text into lines of this width."""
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
    """Name a font family that has the character: "" if the usual font has it, and None if none does."""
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
    """Return the file of each font family, sans serif first, including newly installed fonts."""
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

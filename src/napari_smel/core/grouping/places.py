"""Grouping and naming things by where they were found: their folder, file, sheet and title."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(r"\d+(?:[.,p]\d+)?|[^\W\d_]+")  # a number such as 0.5 or 0p5, or a run of letters
_GAP = re.compile(r"[\s_-]+")
_MOST_TOKENS = 12  # of a name, that are tried
_MOST_LISTED = 3  # names that are spelled out


class Place(NamedTuple):
    """Where some runs were found, from the outermost level to the innermost."""

    folder: str
    file: str
    sheet: str
    title: str

    @property
    def words(self) -> tuple[str, ...]:
        """The words in all four names, without the numbers."""
        return tuple(token for token in _TOKEN.findall(" ".join(self)) if not token[0].isdigit())


def groupings(places: list[Place]) -> Iterator[list[object]]:
    """Yield ways to group the places by some part of their names, the simplest first.

    Each way is a list with a key for every place.
    """
    for level in range(len(Place._fields)):
        if len({place[level] for place in places}) == 1:
            continue
        yield [place[level] for place in places]
        tokens = [tuple(_TOKEN.findall(place[level])) for place in places]
        yield [tuple(token for token in own if not token[0].isdigit()) for own in tokens]
        for count in range(1, min(max(map(len, tokens)), _MOST_TOKENS) + 1):
            yield [own[:count] for own in tokens]
            yield [own[-count:] for own in tokens]
            yield [own[:-count] for own in tokens]
            yield [own[count - 1 : count] for own in tokens]
        yield [place[: level + 1] for place in places]


def name_of(own: list[Place], others: list[Place]) -> str:
    """Name the `own` places by what sets them apart from the `others`, at the outermost level that does.

    The name is empty if nothing sets them apart.
    """
    shared: list[str] = []
    for level, field in enumerate(Place._fields):
        mine = list(dict.fromkeys(place[level] for place in own))
        theirs = {place[level] for place in others}
        if theirs.isdisjoint(mine):
            is_whole = len(mine) == 1 and field != "file"
            return joined(*shared, mine[0] if is_whole else _telling_part(mine, theirs))
        if len(mine) == 1 and len(theirs) > 1:
            shared.append(mine[0])
    return joined(*shared)


def joined(*words: str) -> str:
    """Join the parts of a name with commas, leaving out those that are empty or repeated."""
    return ", ".join(dict.fromkeys(filter(None, words)))


def numbered(names: list[str]) -> list[str]:
    """Add (1), (2) and so on to the names that come more than once."""
    counts, seen, unique = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        unique.append(f"{name} ({seen[name]})" if counts[name] > 1 else name)
    return unique


def listed(names: list[str]) -> str:
    """List a few names in full, or the first and the last of many."""
    return ", ".join(names) if len(names) <= _MOST_LISTED else f"{names[0]} … {names[-1]}"


def _telling_part(mine: list[str], theirs: set[str]) -> str:
    """Return the words that all of `mine` share and none of `theirs` has in full.

    If there are no such words, return a beginning that only `mine` share, or else a list of `mine`.
    """
    words, other_words = [_GAP.split(name) for name in mine], [_GAP.split(name) for name in theirs]
    common = [word for word in words[0] if all(word in own for own in words)]
    telling = [word for word in common if not all(word in other for other in other_words)]
    if telling and not any(set(telling) <= set(other) for other in other_words):
        return _as_written(telling, mine[0])
    for token in _TOKEN.finditer(mine[0]):
        start = mine[0][: token.end()]
        if all(_begins(name, start) for name in mine) and not any(_begins(name, start) for name in theirs):
            return start
    return listed(mine)


def _as_written(words: list[str], name: str) -> str:
    """Join words with the separators that they have in `name`, if they follow each other there."""
    found = re.search(_GAP.pattern.join(map(re.escape, words)), name)
    return found[0] if found else " ".join(words)


def _begins(name: str, start: str) -> bool:
    tokens = _TOKEN.findall(start)
    return _TOKEN.findall(name)[: len(tokens)] == tokens

"""Sorting batches of runs into materials.

The moduli show which batches differ. The names of their files, sheets and blocks then show where to draw the
lines between them.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product
from math import log
from statistics import median
from typing import NamedTuple

from napari_smel.core.extraction.waveform import Run
from napari_smel.core.grouping.likeness import Likeness, are_mixed, compare, seam
from napari_smel.core.grouping.places import Place, groupings

_NEIGHBOURS = 3  # files or sheets at the next frequencies and amplitudes, with which each has to join up
_LARGEST_JUMP = log(3)  # of |G1*| between two of those, beyond what a material could do
# Files with different columns have to show that they belong together. At their closest runs, at most:
_FREQUENCY_GAP, _AMPLITUDE_GAP, _JUMP, _TURN = log(4), log(2.5), log(1.1), 0.6

Group = list[int]  # positions of pieces
Pairs = dict[tuple[int, int], Likeness]


class Piece(NamedTuple):
    """A batch of runs, the place where it was found, and the headings that identify its type of file."""

    runs: list[Run]
    place: Place
    layout: tuple[str, ...]


def materials(pieces: list[Piece]) -> list[Group]:
    """Return the positions of the pieces of each material, in the order in which they come."""
    if len(pieces) == 1:
        return [[0]]
    pairs = _jumps(pieces) | compare([piece.runs for piece in pieces])
    found: list[Group] = []
    for family in _grouped(range(len(pieces)), [piece.layout for piece in pieces]):
        earlier = list(found)
        for group in _separate(family, pieces, pairs):
            partners = [other for other in earlier if _belong_together(other, group, pieces, pairs)]
            if len(partners) == 1:
                partners[0].extend(group)
            else:
                found.append(group)
    return sorted(map(sorted, found))


def _jumps(pieces: list[Piece]) -> Pairs:
    """Find the neighbouring files or sheets between which |G1*| jumps too far for one material.

    Each file or sheet is represented by its first piece.
    """
    sources = _grouped(range(len(pieces)), [piece.place._replace(title="") for piece in pieces])
    runs = {source[0]: _runs(source, pieces) for source in sources}
    order = sorted(
        runs, key=lambda i: (median(r.omega for r in runs[i]), median(r.amplitude for r in runs[i]))
    )
    return {
        (min(one, other), max(one, other)): Likeness.DIFFERENT
        for position, one in enumerate(order, start=1)
        for other in order[position : position + _NEIGHBOURS]
        if seam(runs[one], runs[other]).jump > _LARGEST_JUMP
    }


def _separate(group: Group, pieces: list[Piece], pairs: Pairs) -> list[Group]:
    """Split a group by the part of its names that best explains its differences, or else by its order."""
    members = set(group)
    pairs = {pair: likeness for pair, likeness in pairs.items() if members.issuperset(pair)}
    if not are_mixed(pairs.values()):
        return [group]
    places = [pieces[i].place for i in group]
    options = [_grouped(group, keys) for keys in groupings(places)]
    best = min(options, key=lambda parts: (_unexplained(parts, pairs), len(parts)), default=[group])
    only_numbered = len(best) == len(group) and len({place.words for place in places}) == 1
    if only_numbered or _unexplained(best, pairs) == _unexplained([group], pairs):
        return _in_order(group, pairs)
    return _with_replicates([part for parts in best for part in _separate(parts, pieces, pairs)], pairs)


def _unexplained(parts: list[Group], pairs: Pairs) -> int:
    """Count the differences that remain within the parts, where they are too many to be chance."""
    part_of = {piece: index for index, part in enumerate(parts) for piece in part}
    within: dict[int, list[Likeness]] = {}
    for (one, other), likeness in pairs.items():
        if part_of[one] == part_of[other]:
            within.setdefault(part_of[one], []).append(likeness)
    return sum(len(found) - found.count(Likeness.ALIKE) for found in within.values() if are_mixed(found))


def _in_order(group: Group, pairs: Pairs) -> list[Group]:
    """Put each piece with a material that it does not contradict.

    That is the latest such material, or the earliest if the materials were measured in turn.
    """
    differing = {pair for pair, likeness in pairs.items() if likeness is not Likeness.ALIKE}
    distances = Counter(other - one for one, other in differing)
    take_turns = distances.most_common(1)[0][0] == 1
    parts: list[Group] = []
    for piece in group:
        candidates = parts if take_turns else reversed(parts)
        home = next((part for part in candidates if differing.isdisjoint(product(part, [piece]))), None)
        if home is None:
            parts.append([piece])
        else:
            home.append(piece)
    return parts


def _with_replicates(parts: list[Group], pairs: Pairs) -> list[Group]:
    """Merge the parts that agree wherever both were measured, since they are replicates."""
    merged: list[Group] = []
    for part in parts:
        for home in merged:
            if (found := _between(home, part, pairs)) and not are_mixed(found):
                home.extend(part)
                break
        else:
            merged.append(list(part))
    return merged


def _belong_together(one: Group, other: Group, pieces: list[Piece], pairs: Pairs) -> bool:
    """Whether two groups from different types of file agree, or one continues where the other stops."""
    if found := _between(one, other, pairs):
        return not are_mixed(found)
    gap = seam(_runs(one, pieces), _runs(other, pieces))
    is_near = gap.frequency <= _FREQUENCY_GAP and gap.amplitude <= _AMPLITUDE_GAP
    return is_near and gap.jump <= _JUMP and gap.turn <= _TURN


def _between(one: Group, other: Group, pairs: Pairs) -> list[Likeness]:
    """Return the comparisons between two groups, found by whichever of two searches is shorter."""
    if len(one) * len(other) > len(pairs):
        side = dict.fromkeys(one, "one") | dict.fromkeys(other, "other")
        return [
            likeness for (a, b), likeness in pairs.items() if {side.get(a), side.get(b)} == {"one", "other"}
        ]
    ordered = ((min(pair), max(pair)) for pair in product(one, other))
    return [pairs[pair] for pair in ordered if pair in pairs]


def _runs(group: Group, pieces: list[Piece]) -> list[Run]:
    return [run for i in group for run in pieces[i].runs]


def _grouped(positions: Iterable[int], keys: Sequence[object]) -> list[Group]:
    groups: dict[object, Group] = {}
    for position, key in zip(positions, keys, strict=True):
        groups.setdefault(key, []).append(position)
    return list(groups.values())

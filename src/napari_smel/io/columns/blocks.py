"""Finding which columns of a table belong together: the parts of the moduli, their frequencies and label."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby

from napari_smel.core.errors import ColumnsError
from napari_smel.io.cells.sheet import spread
from napari_smel.io.columns.frequencies import frequency_for, same_frequencies
from napari_smel.io.columns.hints import assign_hint
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.columns.swept import any_swept
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_POLAR = ("size", "phase")


@dataclass(eq=False)
class Layout:
    """The columns of one sweep. `parts` maps a family and a part, such as ("g33", "loss"), to a column."""

    columns: Columns
    frequency: int | None
    label: str
    parts: dict[tuple[str, str], int] = field(default_factory=dict)

    @property
    def first(self) -> int:
        """The leftmost column of its moduli."""
        return min(self.parts.values())

    @property
    def last(self) -> int:
        """The rightmost column of its moduli."""
        return max(self.parts.values())

    @property
    def is_whole(self) -> bool:
        """Whether some modulus has more than one part."""
        return any(len(self.parts_of(family)) > 1 for family, _ in self.parts)

    def parts_of(self, family: str) -> dict[str, int]:
        """The column of each part of one modulus, without those of its errors."""
        return {part: i for (own, part), i in self.parts.items() if own == family and "error" not in part}

    def has(self, family: str) -> bool:
        """Whether there is any part of this modulus."""
        return bool(self.parts_of(family))


def find_layouts(columns: Columns, families: tuple[str, ...] = FAMILIES) -> list[Layout]:
    """Return a layout for each set of moduli in a table, from left to right."""
    owners: dict[tuple[int | None, str, range | None], list[int]] = {}
    for panel, members in groupby(columns.find(*families), columns.panel):
        moduli = list(members)
        apart = panel if _has_other_abscissa(columns, panel, moduli[0]) else None
        for column in moduli:
            owner = (frequency_for(columns, column), columns.headings[column].label, apart)
            owners.setdefault(owner, []).append(column)
    layouts = [
        Layout(columns, frequency, label, parts)
        for (frequency, label, _), own in owners.items()
        for parts in _sets(columns, own)
    ]
    layouts = _with_halves_joined(sorted(layouts, key=lambda layout: layout.first))
    _label_from_above(layouts)
    return layouts


def _has_other_abscissa(columns: Columns, panel: range, first_modulus: int) -> bool:
    """Whether a block between gaps has no frequencies, and starts with something else that was swept."""
    if any(i in panel for i in columns.find(*FREQUENCIES)):
        return False
    return any_swept(columns, panel.start, first_modulus)


def _sets(columns: Columns, own: list[int]) -> list[dict[tuple[str, str], int]]:
    """Split columns with the same frequencies and label into sets, in each of which a part comes once."""
    keys = [(columns.headings[i].quantity, columns.headings[i].part) for i in own]
    stretches = [len(list(same)) for _, same in groupby(keys)]
    if len(stretches) == len(set(keys)) > 1 and len(set(stretches)) == 1:  # every G′, then every G″
        count = stretches[0]
        return [dict(zip(keys[i::count], own[i::count], strict=True)) for i in range(count)]
    sets: list[dict[tuple[str, str], int]] = [{}]
    for key, column in zip(keys, own, strict=True):
        if key in sets[-1] or (sets[-1] and key == keys[0]):  # the same part again starts the next set
            sets.append({})
        sets[-1][key] = column
    sets[1:] = [parts for parts in sets[1:] if not _is_spare(parts)]
    if len(sets) > 1 and len(sets[0]) < 2:
        repeated = columns.headings[min(sets[1].values())].text
        raise ColumnsError(
            f"in {columns.table.place}, “{repeated}” names the same part as an earlier column. "
            f"{assign_hint(columns)}"
        )
    return sets


def _with_halves_joined(layouts: list[Layout]) -> list[Layout]:
    """Join neighbouring sets that hold different parts and have copies of the same frequencies."""
    joined = layouts[:1]
    for layout in layouts[1:]:
        if _completes(joined[-1], layout):
            joined[-1].parts |= layout.parts
        else:
            joined.append(layout)
    return joined


def _completes(first: Layout, second: Layout) -> bool:
    if first.frequency is None or second.frequency is None or first.frequency == second.frequency:
        return False
    fits = first.label == second.label and first.parts.keys().isdisjoint(second.parts)
    return fits and same_frequencies(first.columns, first.frequency, second.frequency)


def _is_spare(parts: dict[tuple[str, str], int]) -> bool:
    """Whether this is only a phase or a magnitude that an instrument has listed twice."""
    return len(parts) == 1 and all(part in _POLAR for _, part in parts)


def _label_from_above(layouts: list[Layout]) -> None:
    """Add to each set's label the words above or below its names.

    A line whose words stand only over the first set is the table's title, and is not used.
    """
    settled = [layout.columns.headings[layout.first].above for layout in layouts]
    if len(layouts) < 2 or layouts[0].columns.passed:
        for layout, label in zip(layouts, settled, strict=True):
            layout.label = label or layout.label
        return
    users = Counter(layout.frequency for layout in layouts)
    above: list[list[str]] = [[] for _ in layouts]
    lines = [_words_over(layouts, line, users) for line in layouts[0].columns.table.header.labels]
    if any(map(all, lines)) or all(layout.label for layout in layouts):
        lines = [_over_whole_groups(words) for words in lines]
    for words in lines:
        if any(words[1:]) and len(set(words)) > 1:
            for labels, word in zip(above, words, strict=True):
                labels.append(word)
    for layout, labels in zip(layouts, above, strict=True):
        each_once = {word.casefold(): word for word in [*labels, layout.label] if word}
        layout.label = ", ".join(each_once.values())


def _words_over(layouts: list[Layout], line: tuple[str, ...], users: Counter[int | None]) -> list[str]:
    """Return for each set the word over its moduli, or else the nearest in its block, as in a merged cell."""
    words: list[str] = []
    for before, layout in zip([None, *layouts], layouts, strict=False):
        panel = layout.columns.panel(layout.first)
        between = range(before.last + 1 if before else 0, layout.first)
        places = sorted(layout.parts.values())
        places += [i for i in reversed(between) if i in panel and not _is_shared(layout, i, users)]
        if layout.frequency is not None and (users[layout.frequency] == 1 or layout.frequency in between):
            places.append(layout.frequency)
        word = next((line[i] for i in places if i < len(line) and line[i]), "")
        if not word and before and before.frequency == layout.frequency and before.first in panel:
            word = words[-1]
        words.append(word)
    return words


def _over_whole_groups(words: list[str]) -> list[str]:
    """Repeat the words of a line that labels equally large groups of sets, each above the first of them."""
    places = [i for i, word in enumerate(words) if word]
    size, rest = divmod(len(words), len(places) or 1)
    return spread(words) if not rest and places == list(range(0, len(words), size)) else words


def _is_shared(layout: Layout, column: int, users: Counter[int | None]) -> bool:
    return column == layout.frequency and users[column] > 1

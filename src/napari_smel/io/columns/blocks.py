"""Which columns of a table belong together: the parts of the moduli, and their frequencies."""

from dataclasses import dataclass, field

import numpy as np

from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.quantities import ASSIGN, Columns
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_ROUNDING = 0.01  # how far the same frequencies may differ when they are written in two units


@dataclass(eq=False)
class Layout:
    """The columns of one sweep. `parts` maps a family and a part, such as ("g33", "loss"), to a column."""

    columns: Columns
    frequency: int | None
    label: str
    parts: dict[tuple[str, str], int] = field(default_factory=dict)

    def parts_of(self, family: str) -> dict[str, int]:
        """The column of each part of one modulus, without those of its errors."""
        return {part: i for (own, part), i in self.parts.items() if own == family and "error" not in part}

    def has(self, family: str) -> bool:
        """Whether there is any part of this modulus."""
        return bool(self.parts_of(family))


def find_layouts(columns: Columns, families: tuple[str, ...] = FAMILIES) -> list[Layout]:
    """One for each set of moduli side by side."""
    layouts: list[Layout] = []
    latest: dict[tuple[int | None, str], Layout] = {}
    repeated = []
    for column in columns.find(*families):
        found = columns.headings[column]
        part, owner = (found.quantity, found.part), (frequency_for(columns, column), found.label)
        if owner in latest and part in latest[owner].parts:  # the same part again starts the next set
            repeated.append(found.text)
            del latest[owner]
        if owner not in latest:
            latest[owner] = Layout(columns, *owner)
            layouts.append(latest[owner])
        latest[owner].parts[part] = column
    if repeated and any(len(layout.parts) < 2 for layout in layouts):
        place = columns.table.place
        raise ColumnsError(f"in {place}, “{repeated[0]}” names the same part as an earlier column. {ASSIGN}")
    return layouts


def frequency_for(columns: Columns, column: int) -> int | None:
    """The frequencies that go with a column: the nearest, on the side where this table keeps them."""
    options = _frequencies_labelled(columns, columns.headings[column].label)
    if len(options) > 1 and columns.find(*FAMILIES):
        options = _in_own_block(columns, column, options)
    with_unit = [i for i in options if columns.headings[i].factor]
    return min(
        with_unit or options, key=lambda i: FREQUENCIES.index(columns.headings[i].quantity), default=None
    )


def _frequencies_labelled(columns: Columns, label: str) -> list[int]:
    """The frequency columns with this label, or else those that may serve any label."""
    headings, every = columns.headings, columns.find(*FREQUENCIES)
    usable = [i for i in every if not headings[i].has_unknown_unit] or every
    return (
        [i for i in usable if headings[i].label == label]
        or [i for i in usable if not headings[i].label]
        or [i for i in usable if headings[i].quantity != "f"]
    )


def _in_own_block(columns: Columns, column: int, options: list[int]) -> list[int]:
    """The nearest frequency column, and those that say the same: its neighbours, or the first block's."""
    moduli = columns.find(*FAMILIES)
    if moduli[0] < options[0] and moduli[-1] < options[-1]:  # the frequencies follow their moduli
        own_side = [i for i in options if i > column]
    else:
        own_side = [i for i in options if i <= column]
    nearest = min(own_side or options, key=lambda i: abs(i - column))
    before = max((i for i in moduli if i < nearest), default=-1)
    after = min((i for i in moduli if i > nearest), default=len(columns.headings))
    return [i for i in options if before < i < after or (i in options[:2] and _agree(columns, i, nearest))]


def _agree(columns: Columns, a: int, b: int) -> bool:
    factor_a, factor_b = columns.headings[a].factor or 1, columns.headings[b].factor or 1
    first, second = columns.table.numbers(a) * factor_a, columns.table.numbers(b) * factor_b
    tolerance = 0 if factor_a == factor_b else _ROUNDING
    return bool(np.allclose(first, second, rtol=tolerance, atol=0, equal_nan=True))

"""Finding the sets of moduli that were measured against something other than the nearest frequencies."""

import re
from bisect import bisect_left
from collections.abc import Collection
from itertools import takewhile

import numpy as np

from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.frequencies import same_frequencies
from napari_smel.io.columns.quantities import MARK_TO_READ, Columns
from napari_smel.io.columns.swept import SWEEPS, is_swept
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_SUMMARY_ROWS = 2  # that may stand below a sweep without a frequency, such as a mean
_OTHER_TEST = re.compile(r"(?i)\b(amplitude|strain|stress|time|temp\w*)[ _-]?(sweep|ramp)")


def without_own_frequency(layouts: list[Layout], calculated: Collection[Layout]) -> dict[Layout, str]:
    """Return the sets that may not use the frequencies nearest to them, each with the reason.

    A swept column between two sets is either a result of the first or the abscissa of the second. It counts
    as a result if the second set is followed by the same column. A `calculated` set, such as a fit, often
    lacks those results, so its abscissas are not used in that comparison.
    """
    sharing: dict[int, list[Layout]] = {}
    for layout in layouts:
        if layout.frequency is not None:
            sharing.setdefault(layout.frequency, []).append(layout)
    reasons = {}
    for frequency, users in sharing.items():
        owner = _owner(frequency, users)
        taken: list[int] = []
        for layout in reversed(users):
            abscissas = _abscissas(layout, frequency, taken)
            if layout is not owner and (reason := _why_not_shared(layout, frequency, owner, abscissas)):
                reasons[layout] = reason
            taken = [] if layout in calculated else abscissas
    return reasons


def _owner(frequency: int, users: list[Layout]) -> Layout | None:
    """Return the set that owns the frequencies: that to their right, unless it has another abscissa."""
    columns = users[0].columns
    panel = columns.panel(frequency)
    inside = [layout for layout in users if layout.first in panel]
    if not inside:
        return users[0] if len(panel) == len(users) == 1 else None
    left = [layout for layout in inside if layout.first < frequency][-1:]
    right = [layout for layout in inside if layout.first > frequency][:1]
    if left and right and _abscissas(right[0], frequency):
        return _as_long_as(frequency, left + right) if _abscissas(left[0], frequency) else left[0]
    return (right or left)[0]


def _as_long_as(frequency: int, rivals: list[Layout]) -> Layout | None:
    """Return the set that ends on the same row as the frequencies, if exactly one does."""
    columns = rivals[0].columns
    alike = [layout for layout in rivals if columns.length(layout.first) == columns.length(frequency)]
    return alike[0] if len(alike) == 1 else None


def _why_not_shared(layout: Layout, frequency: int, owner: Layout | None, abscissas: list[int]) -> str:
    columns = layout.columns
    for column in abscissas:
        found = columns.headings[column]
        if found.quantity:
            return f"are {SWEEPS[found.quantity]}, not a frequency sweep"
        name = f"“{found.text}”" if found.text else "a column without a name"
        return f"stand beside {name}, which is not known as a frequency. {MARK_TO_READ}"
    if _OTHER_TEST.search(layout.label):
        return "are no frequency sweep"
    has_moduli = ~np.isnan(columns.table.numbers(layout.first))
    is_longer = np.count_nonzero(has_moduli & np.isnan(columns.table.numbers(frequency))) > _SUMMARY_ROWS
    is_apart = owner is not None and layout.first not in columns.panel(frequency)
    if is_longer or (is_apart and not _are_all_alike(columns, frequency)):
        return f"have no frequencies of their own. {MARK_TO_READ}"
    return ""


def _are_all_alike(columns: Columns, frequency: int) -> bool:
    others = [i for i in columns.find(*FREQUENCIES) if i not in columns.panel(frequency)]
    return all(same_frequencies(columns, i, frequency) for i in others)


def _abscissas(layout: Layout, frequency: int, taken: Collection[int] = ()) -> list[int]:
    """Return the swept columns beside a set, except those that are results which follow every set.

    `taken` are the abscissas of the next set, which therefore are no results of this one.
    """
    columns = layout.columns
    before, after = _margins(layout)
    if frequency in before:
        before = range(frequency + 1, before.stop)
    if frequency in after:
        after = range(after.start, frequency)
    leading = [i for i in before if is_swept(columns, i)]
    trailing = [i for i in after if is_swept(columns, i)]
    panel = columns.panel(layout.first)
    if layout.first - len(before) > panel.start and frequency < before.start - 1:  # it follows another set
        if not leading and after.stop == panel.stop:
            return [i for i in trailing if columns.headings[i].quantity]
        behind = takewhile(lambda i: columns.headings[i].quantity not in FREQUENCIES, after)
        twins = {i: twin for i, twin in zip(before, behind, strict=False) if twin not in taken}
        return [i for i in leading if i not in twins or not _is_alike(columns, i, twins[i])]
    if frequency in panel and frequency < layout.first:
        return leading
    return leading + [i for i in trailing if not _follows_first_set(columns, i, i - after.start, frequency)]


def _follows_first_set(columns: Columns, column: int, offset: int, frequency: int) -> bool:
    """Whether the block with the frequencies ends in the same column, which is then no abscissa."""
    panel = columns.panel(frequency)
    moduli = [i for i in columns.find(*FAMILIES) if i in panel]
    return bool(moduli) and column not in panel and _is_alike(columns, column, moduli[-1] + 1 + offset)


def _margins(layout: Layout) -> tuple[range, range]:
    """Return the columns to the left and to the right of a set, up to a gap or another modulus."""
    moduli, panel = layout.columns.find(*FAMILIES), layout.columns.panel(layout.first)
    left, right = bisect_left(moduli, layout.first), bisect_left(moduli, layout.last) + 1
    start = max(moduli[left - 1] + 1 if left else 0, panel.start)
    stop = min(moduli[right] if right < len(moduli) else panel.stop, panel.stop)
    return range(start, layout.first), range(layout.last + 1, stop)


def _is_alike(columns: Columns, column: int, other: int) -> bool:
    headings = columns.headings
    if other >= len(headings) or headings[other].quantity != headings[column].quantity:
        return False
    return bool(headings[column].quantity) or headings[other].text == headings[column].text

"""Giving each column its meaning, from the user's names, the file's own, or RepTate's convention."""

import re
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace

from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.io.columns.picking import Picked, in_their_columns, pairs_in
from napari_smel.io.columns.quantities import ASSIGN, Columns, Noted
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.conditions import Condition, condition_of, with_unit_from
from napari_smel.io.vocabulary.heading import Heading, heading, unit_in
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES
from napari_smel.io.vocabulary.units import UNIT_LIKE, UNITS

REPTATE_SUFFIXES = (".tts", ".osc")
_REPTATE_NAMES = "omega (rad/s),G' (Pa),G'' (Pa)"
_REPTATE_NOTE = "As in RepTate, the first three columns are read as ω (rad/s), G′ and G″ (Pa)."
_SKIPS = ("", "-", "_", "skip", "ignore")
_NUMBERED = re.compile(r"(\D+)(\d+)(\D*)")
_HARMONIC_OF = {"g33": "g3", "g31": "g1"}


def parse_columns(columns: str | Iterable[str | None]) -> tuple[Heading, ...]:
    """Parse the user's names for the columns.

    They count from the left, where an empty name or "-" skips a column. Or else each of them picks its
    column by the heading, as in "omega=Freq".
    """
    names = columns if isinstance(columns, str | Mapping) else _names(columns)
    if pairs := pairs_in(names):
        headings: tuple[Heading, ...] = tuple(
            Picked(**vars(heading(name)), pick=text) for name, text in pairs
        )
    else:
        headings = tuple(heading("" if name is None else str(name).strip()) for name in _names(names))
    for found in headings:
        if not found.quantity and not condition_of(found.text) and found.text.lower() not in _SKIPS:
            raise ColumnsError(
                f"the column name “{found.text}” is not known. Use names such as omega, f (Hz), G33', G33'', "
                "G31', G', G'', sample, temperature, time, strain, stress or raw phase, and - for a column "
                "to skip."
            )
    return headings


def name_columns(table: Table, given: tuple[Heading, ...] | None = None) -> Columns:
    """Return the columns under the names `given`, or else under the table's own names."""
    if given is not None:
        given = in_their_columns(given, table)
        headings = _with_labels(_renamed(table, given), table.header.labels)
        own = table.header.headings
        if given == own[: len(given)]:  # the file's own names are right, so its other names hold too
            headings += tuple(Heading(found.text) for found in own[len(headings) :])
            return Columns(table, headings, given=True, conditions=_conditions(own))
        return Columns(table, headings, given=True, conditions=_conditions(given, _aligned_names(table)))
    headings = _with_labels(_with_replicates(table.header.headings), table.header.labels)
    columns = Columns(table, headings, conditions=_conditions(headings))
    if columns.find(*FAMILIES) and not columns.find(*FREQUENCIES):
        return _with_frequency_by_unit(columns)
    return columns


def reptate_names(table: Table) -> Noted[tuple[Heading, ...] | None]:
    """Return the names of the first three columns, which in RepTate's files are ω, G′ and G″.

    The value is None if the file names its columns in another order.
    """
    usual = parse_columns(_REPTATE_NAMES)
    own = table.header.headings
    first = own[: len(usual)]
    if len(first) == len(usual) and first[0].quantity in FREQUENCIES and all(h.part for h in first[1:]):
        return Noted(first)
    if any(found.part for found in own) and any(found.quantity in FREQUENCIES for found in own):
        return Noted(None)
    if any(found.text.endswith((")", "]")) for found in first):  # they take the units that are stated
        names = tuple(replace(found, unit="", factor=None) for found in usual)
        return Noted(names, ["As in RepTate, the first three columns are read as ω, G′ and G″."])
    return Noted(usual, [_REPTATE_NOTE])


def with_chebyshev_settled(columns: Columns) -> Columns:
    """Read a bare e3 beside a strain amplitude as the harmonic at that amplitude. Only [e3] is intrinsic."""
    if not columns.find("amplitude", "strain"):
        return columns
    headings = tuple(
        replace(h, quantity=_HARMONIC_OF[h.quantity], guessed=False) if h.is_bare_chebyshev else h
        for h in columns.headings
    )
    return replace(columns, headings=headings)


def _names(columns: str | Iterable[str | None]) -> list[str | None]:
    if isinstance(columns, str):
        return [*columns.split(",")]
    if not isinstance(columns, bytes | Mapping | Set):  # these can be listed, but not as names from the left
        with suppress(TypeError):
            return list(columns)
    raise SmelError(
        f"columns is {reprlib.repr(columns)}. Name the columns from the left, in a list or parted by "
        """commas, as in "omega,G33',G33''"."""
    )


def _conditions(headings: tuple[Heading, ...], written: tuple[Heading, ...] = ()) -> dict[int, Condition]:
    """Find the columns of conditions. A name without a unit takes that of the heading `written` there."""
    conditions = {}
    for column, found in enumerate(headings):
        if not found.part and (condition := condition_of(found.text)):
            has_own = column < len(written)
            conditions[column] = with_unit_from(condition, written[column].text) if has_own else condition
    return conditions


def _aligned_names(table: Table) -> tuple[Heading, ...]:
    """Return the table's own names, or none if it is not clear which stands above which column."""
    own = table.header.headings
    return () if table.sheet.spaced and len(own) != table.width else own


def _renamed(table: Table, given: tuple[Heading, ...]) -> tuple[Heading, ...]:
    own = table.header.headings
    width = max(int(table.widths.max()), len(own))
    if len(given) > width:
        raise ColumnsError(f"{table.place} has {width} columns, but {len(given)} are named. {ASSIGN}")
    own = _aligned_names(table)
    named = [_with_unit(h, own[i].text if i < len(own) else "") for i, h in enumerate(given)]
    # Naming the moduli anew must not lose the exclusions of a saved sweep.
    rest = [h if h.quantity == "excluded" else Heading(h.text) for h in own[len(given) :]]
    return (*named, *rest)


def _with_unit(given: Heading, written: str) -> Heading:
    """Give a name without a unit the unit that the file states for its column."""
    if given.quantity and not given.unit and (unit := unit_in(written, given.dimension)):
        return replace(given, unit=unit, factor=UNITS[given.dimension][unit].factor)
    return given


def _with_replicates(headings: tuple[Heading, ...]) -> tuple[Heading, ...]:
    """Read the numbers in "G' 1", "G' 2" and "G' 3" as labels of replicates, and not as harmonics."""
    numbered = [(found, _NUMBERED.fullmatch(found.text)) for found in headings]
    stems = {(parts[1], parts[3]) for _, parts in numbered if parts and parts[2] == "2"}
    replicates = []
    for found, parts in numbered:
        if parts and (parts[1], parts[3]) in stems and found.label != parts[2]:
            plain = heading(parts[1].rstrip("_. ") + parts[3])
            if plain.part and not plain.label:
                found = replace(plain, text=found.text, label=parts[2])
        replicates.append(found)
    return tuple(replicates)


def _with_labels(headings: tuple[Heading, ...], lines: tuple[tuple[str, ...], ...]) -> tuple[Heading, ...]:
    """Label repeated moduli, by text in brackets that is no unit, or by a word above each column."""
    counts = Counter((h.quantity, h.part, h.label) for h in headings if h.part)
    if max(counts.values(), default=0) < 2:
        return headings
    brackets_differ = len({h.unit for h in headings if h.part and not h.factor}) > 1
    words = next(filter(None, (_word_for_each(headings, line) for line in lines)), {})
    labelled = []
    for i, found in enumerate(headings):
        if not found.label and found.has_unknown_unit and (brackets_differ or _is_word(found.unit)):
            found = replace(found, label=found.unit, unit="")
        elif not found.label and i in words:
            found = replace(found, label=words[i])
        labelled.append(found)
    return tuple(labelled)


def _is_word(text: str) -> bool:
    """Whether what stands in brackets is a word such as "fit", rather than a unit that is not known."""
    return bool(re.fullmatch(r"[A-Za-z ]{3,}", text)) and not re.fullmatch(UNIT_LIKE, text)


def _word_for_each(headings: tuple[Heading, ...], line: tuple[str, ...]) -> dict[int, str]:
    """Return the word above each modulus, if each has one and every word comes at least twice."""
    moduli = [i for i, found in enumerate(headings) if found.part and "error" not in found.part]
    words = {i: line[i] if i < len(line) else "" for i in moduli}
    counts = Counter(words.values())
    return words if "" not in counts and len(counts) > 1 and min(counts.values()) > 1 else {}


def _with_frequency_by_unit(columns: Columns) -> Columns:
    """Recognise the frequency by its unit. An encoding without Greek letters turns ω into "? (rad/s)"."""
    headings = list(columns.headings)
    wordless = [i for i, h in enumerate(headings) if not re.match(r"[A-Za-z]{2}", h.text)]
    candidates = [i for i in wordless if unit_in(headings[i].text, "frequency") in ("rad/s", "Hz")]
    if len(candidates) != 1:
        return columns
    (column,) = candidates
    text = headings[column].text
    headings[column] = replace(heading(f"frequency ({unit_in(text, 'frequency')})"), text=text)
    return replace(columns, headings=tuple(headings), notes=(f"“{text}” is read as the frequency.",))

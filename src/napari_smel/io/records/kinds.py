"""The kinds of record that a table may hold, and how each is recognised and read.

To add a kind, write its reader, add the names of its columns to the vocabulary, and add a row to `KINDS`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.io.columns.across import why_across
from napari_smel.io.columns.hints import assign_hint, is_spaced_as_frequencies
from napari_smel.io.columns.indexed import with_indices_as_parts
from napari_smel.io.columns.meanings import name_columns, parse_columns, with_chebyshev_settled
from napari_smel.io.columns.measured import only_measured
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records.harmonics import holds_harmonics, is_also_a_sweep, read_harmonics
from napari_smel.io.records.outcome import Outcome
from napari_smel.io.records.sweeps import read_sweeps
from napari_smel.io.records.waveforms import holds_waveforms, is_bare_waveform, read_waveforms
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading
from napari_smel.io.vocabulary.names import FAMILIES

_BARE_SWEEP = parse_columns("omega (rad/s),G33' (Pa),G33'' (Pa)")
_BARE_WAVEFORM = parse_columns("time (s),strain (1),stress (Pa)")
_BARE = "Three columns without names are read as"
_DOUBT = (
    f"Doubtful columns: {_BARE} ω (rad/s), G33′ and G33″ (Pa). "
    "All values are positive, as G′ and G″ would be: if so, name them omega,G',G''."
)
_MOST_QUOTED, _LONGEST_QUOTE = 8, 30  # headings in a message, and characters of each


@dataclass(frozen=True)
class Kind:
    """One kind of record.

    `recognise` returns the columns as the readers need them, or None if the table is of another kind.
    The `readers` are called in turn. For a kind that `holds_runs`, an error stops the extraction, because a
    result from the other tables would hide the loss.
    """

    recognise: Callable[[Columns], Columns | None]
    readers: tuple[Callable[[Columns], Outcome], ...]
    holds_runs: bool


def _as_harmonics(columns: Columns) -> Columns | None:
    """Recognise harmonics. A waveform comes before a summary such as I₃/I₁, but not before columns of G3."""
    return (
        columns if holds_harmonics(columns) and (columns.find("g3") or not holds_waveforms(columns)) else None
    )


def _as_sweep_with_harmonics(columns: Columns) -> Columns | None:
    return columns if _as_harmonics(columns) and is_also_a_sweep(columns) else None


def _as_waveforms(columns: Columns) -> Columns | None:
    return columns if holds_waveforms(columns) else None


def _as_sweeps(columns: Columns) -> Columns | None:
    return only_measured(columns) if columns.find(*FAMILIES) else None


def _read_sweep_with_harmonics(columns: Columns) -> Outcome:
    """Read both. The sweep is complete by itself, so harmonics that cannot be used only cost a note."""
    found = read_sweeps(columns)
    passed = found.passed
    found.passed = list(passed) if found.errors else []  # otherwise the harmonics account for those rows
    try:
        found.add(read_harmonics(columns))
    except SmelError as error:
        found.passed += [str(error).rstrip("."), *passed]
    return found


def _read_sweeps_beside_waveforms(columns: Columns) -> Outcome:
    """Read the moduli that an instrument lists with its waveforms. It is no loss if they make no sweep."""
    if not columns.find(*FAMILIES):
        return Outcome()
    found = read_sweeps(replace(columns, notes=()), beside_waveforms=True)
    return Outcome(found.sweeps, sample=found.sample)


# A table is of the first kind that recognises it.
KINDS = (
    Kind(_as_sweep_with_harmonics, (_read_sweep_with_harmonics,), holds_runs=True),
    Kind(_as_harmonics, (read_harmonics,), holds_runs=True),
    Kind(_as_waveforms, (read_waveforms, _read_sweeps_beside_waveforms), holds_runs=True),
    Kind(_as_sweeps, (read_sweeps,), holds_runs=False),
)


def recognise(table: Table, given: tuple[Heading, ...] | None) -> tuple[Kind, Columns]:
    """Return the kind of a table and its columns, or raise a ColumnsError that says why it has no kind.

    The columns take the names `given` by the user, or else their own. Three without names take the usual.
    """
    if given is None and not table.header.line and table.width == 3:
        columns = _usual_three(table)
    else:
        columns = with_chebyshev_settled(name_columns(table, given))
        if given is None:
            columns = with_indices_as_parts(columns)
    for kind in KINDS:
        if recognised := kind.recognise(columns):
            return kind, recognised
    raise ColumnsError(_why_unknown(columns))


def _usual_three(table: Table) -> Columns:
    first, second, third = (table.numbers(i) for i in range(3))
    if is_bare_waveform(first, second, third):
        names, note = _BARE_WAVEFORM, f"{_BARE} time (s), strain (a fraction) and stress (Pa)."
    elif is_spaced_as_frequencies(third, first):
        raise ColumnsError(
            f"the 3 columns from {table.place} have no names, and the last is spaced as frequencies are. "
            f"{assign_hint(name_columns(table))}"
        )
    elif (second <= 0).any() or (third <= 0).any():
        names, note = _BARE_SWEEP, f"{_BARE} ω (rad/s), G33′ and G33″ (Pa)."
    else:
        names, note = _BARE_SWEEP, _DOUBT
    return replace(name_columns(table, names), notes=(note,), doubt=note if note is _DOUBT else "")


def _why_unknown(columns: Columns) -> str:
    table = columns.table
    if columns.find("strain") and columns.find("stress"):
        return f"the strain in the table from {table.place} does not oscillate. Export an oscillatory test."
    if columns.given:
        return f"the names given for {table.place} include no modulus. {assign_hint(columns)}"
    if reason := why_across(table):
        return reason
    if not table.header.line:
        return (
            f"the {table.width} columns from {table.place} have no names above them. {assign_hint(columns)}"
        )
    shown = ", ".join(f"“{h.text[:_LONGEST_QUOTE]}”" for h in columns.headings[:_MOST_QUOTED] if h.text)
    return f"none of the columns in {table.place} ({shown}) is known as a modulus. {assign_hint(columns)}"

"""What kind of data a table holds, and why it holds none that can be used."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.hints import assign_hint
from napari_smel.io.columns.meanings import name_columns, parse_columns, with_chebyshev_settled
from napari_smel.io.columns.measured import only_measured
from napari_smel.io.columns.quantities import ASSIGN, Columns
from napari_smel.io.records.harmonics import holds_harmonics, is_also_a_sweep
from napari_smel.io.records.waveforms import holds_waveforms, is_bare_waveform
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading, heading
from napari_smel.io.vocabulary.names import FAMILIES

_BARE_SWEEP = parse_columns("omega (rad/s),G33' (Pa),G33'' (Pa)")
_BARE_WAVEFORM = parse_columns("time (s),strain (1),stress (Pa)")
_BARE = "Three columns without names are read as"
_DOUBT = (
    f"Doubtful columns: {_BARE} ω (rad/s), G33′ and G33″ (Pa). "
    "All values are positive, as G′ and G″ would be: if so, name them omega,G',G''."
)
_FEWEST_ON_GRID = 8  # values; fewer may be evenly spaced by chance
_EVEN, _UNEVEN = 0.1, 1.0  # the range of the steps in a column, over their mean
_ROWS_SEARCHED = 9  # for names in the first column
_MOST_QUOTED, _LONGEST_QUOTE = 8, 30  # headings in a message, and characters of each


class Recognised(NamedTuple):
    """The columns of a table and what they hold. Moduli may stand beside waveforms or harmonics."""

    columns: Columns
    harmonics: bool = False
    waveforms: bool = False
    moduli: bool = False


def recognise(table: Table, given: tuple[Heading, ...] | None) -> Recognised:
    """By the user's names, by the file's, or as the usual three columns. Raises ColumnsError otherwise."""
    if given is None and not table.header.line and table.width == 3:
        columns = _usual_three(table)
    else:
        columns = with_chebyshev_settled(name_columns(table, given))
    if holds_harmonics(columns) and (columns.find("g3") or not holds_waveforms(columns)):
        return Recognised(columns, harmonics=True, moduli=is_also_a_sweep(columns))
    found = Recognised(columns, waveforms=holds_waveforms(columns), moduli=bool(columns.find(*FAMILIES)))
    if not found.waveforms and not found.moduli:
        raise ColumnsError(_why_unknown(columns))
    if not found.waveforms:
        return found._replace(columns=only_measured(columns))
    return found


def _usual_three(table: Table) -> Columns:
    first, second, third = (table.numbers(i) for i in range(3))
    if is_bare_waveform(first, second, third):
        names, note = _BARE_WAVEFORM, f"{_BARE} time (s), strain (a fraction) and stress (Pa)."
    elif _unevenness(third) < _EVEN and _UNEVEN < _unevenness(first) < np.inf:
        raise ColumnsError(
            f"the 3 columns from {table.place} have no names, and the last is spaced as frequencies are. "
            f"""{ASSIGN} If that is what they hold, these columns are "G',G'',omega"."""
        )
    elif (second <= 0).any() or (third <= 0).any():
        names, note = _BARE_SWEEP, f"{_BARE} ω (rad/s), G33′ and G33″ (Pa)."
    else:
        names, note = _BARE_SWEEP, _DOUBT
    return replace(name_columns(table, names), notes=(note,), doubt=note if note is _DOUBT else "")


def _unevenness(values: Floats) -> float:
    """How far values are from an even grid, linear or logarithmic. Infinite if they are no frequencies."""
    if values.size < _FEWEST_ON_GRID or not (values > 0).all() or values[0] == values[-1]:
        return np.inf
    steps = np.diff([values, np.log(values)])
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.min(np.ptp(steps, axis=1) / np.abs(steps.mean(axis=1))))


def _why_unknown(columns: Columns) -> str:
    table = columns.table
    if columns.find("strain") and columns.find("stress"):
        return f"the strain in the table from {table.place} does not oscillate. Export an oscillatory test."
    if columns.given:
        return f"the names given for {table.place} include no modulus. {assign_hint(columns)}"
    named_rows = [cells for cells in table.preview(_ROWS_SEARCHED) if heading(text_of(cells[0])).quantity]
    if len(named_rows) > 1:
        return f"the sweep from {table.place} runs along rows. Transpose it into columns."
    if not table.header.line:
        return (
            f"the {table.width} columns from {table.place} have no names above them. {assign_hint(columns)}"
        )
    shown = ", ".join(f"“{h.text[:_LONGEST_QUOTE]}”" for h in columns.headings[:_MOST_QUOTED] if h.text)
    return f"none of the columns in {table.place} ({shown}) is known as a modulus. {assign_hint(columns)}"

"""One set of moduli in all rows of a table, and the Sweep that a choice of those rows makes."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from napari_smel.core.data.arrays import MAX_POINTS, STRAY_DECADES, Complexes, Floats, Indices, Mask, strays
from napari_smel.core.data.sweep import SYMBOLS, Sweep
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.grouping.curves import runs_one_way
from napari_smel.core.grouping.repeats import excess_scatter
from napari_smel.io.cells.limits import check_limit
from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.moduli import MissingPartError, read_errors, read_modulus
from napari_smel.io.columns.quantities import ASSIGN, Columns, Noted, each_once
from napari_smel.io.tables.table import Table

Arrays = dict[str, Any]  # by the names of Sweep's arguments

_TRUE = ("1", "1.0", "1,0", "true", "yes", "y", "x", "excluded", "wahr", "ja", "vrai", "oui")
_FALSE = ("", "0", "0.0", "0,0", "false", "no", "n", "-", "falsch", "nein", "faux", "non")
_LIKE_G33 = re.compile(r"(?i)(?<![a-z])[gev]\W{0,4}_?3")
_ROWS_PER_FREQUENCY = 2.5  # with more, they may be the amplitudes of a table of harmonics
_MOST_UNKNOWN_NAMED, _MOST_STRAYS_NAMED = 2, 4  # in the notes


@dataclass(frozen=True)
class ModuliRows:
    """The frequency and the `arrays` of a Sweep for every row of a table, with NaN for a missing number."""

    table: Table
    omega: Floats
    arrays: Arrays
    frequency_column: int

    @cached_property
    def modulus(self) -> Complexes:
        """The modulus by which rows are compared: that with the fewest gaps, and G* if there is a tie."""
        moduli = [self.arrays[key] for key in ("linear", "g33", "g31") if key in self.arrays]
        return np.nan_to_num(min(moduli, key=lambda values: np.isnan(values).sum()))

    def check_frequencies(self, rows: Indices) -> None:
        """Raise an error for the first of these rows whose frequency is not a positive number."""
        bad = rows[~(self.omega[rows] > 0) | np.isinf(self.omega[rows])]
        if bad.size:
            where, cell = self.table.where_rows(bad[:1]), self._as_written(bad[0]) or "empty"
            remedy = "Correct or remove that row."
            if np.count_nonzero(self.omega[rows] < 0) > 1:
                remedy = "Several are negative: if the table holds logarithms, give the numbers themselves."
            raise SmelError(f"the frequency in {where} is {cell}, but must be positive. {remedy}")

    def complete(self) -> Mask:
        """Mark the rows that have a frequency and both parts of some modulus."""
        moduli = [self.arrays[key] for key in SYMBOLS if key in self.arrays]
        return ~np.isnan(self.omega) & ~np.isnan(moduli).all(axis=0)

    def sweep(self, rows: Indices, name: str, notes: list[str], conditions: Arrays) -> Sweep:
        """Make the sweep in some rows, with the `conditions` in those rows, and with `notes` and its own."""
        check_limit(rows.size, MAX_POINTS, "points in a sweep")
        arrays, gap_notes = self._arrays_in(rows)
        notes = [*each_once(notes), *gap_notes, *self._stray_notes(rows), *self._checked_repeats(rows)]
        try:
            return Sweep(self.omega[rows], **arrays, **conditions, name=name, notes=tuple(notes))
        except SmelError as error:
            raise SmelError(f"in {self.table.where_rows(rows)}: {error}") from None

    def _arrays_in(self, rows: Indices) -> Noted[Arrays]:
        arrays, notes = {key: values[rows] for key, values in self.arrays.items()}, []
        for key, symbol in SYMBOLS.items():
            if key not in arrays:
                continue
            gaps = np.isnan(arrays[key])
            if gaps.all():
                notes.append(f"{symbol}* is not used: no row has numbers for both of its parts.")
                del arrays[key]
                arrays.pop(f"{key}_error", None)
            elif gaps.any():
                where = self.table.where_rows(rows[gaps])
                notes.append(f"{symbol}* is left out in {where}: a cell is empty or no number.")
        return Noted(arrays, notes)

    def _as_written(self, row: int) -> str:
        return text_of(self.table.cells(self.frequency_column)[row])

    def _stray_notes(self, rows: Indices) -> list[str]:
        omega = self.omega[rows]
        if (np.abs(np.diff(np.log10(omega))) <= STRAY_DECADES).all():
            return []
        return [
            f"The frequency in {self.table.where_rows(rows[[i]])}, {self._as_written(rows[i])}, is far from "
            "all the others. Check that row."
            for i in np.flatnonzero(strays(omega))[:_MOST_STRAYS_NAMED]
        ]

    def _checked_repeats(self, rows: Indices) -> list[str]:
        """Return a note if most frequencies repeat. Raise an error if the repeats cannot be of one sample."""
        omega = self.omega[rows]
        if runs_one_way(omega):
            return []
        if spread := excess_scatter(omega, self.modulus[rows]):
            raise SmelError(
                f"the rows at each frequency from {self.table.where_rows(rows[:1])} differ by {spread:.0%}, "
                "far more than their noise, so they are not one sweep. Add a sample column."
            )
        if np.unique(omega).size > omega.size / 2:
            return []
        return [
            "Frequencies repeat, and are read as repeats of one sweep. If they are not, add a sample column."
        ]


def read_moduli_rows(layout: Layout, omega: Floats, frequency_column: int) -> Noted[ModuliRows]:
    """Read the moduli of one layout in all rows. The `arrays` are empty if no modulus has both parts."""
    columns = layout.columns
    _check_intrinsic(layout, omega)
    arrays, modulus_notes = _moduli(layout, omega)
    notes = list(modulus_notes)
    if "g33" not in arrays and not columns.given:
        unknown = [h.text for h in columns.headings if not h.quantity and _LIKE_G33.search(h.text)]
        for text in unknown[:_MOST_UNKNOWN_NAMED]:
            notes.append(f"“{text}” is not used, since its name is not known. {ASSIGN}")
    if arrays:
        others, other_notes = _beside_moduli(columns)
        arrays |= others
        notes += other_notes
    return Noted(ModuliRows(columns.table, omega, arrays, frequency_column), notes)


def text_notes(table: Table) -> list[str]:
    """Return a note on the lines of text among the rows, if there are any."""
    lines = [*table.skipped, *table.header.leftover]
    return [f"Left out as text, not a row of measurements: {table.where(lines)}."] if lines else []


def _check_intrinsic(layout: Layout, omega: Floats) -> None:
    """Refuse harmonics that lack their strain amplitude, so that they are not mistaken for G33."""
    columns = layout.columns
    headings = [columns.headings[i] for i in layout.parts.values()]
    if layout.has("g3") and not layout.has("g33"):
        name = next(h.text for h in headings if h.quantity == "g3")
        raise ColumnsError(
            f"“{name}” in {columns.table.place} is a harmonic at one strain amplitude, not the "
            "intrinsic G33. Add a strain amplitude column, or rename it if it is G33."
        )
    if (
        any(h.is_bare_chebyshev for h in headings)
        and np.unique(omega).size < omega.size / _ROWS_PER_FREQUENCY
        and not columns.find("sample", "step", "temperature")
    ):
        raise ColumnsError(
            f"{columns.table.place} has Chebyshev coefficients at repeated frequencies. Name the "
            "strain amplitude column, or write [e3] and [v3] if they are intrinsic."
        )


def _moduli(layout: Layout, omega: Floats) -> Noted[Arrays]:
    arrays: Arrays = {}
    notes: list[str] = []
    for key, symbol in SYMBOLS.items():
        family = "g1" if key == "linear" and not layout.has("linear") else key
        try:
            modulus = read_modulus(layout, family, omega)
        except MissingPartError:
            if "g33" not in arrays:
                raise
            notes.append(f"{symbol}* is not used, since only one of its two parts has a column.")
            continue
        if modulus is None:
            continue
        arrays[key] = modulus.value
        notes += modulus.notes
        if (errors := read_errors(layout, family)) is not None:
            arrays[f"{key}_error"] = errors.value
            notes += errors.notes
        if family == "g1":
            notes.append("G1′ and G1″ are read as the linear moduli G′ and G″.")
    return Noted(arrays, notes)


def _beside_moduli(columns: Columns) -> Noted[Arrays]:
    """Read the range of amplitudes from which each point was extracted, and the exclusions."""
    arrays: Arrays = {}
    notes: list[str] = []
    for key in ("strain_min", "strain_max"):
        for column in columns.find(key):
            arrays[key], strain_notes = columns.values(column)
            notes += strain_notes
    for column in columns.find("excluded"):
        arrays["excluded"], flag_notes = _exclusions(columns, column)
        notes += flag_notes
    return Noted(arrays, notes)


def _exclusions(columns: Columns, column: int) -> Noted[Mask]:
    marks = [text_of(cell).lower() for cell in columns.table.cells(column)]
    excluded = np.array([mark in _TRUE for mark in marks])
    unknown = np.flatnonzero([mark not in _TRUE and mark not in _FALSE for mark in marks])
    if not unknown.size:
        return Noted(excluded)
    name, where = columns.headings[column].text, columns.table.where_rows(unknown)
    note = f"“{name}” is neither 1 nor 0 in {where}, so those points are used. Write 1 to exclude one."
    return Noted(excluded, [note])

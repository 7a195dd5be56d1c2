"""From the named columns of a table to frequency sweeps."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from napari_smel.core.arrays import MAX_POINTS, MIN_FREQUENCIES, Complexes, Floats, Indices, strays
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.sweep import SYMBOLS, Sweep
from napari_smel.io.cells.limits import MAX_SWEEP_ROWS, check_limit
from napari_smel.io.cells.numerals import is_number
from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.blocks import Layout, MissingPartError, find_layouts
from napari_smel.io.columns.quantities import ASSIGN, Columns
from napari_smel.io.records import splitting
from napari_smel.io.records.splitting import Group, joined

_TRUE = ("1", "1.0", "true", "yes", "x", "wahr", "vrai")


@dataclass
class Harvest:
    """What one table gave. A sweep is named by what sets it apart; `passed` says what the rest is."""

    sweeps: list[Sweep] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    sample: str = ""


def harvest(columns: Columns, *, beside_waveforms: bool = False) -> Harvest:
    """Every frequency sweep in a table."""
    table, found, layouts = columns.table, Harvest(), find_layouts(columns)
    if not beside_waveforms:
        check_limit(
            table.size, MAX_SWEEP_ROWS, f"rows of moduli in a table, and {MAX_POINTS:,} points in a sweep"
        )
    shared = list(columns.notes)
    for index, layout in enumerate(layouts):
        columns.notes = list(shared)
        if layout.frequency is None:
            found.passed.append(_without_frequency(columns))
            break
        omega = columns.values(layout.frequency)
        try:
            moduli = _moduli(columns, layout, omega)
        except MissingPartError:
            if len(layout.parts) > 1 or not layout.label or all(len(other.parts) == 1 for other in layouts):
                raise
            found.passed.append(
                f"the column “{columns.headings[max(layout.parts.values())].text}” has no partner"
            )
            continue
        if not moduli:
            continue
        own = {key: _own(columns, key, index, len(layouts)) for key in ("sample", "step", "temperature")}
        written = [~np.isnan(table.numbers(i)[0]) for i in (layout.frequency, *layout.parts.values())]
        partial = beside_waveforms or len(layouts) > 1
        rows = np.flatnonzero(np.any(written, axis=0)) if partial else np.arange(table.size)
        complete = ~np.isnan(omega) & np.any(
            [~np.isnan(moduli[key]) for key in SYMBOLS if key in moduli], axis=0
        )
        if not complete.any():
            found.passed.append(columns.without_numbers([layout.frequency, *layout.parts.values()]))
            continue
        for name, members in splitting.by_text(columns, rows, own["sample"] + own["step"]):
            if not complete[members].any():
                found.passed.append(f"{_place(columns, name, members)} has no moduli")
                continue
            found.sample = name if own["sample"] and not own["step"] else ""
            usable, before = members[complete[members]], list(columns.notes)
            _check_frequencies(columns, omega, usable)
            _note_lost(columns, members[~complete[members]])
            groups = _split(columns, usable, omega, own["temperature"], "g33" in moduli, found, name)
            for title, part in groups:
                if (count := np.unique(omega[part]).size) < MIN_FREQUENCIES:
                    place = _place(columns, joined(name, title), part)
                    found.passed.append(
                        f"{place} has {count} frequencies, and a test needs at least {MIN_FREQUENCIES}"
                    )
                else:
                    found.sweeps.append(
                        _sweep(columns, omega, moduli, part, joined(layout.label, name, title))
                    )
            columns.notes = before
    return found


def whole(columns: Columns) -> Sweep:
    """A table that this package wrote: one sweep, with every row, however few or empty."""
    columns.check_widths()
    layouts = find_layouts(columns)
    if len(layouts) != 1 or layouts[0].frequency is None:
        raise ColumnsError(
            f"the saved header in {columns.table.place} was changed. Delete the first line of the file."
        )
    omega, table = columns.values(layouts[0].frequency), columns.table
    _check_frequencies(columns, omega, np.arange(table.size))
    moduli = _moduli(columns, layouts[0], omega)
    for column in layouts[0].parts.values():
        if odd := [
            i for i, cell in enumerate(table.cells(column)) if cell not in ("", "nan") and not is_number(cell)
        ]:
            columns.note(
                f"“{columns.headings[column].text}” is no number in {table.where(table.lines[odd])}."
            )
    _note_lost(columns, np.arange(0))
    return Sweep(omega, **moduli, notes=tuple(columns.notes))


def _moduli(columns: Columns, layout: Layout, omega: Floats) -> dict[str, Any]:
    """The arrays of a Sweep, for every row of the table."""
    if layout.has("g3") and not layout.has("g33"):
        name = next(columns.headings[i].text for key, i in layout.parts.items() if key[0] == "g3")
        raise ColumnsError(
            f"“{name}” in {columns.table.place} is a harmonic at one strain amplitude, not the "
            "intrinsic G33. Add a strain amplitude column, or rename it if it is G33."
        )
    guessed = any(columns.headings[i].guessed and key[1] in "ev" for key, i in layout.parts.items())
    if (
        guessed
        and np.unique(omega).size < omega.size / 2.5
        and not columns.find("sample", "step", "temperature")
    ):
        raise ColumnsError(
            f"{columns.table.place} has Chebyshev coefficients at repeated frequencies. Name the "
            "strain amplitude column, or write [e3] and [v3] if they are intrinsic."
        )
    moduli: dict[str, Any] = {}
    for key in SYMBOLS:
        family = "g1" if key == "linear" and not layout.has("linear") else key
        try:
            modulus = layout.modulus(family, omega)
        except MissingPartError:
            if "g33" not in moduli:
                raise
            columns.note(f"{SYMBOLS[key]}* is not used, since only one of its two parts has a column.")
            continue
        if modulus is not None:
            moduli[key] = modulus
            if (errors := layout.errors(family)) is not None:
                moduli[f"{key}_error"] = errors
            if family == "g1":
                columns.note("G1′ and G1″ are read as the linear moduli G′ and G″.")
    if "g33" not in moduli and not columns.given:
        unknown = [
            h.text
            for h in columns.headings
            if not h.quantity and re.search(r"(?i)(?<![a-z])[gev]\W{0,4}_?3", h.text)
        ]
        columns.note(
            *(f"“{text}” is not used, since its name is not known. {ASSIGN}" for text in unknown[:2])
        )
    if moduli:
        moduli |= {key: columns.values(i) for key in ("strain_min", "strain_max") for i in columns.find(key)}
        for column in columns.find("excluded"):
            moduli["excluded"] = np.array(
                [text_of(cell).lower() in _TRUE for cell in columns.table.cells(column)]
            )
    return moduli


def _own(columns: Columns, quantity: str, index: int, count: int) -> list[int]:
    """The columns of a quantity for one of `count` layouts: its own, if each has one."""
    found = columns.find(quantity)
    repeated = len(found) == count and len({columns.headings[i].text for i in found}) == 1
    return found[index : index + 1] if repeated else found


def _split(
    columns: Columns,
    rows: Indices,
    omega: Floats,
    temperature: list[int],
    maos: bool,
    found: Harvest,
    name: str,
) -> list[Group]:
    """The frequency sweeps among the rows of one sample."""
    strains = [columns.table.numbers(i)[0] for i in columns.find("amplitude") + columns.find("strain")]
    strain = next((values for values in strains if not np.isnan(values[rows]).any()), None)

    def sweeping(title: str, part: Indices, only: str = "") -> Indices:
        keep = np.ones(part.size, dtype=bool)
        for stretch, kind in splitting.at_fixed_frequency(
            omega[part], None if strain is None else strain[part]
        ):
            if kind.endswith(only):
                keep[stretch] = False
                place = _place(columns, joined(name, title), part[stretch])
                found.passed.append(
                    f"{place} is {kind} at {omega[part[stretch]][0]:.3g} rad/s, not a frequency sweep"
                )
        return part[keep]

    groups = [("", rows if maos else sweeping("", rows, only="an amplitude sweep"))]
    for split in (
        lambda part: splitting.by_temperature(columns, part, min(temperature, default=None), omega),
        lambda part: splitting.by_break(columns, part, omega),
        lambda part: splitting.by_any_column(columns, part, omega),
    ):
        groups = [
            (joined(title, more), rest) for title, part in groups if part.size for more, rest in split(part)
        ]
    return [(title, rest) for title, part in groups if (rest := sweeping(title, part)).size]


def _sweep(columns: Columns, omega: Floats, moduli: dict[str, Any], rows: Indices, name: str) -> Sweep:
    check_limit(rows.size, MAX_POINTS, "points in a sweep")
    table, notes, w = columns.table, list(columns.notes), omega[rows]
    lines, arrays = table.lines[rows], {key: values[rows] for key, values in moduli.items()}
    for key, symbol in SYMBOLS.items():
        values: Complexes = arrays.get(key, np.zeros(0))
        if values.size and np.isnan(values).all():
            notes.append(f"{symbol}* is not used: no row has numbers for both of its parts.")
            arrays = {own: array for own, array in arrays.items() if not own.startswith(key)}
        elif np.isnan(values).any():
            notes.append(
                f"{symbol}* is left out in {table.where(lines[np.isnan(values)])}: a cell is empty "
                "or no number."
            )
    try:
        sweep = Sweep(w, **arrays, name=name)
    except SmelError as error:
        raise SmelError(f"in {table.where(lines)}: {error}") from None
    for i in np.flatnonzero(strays(w))[:4]:
        notes.append(
            f"The frequency in {table.where([lines[i]])}, {w[i]:.4g} rad/s, is far from all the "
            "others. Check that row."
        )
    if np.unique(w).size <= w.size / 2:
        notes.append(
            "Frequencies repeat, and are read as repeats of one sweep. If they are not, add a sample column."
        )
    return replace(sweep, notes=tuple(notes))


def _check_frequencies(columns: Columns, omega: Floats, rows: Indices) -> None:
    if (bad := rows[~(omega[rows] > 0) | np.isinf(omega[rows])]).size:
        where = columns.table.where(columns.table.lines[bad[:1]])
        raise SmelError(
            f"the frequency in {where} is {omega[bad[0]]:g}, but must be positive. Correct or remove "
            "that row."
        )


def _note_lost(columns: Columns, rows: Indices) -> None:
    table = columns.table
    columns.note_incomplete(table.lines[rows])
    if lines := [*table.skipped, *table.header.leftover]:
        columns.note(f"Left out as text, not a row of measurements: {table.where(lines)}.")


def _place(columns: Columns, name: str, rows: Indices) -> str:
    where = columns.table.where(columns.table.lines[[rows[0]]])
    return f"“{name}” (from {where})" if name else f"the table from {where}"


def _without_frequency(columns: Columns) -> str:
    place = f"the table from {columns.table.place}"
    for quantities, kind in (
        (("amplitude", "strain", "stress"), "an amplitude"),
        (("temperature",), "a temperature"),
        (("time",), "a time"),
    ):
        for values in (columns.table.numbers(i)[0] for i in columns.find(*quantities)):
            values = np.abs(values[~np.isnan(values)])
            if values.size and values.max() > (3 if kind == "an amplitude" else 1.2) * values.min():
                return f"{place} has no frequency column: it looks like {kind} sweep, not a frequency sweep"
    raise ColumnsError(f"{place} has moduli but no column that is known as the frequency. {ASSIGN}")

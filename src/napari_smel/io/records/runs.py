"""From the named columns of a table to runs: rows of harmonics, or reduced waveforms."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from napari_smel.core.arrays import Floats, Indices, carried
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.extraction.waveform import MIN_SAMPLES, Run, reduce_waveform
from napari_smel.io.columns.blocks import Layout, find_layouts, frequency_for
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records import splitting
from napari_smel.io.vocabulary.heading import FAMILIES, FREQUENCIES

_STATED_FREQUENCY = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?) ?(rad[ /_]?s|hz)(?![a-z])", re.I)
_HARMONIC = {"g33": "g3", "g31": "g1"}


@dataclass
class Runs:
    """The runs of one table, by the name of their sample; `passed` says what gave none."""

    by_sample: dict[str, list[Run]] = field(default_factory=dict)
    passed: list[str] = field(default_factory=list)


def holds_harmonics(columns: Columns) -> bool:
    """Third harmonics beside a strain amplitude, where a bare e3 is the harmonic and [e3] intrinsic."""
    if not columns.find("amplitude", "strain"):
        return False
    columns.headings = tuple(
        replace(h, quantity=_HARMONIC[h.quantity], guessed=False) if h.guessed and h.part in ("e", "v") else h
        for h in columns.headings
    )
    return bool(columns.find("g3")) and not columns.find("g33")


def holds_waveforms(columns: Columns) -> bool:
    """A stress, and a strain that goes to and fro, in many more rows than have moduli."""
    pairs = _signals(columns)
    if not pairs:
        return False
    strain = columns.table.numbers(pairs[0][0])[0]
    strain = strain[~np.isnan(strain)]
    if any(_filled(columns, i) > strain.size / 8 for i in columns.find(*FAMILIES)) or strain.size < 4:
        return False
    return bool(np.abs(np.diff(strain)).sum() > 1.4 * np.ptp(strain))


def harmonics(columns: Columns) -> Runs:
    """One run for each complete row."""
    table, found = columns.table, Runs()
    strains = columns.find("amplitude") or columns.find("strain")
    layouts = [layout for layout in find_layouts(columns) if layout.has("g3")]
    for index, layout in enumerate(layouts):
        omega = _frequencies(columns, layout)
        amplitude = columns.values(strains[index if len(strains) == len(layouts) else 0])
        first = "g1" if layout.has("g1") else "linear"
        g1, g3 = (layout.modulus(family, omega) for family in (first, "g3"))
        if g1 is None or g3 is None:
            lacking = "G1′ and G1″ (or storage and loss modulus)" if g1 is None else "G3′ and G3″"
            raise ColumnsError(f"the harmonics in {table.place} lack {lacking}. Add both columns.")
        present = np.isfinite([omega, amplitude, g1, g3])
        complete = present.all(axis=0)
        if (bad := np.flatnonzero(complete & (np.minimum(omega, amplitude) < 1e-30))).size:
            raise SmelError(
                f"a frequency or amplitude in {table.where(table.lines[bad[:1]])} is not positive. "
                "Correct or remove that row."
            )
        _check_sizes(
            columns, omega[complete], amplitude[complete], 1 / amplitude[complete], g1[complete], g3[complete]
        )
        columns.note_incomplete([*table.lines[~complete & present[1:].any(axis=0)], *table.skipped])
        if not complete.any():
            found.passed.append(
                columns.without_numbers([*columns.find(*FREQUENCIES), *strains, *layout.parts.values()])
            )
            continue
        for name, members in splitting.by_text(columns, np.flatnonzero(complete), columns.find("sample")):
            for degrees, rows in splitting.by_temperature(
                columns, members, min(columns.find("temperature"), default=None), omega
            ):
                runs = found.by_sample.setdefault(splitting.joined(layout.label, name, degrees), [])
                runs += [
                    Run(float(omega[i]), float(amplitude[i]), complex(g1[i]), complex(g3[i])) for i in rows
                ]
    return found


def waveforms(columns: Columns) -> Runs:
    """One run for each stretch of strain and stress."""
    table, found = columns.table, Runs()
    for strain_column, stress_column in _signals(columns):
        strain, stress = columns.values(strain_column), columns.values(stress_column)
        present = ~np.isnan(strain + stress)
        times = [i for i in columns.find("time") if _filled(columns, i) > present.sum() / 2]
        time = (
            columns.values(min(times, key=lambda i: (i > strain_column, abs(i - strain_column))))
            if times
            else None
        )
        column = frequency_for(columns, strain_column)
        # The strain shows its own frequency, which is better than one whose unit has to be assumed.
        stated = None
        if column is not None and (time is None or columns.headings[column].factor):
            stated = columns.values(column)
        usable = present if time is None else present & ~np.isnan(time)
        rows = np.flatnonzero(usable)
        columns.note_incomplete(
            [*table.lines[~usable & ~(np.isnan(strain) & np.isnan(stress))], *table.skipped]
        )
        if not rows.size or (not times and column is None and columns.find("time")):
            found.passed.append(
                columns.without_numbers([*columns.find("time"), strain_column, stress_column])
            )
            continue
        _check_sizes(columns, strain[rows], stress[rows], *([] if time is None else [time[rows]]))
        for name, members in splitting.by_text(columns, rows, columns.find("sample")):
            for piece in _pieces(columns, members, time):
                given = np.zeros(0) if stated is None else stated[piece][stated[piece] > 0]
                omega = float(given[0]) if given.size else None
                try:
                    if time is None:
                        run = _timeless(
                            columns, strain[piece], stress[piece], omega or _frequency_in_title(columns)
                        )
                    else:
                        run = reduce_waveform(time[piece], strain[piece], stress[piece], omega)
                except SmelError as error:
                    found.passed.append(
                        f"the waveform from {table.where(table.lines[piece[:1]])} is not used: {error}"
                    )
                    continue
                found.by_sample.setdefault(name, []).append(run)
    return found


def is_bare_waveform(time: Floats, strain: Floats, stress: Floats) -> bool:
    """Whether three columns without names are plainly time, strain and stress."""
    steps = np.diff(time)
    if time.size < MIN_SAMPLES or not np.all(np.abs([time, strain, stress]) < 1e30):
        return False
    if steps.min() <= 0 or steps.max() > 4 * np.median(steps):
        return False
    try:
        run = reduce_waveform(time, strain, stress)
    except SmelError:
        return False
    return run.distortion < 0.1 and run.omega * float(np.ptp(time)) > 5.8


def _filled(columns: Columns, column: int) -> int:
    return int(np.count_nonzero(~np.isnan(columns.table.numbers(column)[0])))


def _signals(columns: Columns) -> list[tuple[int, int]]:
    """The pairs of strain and stress columns that have a value in most rows."""
    dense = [columns.find("strain"), columns.find("stress")]
    for found in dense:
        if len(found) > 1:
            counts = {i: _filled(columns, i) for i in found}
            found[:] = [i for i in found if counts[i] > max(counts.values()) / 8]
    return list(zip(*dense, strict=False))


def _check_sizes(columns: Columns, *arrays: np.ndarray) -> None:
    if any(size and not 1e-30 < size < 1e30 for size in (np.abs(array).max(initial=0) for array in arrays)):
        raise SmelError(
            f"the table from {columns.table.place} has numbers that no measurement gives. Check its units."
        )


def _pieces(columns: Columns, rows: Indices, time: Floats | None) -> list[Indices]:
    """A waveform ends where time starts again, at a break, or where the settings are stated anew."""
    starts = np.zeros(rows.size, dtype=bool)
    if time is not None:
        starts[1:] = time[rows[1:]] < time[rows[:-1]]
    if 0 < len(columns.table.breaks) < rows.size / MIN_SAMPLES:
        cuts = np.searchsorted(rows, [b.index for b in columns.table.breaks if b.blank or b.title])
        room = np.diff([0, *cuts, rows.size]) >= 2 * MIN_SAMPLES  # else it is a gap within a waveform
        starts[cuts[room[:-1] & room[1:]].astype(int)] = True
    for column in columns.find(*FREQUENCIES, "amplitude", "linear"):
        values = columns.table.numbers(column)[0][rows]
        sparse = np.isnan(values).mean() > 0.5
        changes = ~np.isnan(values) if sparse else np.abs(np.diff(values, prepend=values[:1])) > 0
        if changes.sum() <= rows.size / MIN_SAMPLES:
            starts |= changes
    if starts.sum() > rows.size / 4:
        raise SmelError(f"time does not rise in the table from {columns.table.place}. Sort its rows by time.")
    edges = [0, *np.flatnonzero(starts[1:]) + 1, rows.size]
    pieces = [rows[start:stop] for start, stop in pairwise(edges) if stop > start]
    return [part for piece in pieces for _, part in splitting.by_text(columns, piece, columns.find("step"))]


def _timeless(columns: Columns, strain: Floats, stress: Floats, omega: float | None) -> Run:
    """Evenly spaced samples of whole cycles, perhaps with the first repeated at the end."""
    if not omega:
        raise SmelError("it has neither times nor a frequency. Add a column for either")
    columns.note("There is no time column, so the samples of a waveform are taken to be evenly spaced.")
    index = np.arange(strain.size, dtype=float)
    run = reduce_waveform(index, strain, stress)
    whole = (
        2
        * np.pi
        * max(round(run.omega * strain.size / (2 * np.pi)), 1)
        / np.array([strain.size, strain.size - 1])
    )
    nearest = float(whole[np.abs(whole - run.omega).argmin()])
    if abs(nearest / run.omega - 1) < 0.01:
        run = reduce_waveform(index, strain, stress, nearest)
    return replace(run, omega=omega)


def _frequencies(columns: Columns, layout: Layout) -> Floats:
    """The frequency of each row, also where only the first row of a block states it."""
    table = columns.table
    if layout.frequency is None:
        omega = np.full(table.size, _frequency_in_title(columns) or np.nan)
        for cut in table.breaks:
            if cut.title:
                omega[cut.index :] = _frequency_in_title(columns, cut.title) or np.nan
        if np.isnan(omega).all():
            raise ColumnsError(f"the harmonics in {table.place} have no frequency. Add a frequency column.")
        return omega
    omega = columns.values(layout.frequency)
    empty = np.array([cell == "" for cell in table.cells(layout.frequency)])
    if empty.mean() <= 0.5:
        return omega
    columns.note("An empty frequency cell is taken to repeat the one above it.")
    return carried(omega, empty)


def _frequency_in_title(columns: Columns, title: str = "") -> float | None:
    table = columns.table
    for text in [title] if title else [table.header.title, table.header.remarks, table.sheet.name]:
        if len(found := list(_STATED_FREQUENCY.finditer(text))) == 1:
            columns.note(
                f"The frequency of the table from {table.place} is taken from the text “{found[0][0]}”."
            )
            return float(found[0][1].replace(",", ".")) * (2 * np.pi if found[0][2].lower() == "hz" else 1)
    return None

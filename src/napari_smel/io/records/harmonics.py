"""From a table of harmonics at given strain amplitudes to runs, one for each row."""

import numpy as np

from napari_smel.core.arrays import Complexes, Floats, Indices, carried
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.extraction.waveform import Run
from napari_smel.io.columns.blocks import Layout, find_layouts
from napari_smel.io.columns.moduli import read_modulus
from napari_smel.io.columns.notes import Noted
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records import splitting
from napari_smel.io.records.naming import joined
from napari_smel.io.records.runs import SMALLEST, Runs, check_sizes, frequency_in_title
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.names import FREQUENCIES

_MOSTLY_EMPTY = 0.5  # with a larger share of empty cells, a column states each value only once


def holds_harmonics(columns: Columns) -> bool:
    """Whether there are third harmonics beside a strain amplitude."""
    return bool(columns.find("amplitude", "strain") and columns.find("g3") and not columns.find("g33"))


def read_harmonics(columns: Columns) -> Runs:
    """One run for each complete row."""
    found = Runs()
    strains = _strain_columns(columns)
    layouts = [layout for layout in find_layouts(columns) if layout.has("g3")]
    for index, layout in enumerate(layouts):
        found.add(_runs_of(layout, strains[index] if len(strains) == len(layouts) else strains[0]))
    return found


def _strain_columns(columns: Columns) -> list[int]:
    return columns.find("amplitude") or columns.find("strain")


def _runs_of(layout: Layout, strain_column: int) -> Runs:
    columns, table = layout.columns, layout.columns.table
    omega, omega_notes = _frequencies(layout)
    amplitude, amplitude_notes = columns.values(strain_column)
    (g1, g1_notes), (g3, g3_notes) = _first_and_third(layout, omega)
    found = Runs(notes=[*omega_notes, *amplitude_notes, *g1_notes, *g3_notes])

    measured = np.isfinite([amplitude, g1, g3])
    complete = np.isfinite(omega) & measured.all(axis=0)
    rows = np.flatnonzero(complete)
    _check_positive(table, rows, np.minimum(omega, amplitude))
    check_sizes(table, omega[rows], amplitude[rows], 1 / amplitude[rows], g1[rows], g3[rows])
    found.notes += columns.incomplete_notes([*table.lines[~complete & measured.any(axis=0)], *table.skipped])
    if not rows.size:
        needed = [*columns.find(*FREQUENCIES), *_strain_columns(columns), *layout.parts.values()]
        found.passed.append(columns.without_numbers(needed))
        return found

    samples, sample_notes = _samples(columns, rows, omega)
    found.notes += sample_notes
    for name, members in samples:
        runs = [Run(float(omega[i]), float(amplitude[i]), complex(g1[i]), complex(g3[i])) for i in members]
        found.by_sample.setdefault(joined(layout.label, *name), []).extend(runs)
    return found


def _first_and_third(layout: Layout, omega: Floats) -> tuple[Noted[Complexes], Noted[Complexes]]:
    g1 = read_modulus(layout, "g1" if layout.has("g1") else "linear", omega)
    g3 = read_modulus(layout, "g3", omega)
    if g1 is None or g3 is None:
        lacking = "G1′ and G1″ (or storage and loss modulus)" if g1 is None else "G3′ and G3″"
        raise ColumnsError(f"the harmonics in {layout.columns.table.place} lack {lacking}. Add both columns.")
    return g1, g3


def _check_positive(table: Table, rows: Indices, values: Floats) -> None:
    bad = rows[values[rows] < SMALLEST]
    if bad.size:
        raise SmelError(
            f"a frequency or amplitude in {table.where_rows(bad[:1])} is not positive. "
            "Correct or remove that row."
        )


def _samples(columns: Columns, rows: Indices, omega: Floats) -> Noted[list[tuple[list[str], Indices]]]:
    """The rows of each sample at each temperature, with the words that name them."""
    temperature = min(columns.find("temperature"), default=None)
    samples, notes = [], list[str]()
    for name, members in splitting.by_text(columns, rows, columns.find("sample")):
        plateaus, drift = splitting.by_temperature(columns, members, temperature, omega)
        samples += [([name, plateau.name], plateau.rows) for plateau in plateaus]
        notes += drift
    return Noted(samples, notes)


def _frequencies(layout: Layout) -> Noted[Floats]:
    """The frequency of each row, also where only the first row of a block states it."""
    table = layout.columns.table
    if layout.frequency is None:
        return _frequencies_in_titles(table)
    omega, notes = layout.columns.values(layout.frequency)
    empty = np.array([cell == "" for cell in table.cells(layout.frequency)])
    if empty.mean() <= _MOSTLY_EMPTY:
        return Noted(omega, notes)
    return Noted(
        carried(omega, empty), [*notes, "An empty frequency cell is taken to repeat the one above it."]
    )


def _frequencies_in_titles(table: Table) -> Noted[Floats]:
    omega, notes = np.full(table.size, np.nan), list[str]()
    titles = [(0, ""), *((cut.index, cut.title) for cut in table.breaks if cut.title)]
    for start, title in titles:
        stated = frequency_in_title(table, title)
        omega[start:] = stated.value or np.nan
        notes += stated.notes
    if np.isnan(omega).all():
        raise ColumnsError(f"the harmonics in {table.place} have no frequency. Add a frequency column.")
    return Noted(omega, notes)

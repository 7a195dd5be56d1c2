"""Reading a table of harmonics at given strain amplitudes. Each row is one run."""

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices, carried
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.grouping.places import joined
from napari_smel.io.columns.blocks import Layout, find_layouts
from napari_smel.io.columns.conditions import ConditionColumns, conditions_of_layouts
from napari_smel.io.columns.frequencies import frequencies_from_viscosity
from napari_smel.io.columns.quantities import Columns, Noted
from napari_smel.io.records import splitting
from napari_smel.io.records.outcome import Outcome
from napari_smel.io.records.runs import (
    MOSTLY_EMPTY,
    SEVERAL_AMPLITUDES,
    SMALLEST,
    Batch,
    check_sizes,
    frequency_in_title,
    title_above,
)
from napari_smel.io.records.surroundings import read_origin
from napari_smel.io.records.third_harmonic import read_first_and_third
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES, MEASURE_FAMILIES

_THIRD = ("g3", *MEASURE_FAMILIES)
_MOST_REPEATS = 12  # of the same settings in a block; more are a series in time


def holds_harmonics(columns: Columns) -> bool:
    """Whether there are third harmonics, in any form, beside a strain amplitude."""
    return bool(columns.find("amplitude", "strain") and columns.find(*_THIRD) and not columns.find("g33"))


def is_also_a_sweep(columns: Columns) -> bool:
    """Whether this is a frequency sweep of G* that merely has a measure such as I₃/I₁ beside it."""
    frequencies = columns.find(*FREQUENCIES)
    if columns.find("g3") or not frequencies or not columns.find(*FAMILIES):
        return False
    omega, strain = (columns.table.numbers(i) for i in (frequencies[0], _strain_columns(columns)[0]))
    stated = np.isfinite(omega) & (strain > 0)
    if not stated.any():
        return True
    is_fixed = strain[stated].max() < SEVERAL_AMPLITUDES * strain[stated].min()
    return bool(is_fixed or np.unique(omega[stated]).size == omega.size)


def read_harmonics(columns: Columns) -> Outcome:
    """Read a run from each complete row, for each set of harmonics in the table."""
    found = Outcome()
    strains = _strain_columns(columns)
    layouts = [one for one in find_layouts(columns, FAMILIES + MEASURE_FAMILIES) if any(map(one.has, _THIRD))]
    for index, (layout, conditions) in enumerate(conditions_of_layouts(layouts).items()):
        strain_column = strains[index] if len(strains) == len(layouts) else strains[0]
        found.add(_runs_of(layout, strain_column, conditions))
    return found.with_losses_as_notes()


def _strain_columns(columns: Columns) -> list[int]:
    return columns.find("amplitude") or columns.find("strain")


def _runs_of(layout: Layout, strain_column: int, conditions: ConditionColumns) -> Outcome:
    columns, table = layout.columns, layout.columns.table
    omega, omega_notes = _frequencies(layout)
    amplitude, amplitude_notes = columns.values(strain_column)
    harmonics = read_first_and_third(layout, omega)
    g1, g3 = harmonics.g1, harmonics.g3
    found = Outcome(notes=[*omega_notes, *amplitude_notes, *harmonics.notes])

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
    for name, sample in samples:
        for title, block, labels in _blocks(columns, sample.rows, omega, amplitude):
            runs = [
                Run(
                    float(omega[i]),
                    float(amplitude[i]),
                    complex(g1[i]),
                    complex(g3[i]),
                    has_phase=harmonics.has_phase,
                )
                for i in block
            ]
            origin, notes = read_origin(conditions, block, {"label": layout.label, **sample.labels, **labels})
            found.notes += notes
            found.batches.append(Batch.of(runs, table, joined(layout.label, *name), title, origin))
    return found


def _blocks(columns: Columns, rows: Indices, omega: Floats, amplitude: Floats) -> list[splitting.Group]:
    """Split the rows of a sample at breaks in the table, by any column of steps, and into repeats."""
    table = columns.table
    cuts = np.unique(np.searchsorted(rows, [cut.index for cut in table.breaks]))
    return [
        splitting.Group(joined(title_above(table, part[0]), step), repeat, labels)
        for part in np.split(rows, cuts)
        if part.size
        for step, members, labels in splitting.by_text(columns, part, columns.find("step"))
        for repeat in _repeats(members, omega, amplitude)
    ]


def _repeats(rows: Indices, omega: Floats, amplitude: Floats) -> list[Indices]:
    """If the rows go through the same settings a few times, return the rows of each time."""
    settings: dict[tuple[float, float], list[int]] = {}
    for i in rows:
        settings.setdefault((omega[i], amplitude[i]), []).append(i)
    counts = {len(members) for members in settings.values()}
    if len(counts) > 1 or max(counts) > min(len(settings), _MOST_REPEATS):
        return [rows]
    return list(np.array(list(settings.values())).T)


def _check_positive(table: Table, rows: Indices, values: Floats) -> None:
    bad = rows[values[rows] < SMALLEST]
    if bad.size:
        raise SmelError(
            f"a frequency or amplitude in {table.where_rows(bad[:1])} is not positive. "
            "Correct or remove that row."
        )


def _samples(
    columns: Columns, rows: Indices, omega: Floats
) -> Noted[list[tuple[list[str], splitting.Group]]]:
    """Split the rows by sample and by temperature. Each group comes with the words that name it."""
    temperature = min(columns.find("temperature"), default=None)
    samples, notes = [], list[str]()
    for name, members, labels in splitting.by_text(columns, rows, columns.find("sample")):
        plateaus, drift = splitting.by_temperature(columns, members, temperature, omega)
        samples += [([name, plateau.name], plateau._replace(labels=labels)) for plateau in plateaus]
        notes += drift
    return Noted(samples, notes)


def _frequencies(layout: Layout) -> Noted[Floats]:
    """Return the frequency of each row, also where only a title or a block's first row states it."""
    table = layout.columns.table
    if layout.frequency is None:
        if found := _frequencies_in_titles(table) or frequencies_from_viscosity(layout.columns):
            return found
        raise ColumnsError(f"the harmonics in {table.place} have no frequency. Add a frequency column.")
    omega, notes = layout.columns.values(layout.frequency)
    empty = np.array([cell == "" for cell in table.cells(layout.frequency)])
    if empty.mean() <= MOSTLY_EMPTY:
        return Noted(omega, notes)
    return Noted(
        carried(omega, empty), [*notes, "An empty frequency cell is taken to repeat the one above it."]
    )


def _frequencies_in_titles(table: Table) -> Noted[Floats] | None:
    omega, notes = np.full(table.size, np.nan), list[str]()
    titles = [(0, ""), *((cut.index, cut.title) for cut in table.breaks if cut.title)]
    for start, title in titles:
        stated = frequency_in_title(table, title)
        omega[start:] = stated.value or np.nan
        notes += stated.notes
    return None if np.isnan(omega).all() else Noted(omega, notes)

"""From a table that this package wrote to its one sweep."""

import numpy as np

from napari_smel.core.errors import ColumnsError
from napari_smel.core.sweep import Sweep
from napari_smel.io.cells.numerals import is_number
from napari_smel.io.columns.blocks import find_layouts
from napari_smel.io.columns.meanings import name_columns
from napari_smel.io.columns.notes import each_once
from napari_smel.io.records.points import read_points, text_notes
from napari_smel.io.tables.table import Table


def read_saved_sweep(table: Table) -> Sweep:
    """Every row is kept, however few or empty they are."""
    columns = name_columns(table)
    columns.check_widths()
    layouts = find_layouts(columns)
    if len(layouts) != 1 or layouts[0].frequency is None:
        raise ColumnsError(
            f"the saved header in {table.place} was changed. Delete the first line of the file."
        )
    omega, omega_notes = columns.values(layouts[0].frequency)
    points, point_notes = read_points(layouts[0], omega, layouts[0].frequency)
    points.check_frequencies(np.arange(table.size))
    notes = [*columns.notes, *omega_notes, *point_notes]
    for column in layouts[0].parts.values():
        cells = table.cells(column)
        if odd := [i for i, cell in enumerate(cells) if cell not in ("", "nan") and not is_number(cell)]:
            notes.append(
                f"“{columns.headings[column].text}” is no number in {table.where(table.lines[odd])}."
            )
    return Sweep(omega, **points.arrays, notes=tuple(each_once([*notes, *text_notes(table)])))

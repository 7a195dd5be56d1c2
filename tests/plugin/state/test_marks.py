"""The quantities that the Source view offers, and what a click on a header selects."""

import pytest

from napari_smel.io.cells.ranges import Range
from napari_smel.io.columns.marking import Marking
from napari_smel.io.read_file import Pasted, read_grids
from napari_smel.plugin.state.marking import OFFERED, heading_rows, numbers_in, quantity_and_unit

(GRID,) = read_grids(Pasted("Gap\t1\t\n\nf\tA\tB\nHz\tPa\tPa\n1\t2\t3\n2\tNaN\t\n3\t4\t5\n4\t5\t6\n"))


def test_every_choice_is_a_name_that_a_marking_takes():
    for quantity in OFFERED:
        for unit in ("", *quantity.units):
            Marking.parse({quantity.named(unit): "A1:A9"})
            assert quantity_and_unit(quantity.named(unit)) == (quantity, unit)


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("f", "frequency (Hz)"),
        ("omega", "frequency (rad/s)"),
        ("f (1/s)", "f (1/s)"),
        ("-G33' (kPa)", "-G33' (kPa)"),
    ],
)
def test_the_names_of_a_read_sweep_keep_their_meaning(name, offered):
    quantity, unit = quantity_and_unit(name)
    assert quantity.named(unit) == offered


@pytest.mark.parametrize(
    ("line", "across", "like", "cells"),
    [
        (1, False, None, "B5:B8"),
        (2, False, "A5:A8", "C5:C8"),
        (4, True, "A5:A8", "A5:C5"),
        (2, True, None, ""),
    ],
)
def test_a_header_stands_for_its_numbers(line, across, like, cells):
    areas = numbers_in(GRID, range(line, line + 1), across=across, like=like and Range.parse(like))
    assert str(Range(tuple(areas))) == cells


def test_the_headings_above_a_cell():
    assert (heading_rows(GRID, 7, 1), heading_rows(GRID, 1, 1)) == ([2, 3], [])
    (grid,) = read_grids(Pasted("Measured on\tMonday\nf\tG'\n1\t2\n"))
    assert heading_rows(grid, 2, 1) == [1]

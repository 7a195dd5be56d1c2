"""Synthetic sweeps whose numbers each carry a unit."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import OMEGA, close

G = 5000j * OMEGA / (1 + 1j * OMEGA)


def rows(gap=" ", sep=",", modulus=G):
    def stress(value):
        return f"{value / 1000:.7g}{gap}kPa" if value > 1000 else f"{value:.7g}{gap}Pa"

    return [
        sep.join([f"{w / 2 / np.pi:.7g}{gap}Hz", stress(g.real), stress(g.imag)])
        for w, g in zip(OMEGA, modulus, strict=True)
    ]


@pytest.mark.parametrize(
    "table",
    [
        ["Frequency,G',G''", *rows()],
        ["Frequency,G' (kPa),G'' (Pa)", *rows(gap="")],
        ["Frequency,unit,G',unit,G'',unit", *rows(gap=",")],
        ["Frequency;G';G''", *(row.replace(".", ",") for row in rows(sep=";"))],
    ],
    ids=["in the cell", "in the heading too", "in the next cell", "decimal comma"],
)
def test_each_number_is_read_in_its_own_unit(write, table):
    (sweep,) = read(write(*table))
    close(sweep.omega, OMEGA, 1e-6)
    close(sweep.linear, G, 1e-6)
    assert sweep.notes == ()


def test_a_second_sweep_keeps_the_units_of_the_first(write):
    first, second = read(write("f,G',G''", *rows(), "", *rows(modulus=3 * G)))
    close([first.linear, second.linear], [G, 3 * G], 1e-6)


def test_assigned_columns_take_the_units_of_their_cells(write):
    (sweep,) = read(write(*rows()), columns="omega,G',G''")
    close([sweep.omega, sweep.linear], [OMEGA, G], 1e-6)


def test_cells_that_contradict_their_heading_are_refused(write):
    with pytest.raises(
        SmelError, match=r"“Frequency \(rad/s\)” below line 1 holds text such as “0.01591549 Hz”"
    ):
        read(write("Frequency (rad/s),G',G''", *rows()))


def test_a_few_values_with_a_unit_are_labels(write):
    table = [f"{k}0 Pa,{w},{k * g.real},{k * g.imag}" for k in (1, 2) for w, g in zip(OMEGA, G, strict=True)]
    assert [sweep.name for sweep in read(write("sample,omega,G',G''", *table))] == ["10 Pa", "20 Pa"]

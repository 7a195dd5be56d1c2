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
        ["Frequency, G', G''", *rows(sep=", ")],
        ["Frequency;G';G''", *(row.replace(".", ",") for row in rows(sep=";"))],
    ],
    ids=["in the cell", "in the heading too", "in the next cell", "spaced out", "decimal comma"],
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


@pytest.mark.parametrize("name", ["sample", "condition"])
def test_repeated_values_with_a_unit_are_labels(write, name):
    table = [
        f"{k}0 Pa,{w},{k * g.real},{k * g.imag}" for k in range(1, 7) for w, g in zip(OMEGA, G, strict=True)
    ]
    sweeps = read(write(f"{name},omega,G',G''", *table))
    assert [sweep.name for sweep in sweeps] == [f"{k}0 Pa" for k in range(1, 7)]


@pytest.mark.parametrize("gap", [" ", ","], ids=["in the cell", "in the next cell"])
@pytest.mark.parametrize("place", [0, 2, 23])
def test_a_gap_or_a_bad_cell_costs_the_other_rows_nothing(write, gap, place):
    table = rows(gap=gap)
    table[place] = table[place].replace("Pa", "oops", 1).replace("koops", "oops")
    header = "Frequency,G',G''" if gap == " " else "Frequency,unit,G',unit,G'',unit"
    (sweep,) = read(write(header, *table[:3], "", *table[3:]))
    good = np.isfinite(sweep.linear)
    close(sweep.omega[good], np.delete(OMEGA, place), 1e-6)
    close(sweep.linear[good], np.delete(G, place), 1e-6)
    assert f"line {place + 2 + (place > 2)}" in " ".join(sweep.notes).lower()


def test_a_decimal_comma_before_three_digits_is_converted(write):
    table = [f"{k} Hz;{k},5 Pa;{k * 250} Pa" for k in range(1, 4)]
    table += [f"{k} Hz;{k},5 Pa;{k / 4:.3f} kPa".replace(".", ",") for k in range(4, 9)]
    (sweep,) = read(write("f;G';G''", *table))
    close(sweep.linear.imag, 250 * np.arange(1, 9))

"""Every option that an error suggests reads the whole table rightly, when it is copied from the message."""

import re
import shlex

import numpy as np
import openpyxl
import pytest

from napari_smel import SmelError, read

from helpers import close, lines, said

OMEGA = np.geomspace(0.1, 100, 10)
G = 1000j * OMEGA / (1 + 1j * OMEGA) + 3j * OMEGA
HERTZ, DELTA = OMEGA / (2 * np.pi), np.degrees(np.angle(G))


def row(name, values, unit="", sep=","):
    return sep.join([name, *(f"{value!r}{unit}" for value in values.tolist())])


def refusal(path):
    with pytest.raises(SmelError) as error:
        read(path)
    assert "Source view" in str(error.value)
    assert error.value.can_mark
    return str(error.value)


def suggestion(path):
    """The option at the end of the error, as a shell would pass it on."""
    found = re.search(r"--(columns|cells) ([\"'].*)\.$", refusal(path))
    return {found[1]: shlex.split(found[2])[0]} if found else None


def assert_sweeps(sweeps, factors):
    assert len(sweeps) == len(factors)
    for sweep, factor in zip(sweeps, factors, strict=True):
        close(sweep.omega, OMEGA)
        close(sweep.linear, factor * G)


FOLLOWED = {
    "unknown names": (["x,a,b", *lines(OMEGA, G)], [1]),
    "their units": (["x (Hz),a (kPa),b (kPa)", *lines(HERTZ, G / 1e3)], [1]),
    "frequencies last": (lines(G, OMEGA), [1]),
    "frequencies last, with names": (["a,b,x", *lines(G, OMEGA)], [1]),
    "further results": (["x,tan d,a,b,viscosity", *lines(OMEGA, G.imag / G.real, G, abs(G) / OMEGA)], [1]),
    "one unknown part": (["f,b,G'", *lines(HERTZ, G.imag, G.real)], [1]),
    "replicates in pairs": (["x,G',G'',G',G'',G',G''", *lines(OMEGA, G, 2 * G, 3 * G)], [1, 2, 3]),
    "replicates by part": (
        ["x,G',G',G'',G''", *lines(OMEGA, G.real, 2 * G.real, G.imag, 2 * G.imag)],
        [1, 2],
    ),
    "samples": (["sample,x,a,b", *lines("A", OMEGA, G), *lines("B", OMEGA, 2 * G)], [1, 2]),
    "rows": ([row("omega", OMEGA), row("G'", G.real), row("G''", G.imag)], [1]),
    "rows with a column of units": (
        [row("f,Hz", HERTZ), row("G',kPa", G.real / 1e3), row("G'',kPa", G.imag / 1e3)],
        [1],
    ),
    "rows parted by spaces": (
        [row(name, values, sep=" ") for name, values in (("w", OMEGA), ("G' (Pa)", G.real), ("G''", G.imag))],
        [1],
    ),
    "replicates in rows": (
        [
            row("f (Hz)", HERTZ),
            *(row(f"G' {name}", k * G.real) for name, k in (("A", 1), ("B", 2))),
            *(row(f"G'' {name}", k * G.imag) for name, k in (("A", 1), ("B", 2))),
        ],
        [1, 2],
    ),
    "frequencies as headings": (
        [
            "Target temperature,20",
            "",
            row("", HERTZ, " Hz"),
            row(" Dynamic modulus (MPa)", abs(G) / 1e6),
            row(" Phase angle (Degrees)", DELTA),
            row(" Load drift (%)", 0 * DELTA),
        ],
        [1],
    ),
}


@pytest.mark.parametrize(("text", "factors"), FOLLOWED.values(), ids=FOLLOWED)
def test_a_suggestion_reads_every_sweep(write, text, factors):
    path = write(*text)
    assert_sweeps(read(path, **suggestion(path)), factors)


@pytest.mark.parametrize("text", [FOLLOWED["frequencies as headings"][0], ["x,E',E''", *lines(OMEGA, G)]])
def test_tensile_moduli_stay_tensile(write, text):
    path = write(*text)
    assert "tensile" in said(read(path, **suggestion(path))[0])


def test_a_suggestion_names_its_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Run 1")
    for name, values in (("omega", OMEGA), ("G'", G.real), ("G''", G.imag)):
        sheet.append([None, name, *values.tolist()])
    book.save(path := tmp_path / "rows.xlsx")
    assert_sweeps(read(path, **suggestion(path)), [1])


OPEN = {
    "unknown replicates": ["x,a,b,c,d", *lines(OMEGA, G, 2 * G)],
    "an export without its names": lines(G, G.imag / G.real, OMEGA, abs(G), DELTA),
    "a part too few": ["w,G',G',G',G'',G''", *lines(OMEGA, G.real, G.real, G.real, G.imag, G.imag)],
    "two candidates for a part": ["w,G',a,b", *lines(OMEGA, G, DELTA)],
    "rows without a partner": [row("w", OMEGA), row("G'", G.real), row("G'", G.real), row("G''", G.imag)],
    "an unknown unit": ["x,G' (psi),G'' (psi)", *lines(OMEGA, G)],
}


@pytest.mark.parametrize("text", OPEN.values(), ids=OPEN)
def test_nothing_is_suggested_where_there_is_a_choice(write, text):
    assert suggestion(write(*text)) is None


def test_logarithms_are_not_called_a_bad_row(write):
    with pytest.raises(SmelError, match="if the table holds logarithms"):
        read(write("f,G',G''", *lines(np.log10(OMEGA), np.log10(G.real), np.log10(G.imag))))

"""Each column is read as the right quantity in the right unit, or refused."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import FLUID, HEADER, OMEGA, ROWS, close, lines
from read_checks import G33, HERTZ, assert_read_plainly, assert_read_with_note, assert_refused

SAME = {
    "reordered": [
        "G33'' (Pa),point,omega (rad/s),G33' (Pa)",
        *lines(G33.imag, np.arange(25), OMEGA, G33.real),
    ],
    "chebyshev": ["f (Hz),[e3] (kPa),[v3] (Pa.s)", *lines(HERTZ, -G33.real / 1e3, G33.imag / OMEGA)],
    "polar": ["omega (rad/s),|G33*| (Pa),delta33 (deg)", *lines(OMEGA, np.abs(G33), np.angle(G33, deg=True))],
    "index column": [f",{HEADER}", *lines(np.arange(25), OMEGA, G33)],
    "both frequencies": ["f (Hz),omega (rad/s),G33' (Pa),G33'' (Pa)", *lines(HERTZ.round(2), OMEGA, G33)],
    "x y x y": ["omega (rad/s),G33' (Pa),omega (rad/s),G33'' (Pa)", *lines(OMEGA, G33.real, OMEGA, G33.imag)],
    "a fit beside": [f"{HEADER},G33' fit,G33'' fit", *lines(OMEGA, G33, 2 * G33)],
    "in words": ["omega (rad/s),Third harmonic storage modulus G33' (Pa),Nonlinear G33'' (Pa)", *ROWS],
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_sweep_without_any_assumption(write, name):
    assert_read_plainly(write(*SAME[name]))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (["? (rad/s),G33',G33''", *ROWS], "is read as the frequency"),
        (["frequency,G33',G33''", *ROWS], "“frequency” states no unit; rad/s is assumed"),
        (["f,G33',G33''", *lines(HERTZ, G33)], "Hz is assumed"),
        (["omega,real,imag", *ROWS], "“real” is read as G33′"),
        (["omega,e3,v3", *lines(OMEGA, -G33.real, G33.imag / OMEGA)], "the intrinsic [e3]"),
        (["omega,-G33',G33''", *lines(OMEGA, -G33.conj())], "sign reversed"),
        (["omega,|G33|,phase", *lines(OMEGA, np.abs(G33), np.angle(G33))], "rad is assumed"),
        ([HEADER, "0.05,,", *ROWS[:3], "0.2,#DIV/0!,1", "0.3,NaN,NaN", *ROWS[3:]], "lines 6, 7"),
    ],
)
def test_the_same_sweep_with_a_note(write, text, note):
    assert_read_with_note(write(*text), note)


def test_blocks_of_different_length_side_by_side(write):
    right = lines(OMEGA[::2] * 3, FLUID.linear[::2]) + [",,"] * 12
    maos, linear = read(write(f"{HEADER},omega (rad/s),G' (Pa),G'' (Pa)", *lines(ROWS, right)))
    close(linear.omega, OMEGA[::2] * 3)
    assert (maos.linear, linear.g33, maos.notes, linear.notes) == (None, None, (), ())


def test_assigned_columns(write):
    path = write("x (Hz),junk,y,z,more", *lines(HERTZ, 7, FLUID.linear / 1e3, 8))
    for columns in ("frequency,-,G' (kPa),G'' (kPa)", ["omega", None, "G' (kPa)", "G'' (kPa)", ""]):
        (sweep,) = read(path, columns=columns)
        close(sweep.omega, OMEGA)
        close(sweep.linear, FLUID.linear)
    with pytest.raises(SmelError, match="“Gee” is not known"):
        read(path, columns="omega,Gee")
    with pytest.raises(SmelError, match="5 columns, but 6"):
        read(path, columns="omega,-,-,-,G',G''")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (["omega,G33',G',G''", *lines(OMEGA, 1, FLUID.linear)], "no column for G33″"),
        (["omega,G33',G31''", *ROWS], "no column for G33″"),
        (["omega,G33',G33'", *ROWS], "same part as an earlier column"),
        (["omega,G33' (psi),G33'' (psi)", *ROWS], "unit of “G33' \\(psi\\)” is not known"),
        (["omega (rpm),G33',G33''", *ROWS], "is not known"),
        (["omega,G33' (kPa),G33''", *ROWS], "State both"),
        ([HEADER, *(row.replace(".", ",") for row in ROWS)], "in line 2 there are 6 cells for 3"),
        ([HEADER, *lines(OMEGA, 1, "")], "“G33'' \\(Pa\\)” below line 1 is empty"),
        ([HEADER, *lines([f"{w} Hz" for w in OMEGA], G33)], "holds text such as “0.1 Hz”"),
    ],
)
def test_errors_name_the_file_and_the_cause(write, text, words):
    assert_refused(write(*text), words)

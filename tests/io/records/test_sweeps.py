"""Sweeps are told apart and named, and what is no frequency sweep is passed over."""

import numpy as np
import pytest

from napari_smel import read

from helpers import FLUID, HEADER, OMEGA, ROWS, close, lines, said
from read_checks import G33, SPACED, assert_read_plainly, assert_read_with_note, assert_refused

SAME = {
    "descending": [HEADER, *ROWS[::-1]],
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_sweep_without_any_assumption(write, name):
    assert_read_plainly(write(*SAME[name]))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (["Sample 12 MAOS", *SPACED], "Three columns without names"),
        (["Sample 12, run 3", *ROWS], "Three columns without names"),
        ([HEADER, *ROWS, "", "Fit parameters", "1.5,0.2,3"], "Passed over: “Fit parameters”"),
        (SPACED, "Three columns without names"),
        ([f"{HEADER},G31'", *lines(OMEGA, G33, 1)], "G31* is not used"),
    ],
)
def test_the_same_sweep_with_a_note(write, text, note):
    assert_read_with_note(write(*text), note)


def test_a_missing_g31_does_not_cost_the_rows_g33(write):
    rows = lines(OMEGA, G33, FLUID.g31)
    rows[3] = f"{ROWS[3]},,5"
    (sweep,) = read(write(f"{HEADER},G31' (Pa),G31'' (Pa)", *rows))
    close(sweep.g33, G33)
    assert np.flatnonzero(np.isnan(sweep.g31)).tolist() == [3]
    assert "G31* is left out in line 5" in said(sweep)


def test_an_unknown_name_for_g33_is_not_passed_over_in_silence(write):
    (sweep,) = read(write("omega,G',G'',G33s,G33l", *lines(OMEGA, FLUID.linear, G33)))
    assert "“G33s” is not used" in said(sweep)


def test_closely_spaced_frequencies_are_no_time_sweep(write):
    (sweep,) = read(write(HEADER, *lines(np.linspace(50, 100, 9000), 1, 1)))
    assert sweep.omega.size == 9000


def test_a_stray_frequency_is_pointed_at(write):
    (sweep,) = read(write(HEADER, *lines(OMEGA * np.where(np.arange(25) == 7, 1e6, 1), G33)))
    assert "line 9" in said(sweep)


B = lines(OMEGA, 2 * G33)


SEVERAL = {
    "sample column": ([f"sample,{HEADER}", *lines("A", OMEGA, G33), *lines("B", OMEGA, 2 * G33)], "A", "B"),
    "sample on first rows": (
        [
            f"sample,{HEADER}",
            *lines(["A"] + [""] * 24, OMEGA, G33),
            *lines(["B"] + [""] * 24, OMEGA, 2 * G33),
        ],
        "A",
        "B",
    ),
    "odd names": (
        [f"sample,{HEADER}", *lines("#1", OMEGA, G33), *lines("mean", OMEGA, 2 * G33)],
        "#1",
        "mean",
    ),
    "header again": ([HEADER, *ROWS, HEADER, *B], "data (1)", "data (2)"),
    "blocks": (["A", HEADER, *ROWS, "", "B", HEADER, *B], "A", "B"),
    "one header": ([HEADER, "A", *ROWS, "", "B", *B], "A", "B"),
    "untitled": ([HEADER, *ROWS, "", *B], "data (1)", "data (2)"),
    "temperature": (
        [f"T (°C),{HEADER}", *lines(25 + OMEGA / 1e3, OMEGA, G33), *lines(40, OMEGA, 2 * G33)],
        "25 °C",
        "40 °C",
    ),
    "any column": ([f"wt%,{HEADER}", *lines(1, OMEGA, G33), *lines(2, OMEGA, 2 * G33)], "wt%, 1", "wt%, 2"),
    "side by side": (["A,,,,B,,", f"{HEADER},,{HEADER}", *lines(OMEGA, G33, "", OMEGA, 2 * G33)], "A", "B"),
    "labelled": (
        [
            "omega,G33' A,G33' B,G33'' A,G33'' B",
            *lines(OMEGA, G33.real, 2 * G33.real, G33.imag, 2 * G33.imag),
        ],
        "A",
        "B",
    ),
    "bracketed": (["omega,G33' (A),G33'' (A),G33' (B),G33'' (B)", *lines(OMEGA, G33, 2 * G33)], "A", "B"),
    "frequency last": (
        ["G33',G33'',omega,G33',G33'',omega", *lines(G33, OMEGA, 2 * G33[::-1], OMEGA[::-1])],
        "data (1)",
        "data (2)",
    ),
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_sweeps(write, layout):
    text, *names = SEVERAL[layout]
    first, second = read(write(*text))
    assert [first.name, second.name] == names
    close(first.g33, G33)
    close(second.g33, 2 * G33)


def test_a_time_sweep_after_a_frequency_sweep_is_passed_over(write):
    (sweep,) = read(write("omega,G',G''", *lines(OMEGA, FLUID.linear), *lines(1.5, np.arange(30) + 1j)))
    assert sweep.omega.size == 25
    assert "from line 27 is a time or amplitude sweep at 1.5 rad/s" in said(sweep)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ([HEADER, *ROWS[:4]], "4 frequencies, and a test needs at least 5"),
        ([HEADER, "0,1,1", *ROWS], "frequency in line 2 is 0"),
        ([HEADER, *ROWS, "-1,1,1"], "frequency in line 27 is -1"),
        (["omega,G3',G3''", *ROWS], "not the intrinsic G33"),
        (["omega,1,2,3", "G33',4,5,6", "G33'',7,8,9"], "runs along rows"),
        ([HEADER, *lines(np.arange(1, 200_000), 1, 1)], "10,000 points in a sweep"),
        (["x,y,z", *ROWS], "“x”, “y”, “z”.*--columns"),
        (["x,G33',G33''", *ROWS], "no column that is known as the frequency"),
        (lines(OMEGA, G33, G33), "5 columns from line 1 have no names"),
        (["strain (%),G',G''", *ROWS], "amplitude sweep"),
        (["f (Hz),strain (%),G',G''", *lines(1, OMEGA, FLUID.linear)], "is an amplitude sweep"),
        (
            ["time (s),f (Hz),G',G''", *lines(OMEGA, 1 + OMEGA / 1e4, FLUID.linear)],
            "is a time or amplitude sweep",
        ),
        ([HEADER, *lines(np.arange(1, 10_002), 1, 1)], "limit of 10,000 points"),
        ([HEADER, *lines(OMEGA**22, G33)], "40 decades"),
    ],
)
def test_errors_name_the_file_and_the_cause(write, text, words):
    assert_refused(write(*text), words)


@pytest.mark.parametrize(
    "text",
    [
        ["Gel A", HEADER, *ROWS, "", "Maxwell fit", HEADER, *lines(OMEGA, 1.1 * G33)],
        [f"kind,{HEADER}", *lines("measured", OMEGA, G33), *lines("model", OMEGA, 1.1 * G33)],
    ],
)
def test_a_fit_under_the_data_gets_no_verdict(write, text):
    (sweep,) = read(write(*text))
    close(sweep.g33, G33)
    assert "is a fit or a model, not measured" in said(sweep)


def test_a_fit_alone_is_what_was_meant(write):
    close(read(write("Maxwell fit", HEADER, *ROWS))[0].g33, G33)

"""Hand-made tables: each gives the right numbers, with a note for each assumption, or a clear error."""

import numpy as np
import pandas as pd
import pytest

from napari_smel import SmelError, read

from helpers import FLUID, HEADER, OMEGA, ROWS, close, lines, said

G33, HERTZ = FLUID.g33, OMEGA / (2 * np.pi)
SPACED = lines(OMEGA, G33, sep="  ")

SAME = {
    "reordered": [
        "G33'' (Pa),point,omega (rad/s),G33' (Pa)",
        *lines(G33.imag, np.arange(25), OMEGA, G33.real),
    ],
    "descending": [HEADER, *ROWS[::-1]],
    "chebyshev": ["f (Hz),[e3] (kPa),[v3] (Pa.s)", *lines(HERTZ, -G33.real / 1e3, G33.imag / OMEGA)],
    "polar": ["omega (rad/s),|G33*| (Pa),delta33 (deg)", *lines(OMEGA, np.abs(G33), np.angle(G33, deg=True))],
    "units row": ["Frequency,G33',G33''", "Hz,kPa,kPa", "", *lines(HERTZ, G33 / 1e3)],
    "units above": ["[Hz],[kPa],[kPa]", "Frequency,G33',G33''", *lines(HERTZ, G33 / 1e3)],
    "two rows of names": ["omega (rad/s),G33,", ",storage (Pa),loss (Pa)", *ROWS],
    "long and short names": ["Frequency,Storage modulus,Loss modulus", "w,G33',G33''", "rad/s,Pa,Pa", *ROWS],
    "names in two lines": ['"omega\n(rad/s)","G33\'\n(Pa)","G33""\n(Pa)"', *ROWS],
    "bare double quote": ["omega (rad/s),G33' (Pa),G33\" (Pa)", *ROWS],
    "unescaped double quote": ['"omega (rad/s)","G33\' (Pa)","G33" (Pa)"', *ROWS],
    "settings above": ["Sample, PS 100", "Gap,1,2", "Frequency, 1 Hz, Strain, 5 %", "", HEADER, *ROWS],
    "commented header": ["# made on 2020-01-02", f"# {HEADER}", *ROWS],
    "commas above spaces": [f"# {HEADER}", *SPACED],
    "spaces everywhere": ["% Angular frequency (rad/s) G33 storage (Pa) G33 loss (Pa)", *SPACED],
    "spaced units row": ["omega G33' G33''", "(rad/s) (Pa) (Pa)", *SPACED],
    "spaces above tabs": ["omega (rad/s) G33' (Pa) G33'' (Pa)", *lines(OMEGA, G33, sep="\t")],
    "an empty line after each": [HEADER, *(f"{row}\n" for row in ROWS)],
    "index column": [f",{HEADER}", *lines(np.arange(25), OMEGA, G33)],
    "both frequencies": ["f (Hz),omega (rad/s),G33' (Pa),G33'' (Pa)", *lines(HERTZ.round(2), OMEGA, G33)],
    "x y x y": ["omega (rad/s),G33' (Pa),omega (rad/s),G33'' (Pa)", *lines(OMEGA, G33.real, OMEGA, G33.imag)],
    "a fit beside": [f"{HEADER},G33' fit,G33'' fit", *lines(OMEGA, G33, 2 * G33)],
    "quoted decimal commas": [
        HEADER,
        *(",".join(f'"{c.replace(".", ",")}"' for c in r.split(",")) for r in ROWS),
    ],
    "typographic minus": [HEADER, *(row.replace("-", "−") for row in ROWS)],
    "header repeated": [HEADER, *ROWS[:22], HEADER, *ROWS[22:]],
    "lined up with tabs": ["omega (rad/s)\t\tG33' (Pa)\t\tG33'' (Pa)", *lines(OMEGA, G33, sep="\t")],
    "in words": ["omega (rad/s),Third harmonic storage modulus G33' (Pa),Nonlinear G33'' (Pa)", *ROWS],
    "markdown": [
        "| omega (rad/s) | G33' (Pa) | G33'' (Pa) |",
        *(f"| {r} |" for r in lines(OMEGA, G33, sep=" | ")),
    ],
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_sweep_without_any_assumption(write, name):
    (sweep,) = read(write(*SAME[name]))
    close(sweep.omega, OMEGA)
    close(sweep.g33, G33)
    assert (sweep.name, list(sweep.moduli)) == ("data", ["g33"])
    assert not [note for note in sweep.notes if not note.startswith("Passed over")]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (["Sample 12 MAOS", *SPACED], "Three columns without names"),
        (["Sample 12, run 3", *ROWS], "Three columns without names"),
        (["? (rad/s),G33',G33''", *ROWS], "is read as the frequency"),
        ([HEADER, *ROWS, "", "Fit parameters", "1.5,0.2,3"], "Passed over: “Fit parameters”"),
        (SPACED, "Three columns without names"),
        (["frequency,G33',G33''", *ROWS], "“frequency” states no unit; rad/s is assumed"),
        (["f,G33',G33''", *lines(HERTZ, G33)], "Hz is assumed"),
        (["omega,real,imag", *ROWS], "“real” is read as G33′"),
        (["omega,e3,v3", *lines(OMEGA, -G33.real, G33.imag / OMEGA)], "the intrinsic [e3]"),
        (["omega,-G33',G33''", *lines(OMEGA, -G33.conj())], "sign reversed"),
        (["omega,|G33|,phase", *lines(OMEGA, np.abs(G33), np.angle(G33))], "rad is assumed"),
        ([HEADER, *ROWS, "Measurement aborted"], "line 27"),
        ([HEADER, "0.05,,", *ROWS[:3], "0.2,#DIV/0!,1", "0.3,NaN,NaN", *ROWS[3:]], "lines 6, 7"),
        ([HEADER, "0.05,,", *ROWS], "line 2"),
        ([HEADER, *ROWS[:3], "# 0.2,1,1", *ROWS[3:]], "line 5"),
        ([f"point,{HEADER}", *lines(np.arange(25), OMEGA, G33), "Mean,2,3,4"], "line 27"),
        ([f"point,{HEADER}", *lines(np.arange(25), OMEGA, G33), "26 (invalid),2,3,4"], "line 27"),
        (["omega G33' G33''", *SPACED[:5], "0.2 1", *SPACED[5:]], "line 7"),
        ([f"{HEADER},G31'", *lines(OMEGA, G33, 1)], "G31* is not used"),
    ],
)
def test_the_same_sweep_with_a_note(write, text, note):
    (sweep,) = read(write(*text))
    close(sweep.omega, OMEGA)
    close(sweep.g33, G33)
    assert note in said(sweep)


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


@pytest.mark.parametrize(
    ("cells", "values", "noted"),
    [
        (["1.234,5", "1.234", "0,5"], [1234.5, 1234, 0.5], True),
        (["1,234.5", "1,234", "999"], [1234.5, 1234, 999], True),
        (["1,234", "0,5", "1 234,5"], [1.234, 0.5, 1234.5], False),
        (["1.234", "1.5D+03", "2×10^-1"], [1.234, 1500, 0.2], False),
        (["(0.5)", "0.25-", "１２"], [-0.5, -0.25, 12], False),
    ],
)
def test_numbers(write, cells, values, noted):
    (sweep,) = read(write("omega (rad/s);G' (Pa);G'' (Pa)", *lines(np.arange(1, 7), cells * 2, 1, sep=";")))
    close(sweep.linear.real, values * 2)
    assert bool(sweep.notes) == noted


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


def test_blocks_of_different_length_side_by_side(write):
    right = lines(OMEGA[::2] * 3, FLUID.linear[::2]) + [",,"] * 12
    maos, linear = read(write(f"{HEADER},omega (rad/s),G' (Pa),G'' (Pa)", *lines(ROWS, right)))
    close(linear.omega, OMEGA[::2] * 3)
    assert (maos.linear, linear.g33, maos.notes, linear.notes) == (None, None, (), ())


def test_a_time_sweep_after_a_frequency_sweep_is_passed_over(write):
    (sweep,) = read(write("omega,G',G''", *lines(OMEGA, FLUID.linear), *lines(1.5, np.arange(30) + 1j)))
    assert sweep.omega.size == 25
    assert "from line 27 is a time or amplitude sweep at 1.5 rad/s" in said(sweep)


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
        ([""], "it is empty"),
        ([HEADER], "no rows of numbers"),
        (["\0\1\2binary\3" * 40], "binary"),
        ([HEADER, *ROWS[:4]], "4 frequencies, and a test needs at least 5"),
        ([HEADER, "0,1,1", *ROWS], "frequency in line 2 is 0"),
        ([HEADER, *ROWS, "-1,1,1"], "frequency in line 27 is -1"),
        (["omega,G33',G',G''", *lines(OMEGA, 1, FLUID.linear)], "no column for G33″"),
        (["omega,G33',G31''", *ROWS], "no column for G33″"),
        (["omega,G33',G33'", *ROWS], "same part as an earlier column"),
        (["omega,G3',G3''", *ROWS], "not the intrinsic G33"),
        (["omega,1,2,3", "G33',4,5,6", "G33'',7,8,9"], "Transpose"),
        ([HEADER, *lines(np.arange(1, 200_000), 1, 1)], "10,000 points in a sweep"),
        (["x,y,z", *ROWS], "“x”, “y”, “z”.*--columns"),
        (["x,G33',G33''", *ROWS], "no column that is known as the frequency"),
        (lines(OMEGA, G33, G33), "5 columns from line 1 have no names"),
        (["omega,G33' (psi),G33'' (psi)", *ROWS], "unit of “G33' \\(psi\\)” is not known"),
        (["omega (rpm),G33',G33''", *ROWS], "is not known"),
        (["omega,G33' (kPa),G33''", *ROWS], "State both"),
        ([HEADER, *(row.replace(".", ",") for row in ROWS)], "in line 2 there are 6 cells for 3"),
        ([HEADER, *lines(OMEGA, 1, "")], "“G33'' \\(Pa\\)” below line 1 is empty"),
        ([HEADER, *lines([f"{w} Hz" for w in OMEGA], G33)], "holds text such as “0.1 Hz”"),
        (["strain (%),G',G''", *ROWS], "amplitude sweep"),
        (["f (Hz),strain (%),G',G''", *lines(1, OMEGA, FLUID.linear)], "is an amplitude sweep"),
        (
            ["time (s),f (Hz),G',G''", *lines(OMEGA, 1 + OMEGA / 1e4, FLUID.linear)],
            "is a time or amplitude sweep",
        ),
        ([HEADER, *lines(np.arange(1, 10_002), 1, 1)], "limit of 10,000 points"),
        ([HEADER, *lines(OMEGA**15, G33)], "24 decades"),
        (["1," * 3000], "limit of 1,000 columns"),
        (["x" * 200_000], "limit of 100,000 characters"),
    ],
)
def test_errors_name_the_file_and_the_cause(write, text, words):
    with pytest.raises(SmelError, match=f"data.csv: .*{words}"):
        read(write(*text))


@pytest.mark.parametrize("path", [["a.csv"], None, b"a.csv", 5])
def test_what_is_no_path(path):
    with pytest.raises(SmelError, match=r"is no file name\. Pass one name"):
        read(path)


@pytest.mark.parametrize("columns", [5, np.array(5), b"omega", {"omega", "G'", "G''"}, {"omega": "x"}])
def test_columns_that_are_no_list_of_names(write, columns):
    with pytest.raises(SmelError, match=r"data\.csv: columns is .* Name the columns from the left"):
        read(write(*ROWS), columns=columns)


@pytest.mark.parametrize("kind", [np.array, pd.Series, pd.Index])
def test_columns_in_an_array(write, kind):
    (sweep,) = read(write(*lines(OMEGA, 7, FLUID.linear)), columns=kind(["omega", "-", "G'", "G''"]))
    close(sweep.linear, FLUID.linear)


def test_what_is_no_file_or_too_large(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(65_000_000)
    for path, words in (
        (tmp_path, "folder"),
        (tmp_path / "gone.csv", "no such file"),
        (tmp_path / "huge.csv", "limit"),
    ):
        with pytest.raises(SmelError, match=words):
            read(path)

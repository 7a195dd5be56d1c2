"""Separators, quotes and numerals give the right numbers, or a clear error."""

import numpy as np
import pytest

from napari_smel import read

from helpers import HEADER, OMEGA, ROWS, close, lines
from read_checks import G33, assert_read_plainly, assert_refused

SAME = {
    "bare double quote": ["omega (rad/s),G33' (Pa),G33\" (Pa)", *ROWS],
    "unescaped double quote": ['"omega (rad/s)","G33\' (Pa)","G33" (Pa)"', *ROWS],
    "names in two lines": ['"omega\n(rad/s)","G33\'\n(Pa)","G33""\n(Pa)"', *ROWS],
    "quoted decimal commas": [
        HEADER,
        *(",".join(f'"{c.replace(".", ",")}"' for c in r.split(",")) for r in ROWS),
    ],
    "typographic minus": [HEADER, *(row.replace("-", "−") for row in ROWS)],
    "markdown": [
        "| omega (rad/s) | G33' (Pa) | G33'' (Pa) |",
        *(f"| {r} |" for r in lines(OMEGA, G33, sep=" | ")),
    ],
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_sweep_without_any_assumption(write, name):
    assert_read_plainly(write(*SAME[name]))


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


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ([""], "it is empty"),
        (["\0\1\2binary\3" * 40], "binary"),
        (["1," * 3000], "limit of 1,000 columns"),
        (["x" * 200_000], "limit of 100,000 characters"),
    ],
)
def test_errors_name_the_file_and_the_cause(write, text, words):
    assert_refused(write(*text), words)


@pytest.mark.parametrize("layout", ["{numbers},{name}", "{name},{numbers}", "{name},{numbers} # remark 1"])
def test_a_hash_inside_a_name_is_no_comment(write, layout):
    names = ["Gel 1 # 2", "Gel 1 # 3"]
    rows = [layout.format(name=name, numbers=row) for name in names for row in ROWS]
    sweeps = read(write(layout.format(name="sample", numbers=HEADER).partition(" # ")[0], *rows))
    assert [sweep.name for sweep in sweeps] == names
    close(sweeps[1].g33, G33)

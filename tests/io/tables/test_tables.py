"""Headers are found, and text among the rows is left out with a note."""

import numpy as np
import pytest

from helpers import HEADER, OMEGA, ROWS, lines
from read_checks import G33, HERTZ, SPACED, assert_read_plainly, assert_read_with_note, assert_refused

SAME = {
    "units row": ["Frequency,G33',G33''", "Hz,kPa,kPa", "", *lines(HERTZ, G33 / 1e3)],
    "units above": ["[Hz],[kPa],[kPa]", "Frequency,G33',G33''", *lines(HERTZ, G33 / 1e3)],
    "two rows of names": ["omega (rad/s),G33,", ",storage (Pa),loss (Pa)", *ROWS],
    "long and short names": ["Frequency,Storage modulus,Loss modulus", "w,G33',G33''", "rad/s,Pa,Pa", *ROWS],
    "settings above": ["Sample, PS 100", "Gap,1,2", "Frequency, 1 Hz, Strain, 5 %", "", HEADER, *ROWS],
    "commented header": ["# made on 2020-01-02", f"# {HEADER}", *ROWS],
    "commas above spaces": [f"# {HEADER}", *SPACED],
    "spaces everywhere": ["% Angular frequency (rad/s) G33 storage (Pa) G33 loss (Pa)", *SPACED],
    "spaced units row": ["omega G33' G33''", "(rad/s) (Pa) (Pa)", *SPACED],
    "spaces above tabs": ["omega (rad/s) G33' (Pa) G33'' (Pa)", *lines(OMEGA, G33, sep="\t")],
    "an empty line after each": [HEADER, *(f"{row}\n" for row in ROWS)],
    "header repeated": [HEADER, *ROWS[:22], HEADER, *ROWS[22:]],
    "lined up with tabs": ["omega (rad/s)\t\tG33' (Pa)\t\tG33'' (Pa)", *lines(OMEGA, G33, sep="\t")],
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_sweep_without_any_assumption(write, name):
    assert_read_plainly(write(*SAME[name]))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ([HEADER, *ROWS, "Measurement aborted"], "line 27"),
        ([HEADER, "0.05,,", *ROWS], "line 2"),
        ([HEADER, *ROWS[:3], "# 0.2,1,1", *ROWS[3:]], "line 5"),
        ([f"point,{HEADER}", *lines(np.arange(25), OMEGA, G33), "Mean,2,3,4"], "line 27"),
        ([f"point,{HEADER}", *lines(np.arange(25), OMEGA, G33), "26 (invalid),2,3,4"], "line 27"),
        (["omega G33' G33''", *SPACED[:5], "0.2 1", *SPACED[5:]], "line 7"),
    ],
)
def test_the_same_sweep_with_a_note(write, text, note):
    assert_read_with_note(write(*text), note)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ([HEADER], "no rows of numbers"),
    ],
)
def test_errors_name_the_file_and_the_cause(write, text, words):
    assert_refused(write(*text), words)

"""One synthetic sweep, and what reading it from a table has to give."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import FLUID, OMEGA, close, lines, said

G33, HERTZ = FLUID.g33, OMEGA / (2 * np.pi)
SPACED = lines(OMEGA, G33, sep="  ")


def assert_read_plainly(path):
    (sweep,) = read(path)
    close(sweep.omega, OMEGA)
    close(sweep.g33, G33)
    assert (sweep.name, list(sweep.moduli)) == ("data", ["g33"]), sweep
    assert not [note for note in sweep.notes if not note.startswith("Passed over")], sweep.notes


def assert_read_with_note(path, note):
    (sweep,) = read(path)
    close(sweep.omega, OMEGA)
    close(sweep.g33, G33)
    assert note in said(sweep), sweep.notes


def assert_refused(path, words):
    with pytest.raises(SmelError, match=f"data.csv: .*{words}"):
        read(path)

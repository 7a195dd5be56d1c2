"""Rows with words give the same sweeps whether numpy reads them or they are read one by one."""

import numpy as np
import pytest

from napari_smel import read
from napari_smel.io.cells import text
from napari_smel.io.cells.sheet import Block
from napari_smel.io.cells.text import split_text

from helpers import HEADER, ROWS

NAMES = ["gel", "Gel 1 # 2", "5%", "mean", "#1", "7", "", "1,5 e", "ω 2", "x:", "NaN"]


def table(seed):
    """Samples whose names stand in any column, with a few rows spoilt."""
    rng = np.random.default_rng(seed)
    delimiter, mark = [(",", "."), (";", ","), ("\t", ".")][seed % 3]
    place, heading = rng.integers(4), rng.choice(["sample", "remark"])
    rows = [(heading, HEADER)]
    for n in range(24):
        name = rng.choice(NAMES).replace(",", mark) if rng.random() < 0.4 else f"s{n}"
        rows += [(name, row if rng.random() < 0.98 else "1.5,,2.5") for row in ROWS]
    for name, row in rows:
        cells = [cell.replace(".", mark) for cell in row.split(",")]
        yield delimiter.join([*cells[:place], name, *cells[place:]])


@pytest.mark.parametrize("seed", range(9))
def test_the_same_sweeps_and_notes(write, monkeypatch, seed):
    def found():
        return [(one.name, one.omega.tolist(), one.g33.tolist(), one.notes) for one in read(path)]

    path = write(*table(seed))
    assert any(isinstance(row, Block) for row in split_text("\n".join(table(seed))).rows)
    quickly = found()
    monkeypatch.setattr(text, "_LONG_TEXT", 10**9)
    assert quickly == found()

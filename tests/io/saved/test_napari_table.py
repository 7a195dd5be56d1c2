"""A sweep that napari's own writer has saved."""

import pytest

from napari_smel import read

from helpers import FLUID, OMEGA


@pytest.mark.parametrize(("heading", "cell"), [("", ""), (",unverified", ",1.0")])
def test_the_caveat_comes_back_and_the_loss_is_noted(write, heading, cell):
    rows = [f"{i},0,0,{i},{OMEGA[i]},{g.real},{g.imag},0.0{cell}" for i, g in enumerate(FLUID.linear)]
    (sweep,) = read(write(f"index,axis-0,axis-1,row,omega,G',G'',excluded{heading}", *rows, end="\r\n"))
    assert sweep.unverified == bool(heading)
    assert "has kept no notes" in sweep.notes[-1]

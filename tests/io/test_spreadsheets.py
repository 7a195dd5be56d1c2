"""Working spreadsheets, composed at random, give back exactly the sweeps that were put in."""

import pytest

from napari_smel import read

from spreadsheets import compose, is_among

RARE_LAYOUTS = [124, 146, 773, 910, 967, 3027, 3210, 3284, 4270, 6119]  # seeds with crowded blocks and labels


@pytest.mark.parametrize("seed", [*range(60), *RARE_LAYOUTS])
def test_the_sweeps_come_back_and_nothing_else(tmp_path, seed):
    path, expected = compose(seed, tmp_path)
    sweeps = read(path)
    assert [sweep.name for sweep in sweeps if not is_among(sweep, expected)] == []
    assert [pair for pair in expected if not any(is_among(sweep, [pair]) for sweep in sweeps)] == []

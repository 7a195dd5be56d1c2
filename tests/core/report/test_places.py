"""How an error says which sweep it is about."""

from dataclasses import replace

import pytest

from napari_smel import SmelError, validate

from helpers import FLUID, OMEGA


@pytest.mark.parametrize(("name", "place"), [("run1", "data/run1.csv"), ("1", "data/run1.csv (1)")])
def test_a_sample_is_named_unless_its_file_says_the_same(name, place):
    with pytest.raises(SmelError) as caught:
        validate(replace(FLUID, name=name, source="data/run1.csv", excluded=OMEGA > 0))
    assert str(caught.value) == f"{place}: no point with G33* is left to test. Measure or include more."

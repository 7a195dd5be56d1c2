"""Numbers in words."""

import pytest

from napari_smel.core.wording import frequencies, percent, short


@pytest.mark.parametrize(
    ("value", "digits", "words"), [(1234.5, 3, "1230"), (-0.012345, 2, "-0.012"), (1.23456e7, 4, "1.235e+07")]
)
def test_short(value, digits, words):
    assert short(value, digits) == words


@pytest.mark.parametrize(
    ("fraction", "words"), [(0.0009, "under 0.1%"), (0.001, "0.1%"), (0.0994, "9.9%"), (0.0996, "10%")]
)
def test_percent(fraction, words):
    assert percent(fraction) == words


def test_frequencies():
    assert frequencies(0.031623, 1000.4) == "0.0316 to 1000 rad/s"

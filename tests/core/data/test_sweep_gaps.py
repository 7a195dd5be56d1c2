"""A value that is missing stays missing, however it was marked."""

import numpy as np

from napari_smel import Sweep


def test_a_masked_value_is_missing():
    sweep = Sweep([1, 2], g33=np.ma.array([1 + 2j, 3 + 4j], mask=[False, True]))
    assert list(np.isnan(sweep.g33)) == [False, True]


def test_half_a_modulus_is_missing_whole():
    sweep = Sweep([1, 2, 3], g33=[1 + 2j, complex(3, np.nan), complex(np.nan, 4)])
    assert list(np.isnan(sweep.g33.real)) == list(np.isnan(sweep.g33.imag)) == [False, True, True]

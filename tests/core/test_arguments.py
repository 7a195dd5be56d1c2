"""What callers may pass, and what they are told otherwise."""

import numpy as np
import pandas as pd
import pytest

from napari_smel import SmelError, Sweep, evidence_test, smel_test, validate

from helpers import FLUID, OMEGA, close


def series(values, **options):
    return pd.Series(values, index=range(200, 175, -1), **options)


@pytest.fixture(scope="module")
def smel():
    return smel_test(series(OMEGA), series(FLUID.g33))


def test_a_series_works_wherever_an_array_does(smel):
    sweep = Sweep(
        series(OMEGA, dtype="Float64"),
        g33=series(FLUID.g33),
        g33_error=series(np.full(25, 1 + 2j)),
        excluded=series(OMEGA > 9, dtype="boolean"),
    )
    close(sweep.g33, FLUID.g33)
    assert (np.flatnonzero(sweep.excluded).tolist(), sweep.g33_error[0]) == ([24], 1 + 2j)
    assert evidence_test(series(OMEGA), series(FLUID.g33)).verdict == "consistent"
    assert round(smel.r2, 3) == 0.997
    close(smel.g33(series(OMEGA)), smel.g33(OMEGA))
    close(smel.g31(series(OMEGA)), smel.g31(OMEGA))
    assert smel.g33(1.0) == smel.g33([1.0])[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"notes": "abc"}, "notes is 'abc'. Pass a list of sentences"),
        ({"notes": None}, "notes is None"),
        ({"excluded": ["no"] * 25}, "excluded cannot be used"),
        ({"excluded": np.arange(25)}, "other values than True and False"),
        ({"excluded": [np.nan] * 25}, "other values than True and False"),
    ],
)
def test_wrong_types_for_a_sweep(options, words):
    with pytest.raises(SmelError, match=words):
        Sweep(OMEGA, g33=FLUID.g33, **options)


@pytest.mark.parametrize("omega", ["fast", None, 1j])
def test_wrong_types_for_a_fitted_curve(smel, omega):
    with pytest.raises(SmelError, match="Pass frequencies in rad/s"):
        smel.g33(omega)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: validate(FLUID, modes_per_decade=np.arange(3)), "Give a whole number"),
        (lambda: validate(FLUID, folds=np.array(["a", "b"])), "blocks or interleaved"),
        (lambda: evidence_test(OMEGA, FLUID.g33, kind=np.array(["a", "b"])), "'g33' or 'linear'"),
    ],
)
def test_an_array_is_no_option(call, words):
    with pytest.raises(SmelError, match=words):
        call()

"""What is no file, no path or no list of names."""

import numpy as np
import pandas as pd
import pytest

from napari_smel import SmelError, read

from helpers import FLUID, OMEGA, ROWS, close, lines


@pytest.mark.parametrize("path", [["a.csv"], None, b"a.csv", 5])
def test_what_is_no_path(path):
    with pytest.raises(SmelError, match=r"is no file name\. Pass one name"):
        read(path)


@pytest.mark.parametrize("columns", [5, np.array(5), b"omega", {"omega", "G'", "G''"}, {"omega": 1}])
def test_columns_that_are_no_list_of_names(write, columns):
    with pytest.raises(SmelError, match=r"data\.csv: columns is .* Name the columns from the left"):
        read(write(*ROWS), columns=columns)


@pytest.mark.parametrize("kind", [np.array, pd.Series, pd.Index])
def test_columns_in_an_array(write, kind):
    (sweep,) = read(write(*lines(OMEGA, 7, FLUID.linear)), columns=kind(["omega", "-", "G'", "G''"]))
    close(sweep.linear, FLUID.linear)


def test_what_is_no_file_or_too_large(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(65_000_000)
    for path, words in (
        (tmp_path, "folder"),
        (tmp_path / "gone.csv", "no such file"),
        (tmp_path / "huge.csv", "limit"),
    ):
        with pytest.raises(SmelError, match=words):
            read(path)

"""From a path to bytes."""

import pytest

from napari_smel import SmelError
from napari_smel.io.paths import expand
from napari_smel.io.read_file import errors_naming


def test_running_out_of_memory_names_the_file():
    with pytest.raises(SmelError, match=r"a\.csv: there is not enough memory"), errors_naming("a.csv"):
        raise MemoryError


def test_a_folder_gives_reptates_files_and_workbooks_with_macros(tmp_path):
    files = [tmp_path / name for name in ("a.OSC", "b.tts", "c.xlsm")]
    for file in files:
        file.touch()
    assert expand([tmp_path]).files == files

"""UTF-16 and UTF-32 files that end in the middle of a character."""

import pytest

from napari_smel import read

from helpers import FLUID, OMEGA, close, lines

TEXT = "\n".join(["\ufeffomega (rad/s),G' (Pa),G'' (Pa)", *lines(OMEGA, FLUID.linear)])
pytestmark = pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])


@pytest.mark.parametrize("ending", ["", "\n"])
def test_a_line_end_of_one_byte_loses_nothing(tmp_path, encoding, ending):
    path = tmp_path / "gel_30C.csv"
    path.write_bytes((TEXT + ending).encode(encoding) + b"\n")
    (sweep,) = read(path)
    close(sweep.linear, FLUID.linear)
    assert sweep.temperature == 30
    assert sweep.notes == ("The temperature, 30 °C, is taken from the name of the file.",)


def test_a_number_that_is_cut_short_is_left_out_with_a_note(tmp_path, encoding):
    path = tmp_path / "gel.csv"
    path.write_bytes(TEXT.encode(encoding)[:-5])
    (sweep,) = read(path)
    close(sweep.linear, FLUID.linear[:-1])
    assert "its unfinished last line is left out" in sweep.notes[0]

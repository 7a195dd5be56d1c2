from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from napari_smel import SmelError, extract, read
from napari_smel.io.saved.sweep import save

from helpers import EXAMPLES, FLUID

# Files of this format are in users' hands: this text must open unchanged for ever.
FORMAT_1 = """\
# napari-smel sweep format 1
# name,'=1+1
# note,"One note, with a comma."
omega (rad/s),G33' (Pa),G33'' (Pa),G31' (Pa),G31'' (Pa),\
G33' error (Pa),G33'' error (Pa),strain_min (1),excluded
1.0,-2.5,3.0,,,0.1,0.2,0.05,0
2.0,4.0,5e-07,6.0,7.0,0.3,0.4,0.06,1"""


@pytest.mark.parametrize("resaved", [False, True], ids=["as written", "by a German Excel"])
def test_format_1(write, resaved):
    first, name, note, *table = FORMAT_1.splitlines()
    if resaved:
        first, name, note = f"{first};;", name.replace(",", ";"), note.replace(",", ";", 1)
        table = [row.replace(",", ";").replace(".", ",") for row in table]
    (sweep,) = read(write(first, name, note, *table))
    assert (sweep.name, sweep.notes) == ("=1+1", ("One note, with a comma.",))
    assert (sweep.g33.tolist(), sweep.excluded.tolist()) == ([-2.5 + 3j, 4 + 5e-7j], [False, True])
    assert (sweep.g33_error[1], sweep.strain_min[1], sweep.g31[1]) == (0.3 + 0.4j, 0.06, 6 + 7j)
    assert np.isnan(sweep.g31[0])


def test_a_newer_format_is_refused(write):
    with pytest.raises(SmelError, match="newer napari-smel"):
        read(write(FORMAT_1.replace("format 1", "format 2")))


def test_errors_and_windows_are_kept(tmp_path):
    sweep = extract(EXAMPLES / "harmonics.csv")
    save(sweep, tmp_path / "a.maos.csv")
    np.testing.assert_equal(read(tmp_path / "a.maos.csv")[0].columns(), sweep.columns())


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def half_written(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.maos.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", half_written)
    with pytest.raises(SmelError, match="No space left"):
        save(FLUID, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_naming_the_columns_anew_keeps_the_exclusions(tmp_path):
    save(replace(FLUID, excluded=FLUID.omega > 9), tmp_path / "a.maos.csv")
    (sweep,) = read(tmp_path / "a.maos.csv", columns="omega,G',G''")
    assert (sweep.g33, np.flatnonzero(sweep.excluded).tolist()) == (None, [24])


@pytest.mark.parametrize("first_lines", [[], ["# napari-smel sweep format 1", "# name,a"]])
def test_a_mark_of_exclusion_that_is_not_understood_is_told_of(write, first_lines):
    marks = ["1", "Ja", "y", "no", "", "0", "FALSE", "bubble?"]
    rows = [f"{2**i},{i + 1},{i + 2},{mark}" for i, mark in enumerate(marks)]
    (sweep,) = read(write(*first_lines, "omega (rad/s),G' (Pa),G'' (Pa),excluded", *rows))
    assert np.flatnonzero(sweep.excluded).tolist() == [0, 1, 2]
    assert sweep.notes == (
        f"“excluded” is neither 1 nor 0 in line {9 + len(first_lines)}, so those points are used. "
        "Write 1 to exclude one.",
    )

"""A study: its public names, and the rules that the command and the dock share through it."""

import doctest
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from napari_smel import SmelError, Sweep, extract, read, validate
from napari_smel.cli.app import app
from napari_smel.core.settings import Recorded, Settings
from napari_smel.io.saved.sweep import save
from napari_smel.study import Study, outside
from napari_smel.study import study as module

from helpers import EXAMPLES, FLUID, OMEGA, ROOT, close

LINEAR = Sweep(OMEGA, linear=FLUID.linear, name="G")


def test_the_examples_in_the_docstrings(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testmod(module)
    assert (failed, tried >= 10) == (0, True)


def test_it_needs_neither_qt_nor_pandas_to_import():
    script = "import sys, napari_smel.study; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"napari", "qtpy", "pandas", "matplotlib"} & set(done.stdout.split())


def test_the_reports_are_those_of_validate_and_of_the_command():
    paths = [str(EXAMPLES / name) for name in ("wrong_sign.csv", "inertia.csv")]
    records = [report.to_dict() for report in Study.open(*paths).reports]
    printed = json.loads(CliRunner().invoke(app, ["check", "--json", *paths]).stdout)
    for key in ("name", "verdict", "reason", "notes", "data"):
        expected = [validate(read(path)[0]).to_dict()[key] for path in paths]
        assert [record[key] for record in records] == [record[key] for record in printed] == expected
    assert records[0]["g33"]["smel"]["r2"] == pytest.approx(printed[0]["g33"]["smel"]["r2"])


def test_runs_are_extracted():
    (sweep,) = Study.open(EXAMPLES / "harmonics.csv").sweeps
    close(sweep.g33[sweep.usable("g33")], extract(EXAMPLES / "harmonics.csv").g33)


def test_keeping_the_trusted_range_makes_a_new_study():
    study = Study.open(EXAMPLES / "inertia.csv", EXAMPLES / "linear.csv")
    bad, good = study.reports
    kept = study.keep_trusted()
    assert kept.sweeps[0].excluded.tolist() == (bad.sweep.omega > bad.linear.trusted[1]).tolist()
    assert (kept.sweeps[0].excluded.any(), study.sweeps[0].excluded.any()) == (True, False)
    assert [report.verdict for report in kept.reports] == ["consistent"] * 2
    assert (study.reports[0] is bad, kept.reports[1] is good) == (True, True)


def test_a_pair_follows_its_partner_into_the_new_study():
    study = Study.open(EXAMPLES / "inertia.csv")
    study.add(Sweep(OMEGA, g33=FLUID.g33)).pair = study.entries[0]
    kept = study.keep_trusted()
    assert kept.entries[1].result.paired is kept.sweeps[0] is not study.sweeps[0]
    assert study.entries[1].result.paired is study.sweeps[0]


def test_the_table_has_a_row_even_for_a_sweep_that_cannot_be_tested(tmp_path, write):
    save(replace(LINEAR, name="=warm", temperature=70, labels={"sample": "gel"}), tmp_path / "a.csv")
    save(replace(LINEAR, name="empty", temperature=5, excluded=OMEGA > 0), tmp_path / "b.csv")
    write("binary", name="x.skip")
    with pytest.warns(UserWarning, match="Skipped 1 file with an unknown ending: x.skip"):
        study = Study.open(tmp_path)
    good, bad = study.table().to_dict("records")
    assert [good[key] for key in ("name", "verdict", "temperature", "labels")] == [
        "a: =warm",
        "consistent",
        70,
        "sample: gel",
    ]
    close([good["trusted_min"], good["trusted_max"]], OMEGA[[0, -1]])
    assert (bad["name"], bad["temperature"], study.reports[1]) == ("b: empty", 5, None)
    assert "no point with G* is left to test" in bad["error"]
    assert study.keep_trusted().sweeps == study.sweeps


def test_a_bad_file_in_a_folder_is_a_warning_and_a_named_one_an_error(tmp_path, write):
    bad = write("broken", name="b.csv")
    with pytest.raises(SmelError, match=r"There is no sweep to open.*b\.csv: it has no rows"):
        Study.open(tmp_path)
    save(LINEAR, tmp_path / "a.csv")
    with pytest.warns(UserWarning, match=r"b\.csv: it has no rows"):
        assert [sweep.name for sweep in Study.open(tmp_path).sweeps] == ["a: G"]
    with pytest.raises(SmelError, match=r"^\S*b\.csv: it has no rows"):
        Study.open(tmp_path / "a.csv", bad)


@pytest.mark.parametrize(("paths", "words"), [((), "no sweep to open"), ((3,), "got 3 in place of a path")])
def test_a_wrong_call(paths, words):
    with pytest.raises(SmelError, match=words):
        Study.open(*paths)


def test_a_report_keeps_its_settings_and_its_pair(write):
    record = validate(Sweep(OMEGA, g33=FLUID.g33), linear=LINEAR, modes_per_decade=2).to_dict()
    own, plain = Study.open(write(json.dumps(record), name="a.json"), EXAMPLES / "linear.csv").reports
    assert (own.settings, own.paired.name, plain.settings) == (Settings(2), "G", Settings())
    close(own.q0, record["q0"])


def test_only_a_sweep_from_a_report_has_settings_of_its_own():
    study = Study()
    entries = [study.add(LINEAR), study.add(LINEAR), study.add(LINEAR, Recorded(Settings(2), None))]
    entries[0].settings = Settings(3)
    assert [entry.settings.modes_per_decade for entry in entries] == [3, 3, 2]
    entries[2].settings = Settings(4)
    assert [entry.settings.modes_per_decade for entry in entries] == [3, 3, 4]


def test_a_result_is_kept_until_its_sweep_settings_or_pair_changes():
    study = Study()
    partner = study.add(LINEAR)
    entry = study.add(FLUID, Recorded(Settings(), LINEAR))
    results = [entry.result]
    entry.exclude(OMEGA < 0)
    entry.settings = Settings()
    assert (entry.pair, entry.result) == (partner, results[0])
    for change in (
        lambda: entry.exclude(OMEGA > 9),
        lambda: setattr(entry, "settings", Settings(3)),
        lambda: partner.exclude(OMEGA > 9),
        lambda: study.remove(partner),
    ):
        change()
        assert entry.result not in results
        results.append(entry.result)
    assert (results[3].paired.excluded.sum(), results[4].paired, study.sweeps) == (1, None, [entry.sweep])


def test_a_point_on_a_limit_is_inside():
    omega = np.array([0.9995, 1, 2, 2.01])
    assert outside(omega, 1, 2).tolist() == [True, False, False, True]
    assert outside(omega, 1, 2, rounding=1e-3).tolist() == [False, False, False, True]

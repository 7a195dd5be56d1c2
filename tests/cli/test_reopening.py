"""A JSON report repeats the run that it records."""

import json
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from napari_smel import SmelError, Sweep, read, validate
from napari_smel.cli.app import app

from helpers import FLUID, OMEGA, ROOT, noisy

RELEASED = ROOT / "tests/released/files"
REPEATED = (
    "name",
    "settings",
    "verdict",
    "reason",
    "data",
    "excluded",
    "g33",
    "linear",
    "q0",
    "separability",
)


def check(*arguments):
    return json.loads(CliRunner().invoke(app, ["check", "--json", *map(str, arguments)]).stdout)


@pytest.fixture(scope="module")
def record():
    g33 = np.where(np.arange(25) == 3, np.nan, noisy(FLUID.g33, 0.02))
    sweep = Sweep(OMEGA, g33=g33, name="gel", source="gel.csv", notes=["Loaded twice."], excluded=OMEGA > 8)
    linear = Sweep(OMEGA, linear=FLUID.linear, name="G", notes=["In kPa."], excluded=OMEGA < 0.11)
    return validate(sweep, linear=linear, modes_per_decade=4, threshold=0.9, tolerance=0.06).to_dict()


def test_the_run_is_repeated(record, write):
    (again,) = check(write(json.dumps(record), name="gel.json"))
    assert {key: again[key] for key in REPEATED} == {key: record[key] for key in REPEATED}
    assert again["paired"] | {"source": ""} == record["paired"]
    assert sorted(again["notes"]) == sorted([*record["notes"], "Reopened from a report on gel.csv."])


def test_options_overrule_the_report_even_at_their_defaults(record, write):
    (again,) = check(write(json.dumps(record), name="gel.json"), "--threshold", 0.95, "--omega-min", 0.11)
    assert again["settings"] == record["settings"] | {"threshold": 0.95}
    assert again["excluded"] == [0, *record["excluded"]]


def test_no_note_goes_stale(record, write):
    (sweep,) = read(write(json.dumps(record, sort_keys=True), name="gel.json"))
    notes = validate(replace(sweep, excluded=None), modes_per_decade=2).notes
    assert notes == ("Loaded twice.", "Reopened from a report on gel.csv.")


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.json")), ids=lambda path: path.stem)
def test_the_reports_of_the_first_release(path):
    old, (new,) = json.loads(path.read_text()), check(path)
    for key in ("name", "settings", "verdict", "data", "excluded"):
        assert new[key] == old[key]
    assert (new["paired"] or {}).get("data") == (old["paired"] or {}).get("data")


def test_an_array_with_an_error_in_it(record, write):
    path = write(
        json.dumps([{"source": "a.csv", "error": "a.csv: empty."}, record]),
        name="all.json",
        encoding="utf-16",
    )
    (sweep,) = read(path)
    assert "report 1 records an error and no data: a.csv: empty" in sweep.notes[-1]


def test_a_folder_does_not_pick_up_reports(record, write):
    result = CliRunner().invoke(app, ["check", str(write(json.dumps(record), name="gel.json").parent)])
    assert result.exit_code == 2
    assert "Skipped 1 report of smel check: gel.json." in result.output


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "report 1: it has the format 2.*Update napari-smel"),
        ({"data": {}}, "report 1 lacks the key 'omega'. Export the report again"),
        ({"data": {"omega": ["a"]}}, "report 1 is damaged"),
        ({"excluded": [25]}, "names a point that is not in"),
        (
            {"settings": {"modes_per_decade": 0, "threshold": 1, "folds": "blocks", "tolerance": 1}},
            "Modes per decade is 0",
        ),
    ],
)
def test_a_damaged_report(record, write, change, words):
    with pytest.raises(SmelError, match=f"gel.json: .*{words}"):
        read(write(json.dumps(record | change), name="gel.json"))


def test_a_report_that_is_cut_short(record, write):
    with pytest.raises(SmelError, match=r"cut short.*line 1 column"):
        read(write(json.dumps(record)[:900], name="gel.json", end=""))

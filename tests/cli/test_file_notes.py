"""What holds for a whole file is printed once."""

import json

from typer.testing import CliRunner

from napari_smel.cli.app import app

from helpers import FLUID, OMEGA, lines


def test_what_was_passed_over_is_said_once_and_listed_on_request(write):
    short = [row for i in range(9) for row in lines(f"trial {i}", OMEGA, FLUID.linear)[:3]]
    whole = [row for name in "AB" for row in lines(name, OMEGA, FLUID.linear)]
    path = str(write("sample,omega (rad/s),G' (Pa),G'' (Pa)", *whole, *short))
    plain, verbose, as_json = (
        CliRunner().invoke(app, ["check", path, *flags]).stdout for flags in ([], ["--verbose"], ["--json"])
    )
    assert (plain.count("Passed over"), plain.count("trial")) == (1, 1)
    assert "All 2 sweeps of data.csv:\n  Note: Passed over" in plain
    assert verbose.count("Not read: “trial") == 9
    assert [len(report["passed_over"]) for report in json.loads(as_json)] == [9, 9]

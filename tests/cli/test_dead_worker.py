"""A worker that dies costs only its file."""

import json
import os

from napari_smel.cli.batch import run_batch
from napari_smel.cli.console import Status
from napari_smel.cli.task import Outcome


def test_the_other_files_are_checked_in_order(tmp_path, capsys):
    def task(path, absolute):
        if path.name == "b.csv":
            os._exit(1)
        return [Outcome({"source": str(path), "verdict": "consistent"}, "")]

    task.paired = None
    files = [tmp_path / f"{name}.csv" for name in "abcd"]
    assert run_batch(files, task, out=None, jobs=2, as_json=True, whole=None) == Status.FAILED
    records = json.loads(capsys.readouterr().out)
    assert [record["source"] for record in records] == list(map(str, files))
    assert ["died" in record.get("error", "") for record in records] == [False, True, False, False]

import json
from dataclasses import replace

import pytest

from napari_smel import Sweep, validate
from napari_smel.core.settings import Settings

from helpers import EXAMPLES, FLUID, OMEGA


@pytest.mark.parametrize("through_napari", [False, True])
def test_a_report_reopens_as_it_was(viewer, dock, settled, write, through_napari):
    sweep = replace(Sweep(OMEGA, g33=FLUID.g33, name="gel"), excluded=OMEGA > 8)
    record = validate(
        sweep, linear=Sweep(OMEGA, linear=FLUID.linear, name="G"), modes_per_decade=4, tolerance=0.06
    ).to_dict()
    path = write(json.dumps(record), name="gel.json")
    if through_napari:
        viewer.open(path, plugin="napari-smel")
    else:
        dock.opener.open([path])
    again = settled().to_dict()
    for key in ("name", "settings", "data", "excluded", "verdict", "q0"):
        assert again[key] == record[key]
    assert (dock.pair.value.name, dock.settings.modes.value, dock.view) == ("G", 4, "Fit")
    viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    assert settled().settings == Settings()

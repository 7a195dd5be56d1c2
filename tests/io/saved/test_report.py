"""A report opens with its settings, whichever settings the release that wrote it knew."""

import json
from dataclasses import asdict, dataclass

from napari_smel import validate
from napari_smel.core.settings import Settings
from napari_smel.io.saved import report as reader

from helpers import FLUID

CHOSEN = {"modes_per_decade": 4, "threshold": 0.5, "folds": "interleaved", "tolerance": 0.1}


def test_a_report_keeps_its_settings_after_a_new_one_is_added(monkeypatch):
    @dataclass(frozen=True)
    class LaterSettings(Settings):
        added_later: float = 0.25

    text = json.dumps(validate(FLUID, **CHOSEN).to_dict())
    monkeypatch.setattr(reader, "Settings", LaterSettings)
    (recorded,) = reader.read_reports(text, "old.json")[0].values()
    assert asdict(recorded.settings) == asdict(Settings()) | CHOSEN | {"added_later": 0.25}

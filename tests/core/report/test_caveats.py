"""The limits of a verdict stand beside it wherever it appears."""

from dataclasses import replace

import numpy as np
import pytest

from napari_smel import read, validate
from napari_smel.core.report.sentences import methods_sentence
from napari_smel.io.saved import exports, summary
from napari_smel.io.saved.sweep import save
from napari_smel.plots.paper import render
from napari_smel.plots.views import Scene

from helpers import FLUID, OMEGA


def reopened(sweep, folder):
    save(sweep, folder / "a.maos.csv")
    return read(folder / "a.maos.csv")[0]


@pytest.mark.parametrize("assumed", [True, False])
def test_unverified_shows_in_every_report(tmp_path, assumed):
    sweep = reopened(replace(FLUID, unverified=assumed, notes=["Unverified: my note."][assumed:]), tmp_path)
    report = validate(sweep)
    texts = [repr(report).splitlines()[0], report.reason, methods_sentence(report)]
    texts += [table(report) for table in (exports.modes_csv, exports.curves_csv, exports.q0_csv)]
    texts.append(render(Scene(sweep, report), "Q₀", "svg").decode())
    assert ["unverified" in text.lower().replace("unverified: my", "") for text in texts] == [assumed] * len(
        texts
    )
    row = summary.summary_values(report.to_dict())
    assert (report.to_dict()["unverified"], row["unverified"]) == (assumed, assumed)


@pytest.mark.parametrize("count", [0, 4])
def test_an_extraction_with_too_little_g33_is_judged_on_g_star_alone(tmp_path, count):
    gaps = np.where(np.arange(OMEGA.size) < count, 1, np.nan)
    sweep = replace(FLUID, g33=FLUID.g33 * gaps, g31=FLUID.g31 * gaps, strain_min=0.1 * gaps)
    report = validate(reopened(sweep, tmp_path))
    assert (report.headline, report.g33, report.smel) == ("consistent (G* alone)", None, None)
    assert report.to_dict()["reason"].startswith("This verdict is on G* alone")
    assert "on G* alone" in methods_sentence(report)


def test_a_doubt_about_the_columns_shows_in_every_report(tmp_path):
    note = "Doubtful columns: these may be G′ and G″."
    report = validate(reopened(replace(FLUID, notes=[note], column_doubt=note), tmp_path))
    assert report.headline == "consistent (doubtful columns)"
    assert report.reason.startswith(note)
    assert methods_sentence(report).endswith(note)
    assert repr(report).count(note) == 1
    assert exports.curves_csv(report).splitlines()[1].endswith(",doubtful")
    row = summary.summary_values(report.to_dict())
    assert (row["doubtful_columns"], row["unverified"]) == (True, False)

"""The HTML report on a study."""

import re
import shutil
from base64 import b64decode
from dataclasses import replace
from html import unescape
from importlib.metadata import version
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from napari_smel import SmelError, Study, Sweep
from napari_smel.html_report import write_html
from napari_smel.html_report.images import picture_of
from napari_smel.html_report.rendering import cell
from napari_smel.study import Attachment

from helpers import ROOT

EXAMPLES = ROOT / "examples"
OMEGA = np.geomspace(0.1, 100, 25)
MAXWELL = 1j * OMEGA / (1 + 1j * OMEGA)
MARKUP = '"><script>{{ 7 * 7 }}</script>'


def study_of(*sweeps):
    study = Study()
    for sweep in sweeps:
        study.add(sweep)
    return study


def page_of(study, folder):
    study.to_html(folder / "report.html")
    return (folder / "report.html").read_text(encoding="utf-8")


def words(page):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", page)).split())


def pixels(url):
    return np.asarray(Image.open(BytesIO(b64decode(url.partition(",")[2]))), int)


def test_the_report_has_every_part_and_needs_no_other_file(tmp_path):
    study = Study.open(*(EXAMPLES / f"{name}.csv" for name in ("inertia", "maos", "isotherms")))
    page = page_of(study := study.keep_trusted(), tmp_path)
    text = words(page)
    assert page.count("<article") == len(study.sweeps)
    assert page.count("data:image/png") == len(study.sweeps) + 3
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert "outside the trusted range (inertia)" in text
    assert "the superposition is consistent" in text
    assert "Published SMEL test" in text
    assert f"napari-smel {version('napari-smel')} [1]" in text
    assert "arXiv:2203.09983" in text


def test_replicates_have_their_mean_and_deviation(tmp_path):
    study = study_of(*(Sweep(OMEGA, linear=g * MAXWELL, name=f"gel {g}") for g in (180, 200, 220)))
    for entry in study.entries:
        entry.group = "gels"
    assert "gels 3 100 ± 10 (n = 3) 100 ± 10 (n = 3)" in words(page_of(study, tmp_path))


def test_users_text_stays_text(tmp_path):
    sweep = Sweep(OMEGA, linear=MAXWELL, name=MARKUP, source=MARKUP, notes=[MARKUP], labels={MARKUP: MARKUP})
    study = study_of(sweep)
    study.entries[0].group = MARKUP
    study.entries[0].image = Attachment(MARKUP, np.eye(8), {"scale": [1, 1], "units": [MARKUP] * 2})
    page = page_of(study, tmp_path)
    assert "<script" not in page
    assert words(page).count(MARKUP) == 10


def test_a_sweep_that_cannot_be_tested_is_listed_with_the_reason(tmp_path):
    study = study_of(Sweep(OMEGA[:2], linear=MAXWELL[:2], name="short"))
    text = words(page_of(study, tmp_path))
    assert f"no verdict . {study.entries[0].result.error}" in text


def test_a_limited_pass_is_not_green(tmp_path):
    (sweep,) = Study.open(EXAMPLES / "maos.csv").sweeps
    page = page_of(study_of(replace(sweep, unverified=True)), tmp_path)
    assert 'class="verdict limited">consistent (unverified)' in page


def test_only_an_earlier_report_is_replaced(tmp_path):
    data, foreign = tmp_path / "linear.csv", tmp_path / "index.html"
    shutil.copy(EXAMPLES / "linear.csv", data)
    foreign.write_text("<!DOCTYPE html><p>Mine</p>")
    study = Study.open(data)
    for path, reason in ((data, "input"), (foreign, "no HTML report")):
        before = path.read_bytes()
        with pytest.raises(SmelError, match=reason):
            study.to_html(path)
        assert path.read_bytes() == before
    page_of(study_of(Sweep(OMEGA, linear=MAXWELL, name="old gel")), tmp_path)
    assert "old gel" not in page_of(study, tmp_path)


def test_cancelling_writes_nothing(tmp_path):
    def cancel(done, total):
        raise InterruptedError(f"{done} of {total}")

    study = study_of(*[Sweep(OMEGA, linear=MAXWELL)] * 2)
    with pytest.raises(InterruptedError, match="1 of 2"):
        write_html(study, tmp_path / "report.html", progress=cancel)
    assert not list(tmp_path.iterdir())


def test_an_image_has_its_contrast_its_colour_and_a_scale_bar():
    looks = {
        "colormap": "green",
        "contrast_limits": [0, 2000],
        "scale": [0.5] * 2,
        "units": ["micrometer"] * 2,
    }
    picture = picture_of(Attachment("cells", np.full((1000, 2000), 1000, np.uint16), looks))
    assert pixels(picture.url).shape == (320, 640, 3)
    assert pixels(picture.url)[0, 0] == pytest.approx([0, 128, 0], abs=3)
    assert (picture.bar_label, picture.bar_share) == ("200 µm", 0.2)


def test_a_colour_photograph_keeps_its_colours():
    picture = picture_of(Attachment("vial", np.full((9, 9, 3), (200, 100, 50), np.uint8)))
    assert pixels(picture.url)[0, 0] == pytest.approx([200, 100, 50], abs=3)
    assert not picture.bar_label


def test_the_cells_of_a_table():
    values = (None, np.nan, -0.0, 1234, 1234.0, -2.04e-5, 1.09e8)
    assert list(map(cell, values)) == ["", "", "0", "1234", "1230", "−2.04e−5", "1.09e8"]

"""What the dock advises: the plan of amplitudes, the remedies, and how far to trust a pass."""

from dataclasses import replace

import numpy as np
from drawing import export
from qtpy.QtWidgets import QApplication, QFileDialog

from napari_smel import Sweep, plan
from napari_smel.plots.views import TABS
from napari_smel.plugin.layers.looks import COLOURS
from napari_smel.plugin.layers.sweep_layer import Origin

from helpers import FLUID, OMEGA, close, noisy

PILOT = Sweep(OMEGA, g33=FLUID.g33, linear=FLUID.linear, strain=np.full(OMEGA.size, 0.2), name="pilot")


def test_a_pilot_gives_a_plan_to_copy_and_save(qtbot, dock, settled, tmp_path, monkeypatch):
    dock.opener.add(Origin(PILOT))
    settled()
    assert not dock.planner.button.native.isHidden()
    dock.planner.button.native.click()
    qtbot.waitUntil(lambda: dock.planner.window is not None, timeout=60_000)
    window, expected = dock.planner.window, plan(PILOT)
    shown = [float(window.table.item(row, 2).text()) for row in range(window.table.rowCount())]
    close(shown, 100 * expected.strain, 0.01)
    window.copy.native.click()
    assert QApplication.clipboard().text() == expected.to_csv().replace(",", "\t")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "next"), ""))
    window.save.native.click()
    qtbot.waitUntil(lambda: dock.message.kind == "success")
    assert (tmp_path / "next.csv").read_text("utf-8-sig") == expected.to_csv()
    window.close()


def test_the_header_names_the_button_and_not_the_command(dock, settled):
    dock.opener.add(Origin(replace(PILOT, strain=np.full(OMEGA.size, 3.0))))
    assert "smel plan" in settled().reason
    assert "the button Plan" in dock.verdict.reason.text()
    assert "smel plan" not in dock.verdict.notes.toPlainText()


def test_a_sweep_that_is_no_pilot_gets_no_button_or_the_reason(qtbot, dock, settled):
    dock.opener.add(Origin(replace(PILOT, strain=None)))
    settled()
    assert dock.planner.button.native.isHidden()
    dock.opener.add(Origin(replace(PILOT, linear=None)))
    settled()
    dock.planner.button.native.click()
    qtbot.waitUntil(lambda: "a plan needs" in dock.message.text.toPlainText(), timeout=60_000)
    assert dock.planner.window is None


def test_a_weak_pass_is_green_nowhere(qtbot, viewer, dock, settled):
    for exponent, tone, words in ((0.01, "inconclusive", " (weak test)"), (0.5, "consistent", "")):
        dock.opener.add(Origin(Sweep(OMEGA, linear=noisy((1j * OMEGA) ** exponent, 0.01))))
        settled()
        dock.tabs.setCurrentIndex(TABS.index("Linear"))
        assert dock.verdict.heading.text() == f"✓ Consistent{words}"
        assert dock.caption.text() == f"✓ G* is consistent{words}."
        for label in (dock.verdict.heading, dock.verdict.linear, dock.caption):
            assert label.shown()[0].tone == tone
        qtbot.waitUntil(lambda tone=tone: np.allclose(viewer.layers[-1].face_color, COLOURS[tone]))


def test_an_outlier_that_fails_smel_is_offered_for_exclusion(qtbot, dock, settled, tmp_path):
    dock.opener.add(Origin(Sweep(OMEGA, g33=noisy(FLUID.g33, 0.01) * np.where(OMEGA == 1, -5, 1))))
    assert not settled().smel.passed
    assert (dock.verdict.exclude.native.isHidden(), dock.verdict.offer.native.isHidden()) == (False, True)
    dock.verdict.exclude.native.click()
    report = settled()
    assert (list(OMEGA[report.sweep.excluded]), report.smel.passed) == ([1], True)
    assert dock.verdict.exclude.native.isHidden()
    dock.exporter.write(export("Chebyshev"), tmp_path / "e3.csv")
    qtbot.waitUntil((tmp_path / "e3.csv").exists, timeout=60_000)
    assert "e3" in (tmp_path / "e3.csv").read_text("utf-8-sig").splitlines()[0]


def test_a_relative_phase_is_repaired(dock, settled):
    relative = FLUID.g33 * np.exp(-3j * np.angle(FLUID.linear))
    dock.opener.add(Origin(Sweep(OMEGA, g33=relative, linear=FLUID.linear)))
    settled()
    (remedy,) = (button for button in dock.verdict.remedies if "δ₃ − 3δ₁" in button.text)
    remedy.native.click()
    close(settled().sweep.g33, FLUID.g33)

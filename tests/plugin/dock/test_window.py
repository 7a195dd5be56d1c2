"""The dock in napari's window: its width, its words on SMEL, and the end of a script."""

import subprocess
import sys

import pytest

from helpers import EXAMPLES

SCRIPT = """
import sys, time, napari
from qtpy.QtWidgets import QApplication
viewer = napari.Viewer()
(layer,) = viewer.open(sys.argv[1], plugin="napari-smel")
blue = layer.border_color.copy()
while (layer.border_color == blue).all():
    QApplication.processEvents()
    time.sleep(0.01)
"""


@pytest.mark.usefixtures("on_screen", "layer")
def test_the_dock_grows_with_the_window(qtbot, viewer, dock):
    qtbot.wait(300)
    before = dock.native.width()
    viewer.window.resize(1866, 740)
    qtbot.waitUntil(lambda: dock.native.width() == pytest.approx(before + 0.8 * 500, abs=40))


def test_a_failed_smel_test_under_a_pass_is_explained(dock, layer, settled):
    dock.settings.change(threshold=1.0)
    report = settled()
    assert (report.verdict, report.smel.passed) == ("consistent", False)
    assert "SMEL ✗ does not change the verdict. SMEL's modes do not describe" in dock.verdict.reason.text()
    assert dock.verdict.smel.text().endswith("(the verdict stands)")


def test_a_script_may_end_with_the_dock_open():
    command = [sys.executable, "-c", SCRIPT, str(EXAMPLES / "linear.csv")]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=200, check=False)
    assert (ended.returncode, "Traceback" in ended.stderr) == (0, False), ended.stderr

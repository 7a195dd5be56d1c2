"""Take the manual's screenshots from the real window, by following its steps with the synthetic examples.

xvfb-run --server-args="-screen 0 1366x768x24" python docs/make_screenshots.py
"""

from pathlib import Path

from qtpy.QtTest import QTest

from napari_smel.plugin.dock.frame import TITLES
from napari_smel.plugin.launch import open_window

DOCS = Path(__file__).resolve().parent
EXAMPLES = DOCS.parent / "examples"
viewer, dock = open_window()


def is_busy():
    if dock.opener.busy or dock.drawing or dock.compare.is_waiting:
        return True
    if dock.view == "Master curve":
        return dock.master.is_waiting
    if dock.view == "Compare":
        return not all(dock.work.analysis_of(entry).report for entry in dock.work.entries)
    report = dock.analysis.report
    return report is None or (report.g33 is not None and report.smel is None)


def settle():
    """Wait until the dock has been idle for two seconds."""
    idle = 0
    while idle < 4:
        QTest.qWait(500)
        idle = 0 if is_busy() else idle + 1


def open_example(name):
    dock.opener.open([EXAMPLES / name], None)
    settle()
    return dock.work.layer


def close_all():
    dock.work.close(dock.work.study.entries)
    dock.refresh()


def go_to(tab):
    dock.tabs.setCurrentIndex(TITLES.index(tab))
    settle()


def shoot(name, tab, widget=dock.native):
    go_to(tab)
    dock.message.clear()
    widget.grab().save(str(DOCS / "images" / f"{name}.png"))


# Check a MAOS sweep
maos = open_example("maos.csv")
shoot("window", "Fit", dock.native.window())
dock.exclusions.outliers.native.click()
linear = open_example("linear.csv")
dock.choose(maos)
dock.pair.value = linear
shoot("separability", "Separability")
open_example("harmonics.csv")
shoot("amplitudes", "Amplitudes")
open_example("wrong_sign.csv")
shoot("fault", "Fit")
open_example("inertia.csv")
shoot("inertia", "Fit")

# Screen a folder
close_all()
open_example(".")
shoot("compare", "Compare")
dock.choose(next(entry for entry in dock.work.entries if entry.name == "linear"))
go_to("Source")
dock.source.correct.click()
shoot("source", "Source")

# Build a master curve
close_all()
open_example("isotherms.csv")
go_to("Master curve")
dock.master.reference.value = "25"
dock.master.reference.native.editingFinished.emit()
shoot("master", "Master curve")
viewer.close()

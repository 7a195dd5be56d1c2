"""Take the manual's screenshots from the real window, with the synthetic examples.

xvfb-run --server-args="-screen 0 1366x768x24" python docs/make_screenshots.py
"""

from pathlib import Path

from qtpy.QtTest import QTest

from napari_smel.plugin.dock.frame import TITLES
from napari_smel.plugin.launch import open_window

DOCS = Path(__file__).parent
viewer, dock = open_window()


def open_example(name):
    layer = viewer.open(DOCS.parent / "examples" / name, plugin="napari-smel")[0]
    QTest.qWait(2000)
    return layer


def shoot(name, tab, widget=dock.native):
    dock.tabs.setCurrentIndex(TITLES.index(tab))
    QTest.qWait(6000)
    widget.grab().save(str(DOCS / "images" / f"{name}.png"))


maos = open_example("maos.csv")
shoot("window", "Fit", dock.native.window())
linear = open_example("linear.csv")
dock.choose(maos)
dock.pair.value = linear
QTest.qWait(1000)
dock.exclusions.outliers.native.click()
shoot("separability", "Separability")
open_example("inertia.csv")
shoot("inertia", "Fit")
open_example("wrong_sign.csv")
shoot("fault", "Fit")
open_example("harmonics.csv")
shoot("amplitudes", "Amplitudes")
shoot("compare", "Compare")
open_example("isotherms.csv")
dock.choose(viewer.layers[-2])
dock.tabs.setCurrentIndex(TITLES.index("Source"))
QTest.qWait(2000)
dock.source.correct.click()
shoot("source", "Source")
viewer.close()

"""Take the manual's screenshots from the real window, with the synthetic examples.

xvfb-run --server-args="-screen 0 1366x768x24" python docs/make_screenshots.py
"""

from pathlib import Path

from qtpy.QtTest import QTest

from napari_smel.plugin.launch import open_window

DOCS = Path(__file__).parent
viewer, dock = open_window()


def open_example(name):
    return viewer.open(DOCS.parent / "examples" / name, plugin="napari-smel")[0]


def shoot(name, tab, widget=dock.native):
    dock.tabs.setCurrentIndex(tab)
    QTest.qWait(5000)
    widget.grab().save(str(DOCS / "images" / f"{name}.png"))


maos = open_example("maos.csv")
shoot("window", 0, dock.native.window())
linear = open_example("linear.csv")
dock.sweep.value, dock.pair.value = maos, linear
QTest.qWait(1000)
dock.exclusions.outliers.native.click()
shoot("separability", 1)
open_example("wrong_sign.csv")
shoot("fault", 0)
open_example("harmonics.csv")
shoot("amplitudes", 4)
viewer.close()

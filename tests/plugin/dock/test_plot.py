"""The plot in a real viewer: the readout, the options of a view, and figures of what is on the screen."""

import numpy as np
from drawing import export, symbols
from matplotlib.backend_bases import MouseEvent

from napari_smel import read
from napari_smel.plots.style import UP

from helpers import EXAMPLES, close

DRAG = ("button_press_event", "button_release_event")


def mouse(dock, kind, place, button=None, ax=None):
    x, y = (ax or dock.plot.panels.main).transData.transform(place)
    dock.plot.canvas.callbacks.process(kind, MouseEvent(kind, dock.plot.canvas, x, y, button))


def test_hovering_gives_the_values_of_a_point(dock, layer):
    sweep, options = dock.analysis.now.sweep, dock.plot.options
    mouse(dock, "motion_notify_event", (sweep.omega[17], sweep.g33[17].real))
    assert options.readout.value == "ω = 5.22 rad/s, G33′ = 3.83 Pa, 74% above the fit, an outlier"
    options.unit.value = "Hz"
    assert options.readout.value.startswith("f = 0.831 Hz, G33′")
    mouse(dock, "motion_notify_event", (15, 0.01))
    assert options.readout.value == ""


def test_a_click_in_the_van_gurp_palmen_plot_excludes_that_point(viewer, dock, settled):
    viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    settled()
    dock.tabs.setCurrentIndex([dock.tabs.tabText(i) for i in range(dock.tabs.count())].index("Linear"))
    settled()
    dock.plot.panels.main.set_xlim(1, 2)
    dock.plot.options.quantity.value = "van Gurp–Palmen"
    modulus = read(EXAMPLES / "linear.csv")[0].linear[3]
    mouse(dock, "button_press_event", (abs(modulus), np.angle(modulus, deg=True)), button=1)
    assert list(np.flatnonzero(settled().sweep.excluded)) == [3]
    assert dock.plot.panels.main.get_xlabel() == "|G*| (Pa)"


def test_the_figure_has_the_zoom_and_the_unit_of_the_screen(qtbot, dock, layer, tmp_path):
    dock.plot.panels.main.set_xlim(2 * np.pi * 0.58, 2 * np.pi * 0.66)
    dock.plot.options.unit.value = "Hz"
    dock.exporter.write(export("Figure of this view, single"), path := tmp_path / "f.svg")
    qtbot.waitUntil(path.exists, timeout=60_000)
    text = path.read_text(encoding="utf-8")
    assert [word in text for word in ("f (Hz)", ">0.625<", 'width="240.9', ">maos<")] == [
        True,
        True,
        True,
        False,
    ]


def test_a_drag_zooms_both_panels_and_moves_the_arrows(qtbot, dock, layer):
    dock.plot.set_mode("Zoom")
    panels = dock.plot.panels
    panels.figure.set_size_inches(8, 6)  # the toolbar ignores a drag of a few pixels
    panels.arrange()
    for kind, place in zip(DRAG, ((1, -1), (3, 1)), strict=True):
        mouse(dock, kind, place, button=1, ax=panels["residuals"])
    qtbot.waitUntil(lambda: len(symbols(panels["residuals"], UP)[0]) > 1)
    close(panels.main.get_xlim(), (1, 3), rtol=0.05)
    assert symbols(panels["residuals"], UP)[1].max() < panels["residuals"].get_ylim()[1] < 1.5


def test_the_legend_follows_the_width_of_the_window(dock, layer):
    canvas, rows = dock.plot.canvas, []
    for width in (14, 4.5):
        canvas.figure.set_size_inches(width, 4)
        canvas.callbacks.process("resize_event", None)
        rows.append(dock.plot.panels.main.get_legend().rows)
    assert rows[0] == 1 < rows[1]


def test_a_reopened_dock_keeps_the_quantity_and_the_unit(viewer, dock, settled, settle):
    viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    dock.work.view = "Linear"
    settled()
    dock.plot.options.quantity.value, dock.plot.options.unit.value = "tan δ", "Hz"
    viewer.window.remove_dock_widget("all")
    again = viewer.window.add_plugin_dock_widget("napari-smel", "SMEL test")[1]
    settle(again)
    options, panels = again.plot.options, again.plot.panels
    assert again is not dock
    assert (options.quantity.value, options.unit.value) == ("tan δ", "Hz")
    assert (panels.main.get_ylabel(), panels["residuals"].get_xlabel()) == ("tan δ", "f (Hz)")

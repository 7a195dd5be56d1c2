"""The dock with waveforms and harmonics, with and without a MAOS regime."""

import numpy as np
from drawing import export
from qtpy.QtCore import QPoint, Qt

from napari_smel import harmonics as table_of_runs
from napari_smel.core.models.materials import giesekus
from napari_smel.plots.views import TABS
from napari_smel.plugin.layers.sweep_layer import Origin, set_excluded

from helpers import FLUID, OMEGA, close, harmonics, lines, waveform

NAMES = "omega,gamma0,G1',G1'',G3',G3''"
ONE = giesekus(np.array([2.0]))


def test_without_a_regime_g_star_is_tested_and_the_runs_exported(qtbot, dock, settled, write, tmp_path):
    omega, gamma, g1, _ = harmonics(FLUID, np.geomspace(0.01, 0.1, 5))
    path = write(NAMES, *lines(omega, gamma, g1, 0.1 * g1 * gamma))  # I₃/I₁ has a slope of 1
    dock.opener.open([path])
    close(settled().sweep.linear, FLUID.linear, 0.01)
    assert "Consistent (G* alone)" in dock.verdict.heading.text()
    assert "no MAOS regime" in dock.verdict.reason.text()
    assert dock.analysis.extraction.advice() in dock.verdict.reason.text()
    assert dock.plot.panels.main.get_ylabel() == "|G′|, |G″| (Pa)"
    assert dock.verdict.assume.native.isHidden()
    for target, words in ((path, "input file"), (tmp_path / "runs.csv", "Wrote")):
        dock.exporter.write(export("Harmonics"), target)
        qtbot.waitUntil(lambda words=words: words in dock.message.text.toPlainText(), timeout=60_000)
    close(table_of_runs(tmp_path / "runs.csv")["I3/I1"], 0.1 * gamma)


def test_assuming_maos_and_taking_it_back(viewer, dock, settled, write):
    dock.opener.open([write(NAMES, *lines(*harmonics(FLUID, [0.1])))])
    settled()
    set_excluded(viewer.layers[0], OMEGA > 9)
    assert not dock.verdict.assume.native.isHidden()
    dock.verdict.assume.native.click()
    sweep = settled().sweep
    close(sweep.g33, FLUID.g33)
    assert (sweep.excluded.sum(), "edited" in " ".join(sweep.notes)) == (1, False)
    assert "Consistent (unverified)" in dock.verdict.heading.text()
    dock.verdict.assume.native.click()
    settled()
    assert np.isnan(dock.analysis.now.sweep.g33).all()
    assert "unverified" not in dock.verdict.heading.text()


def test_pairing_corrects_a_distorted_strain(viewer, dock, settled, write, tmp_path):
    thrice = giesekus(3 * ONE.omega).linear[0]
    for i, (omega, gamma, g1, g3) in enumerate(zip(*harmonics(ONE), strict=True)):
        own = 0.01 * gamma**2
        time, strain, stress = waveform(omega, gamma, g1, g3 + own * thrice)
        strain += waveform(omega, gamma, 0, own)[2]
        write("time,strain,stress", *lines(time, strain, stress), name=f"{i}.csv")
    dock.opener.add(Origin(FLUID))
    dock.opener.open([tmp_path])
    settled()
    alone = dock.analysis.now.sweep.g33
    dock.pair.value = viewer.layers[0]
    settled()
    close(dock.analysis.now.sweep.g33, ONE.g33, 0.02)
    viewer.layers.remove(viewer.layers[0])
    settled()
    np.testing.assert_array_equal(dock.analysis.now.sweep.g33, alone)


def test_a_click_shows_a_run_and_excludes_nothing(qtbot, dock, settled, write, tmp_path):
    runs = list(zip(*harmonics(ONE), strict=True))
    for i, run in enumerate(runs):
        write("time,strain,stress", *lines(*waveform(*run)), name=f"{i}.csv")
    dock.opener.open([tmp_path])
    dock.tabs.setCurrentIndex(TABS.index("Amplitudes"))
    settled()
    (_, gamma, g1, _), canvas, panels = runs[3], dock.plot.canvas, dock.plot.panels
    x, y = panels.main.transData.transform((gamma, abs(g1) * gamma))
    place = QPoint(round(x), round(canvas.figure.bbox.height - y))
    qtbot.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=place)
    settled()
    close(panels["lissajous"].lines[-2].get_xdata().max(), gamma, 0.01)
    assert "γ₀ = 0.5 is in the window" in dock.caption.text()
    assert "slope of 2.0" in dock.caption.text()
    assert not dock.analysis.now.sweep.excluded.any()

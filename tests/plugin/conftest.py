"""Every test here has a real viewer."""

import napari
import pytest

from helpers import EXAMPLES


@pytest.fixture
def viewer(qtbot):
    viewer = napari.Viewer(show=False)
    yield viewer
    viewer.close()


@pytest.fixture
def dock(viewer):
    return viewer.window.add_plugin_dock_widget("napari-smel", "SMEL test")[1]


@pytest.fixture
def settle(qtbot):
    """Wait until a dock has all its results, and return the report."""

    def done(dock):
        dock.refresh()
        analysis = dock.analysis
        return not dock.opener.busy and (
            not analysis or bool(analysis.error or (analysis.report and not analysis.awaits_smel))
        )

    def settle(dock):
        qtbot.waitUntil(lambda: done(dock), timeout=60_000)
        qtbot.waitUntil(lambda: not dock.drawing, timeout=60_000)
        return dock.analysis and dock.analysis.report

    return settle


@pytest.fixture
def settled(dock, settle):
    """`settle`, for the dock of the fixture."""
    return lambda: settle(dock)


@pytest.fixture
def on_screen(viewer, dock, qtbot):
    """The window is shown, at the size of a laptop's screen."""
    viewer.show()
    viewer.window.resize(1366, 740)
    qtbot.waitUntil(dock.native.isVisible)


@pytest.fixture
def layer(viewer, dock, settled):
    """The example with one outlier, open in the dock."""
    (layer,) = viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")
    settled()
    return layer

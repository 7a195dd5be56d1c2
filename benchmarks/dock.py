"""How long a click in the plot takes to show the new verdict, and the longest stall of the window.

Needs a display: xvfb-run --server-args="-screen 0 1366x768x24" python benchmarks/dock.py
"""

import time

import numpy as np
from matplotlib.backend_bases import MouseEvent
from qtpy.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from napari_smel.plugin.launch import open_window

CLICKS = 24


def run_until(done):
    """Run the event loop. Returns the longest gap between beats of a 1 ms timer."""
    loop, timer, beats = QEventLoop(), QTimer(), [time.perf_counter()]
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), done() and loop.quit()))
    timer.start(1)
    loop.exec()
    timer.stop()
    return np.diff(beats).max()


class Painted(QObject):
    """When the words were first painted with a new report behind them."""

    def __init__(self, dock):
        super().__init__()
        self.dock, self.before, self.at = dock, dock.analysis, None
        dock.verdict.details.installEventFilter(self)

    def eventFilter(self, _, event):
        analysis = self.dock.analysis
        if event.type() == QEvent.Type.Paint and analysis is not self.before and analysis.report:
            self.at = self.at or time.perf_counter()
        return False


def click(dock, point):
    """Returns the time to the verdict, and the longest stall until all is drawn."""
    sweep, painted = dock.analysis.now.sweep, Painted(dock)
    x, y = dock.plot.panels.main.transData.transform((sweep.omega[point], abs(sweep.g33[point].real)))
    start = time.perf_counter()
    dock.plot.canvas.callbacks.process("button_press_event", MouseEvent("", dock.plot.canvas, x, y, 1))
    handler = time.perf_counter() - start
    first = run_until(lambda: True)
    second = run_until(lambda: dock.analysis.report and dock.analysis.report.smel)
    end = time.perf_counter() + 0.4
    third = run_until(lambda: time.perf_counter() > end)
    dock.verdict.details.removeEventFilter(painted)
    return painted.at - start, max(handler + first, second, third)


def main():
    viewer, dock = open_window()
    for name in ("giesekus", "power_law_noisy", "power_law_halved"):
        viewer.open_sample("napari-smel", name)
        end = time.perf_counter() + 4
        run_until(lambda: time.perf_counter() > end)
        verdicts, stalls = 1e3 * np.array([click(dock, 2 + i // 2) for i in range(CLICKS + 2)][2:]).T
        print(
            f"{name}: verdict after {np.median(verdicts):.0f} ms (at most {verdicts.max():.0f}); "
            f"longest stall {np.median(stalls):.0f} ms (at most {stalls.max():.0f})"
        )
    viewer.close()


if __name__ == "__main__":
    main()

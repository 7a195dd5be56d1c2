"""How long a click in the plot takes to show the new verdict, and the longest stall of the window.

Needs a display: xvfb-run python benchmarks/dock.py
"""

import time

import napari
import numpy as np
from matplotlib.backend_bases import MouseEvent
from qtpy.QtCore import QEventLoop, Qt, QTimer

CLICKS = 24


def run_until(done):
    """Run the event loop. Returns the time taken, and the longest gap between beats of a 1 ms timer."""
    loop, timer, beats = QEventLoop(), QTimer(), [time.perf_counter()]
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), done() and loop.quit()))
    timer.start(1)
    loop.exec()
    timer.stop()
    return beats[-1] - beats[0], np.diff(beats).max()


def click(dock, point):
    """Returns the time to the verdict, and the longest stall until all is drawn."""
    sweep, before = dock.analysis.now.sweep, dock.analysis
    x, y = dock.plot.panels.main.transData.transform((sweep.omega[point], abs(sweep.g33[point].real)))
    start = time.perf_counter()
    dock.plot.canvas.callbacks.process("button_press_event", MouseEvent("", dock.plot.canvas, x, y, 1))
    handler = time.perf_counter() - start
    assert dock.analysis is not before
    wait, first = run_until(lambda: dock.analysis.report)  # at least one turn, in which the words are painted
    _, second = run_until(lambda: dock.analysis.report.smel)
    end = time.perf_counter() + 0.4
    _, third = run_until(lambda: time.perf_counter() > end)
    return handler + wait, max(handler + first, second, third)


def main():
    viewer = napari.Viewer()
    viewer.window.resize(1366, 768)
    _, dock = viewer.window.add_plugin_dock_widget("napari-smel", "SMEL test")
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

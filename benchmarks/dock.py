"""How long a click in the plot, and opening many sweeps, take to show a verdict, and how the window stalls.

Needs a display: xvfb-run --server-args="-screen 0 1366x768x24" python benchmarks/dock.py
Name parts to run only those: dock, growth, reader, clicks. On a busy machine, --cpu measures stalls and
clicks in the CPU time of this process.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from matplotlib.backend_bases import MouseEvent
from qtpy.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from napari_smel.core.models.materials import giesekus
from napari_smel.plugin.launch import open_window
from napari_smel.study.table import Status

CLICKS = 24
SWEEPS = 150
MOST_SWEEPS = 1500
LAYERS = 50
clock = time.process_time if "--cpu" in sys.argv else time.perf_counter


def run_until(done, beat=1):
    """Run the event loop. Returns the gaps between the beats of a timer, which come every `beat` ms."""
    loop, timer, beats = QEventLoop(), QTimer(), [clock()]
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (beats.append(clock()), done() and loop.quit()))
    timer.start(beat)
    loop.exec()
    timer.stop()
    return np.diff(beats)


class Painted(QObject):
    """When the words were first painted with a new report behind them."""

    def __init__(self, dock):
        super().__init__()
        self.dock, self.before, self.at = dock, dock.analysis, None
        dock.verdict.details.installEventFilter(self)

    def eventFilter(self, _, event):
        analysis = self.dock.analysis
        if event.type() == QEvent.Type.Paint and analysis is not self.before and analysis.report:
            self.at = self.at or clock()
        return False


def click(dock, point):
    """Returns the time to the verdict, and the longest stall until all is drawn."""
    sweep, painted = dock.analysis.now.sweep, Painted(dock)
    x, y = dock.plot.panels.main.transData.transform((sweep.omega[point], abs(sweep.g33[point].real)))
    start = clock()
    dock.plot.canvas.callbacks.process("button_press_event", MouseEvent("", dock.plot.canvas, x, y, 1))
    handler = clock() - start
    first = run_until(lambda: True)
    second = run_until(lambda: dock.analysis.report and dock.analysis.report.smel)
    end = time.perf_counter() + 0.4
    third = run_until(lambda: time.perf_counter() > end)
    dock.verdict.details.removeEventFilter(painted)
    return painted.at - start, max(handler + first.max(), second.max(), third.max())


def clicks(viewer, dock):
    for name in ("giesekus", "power_law_noisy", "power_law_halved"):
        viewer.open_sample("napari-smel", name)
        end = time.perf_counter() + 4
        run_until(lambda: time.perf_counter() > end)
        verdicts, stalls = 1e3 * np.array([click(dock, 2 + i // 2) for i in range(CLICKS + 2)][2:]).T
        print(
            f"{name}: verdict after {np.median(verdicts):.0f} ms (at most {verdicts.max():.0f}); "
            f"longest stall {np.median(stalls):.0f} ms (at most {stalls.max():.0f})"
        )


def write_many(folder, count):
    """One file of synthetic linear sweeps with 1% of noise."""
    omega, random, rows = np.geomspace(0.1, 100, 25), np.random.default_rng(0), ["sample,omega,G',G''"]
    for i in range(count):
        moduli = giesekus(omega * 1.05 ** (i % 50)).linear * (1 + 0.01 * random.standard_normal(omega.size))
        rows += [f"gel {i},{w},{g.real},{g.imag}" for w, g in zip(omega, moduli, strict=True)]
    path = Path(folder, "many.csv")
    path.write_text("\n".join(rows))
    return path


def check_with_the_command(path):
    """Returns the time and the CPU time of smel check."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    program = "from napari_smel.cli.app import app; app()"
    subprocess.run([sys.executable, "-c", program, "check", path], capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, sum(after[:2]) - sum(before[:2])


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def until_the_table_is_whole(dock, count):
    def is_whole():
        rows = dock.compare.rows
        return len(rows) == count and rows[-1].status is not Status.WAITING and not dock.opener.busy

    return run_until(is_whole, beat=20)


def through_the_dock(_, dock, count=SWEEPS):
    with tempfile.TemporaryDirectory() as folder:
        path = write_many(folder, count)
        if count == SWEEPS:
            print("smel check: {:.1f} s ({:.1f} s of CPU)".format(*check_with_the_command(path)))
        memory, start, start_cpu = peak_megabytes(), time.perf_counter(), time.process_time()
        dock.opener.open([path])
        gaps = until_the_table_is_whole(dock, count)
    print(
        f"{count} sweeps: table after {time.perf_counter() - start:.1f} s "
        f"({time.process_time() - start_cpu:.1f} s of CPU); "
        f"longest stall {1e3 * gaps.max():.0f} ms; {peak_megabytes() - memory:.0f} MB more"
    )


def growth(viewer, dock):
    through_the_dock(viewer, dock, MOST_SWEEPS)


def through_the_reader(viewer, _):
    """Beside it, the time for as many plain Points layers."""
    with tempfile.TemporaryDirectory() as folder:
        path, start = write_many(folder, LAYERS), time.perf_counter()
        viewer.open(path, plugin="napari-smel")
    run_until(lambda: True)
    ours, pictures = time.perf_counter() - start, [layer.data for layer in viewer.layers]
    viewer.layers.clear()
    start = time.perf_counter()
    for picture in pictures:
        viewer.add_points(picture)
    viewer.screenshot(flash=False)  # draws them
    print(f"{LAYERS} layers from a script: {ours:.1f} s; plain layers: {time.perf_counter() - start:.1f} s")


def main():
    parts = {"dock": through_the_dock, "growth": growth, "reader": through_the_reader, "clicks": clicks}
    for name in [name for name in sys.argv[1:] if name != "--cpu"] or parts:
        viewer, dock = open_window()
        end = time.perf_counter() + 5  # as long as it takes to choose a file
        run_until(lambda: time.perf_counter() > end)
        parts[name](viewer, dock)
        viewer.close()


if __name__ == "__main__":
    main()

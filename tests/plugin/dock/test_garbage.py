import gc
import threading

from qtpy.QtCore import QObject, QTimer

from napari_smel.plugin.dock.background import Worker


def test_garbage_is_never_freed_on_a_worker(qtbot):
    freed_on, done = [], []

    class Cycle:
        def __init__(self):
            self.itself = self

        def __del__(self):
            freed_on.append(threading.current_thread())

    def work():
        Cycle()
        return len([[] for _ in range(100_000)])  # enough to start a collection

    lane = Worker(parent := QObject())
    QTimer.singleShot(0, lambda: lane.run(work, done.append))
    qtbot.waitUntil(lambda: bool(done) and gc.isenabled(), timeout=20_000)
    gc.collect()
    assert (freed_on, done) == ([threading.main_thread()], [100_000])
    parent.deleteLater()

"""What the dock remembers from one start to the next: the recent files, and copies of unsaved work.

Both are for a person at the window. Nothing is read or written on behalf of a script or a test.
"""

import json
import os
import secrets
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from qtpy.QtCore import QCoreApplication, QLockFile, QStandardPaths, QThread

from napari_smel.core.errors import SmelError
from napari_smel.io.paths import STUDY_SUFFIX
from napari_smel.io.saved.files import write_atomically

_MOST_RECENT = 10


def is_attended() -> bool:
    """Return whether napari's own event loop is running, so that a person can answer a question.

    A script has no event loop until it calls `napari.run`, and a test runner has an application of its own.
    """
    return QCoreApplication.applicationName() == "napari" and QThread.currentThread().loopLevel() > 0


def folder() -> Path:
    """Return our folder among the user's application data."""
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(data) / "napari-smel"


def recent() -> list[Path]:
    """Return the files and folders that were last opened or saved, the latest first."""
    if is_attended():
        with suppress(OSError, ValueError, TypeError):
            return [Path(name) for name in json.loads((folder() / "recent.json").read_bytes())]
    return []


def remember(paths: list[Path]) -> None:
    """Put these first among the recent files. The list is a convenience, so a failure is not reported."""
    if is_attended():
        latest = dict.fromkeys([*(path.resolve() for path in paths), *recent()])
        with suppress(OSError, SmelError):
            folder().mkdir(parents=True, exist_ok=True)
            write_atomically(folder() / "recent.json", json.dumps(list(map(str, latest))[:_MOST_RECENT]))


class RecoveryCopy:
    """A file for unsaved work. The window that it belongs to holds a lock, so that no other offers it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(f"{path}.lock")
        self._lock.setStaleLockTime(0)  # a lock is stale when its process has ended, and never by its age

    @classmethod
    def new(cls) -> "RecoveryCopy":
        """Reserve a new file."""
        copy = cls(folder() / "unsaved" / f"{secrets.token_hex(6)}{STUDY_SUFFIX}")
        with suppress(OSError):  # writing the copy will fail too, and say why
            copy.path.parent.mkdir(parents=True, exist_ok=True)
        copy._lock.tryLock(0)
        return copy

    @classmethod
    def abandoned(cls) -> "RecoveryCopy | None":
        """Take over the latest copy whose window has gone, if there is one."""
        with suppress(OSError):
            paths = (folder() / "unsaved").glob(f"*{STUDY_SUFFIX}")
            for path in sorted(paths, key=os.path.getmtime, reverse=True):
                if (copy := cls(path))._lock.tryLock(0):
                    return copy
        return None

    @property
    def time(self) -> str:
        """The day and time at which the copy was last written."""
        return f"{datetime.fromtimestamp(self.path.stat().st_mtime):%Y-%m-%d %H:%M}"

    def release(self) -> None:
        """Leave the copy for another window to offer."""
        self._lock.unlock()

    def delete(self) -> None:
        """Delete the copy, once its work has been saved or given up."""
        with suppress(OSError):
            self.path.unlink()
        self.release()

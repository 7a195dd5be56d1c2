"""Where a viewer's study was last saved or opened, and what it held then."""

from dataclasses import dataclass
from pathlib import Path


@dataclass
class Saved:
    """`state` is what `Study.state` returned at that time. Both are None for a study that has no file."""

    path: Path | None = None
    state: object = None

    def note(self, path: Path | None, state: object) -> None:
        """Record that this file holds the study in this state."""
        self.path, self.state = path and path.absolute(), state

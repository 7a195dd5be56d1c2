"""When the plot is drawn: after the words, and in turns of the event loop too short to stall the window."""

from collections.abc import Callable

from qtpy.QtCore import QObject

from napari_smel.plugin.dock.widgets import timer

_GRACE = 250  # ms that a plot may wait for its new fit, before it is drawn without
_WORDS_FIRST = 60  # ms in which the verdict and napari's panels are painted, before work on the plot begins
_TURN = 2  # ms between two panels


class Pacer:
    """Calls `build` once, `render_more` until it returns False, and then `on_done`."""

    def __init__(
        self,
        parent: QObject,
        build: Callable[[], None],
        render_more: Callable[[], bool],
        on_done: Callable[[], None],
    ) -> None:
        self._build, self._render_more, self._on_done = build, render_more, on_done
        self._before_building = timer(parent, self._begin)
        self._before_rendering = timer(parent, self._render)

    @property
    def busy(self) -> bool:
        """Whether the plot has yet to catch up."""
        return self.waiting or self._before_rendering.isActive()

    @property
    def waiting(self) -> bool:
        """Whether a new drawing is asked for, which makes the present one needless."""
        return self._before_building.isActive()

    def ask(self, *, fit_is_coming: bool) -> None:
        """Draw soon, in place of any drawing that is under way."""
        self._before_building.start(_GRACE if fit_is_coming else _WORDS_FIRST)

    def _begin(self) -> None:
        self._before_rendering.start(_TURN)  # first, so that the pacer is busy while it builds
        self._build()
        self._before_rendering.start(_TURN)

    def _render(self) -> None:
        if self.waiting:
            return
        if self._render_more():
            self._before_rendering.start(_TURN)
        else:
            self._on_done()

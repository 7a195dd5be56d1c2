"""The lower part of the Source view while cells are being marked: the form, and a preview of its result."""

from collections.abc import Callable, Mapping
from functools import partial

from qtpy.QtWidgets import QVBoxLayout, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.result import Verdict
from napari_smel.plots.captions import Words
from napari_smel.plots.style import Theme
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.source.form import MarkForm
from napari_smel.plugin.dock.source.parts import side_by_side
from napari_smel.plugin.dock.source.preview import Preview
from napari_smel.plugin.dock.source.sheets import Sheets
from napari_smel.plugin.dock.text import Lines
from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.state.marking import Trial, try_marking
from napari_smel.plugin.state.source import Source

_PAUSE_MS = 120  # after a key, before the cells are read
_HEIGHT = 170  # pixels
_INSTRUCTION = (
    "Drag over the numbers of one quantity, or click the header of their column or row, and press Mark "
    "beside that quantity. Ctrl adds more cells. Several columns or rows are replicates."
)


class Editor(QWidget):
    """Reads the marked cells after every edit. `trial` is the result, or None while there is none.

    `on_trial` is called whenever that changes.
    """

    def __init__(self, sheets: Sheets, theme: Theme, on_trial: Callable[[], None]) -> None:
        super().__init__()
        self._sheets, self._on_trial = sheets, on_trial
        self._source: Source | None = None
        self._worker, self._pause = Worker(self), timer(self, self._try)
        self.trial: Trial | None = None
        self.form = MarkForm(sheets.selection, self._on_edit, self._complain)
        self.preview, self.outcome = Preview(theme), Lines(2)
        beside = side_by_side(self.form, self.preview)
        beside.setStretch(0, 3)
        beside.setStretch(1, 2)
        self.form.setMinimumHeight(_HEIGHT)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(beside)
        layout.addWidget(self.outcome)

    @property
    def busy(self) -> bool:
        """Whether the result of the last edit is still to come."""
        return self._pause.isActive() or self._worker.busy

    def begin(self, source: Source, cells: Mapping[str, str]) -> None:
        """Start marking the sheets that are showing, from these cells unless the user has marked some."""
        self._source = source
        if not self.form.is_edited:
            self.form.fill(cells)
        self._on_edit()

    def end(self) -> None:
        """Stop marking."""
        self._pause.stop()
        self._worker.forget()
        self._source = self.trial = None
        self.form.is_edited = False

    def _on_edit(self) -> None:
        self.trial = None
        self._worker.forget()
        self._pause.start(_PAUSE_MS)
        self._sheets.highlight(self.form.ranges())
        self._on_trial()

    def _try(self) -> None:
        try:
            marking = self.form.marking()
        except SmelError as error:
            self.preview.present(None)
            self._complain(str(error))
            return
        if marking and self._source:
            self._worker.run(partial(try_marking, self._sheets.grids, marking, self._source), self._take)
        else:
            self.preview.present(None)
            self.outcome.say([Words(_INSTRUCTION)])

    def _take(self, result: Trial | SmelError) -> None:
        if isinstance(result, Trial):
            self.trial = result
            passed_over = result.sweeps[0].passed_over_cells if result.sweeps else ()
            self._sheets.highlight(result.cells, passed_over)
            self.outcome.say([Words(result.words)])
        elif missing := self.form.missing():  # the user is not done yet, so this is no cause for alarm
            self.outcome.say([Words(f"Still to be marked: {missing}."), Words(str(result))])
        else:
            self._complain(str(result))
        self.preview.present(self.trial)
        self._on_trial()

    def _complain(self, text: str) -> None:
        self.outcome.say([Words(f"⚠ {text}", Verdict.INCONSISTENT)])

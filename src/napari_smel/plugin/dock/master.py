"""The Master curve tab: its verdict, its table and its controls. The choices live in the study's Series."""

from collections.abc import Callable
from functools import partial

from magicgui.widgets import CheckBox, LineEdit
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QHBoxLayout, QPlainTextEdit, QTableWidgetItem, QVBoxLayout, QWidget

from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.errors import SmelError
from napari_smel.plots.captions import SIGNS, Words
from napari_smel.plugin.dock.background import Worker, with_one_blas_thread
from napari_smel.plugin.dock.isotherm_table import NAME, TEMPERATURE, IsothermTable, typed_number
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.text import Lines
from napari_smel.plugin.dock.widgets import button, chooser, offer, popup_button, row, show_choice
from napari_smel.plugin.layers.sweep_layer import Origin
from napari_smel.plugin.state.work import Work
from napari_smel.series import Series, Superposition
from napari_smel.study import Entry

_REASON_LINES = 4
_DETAILS_SIZE = (540, 280)  # pixels
_REFERENCE_WIDTH = 56  # pixels


class MasterHeader(QWidget):
    """The verdict on the superposition, which takes the place of the verdict on one sweep."""

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.reason, self.details = Lines(1), Lines(_REASON_LINES), QPlainTextEdit()
        self.heading.setStyleSheet("font-size: 14pt; font-weight: bold;")
        self.details.setReadOnly(True)
        self.details.setFixedSize(*_DETAILS_SIZE)
        self._unfold = popup_button("Details ▾", "The whole result, as text to copy", self.details)
        top, layout = QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.heading, 1)
        top.addWidget(self._unfold.native)
        layout.addLayout(top)
        layout.addWidget(self.reason)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)

    def present(self, series: Series, master: MasterCurve | None, error: str) -> None:
        """Show the verdict or the error. With neither, the shifts are still being fitted."""
        lacking = sum(one.sweep.temperature is None for one in series.members if one not in series.left_out)
        doubts = [f"Sweeps that are not used, as they lack a temperature: {lacking}."] if lacking else []
        if master:
            heading = Words(f"{SIGNS[master.verdict]} The superposition is {master.verdict}", master.verdict)
            grounds = [Words(master.reason, master.verdict)]
        else:
            heading, grounds = Words("No master curve" if error else "Shifting…"), [Words(error)]
        self.heading.say([heading])
        self.reason.say([*map(Words, doubts if master else ()), *grounds])
        count = len(master.notes) if master else 0
        self._unfold.text = {0: "Details ▾", 1: "1 note ▾"}.get(count, f"{count} notes ▾")
        self.details.setPlainText("\n".join([repr(master), *doubts]) if master else error)


class MasterPanel:
    """Shows the chosen series, and shifts it in the background.

    `master` is the curve for the choices as they are now, or None. `on_change` is called when the user has
    changed something, and when a result arrives. `add` puts a new sweep into the viewer.
    """

    def __init__(
        self,
        work: Work,
        parent: QWidget,
        message: MessageBar,
        on_change: Callable[[], None],
        add: Callable[[Origin], None],
    ) -> None:
        self._work, self._message, self._on_change, self._add = work, message, on_change, add
        self._worker = Worker(parent)
        self._shown: object = None
        self.master: MasterCurve | None = None
        self.is_waiting = False
        self.header, self.table = MasterHeader(), IsothermTable(self._on_edit)
        self.sample = chooser(lambda _: [(one.name, one) for one in work.all_series], "The series to shift")
        self.reference = LineEdit(tooltip="The temperature of the master curve, within the measured range")
        self.reference.native.setFixedWidth(_REFERENCE_WIDTH)
        self.fix_b = CheckBox(text="Fix bT at 1", tooltip="Shift along the frequency axis alone")
        self.test = CheckBox(text="Test my shifts", tooltip="Type your own log aT into the table")
        self.add = button("Add as sweep", "", self._add_sweep)
        self.widget = row(self.sample, "at", self.reference, "°C", self.fix_b, self.test, self.add)
        self.sample.changed.connect(lambda series: self._choose(series))
        self.reference.native.editingFinished.connect(lambda: self._change(self._set_reference))
        self.fix_b.changed.connect(lambda _: self._change(self._set_fix_b))
        self.test.changed.connect(lambda _: self._change(self._set_testing))

    def present(self, *, may_start: bool) -> bool:
        """Bring the tab up to date, and return whether anything has changed."""
        if not (series := self._work.series):
            return False
        damage = self._work.read_members(series)
        result = Superposition((), None, False, None, error=damage) if damage else series.result
        master, error = result.master, result.error  # read once, since the worker fills them in
        self.master, self.is_waiting = master, not (master or error)
        if self.is_waiting and may_start and not self._worker.busy:
            self._worker.run(partial(with_one_blas_thread, result.finished), lambda _: self._on_change())
        names = [one.name for one in self._work.all_series]
        sweeps = [entry.sweep for entry in series.members]
        state = (series, names, sweeps, set(series.left_out), result, master, error, self.table.is_editing)
        if state == self._shown:
            return False
        self._shown = state
        self.header.present(series, master, error)
        if not self.table.is_editing:  # or it would overwrite what is being typed
            self.table.present(series, master)
        self._present_controls(series)
        return True

    def invalidate(self) -> None:
        """Make the next `present` fill in everything anew, as after a change of theme."""
        self._shown = None

    def _present_controls(self, series: Series) -> None:
        show_choice(self.sample, series)
        if not self.reference.native.isModified():
            self.reference.value = "" if series.reference is None else f"{series.reference:g}"
        self.reference.native.setPlaceholderText(f"{self.master.reference:.4g}" if self.master else "")
        for box, value in ((self.fix_b, series.fix_b), (self.test, series.given is not None)):
            with box.changed.blocked():
                box.value = value
        purpose = "Add the master curve as an ordinary sweep, which can be tested, paired and saved"
        offer(self.add, purpose, unless="" if self.master else "There is no master curve yet.")

    def _choose(self, series: Series | None) -> None:
        self._work.series = series
        self._on_change()

    def _change(self, change: Callable[[Series], None]) -> None:
        """Apply a change to the series. If it is refused, the controls go back to what they showed."""
        if series := self._work.series:
            self.invalidate()
            try:
                change(series)
                self._message.withdraw_complaint()
            except SmelError as error:
                self._message.complain(str(error))
            self._on_change()

    def _set_reference(self, series: Series) -> None:
        self.reference.native.setModified(False)
        series.reference = typed_number(self.reference.value, "the reference temperature in °C")

    def _set_fix_b(self, series: Series) -> None:
        series.fix_b = self.fix_b.value

    def _set_testing(self, series: Series) -> None:
        """The fitted shifts are the start, so that only those which differ need to be typed."""
        master = series.result.master
        fitted = zip(series.used, master.log_a.round(3).tolist(), strict=True) if master else ()
        series.given = dict(fitted) if self.test.value else None

    def _on_edit(self, entry: Entry, item: QTableWidgetItem) -> None:
        self._change(partial(self._edit, entry, item))

    def _edit(self, entry: Entry, item: QTableWidgetItem, series: Series) -> None:
        if item.column() == NAME:
            series.left_out.discard(entry)
            if item.checkState() != Qt.CheckState.Checked:
                series.left_out.add(entry)
        elif item.column() == TEMPERATURE:
            self._work.set_temperature(entry, typed_number(item.text(), "the temperature in °C"))
        elif series.given is not None:
            shift = typed_number(item.text(), "log₁₀ aT")
            series.given.pop(entry, None)
            if shift is not None:
                series.given[entry] = shift

    def _add_sweep(self) -> None:
        if self.master:
            self._add(Origin(self.master.sweep))

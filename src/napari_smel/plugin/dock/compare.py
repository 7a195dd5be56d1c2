"""The table of all open sweeps, under their overlay, and the means of their groups."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from magicgui.widgets import CheckBox, LineEdit
from qtpy.QtCore import Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QApplication, QLabel, QShortcut, QSizePolicy, QVBoxLayout, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.plots.display import RADIANS_PER_CYCLE
from napari_smel.plugin.dock.bulk import BulkActions, sweeps_in_words
from napari_smel.plugin.dock.isotherm_table import typed_number
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.table import Table
from napari_smel.plugin.dock.widgets import button, chooser, menu_button, offer, row, show_choice
from napari_smel.plugin.state import sheets
from napari_smel.plugin.state.work import Work
from napari_smel.study import Entry
from napari_smel.study.table import Row

Action = Callable[[list[Entry]], None]
_FREQUENCY_WIDTH = 56  # pixels
_BY_HAND = "by hand"


class ComparePanel(QWidget):
    """The table of sweeps with its controls.

    Selecting one row calls `choose` with its entry, a double click calls `look`, and every change calls
    `on_change`. `exports` are further actions on the selected sweeps, by their titles.
    """

    def __init__(
        self,
        work: Work,
        message: MessageBar,
        choose: Callable[[Entry], None],
        look: Callable[[], None],
        on_change: Callable[[], None],
        exports: dict[str, Action],
    ) -> None:
        super().__init__()
        self._work, self._message, self._choose, self._on_change = work, message, choose, on_change
        self.bulk = BulkActions(work, self, message)
        self.rows: list[Row] = []  # in the order shown
        self._entries: list[Entry] = []  # in the same order
        self._shown: object = None
        self._chosen: Entry | None = None
        self._waiting: list[tuple[Action, list[Entry], bool]] = []  # each says whether it needs SMEL too
        self.count, self.table, self.groups = QLabel(), Table(), Table()
        self._make_controls(exports)
        self._lay_out()
        self.table.on_select, self.table.on_tick = self._on_select, self._overlay
        self.table.doubleClicked.connect(lambda _: look())
        self.table.horizontalHeader().sectionClicked.connect(lambda column: self._sort(column))

    @property
    def is_waiting(self) -> bool:
        """Whether an action waits for sweeps that are still being checked."""
        return bool(self._waiting)

    def present(self) -> None:
        """Update the table, and run the actions whose wait is over. This is quick if nothing has changed."""
        work, comparison = self._work, self._work.comparison
        entries = list(work.entries)
        results = [(one, one.report, one.error) for one in map(work.analysis_of, entries)]
        groups = ([entry.group for entry in entries], work.study.group_by, self.means.value)
        choices = (comparison.column, comparison.descending, work.display.hertz, work.study.omega)
        ticked = work.ticked
        if (state := (results, groups, choices, ticked)) != self._shown:
            is_ready = sheets.compute_numbers(work)
            for table in (self.table, self.groups):
                table.setEnabled(is_ready)
            if not is_ready:  # the next refresh goes on
                self._shown = None
                self.count.setText("Computing the numbers…")
                return
            self._shown, rows = state, sheets.current_rows(work)
            order = comparison.order([sheets.on_screen(one) for one in rows])
            self._entries, self.rows = [entries[at] for at in order], [rows[at] for at in order]
            self._fill(set(ticked))
        if self._chosen is not work.entry:
            self._chosen = work.entry
            if work.entry not in self.table.selected:
                self.table.select([work.entry])
        self._present_buttons()
        self._go_on()

    def take_keys(self, take: bool) -> None:
        """Take the keys for undo and redo while the table shows, or leave them to napari's other layers."""
        for shortcut in self._shortcuts:
            shortcut.setEnabled(take)

    def cancel(self) -> None:
        """Drop the actions that are waiting."""
        self._waiting.clear()
        self._message.clear()

    def _make_controls(self, exports: dict[str, Action]) -> None:
        bulk, steps = self.bulk, self._work.steps
        self.keep = button(
            "Keep trusted", "", lambda: self._when_checked(bulk.keep_trusted, self.table.selected)
        )
        actions = {
            "Restore excluded points": bulk.restore,
            "Pair with a linear sweep…": bulk.ask_to_pair,
            "Group as replicates…": bulk.ask_to_group,
            "Overlay just these": self._overlay,
            "Export each sweep to a folder…": bulk.ask_to_save,
            **exports,
            "Close…": bulk.ask_to_close,
        }
        self.on_selected: dict[str, Callable[[], None]] = {
            title: partial(self._on_selected, action) for title, action in actions.items()
        }
        self.all = button("Select all", "Shift-click or Ctrl-click to select some rows", self._select_all)
        self.more = menu_button("Selected", self.on_selected)
        self.undo = button("Undo", "", lambda: self._do(steps.undo))
        self.redo = button("Redo", "", lambda: self._do(steps.redo))
        self._shortcuts = [QShortcut(QKeySequence(keys), self) for keys in ("Ctrl+Z", "Ctrl+Shift+Z")]
        for shortcut, target in zip(self._shortcuts, (self.undo, self.redo), strict=True):
            shortcut.activated.connect(target.native.click)
        self.none = button("Untick all", "Empty the overlay", lambda: self._overlay([]))
        self.copy = button("Copy", "Copy the whole table, for a spreadsheet", lambda: self._send(self._copy))
        self.export = button("Export…", "Write the whole table as CSV", self._ask_to_export)
        self.frequency = LineEdit(tooltip="The frequency at which the table gives G′, G″ and tan δ")
        self.frequency.native.setFixedWidth(_FREQUENCY_WIDTH)
        self.frequency.native.editingFinished.connect(lambda: self._do(self._set_frequency))
        self.group_by = chooser(
            self._groupings, "What replicates have in common. A group by hand comes first."
        )
        self.group_by.changed.connect(lambda keys: self._do(partial(self._set_grouping, keys)))
        self.means = CheckBox(text="Means", tooltip="Show each group's mean, standard deviation and count")
        self.means.changed.connect(lambda _: self.present())

    def _lay_out(self) -> None:
        self._top = row("G′, G″ at", self.frequency, "rad/s", "  Group", self.group_by, self.means)
        self._top.append(self.none)
        self.count.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.group_by.native.setMinimumContentsLength(9)
        self._buttons = row(self.all, self.keep, self.more, self.undo, self.redo, self.copy, self.export)
        self._buttons.native.layout().insertStretch(5, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(self._top.native)
        layout.addWidget(self._buttons.native)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.groups, 1)
        layout.addWidget(self.count)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.groups.hide()

    def _fill(self, ticked: set[Entry]) -> None:
        work, rows = self._work, self.rows
        self.count.setText(sheets.summary(rows))
        self.count.setToolTip(self.count.text())
        cells, tips = [sheets.on_screen(one) for one in rows], [sheets.tip(one) for one in rows]
        self.table.fill(sheets.SCREEN_HEADINGS, self._entries, cells, tips=tips, ticked=ticked)
        if self.means.value:
            means = sheets.means_on_screen(rows)
            self.groups.fill(sheets.MEANS_HEADINGS, [one[0] for one in means], means)
        self.table.setVisible(not self.means.value)
        self.groups.setVisible(self.means.value)
        self._top[2].value = "Hz" if work.display.hertz else "rad/s"
        if not self.frequency.native.isModified():
            self.frequency.value = f"{work.study.omega / self._radians:.4g}"
        show_choice(self.group_by, tuple(work.study.group_by))

    def _present_buttons(self) -> None:
        selected, steps = 0 if self.means.value else len(self.table.selected), self._work.steps
        lack = "" if selected else "Select rows in the table of sweeps first."
        offer(self.keep, "Exclude the points outside each selected sweep's trusted range", unless=lack)
        offer(self.more, "Restore, pair, group, export or close the selected sweeps", unless=lack)
        self.more.text, self.all.enabled = f"{selected} selected ▾", not self.means.value
        offer(
            self.undo,
            f"Undo “{steps.to_undo}” (Ctrl+Z)",
            unless="" if steps.to_undo else "There is no step to undo.",
        )
        offer(
            self.redo, f"Redo “{steps.to_redo}”", unless="" if steps.to_redo else "There is no step to redo."
        )

    @property
    def _radians(self) -> float:
        """The value in rad/s of the unit of frequency on the screen."""
        return RADIANS_PER_CYCLE if self._work.display.hertz else 1.0

    def _set_frequency(self) -> None:
        if self.frequency.native.isModified():
            self.frequency.native.setModified(False)
            self._shown = None
            value = typed_number(self.frequency.value, "a frequency")
            if not value or value < 0:
                raise SmelError("The table needs a frequency above zero.")
            self._work.study.omega = value * self._radians

    def _groupings(self, _: object) -> list[tuple[str, tuple[str, ...]]]:
        study = self._work.study
        keys = dict.fromkeys([(), *((key,) for key in study.grouping_keys()), tuple(study.group_by)])
        return [(f"by {' and '.join(one)}" if one else _BY_HAND, one) for one in keys]

    def _set_grouping(self, keys: tuple[str, ...]) -> None:
        self._work.study.group_by = keys

    def _do(self, change: Callable[[], None]) -> None:
        try:
            change()
        except SmelError as error:
            self._message.tell(str(error))
        self._on_change()

    def _on_selected(self, action: Action) -> None:
        if selected := self.table.selected:
            self._do(partial(action, selected))

    def _when_checked(self, action: Action, entries: list[Entry], *, with_smel: bool = False) -> None:
        """Run an action as soon as these sweeps have their results."""
        self._waiting.append((action, entries, with_smel))
        self._on_change()

    def _go_on(self) -> None:
        if not self._waiting:
            return
        (action, entries, with_smel), still_open = self._waiting[0], set(self._work.entries)
        entries = [entry for entry in entries if entry in still_open]
        analyses = map(self._work.analysis_of, entries)
        left = sum(not (one.report or one.error) or (with_smel and one.awaits_smel) for one in analyses)
        if left:
            self._message.tell(f"Waiting for the check of {sweeps_in_words(left)}…", True)
            return
        self._waiting.pop(0)
        self._message.clear()
        self._do(partial(action, entries))

    def _send(self, action: Callable[[bool], None]) -> None:
        """Pass on the table that is showing now, once it is complete."""
        means = self.means.value
        self._when_checked(lambda _: action(means), list(self._work.entries), with_smel=not means)

    def _copy(self, means: bool) -> None:
        text = sheets.as_csv(self.rows, self._work.study.omega, means=means, separator="\t")
        QApplication.clipboard().setText(text.removeprefix("\ufeff"))
        self._message.confirm("Copied the table.")

    def _ask_to_export(self) -> None:
        if path := self.bulk.ask_for_table("groups.csv" if self.means.value else "sweeps.csv"):
            self._send(partial(self._write, path))

    def _write(self, path: Path, means: bool) -> None:
        self.bulk.write_table(path, sheets.as_csv(self.rows, self._work.study.omega, means=means))

    def _select_all(self) -> None:
        self.table.selectAll()
        self.table.setFocus()

    def _on_select(self) -> None:
        if len(selected := self.table.selected) == 1:
            self._choose(selected[0])
        self._present_buttons()

    def _overlay(self, entries: Iterable[Entry]) -> None:
        self._work.comparison.overlay(entries)
        self._on_change()

    def _sort(self, column: int) -> None:
        comparison, header = self._work.comparison, self.table.horizontalHeader()
        comparison.sort_by(column)
        header.setSortIndicatorShown(True)
        order = Qt.SortOrder.DescendingOrder if comparison.descending else Qt.SortOrder.AscendingOrder
        header.setSortIndicator(column, order)
        self.present()

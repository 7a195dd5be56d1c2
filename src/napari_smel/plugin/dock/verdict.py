"""The header of the dock: the verdict with its remedies, its reason, a mark for each test, and the notes."""

from collections.abc import Callable
from functools import partial

from magicgui.widgets import PushButton
from qtpy.QtWidgets import QHBoxLayout, QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.run_table import could_assume_maos
from napari_smel.core.report import sentences
from napari_smel.core.report.exclusions import untrusted
from napari_smel.core.report.remedies import Remedy, remedies
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.result import Verdict
from napari_smel.core.wording import short
from napari_smel.plots.captions import Words
from napari_smel.plugin.dock.text import Lines
from napari_smel.plugin.dock.widgets import button, popup_button, set_tooltip
from napari_smel.plugin.state import header
from napari_smel.plugin.state.analysis import Analysis

_REASON_LINES = 4
_BUTTON_PADDING = 11  # pixels
_WIDTH = 640  # pixels, which all four marks need side by side
_NOTES_SIZE = (540, 280)  # pixels


class VerdictPanel(QWidget):
    """The header's widgets. The height is fixed, so that no click moves the plot from under the pointer."""

    def __init__(
        self,
        *,
        keep_trusted: Callable[[], None],
        repair: Callable[[Remedy], None],
        interleave: Callable[[], None],
        exclude_outliers: Callable[[], None],
        assume: Callable[[], None],
    ) -> None:
        super().__init__()
        self._repair = repair
        self._offered: list[Remedy] = []
        self.heading, self.reason = Lines(1), Lines(_REASON_LINES)
        self.heading.setStyleSheet("font-size: 14pt; font-weight: bold;")
        self.marks = self.g33, self.linear, self.separability, self.smel = [Lines(1) for _ in range(4)]
        self.keep = button("Keep", "Exclude every point outside the trusted range", keep_trusted)
        self.offer = button("Try interleaved folds", "They give SMEL a better fit of this sweep", interleave)
        self.exclude = button(
            "Exclude outliers", "SMEL fits this sweep better without them", exclude_outliers
        )
        self.assume = button(
            "Assume MAOS",
            "With too few amplitudes to show a regime, take G3/γ₀² as an unverified G33",
            assume,
        )
        self.remedies: list[PushButton] = []
        self.notes = QPlainTextEdit()
        self.notes.setReadOnly(True)
        self.notes.setFixedSize(*_NOTES_SIZE)
        self.unfold = popup_button(
            "", "The notes, how the sweep was measured, and every result in full", self.notes
        )
        self.details, self._top = QWidget(), QWidget()
        self._lay_out()

    def present(self, analysis: Analysis | None) -> None:
        """Show what is known of an analysis so far."""
        self.heading.say([header.heading(analysis)])
        self.reason.say(
            [Words(text) for text in header.grounds(analysis)],
            vital=[Words(text, Verdict.INCONCLUSIVE) for text in header.doubts(analysis)],
        )
        for label, mark in zip(self.marks, header.marks(analysis), strict=True):
            label.say([mark])
        count = len(header.notes(analysis))
        self.unfold.text = {0: "Details ▾", 1: "1 note ▾"}.get(count, f"{count} notes ▾")
        self.unfold.enabled = bool(analysis)
        self.notes.setPlainText(header.in_full(analysis))
        report = analysis.report if analysis else None
        self._offer_range(report)
        self._offer_remedies(remedies(report) if report else [])
        self._offer_assumption(analysis.extraction if analysis else None)
        self.offer.native.setVisible(bool(report and sentences.offers_interleaving(report)))
        self.exclude.native.setVisible(bool(report and sentences.offers_excluding_outliers(report)))

    def _lay_out(self) -> None:
        self._buttons, marks, layout = QHBoxLayout(self._top), QHBoxLayout(self.details), QVBoxLayout(self)
        self._buttons.addWidget(self.heading, 1)
        for offer in (self.keep, self.offer, self.exclude, self.assume):
            self._buttons.addWidget(offer.native)
        for part in (self._top, self.details):  # their size depends on no button and no text
            part.setFixedHeight(self.fontMetrics().lineSpacing() + _BUTTON_PADDING)
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for label in (self.g33, self.linear, self.separability):
            label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        for label in self.marks:
            marks.addWidget(label)
        marks.addStretch()
        marks.addWidget(self.unfold.native)
        for part in (self._top, self.reason, self.details):
            layout.addWidget(part)
        for box, spacing in ((self._buttons, 4), (marks, 10), (layout, 0)):
            box.setContentsMargins(0, 0, 0, 0)
            box.setSpacing(spacing)
        self.setMinimumWidth(_WIDTH)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def _offer_range(self, report: Report | None) -> None:
        trusted = report.evidence.trusted if report and untrusted(report).any() else None
        if trusted:
            self.keep.text = f"Keep {short(trusted[0])}–{short(trusted[1])} rad/s"
        self.keep.native.setVisible(bool(trusted))

    def _offer_remedies(self, offered: list[Remedy]) -> None:
        self._offered = offered
        for index in range(len(self.remedies), len(offered)):
            self.remedies.append(button("", "", partial(self._take, index)))
            self._buttons.insertWidget(1 + index, self.remedies[-1].native)
        for offer, remedy in zip(self.remedies, offered, strict=False):
            offer.text = remedy.label
            set_tooltip(offer.native, f"{remedy.sweep.notes[-1]} The original and its file stay as they are.")
        for index, offer in enumerate(self.remedies):
            offer.native.setVisible(index < len(offered))

    def _take(self, index: int) -> None:
        self._repair(self._offered[index])

    def _offer_assumption(self, extraction: Extraction | None) -> None:
        assuming = bool(extraction and extraction.assume_maos)
        self.assume.text = "Stop assuming" if assuming else "Assume MAOS"
        self.assume.native.setVisible(assuming or bool(extraction and could_assume_maos(extraction)))

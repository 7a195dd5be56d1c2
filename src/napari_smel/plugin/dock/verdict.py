"""The words at the top of the dock: one answer, the published test beside it, and then the details."""

from collections.abc import Callable

from qtpy.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.report import sentences
from napari_smel.core.report.report import Report
from napari_smel.core.report.runs import could_assume_maos, why_no_verdict
from napari_smel.core.report.scope import UNVERIFIED, is_unverified
from napari_smel.plugin.dock.widgets import button, show_text, text_label
from napari_smel.plugin.state.analysis import Analysis

BEGIN = (
    "Choose Open ▸ Files to check your data: a table of frequency with G33′ and G33″, or with G′ and G″, "
    "or the rheometer's waveforms.\n"
    "To try it first, choose Open ▸ Synthetic example."
)
# A sign as well as a colour, which is given for a dark and for a light theme.
_LOOKS = {
    "consistent": ("✓", "#3fd0a4", "#00704f"),
    "inconsistent": ("✗", "#ff9248", "#b04300"),
    "inconclusive": ("?", "#f0e442", "#766400"),
}


class VerdictPanel(QWidget):
    """Its height depends only on the file's notes, so that no click moves the plot from under the pointer."""

    def __init__(self, interleave: Callable[[], None], assume: Callable[[], None]) -> None:
        super().__init__()
        self.heading, self.smel, self.runs, self.reason, self.details = (text_label() for _ in range(5))
        self.offer = button("Try interleaved folds", "Usually gives SMEL better curves and modes", interleave)
        self.assume = button(
            "Assume MAOS",
            "With too few amplitudes to show a regime, take G3/γ₀² as an unverified G33",
            assume,
        )
        top, body, scroll, layout = QHBoxLayout(), QVBoxLayout(), QScrollArea(), QVBoxLayout(self)
        top.addWidget(self.heading, 1)
        top.addWidget(self.offer.native)
        top.addWidget(self.assume.native)
        body.addWidget(self.runs)
        body.addWidget(self.reason)
        body.addWidget(self.details, 1)
        scroll.setWidget(inside := QWidget())
        inside.setLayout(body)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        layout.addLayout(top)
        layout.addWidget(scroll, 1)
        layout.addWidget(self.smel)
        for box in (layout, body):
            box.setContentsMargins(0, 0, 0, 0)
            box.setSpacing(2)
        self.setStyleSheet("QLabel { padding: 0px; }")

    def present(self, analysis: Analysis | None, view: str, on_runs: list[str], *, dark: bool) -> None:
        """Say what is known of an analysis so far. `on_runs` are the words of the Amplitudes view."""
        report = analysis.report if analysis else None
        notes = analysis.now.origin.sweep.notes if analysis and analysis.now else ()
        extra = min(sum(len(note) // 80 + 1 for note in notes), 3)
        self.setFixedHeight((8 + extra) * self.fontMetrics().lineSpacing() + 12)
        style = f"font-size: 14pt; font-weight: bold; {_colour(report, dark=dark)}"
        if self.heading.styleSheet() != style:
            self.heading.setStyleSheet(style)
        self.heading.setText(_heading(analysis))
        show_text(self.runs, "\n".join(on_runs) if view == "Amplitudes" else "")
        show_text(self.reason, _reason(analysis).replace("--assume-maos", "the button Assume MAOS"))
        if report:
            self.details.setText("\n".join(_details(report, view)))
        else:
            unjudged = analysis.now.sweep.notes if analysis and analysis.now else ()
            self.details.setText("\n".join(f"Note: {note}" for note in unjudged))
        self.smel.setText(_smel_line(report, analysis.error) if analysis and report else "")
        self.offer.native.setVisible(bool(report and sentences.offers_interleaving(report)))
        self._offer_assumption(analysis.extraction if analysis else None)

    def _offer_assumption(self, extraction: Extraction | None) -> None:
        assuming = bool(extraction and extraction.assume_maos)
        self.assume.text = "Stop assuming" if assuming else "Assume MAOS"
        self.assume.native.setVisible(assuming or bool(extraction and could_assume_maos(extraction)))


def _colour(report: Report | None, *, dark: bool) -> str:
    """A verdict with limits is never green."""
    if not report:
        return ""
    is_limited_pass = report.limits and report.verdict == "consistent"
    _, on_dark, on_light = _LOOKS["inconclusive" if is_limited_pass else report.verdict]
    return f"color: {on_dark if dark else on_light};"


def _heading(analysis: Analysis | None) -> str:
    if not analysis:
        return "No sweep is open"
    if not (report := analysis.report):
        return "No verdict" if analysis.error else "Checking…"
    heading = f"{_LOOKS[report.verdict][0]} {report.headline[0].upper()}{report.headline[1:]}"
    if count := len(report.notes):
        heading += f"  ({count} {'note' if count == 1 else 'notes'})"
    return heading


def _reason(analysis: Analysis | None) -> str:
    """Where only G* could be tested, what to measure next comes first."""
    if not analysis:
        return BEGIN
    if not (report := analysis.report):
        unverified = analysis.now and is_unverified(analysis.now.sweep)
        return f"{UNVERIFIED} {analysis.error}".strip() if unverified else analysis.error
    if report.linear_alone and analysis.extraction:
        return f"{why_no_verdict(analysis.extraction)}\n{report.reason}"
    return report.reason


def _smel_line(report: Report, error: str) -> str:
    waiting = "Published SMEL test: running…" if report.g33 else "The SMEL test needs G33′ and G33″."
    return sentences.smel_line(report) or error or waiting


def _details(report: Report, view: str) -> list[str]:
    """What belongs to the view comes first. A fault in G* is mentioned in every view."""
    linear, lines = sentences.linear_line(report), [sentences.disagreement(report)]
    if view == "Separability":
        lines = [sentences.separability_line(report)]
        if report.g33 and report.sweep.g31 is None:
            lines.append("There are no G31′ and G31″ columns to compare the prediction with.")
    elif view == "Linear":
        lines = [linear]
    elif report.linear and report.linear.verdict == "inconsistent":
        lines.append(linear)
    return [*filter(None, lines), *(f"Note: {note}" for note in report.notes)]

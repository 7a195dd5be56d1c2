"""The words at the top of the dock: one answer, the published test beside it, and then the details."""

from collections.abc import Callable

from qtpy.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from napari_smel.core.extraction.regime import Regime
from napari_smel.core.report import sentences
from napari_smel.core.report.report import Report
from napari_smel.plugin.dock.analyses import Analysis
from napari_smel.plugin.dock.widgets import button, show_text, text_label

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

    def __init__(self, interleave: Callable[[], None]) -> None:
        super().__init__()
        self.heading, self.smel, self.reason, self.details = (text_label() for _ in range(4))
        self.offer = button("Try interleaved folds", "Usually gives SMEL better curves and modes", interleave)
        top, body, scroll, layout = QHBoxLayout(), QVBoxLayout(), QScrollArea(), QVBoxLayout(self)
        top.addWidget(self.heading, 1)
        top.addWidget(self.offer.native)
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

    def present(self, analysis: Analysis | None, view: str, regime: Regime | None, *, dark: bool) -> None:
        """Say what is known of an analysis so far."""
        report = analysis and analysis.report
        colour, smel, details = "", "", []
        if not analysis:
            heading, reason = "No sweep is open", BEGIN
        elif not report:
            heading, reason = "No verdict" if analysis.error else "Checking…", analysis.error
            details = [f"Note: {note}" for note in (analysis.now.sweep.notes if analysis.now else ())]
        else:
            sign, on_dark, on_light = _LOOKS[report.verdict]
            heading, reason, colour = (
                f"{sign} {report.verdict.capitalize()}",
                report.reason,
                f"color: {on_dark if dark else on_light};",
            )
            heading += (
                f"  ({count} {'note' if count == 1 else 'notes'})" if (count := len(report.notes)) else ""
            )
            smel = sentences.smel_line(report) or analysis.error
            smel = smel or (
                "Published SMEL test: running…" if report.g33 else "The SMEL test needs G33′ and G33″."
            )
            details = _details(report, view)
        if view == "Amplitudes" and regime and regime.problem:
            details.insert(0, f"No MAOS regime at {regime.omega:.4g} rad/s: {regime.problem}.")
        notes = analysis.now.origin.sweep.notes if analysis and analysis.now else ()
        extra = min(sum(len(note) // 80 + 1 for note in notes), 3)
        self.setFixedHeight((8 + extra) * self.fontMetrics().lineSpacing() + 12)
        style = f"font-size: 14pt; font-weight: bold; {colour}"
        if self.heading.styleSheet() != style:
            self.heading.setStyleSheet(style)
        self.heading.setText(heading)
        show_text(self.reason, reason)
        self.details.setText("\n".join(details))
        self.smel.setText(smel)
        self.offer.native.setVisible(bool(report and sentences.offers_interleaving(report)))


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

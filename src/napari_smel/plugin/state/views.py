"""Which views apply to a sweep, and what each has to say above its plot."""

from napari_smel.core.report import sentences
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.result import Verdict
from napari_smel.plots.views import COMPARE, VIEWS
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.header import SIGNS, Words

TABS = (*VIEWS, COMPARE)
_NEEDS_G33 = "This view needs the columns G33′ and G33″."
_NEEDS_LINEAR = "This view needs G′ and G″. Open a linear sweep, and choose it under “G* from”."


def why_not(view: str, analysis: Analysis | None) -> str:
    """Empty if the view applies. Only the columns count, so that no exclusion takes a view away."""
    if view == "Fit":
        return ""
    if not analysis:
        return "No sweep is open."
    if view == COMPARE or not analysis.now:
        return ""
    sweep = analysis.now.sweep
    if view == "Amplitudes" and not analysis.extraction:
        return "This view needs waveforms, or a table of harmonics at several strain amplitudes."
    if view in ("Separability", "Q₀") and sweep.g33 is None and not analysis.extraction:
        return _NEEDS_G33
    if view in ("Linear", "Q₀") and sweep.linear is None and not (analysis.paired or analysis.extraction):
        return _NEEDS_LINEAR
    return ""


def caption(view: str, analysis: Analysis | None) -> list[Words]:
    """The result of the view's own test, which need not be that of the headline."""
    if not (analysis and (report := analysis.report)):
        return []
    if view == "Linear":
        return [_on_linear(report)]
    if view == "Q₀":
        is_faulty = report.linear and report.linear.verdict == Verdict.INCONSISTENT
        return [_on_linear(report) if is_faulty else Words("Q₀ = |G33*|/|G*|, the limit of I₃/I₁ over γ₀².")]
    if view == "Separability":
        found = [sentences.separability_line(report)]
        if report.g33 and report.sweep.g31 is None:
            found.append("There are no G31′ and G31″ columns to compare the prediction with.")
        return [Words(" ".join(found).strip())]
    return []


def _on_linear(report: Report) -> Words:
    name = f"G* of “{report.paired.name}”" if report.paired else "G*"
    if not (result := report.linear):
        return Words(f"{name} is not tested. The notes say why.", Verdict.INCONCLUSIVE)
    reason = result.reason if report.g33 else ""  # without G33, the header has it
    return Words(f"{SIGNS[result.verdict]} {name} is {result.verdict}. {reason}".strip(), result.verdict)

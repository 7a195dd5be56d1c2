"""The text of the dock's header: the verdict, its reasons, a mark for each test, and the details."""

import numpy as np

from napari_smel.core.analyses.separability import separability_line
from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.caveats import caveats, linear_alone_in_words
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.extraction.run_table import why_no_verdict
from napari_smel.core.report import sentences
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.wording import short
from napari_smel.plots.captions import SIGNS, Words, tone_of
from napari_smel.plugin.state.analysis import Analysis

BEGIN = (
    "Choose Open ▸ Files to check your data: a table of frequency with G33′ and G33″, or with G′ and G″, "
    "or the rheometer's waveforms. To try it first, choose Open ▸ Synthetic example."
)
# The conditions that a sweep may have at each point: their names, their units, and the factor to that unit.
_CONDITIONS = {
    "strain": ("Strain amplitude", "%", 100),
    "stress": ("Stress amplitude", " Pa", 1),
    "time": ("Time", " s", 1),
    "raw_phase": ("Raw phase", "°", 1),
}
# A material that is not separable has no fault, so it never gets the colour of one.
_SEPARABILITY = {
    "separable": ("Separable", Verdict.CONSISTENT),
    "partial": ("Partly separable", None),
    "not separable": ("Not separable", None),
    "inconclusive": ("Separability ?", Verdict.INCONCLUSIVE),
}


def heading(analysis: Analysis | None) -> Words:
    """Return the verdict in its colour. A pass with limits or with a caution is never green."""
    if not analysis:
        return Words("No sweep is open")
    if not (report := analysis.report):
        return Words("No verdict" if analysis.error else "Checking…")
    is_limited_pass = report.verdict == Verdict.CONSISTENT and (
        report.limits or report.caution or report.evidence.is_weak
    )
    text = f"{SIGNS[report.verdict]} {report.headline[0].upper()}{report.headline[1:]}"
    return Words(text, Verdict.INCONCLUSIVE if is_limited_pass else report.verdict)


def doubts(analysis: Analysis | None) -> list[str]:
    """Return the caveats about the data, which are always shown in full, with or without a verdict."""
    if not (analysis and analysis.now):
        return []
    found = list(caveats(analysis.now.sweep).values())
    if analysis.report and analysis.report.caution:
        found.append(analysis.report.caution)
    return found


def grounds(analysis: Analysis | None) -> list[str]:
    """Return the reasons for the verdict, or for there being none.

    If only G* could be tested, the advice on what to measure comes first.
    """
    if not analysis:
        return [BEGIN]
    if not (report := analysis.report):
        found = [analysis.error]
    else:
        found = [_why_linear_alone(analysis, report), report.evidence.reason, analysis.error]
        found.append(_disagreement(report))
    return [_naming_buttons(text) for text in found if text]


def marks(analysis: Analysis | None) -> list[Words]:
    """Return the marks of G33, G*, separability and SMEL. SMEL comes last, as its result arrives later."""
    if not (analysis and (report := analysis.report)):
        return [Words("")] * 4
    return [
        _evidence_mark("G33", report.g33),
        _evidence_mark("G*", report.linear),
        _separability_mark(report),
        _smel_mark(report, analysis.error),
    ]


def notes(analysis: Analysis | None) -> list[str]:
    """Return the notes that are not already shown as caveats."""
    if not (analysis and analysis.now):
        return []
    said = " ".join(doubts(analysis))
    return [note for note in (analysis.report or analysis.now.sweep).notes if note not in said]


def in_full(analysis: Analysis | None) -> str:
    """Return the details: the notes, what was passed over, how the sweep was measured, and every result."""
    if not analysis:
        return ""
    results = [*doubts(analysis), *grounds(analysis)]
    if analysis.report:
        lines = map(_naming_buttons, sentences.summary(analysis.report))
        results += [line for line in lines if line not in results]
    sections = {
        "Notes": notes(analysis),
        "Passed over in the file": analysis.now.origin.sweep.passed_over if analysis.now else (),
        "Measurement": measurement(analysis.now.sweep) if analysis.now else (),
        "Results": results,
    }
    return "\n\n".join("\n• ".join([title, *lines]) for title, lines in sections.items() if lines)


def measurement(sweep: Sweep) -> list[str]:
    """Return lines with the sweep's temperature, its labels and the range of each condition that it has."""
    lines, unknown = [], []
    if sweep.temperature is None:
        unknown.append("temperature")
    else:
        lines.append(f"Temperature: {sweep.temperature:.5g} °C")
    lines += [f"{name}: {text}" for name, text in sweep.labels.items()]
    for key, (name, unit, factor) in _CONDITIONS.items():
        values = getattr(sweep, key)
        if values is None or np.isnan(values).all():
            unknown.append(name.lower())
        else:
            lines.append(f"{name}: {_range_in_words(factor * values, unit)}")
    return [*lines, f"Not known: {', '.join(unknown)}"] if unknown else lines


def _naming_buttons(text: str) -> str:
    """Replace what a user of the command would type with the button that does the same."""
    return text.replace("--assume-maos", "the button Assume MAOS").replace("smel plan", "the button Plan")


def _range_in_words(values: Floats, unit: str) -> str:
    known = values[~np.isnan(values)]
    low, high = short(known.min()), short(known.max())
    words = f"{low}{unit}" if low == high else f"{low} to {high}{unit}"
    return words if known.size == values.size else f"{words}, at {known.size} of {values.size} points"


def _why_linear_alone(analysis: Analysis, report: Report) -> str:
    if not report.linear_alone:
        return ""
    if analysis.extraction:
        return why_no_verdict(analysis.extraction)
    return linear_alone_in_words(report.sweep)


def _evidence_mark(name: str, result: EvidenceResult | None) -> Words:
    if not result:
        return Words(f"{name} –", None, f"There is no {name} that can be tested.")
    return Words(f"{name} {SIGNS[result.verdict]}", tone_of(result), result.reason)


def _separability_mark(report: Report) -> Words:
    if not report.separability:
        return Words("Separability –", None, "It needs G33, and beside it G31 or G*.")
    return Words(*_SEPARABILITY[report.separability.verdict], separability_line(report))


def _smel_mark(report: Report, error: str) -> Words:
    if not report.g33:
        return Words("SMEL –", None, "The SMEL test needs G33′ and G33″.")
    if not (smel := report.smel):
        return Words("SMEL –", None, error) if error else Words("SMEL running…")
    tone = Verdict.CONSISTENT if smel.passed else Verdict.INCONSISTENT
    name = "SMEL" if report.settings.folds == "blocks" else "SMEL (interleaved)"
    figures = f"R² = {smel.r2:.3f}, α = {smel.alpha:.2g}, {smel.g.size} of {smel.candidate_modes} modes"
    if _only_smel_fails(report):  # the reason above the marks may be cut, so the mark says it too
        figures += " (the verdict stands)"
    more = f"{sentences.smel_line(report)} {_disagreement(report)}".strip()
    return Words(f"{name} {SIGNS[tone]} {figures}", tone, more)


def _only_smel_fails(report: Report) -> bool:
    return bool(report.smel and not report.smel.passed and report.verdict == Verdict.CONSISTENT)


def _disagreement(report: Report) -> str:
    """Explain why SMEL's mark differs from the verdict, if it does."""
    why = sentences.disagreement(report)
    return f"SMEL ✗ does not change the verdict. {why}" if _only_smel_fails(report) else why

"""A report in sentences, the same in the dock, the command and Python."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.metadata import version
from typing import TYPE_CHECKING

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.report.analyses import ANALYSES, ON_DEMAND
from napari_smel.core.report.exclusions import exclusions_in_words
from napari_smel.core.verdict.result import Verdict
from napari_smel.core.wording import frequencies, percent, short

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

_MOST_AREAS = 3  # after the first, that are listed for one quantity
CITATION = (
    "S. Shanbhag and Y. M. Joshi, Kramers-Kronig Relations for Nonlinear Rheology: 2. Validation of "
    "Medium Amplitude Oscillatory Shear (MAOS) Measurements, arXiv:2203.09983"
)


def summary(report: Report) -> list[str]:
    """Return a line on each result other than the verdict. The slower results come with the SMEL test."""
    rows = (*ANALYSES, *ON_DEMAND) if report.smel or not report.g33 else ANALYSES
    lines = [smel_line(report), disagreement(report), linear_line(report)]
    lines += [row.sentence(report) for row in rows if row.applies(report)]
    return [line for line in [*lines, cells_line(report.sweep)] if line]


def cells_line(sweep: Sweep) -> str:
    """Say which cells a sweep was read from. A long list of ranges is cut short."""
    if not sweep.cells:
        return ""
    sheets = {cells.rpartition("!")[0] for cells in sweep.cells.values()}
    sheet = sheets.pop() if len(sheets) == 1 else ""
    ranges = []
    for name, cells in sweep.cells.items():
        first, *more = cells.rpartition("!")[2].split(",") if sheet or "!" not in cells else [cells]
        if len(more) > _MOST_AREAS:
            more = ["…", more[-1]]
        ranges.append(f"{name} from {','.join([first, *more])}")
    places = [sweep.original_source, f"sheet {sheet}" if sheet else ""]
    where = "".join(f" of {place}" for place in reversed(places) if place)
    return f"Cells{where}: {'; '.join(ranges)}."


def note_lines(notes: Iterable[str], said: str = "") -> str:
    """Format the notes for the end of a printed report, leaving out any that the text `said` holds."""
    return "".join(f"\n  Note: {note}" for note in notes if note not in said)


def linear_line(report: Report) -> str:
    """Describe the test of G*, if the verdict is that of G33."""
    return (
        f"Linear test: {report.linear.verdict}. {report.linear.reason}"
        if report.g33 and report.linear
        else ""
    )


def smel_line(report: Report) -> str:
    """Describe the outcome of the published test."""
    if not (smel := report.smel):
        return ""
    label = "Published SMEL test" if report.settings.folds == "blocks" else "SMEL test, interleaved folds"
    outcome = "passed" if smel.passed else "not passed"
    modes = f"{smel.g.size} of {smel.candidate_modes} modes"
    return f"{label}: {outcome}, R² = {smel.r2:.3f}, α = {smel.alpha:.2g}, {modes}."


def offers_interleaving(report: Report) -> bool:
    """Whether interleaved folds were tried, and are part of what raises SMEL's R²."""
    return report.smel_remedy is not None and report.smel_remedy.interleave


def offers_excluding_outliers(report: Report) -> bool:
    """Whether excluding the outliers of G33 was tried, and is part of what raises SMEL's R²."""
    return report.smel_remedy is not None and report.smel_remedy.exclude_outliers


def disagreement(report: Report) -> str:
    """Explain why the SMEL test and the verdict differ, if they do."""
    if not report.smel or report.smel.passed == (report.verdict == Verdict.CONSISTENT):
        return ""
    if report.verdict == Verdict.INCONSISTENT:
        return "SMEL passes because R² barely notices a smooth error of this size."
    if report.verdict == Verdict.INCONCLUSIVE:
        return "A high R² means little here, since faulty data this sparse or noisy can be fitted too."
    if not report.smel_remedy:
        return "SMEL's modes do not describe these data, as is common for wide or noisy sweeps."
    steps = []
    if offers_excluding_outliers(report):
        outliers = report.evidence.outliers
        one = f"the outlier at {short(outliers[0], 4)} rad/s"
        steps.append(f"without {one if len(outliers) == 1 else f'the {len(outliers)} outliers'}")
    if offers_interleaving(report):
        steps.append("with interleaved folds")
    r2 = report.smel_remedy.r2
    still = "" if r2 >= report.settings.threshold else ", which is still under the threshold"
    return f"SMEL's modes do not describe these data. R² rises to {r2:.3f} {' and '.join(steps)}{still}."


def methods_sentence(report: Report) -> str:
    """Return text for the methods section of a paper."""
    result, sweep, release = report.evidence, report.sweep, version("napari-smel")
    omega = sweep.omega[sweep.usable("g33" if report.g33 else "linear")]
    text = (
        f"{'G33*' if report.g33 else 'G*'}(ω) at {omega.size} points from "
        f"{frequencies(omega[0], omega[-1])} was checked against the Kramers-Kronig relations "
        f"with the evidence test of napari-smel {release} and found {result.verdict} ({_figures(report)})"
    )
    if result.trusted and result.untrusted(omega).any():
        text += f", with a trusted range of {frequencies(*result.trusted)}"
    if smel := report.smel:
        folds = "" if report.settings.folds == "blocks" else ", with interleaved cross-validation folds,"
        text += (
            f"; the SMEL test [{CITATION}]{folds} was {'passed' if smel.passed else 'not passed'} "
            f"(R² = {smel.r2:.3f} against a threshold of {report.settings.threshold:g}, "
            f"with {smel.g.size} of {smel.candidate_modes} modes)"
        )
    return " ".join(filter(None, [f"{text}.", _excluded(report), *report.limits, report.caution]))


def _excluded(report: Report) -> str:
    if not (phrases := exclusions_in_words(report.sweep)):
        return ""
    return f"Excluded before this test: {'; '.join(phrases)}."


def _figures(report: Report) -> str:
    result = report.evidence
    figures = [
        f"departure {percent(result.departure)}",
        f"tolerance {percent(report.settings.tolerance)}",
        f"noise {percent(result.noise)}",
    ]
    if result.outliers:
        figures.append(f"outliers set aside: {len(result.outliers)}")
    if result.detectable:
        figures.append(f"least detectable factor on one part {1 + result.detectable:g}")
    return ", ".join(figures)

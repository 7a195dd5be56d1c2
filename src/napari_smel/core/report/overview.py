"""Many sweeps at a glance: a row for each, and their verdicts counted."""

from collections import Counter

from napari_smel.core.report.report import Report
from napari_smel.core.verdict.result import Verdict

Cell = str | float | None
HEADINGS = (
    *("Sweep", "Verdict", "Cause", "Trusted from (rad/s)", "Trusted to (rad/s)"),
    *("Noise (%)", "SMEL R²", "Excluded", "Reason"),
)
NO_VERDICT, WAITING = "no verdict", "checking…"


def overview_row(name: str, report: Report | None, error: str) -> tuple[Cell, ...]:
    """The values under HEADINGS, with None where there is none."""
    if not report:
        return (name, NO_VERDICT if error else WAITING, *[None] * (len(HEADINGS) - 3), error)
    result = report.evidence
    low, high = result.trusted or (None, None)
    return (
        *(name, report.headline, result.diagnosis and str(result.diagnosis), low, high),
        *(100 * result.noise, report.smel.r2 if report.smel else None, int(report.sweep.excluded.sum())),
        report.reason,
    )


def counted(rows: list[tuple[Cell, ...]]) -> str:
    """Such as "5 of 60 inconsistent, 2 inconclusive, 53 consistent"."""
    counts = Counter(str(row[1]).partition(" (")[0] for row in rows)
    order = (Verdict.INCONSISTENT, Verdict.INCONCLUSIVE, NO_VERDICT, Verdict.CONSISTENT, WAITING)
    words = {NO_VERDICT: "without a verdict", WAITING: "still to check"}
    found = [(counts[key], words.get(key, str(key))) for key in order if counts[key]]
    if not found:
        return "No sweeps"
    (count, first), *rest = found
    return ", ".join([f"{count} of {len(rows)} {first}", *(f"{count} {what}" for count, what in rest)])

"""The study's table as the dock shows it: the order and headings of its columns, its tooltips and means."""

import time
from collections.abc import Sequence

from napari_smel.core.wording import short
from napari_smel.io.saved.files import as_text, table_text
from napari_smel.plugin.state.work import Work
from napari_smel.study.table import (
    NUMBERS,
    STATISTICS,
    Cell,
    Row,
    Status,
    counted,
    replicate_headings,
    replicates,
    report_cells,
    rows,
    table_csv,
)

# The fields of a Row. The numbers that people report come early, where a laptop's screen still shows them.
_COLUMNS = {
    "name": "Sweep",
    "status": "Status",
    "storage": "G′ (Pa)",
    "loss": "G″ (Pa)",
    "tan_delta": "tan δ",
    "crossover": "Crossover (rad/s)",
    "zero_shear_viscosity": "η₀ (Pa·s)",
    "cause": "Cause",
    "trusted_min": "Trusted from",
    "trusted_max": "to (rad/s)",
    "excluded": "Excluded",
    "group": "Group",
    "same_as": "Identical to",
    "crossover_modulus": "G at crossover (Pa)",
    "temperature": "T (°C)",
    "verdict": "Verdict",
    "noise": "Noise (%)",
    "r2": "SMEL R²",
    "reason": "Reason",
}
SCREEN_HEADINGS = tuple(_COLUMNS.values())
MEANS_HEADINGS = ("Group (mean ± SD)", "Sweeps", *(_COLUMNS[key] for key in NUMBERS))
TWIN_SIGN = "≡"
_TURN = 0.2  # seconds


def compute_numbers(work: Work) -> bool:
    """Compute the table's numbers for a short while, and return whether all are known.

    After a change of frequency, those of a large study take too long for one go.
    """
    deadline = time.thread_time() + _TURN
    for entry in work.entries:
        if time.thread_time() > deadline:
            return False
        if report := entry.result.report:
            report_cells(report, work.study.omega)
    return True


def current_rows(work: Work) -> list[Row]:
    """Return a row for each open sweep. A damaged layer has its error, and not its earlier result."""
    analyses = [work.analysis_of(entry) for entry in work.entries]
    lacking = Status.NO_VERDICT
    return [
        row
        if analysis.result is entry.result
        else Row(row.name, lacking, str(lacking), reason=analysis.error)
        for entry, analysis, row in zip(work.entries, analyses, rows(work.study), strict=True)
    ]


def on_screen(row: Row) -> list[Cell]:
    """Return the cells under SCREEN_HEADINGS. A sign marks the name of a sweep that has an identical one."""
    row = row._replace(name=f"{row.name} {TWIN_SIGN}") if row.same_as else row
    return [getattr(row, key) for key in _COLUMNS]


def tip(row: Row) -> str:
    """Return the tooltip of a row."""
    twins = f"{TWIN_SIGN} It has the same numbers as {row.same_as}." if row.same_as else ""
    return "\n".join(filter(None, [f"{row.name}: {row.verdict}", row.reason, twins]))


def summary(table: Sequence[Row]) -> str:
    """Return the line that counts the sweeps of each status, and those that have an identical one."""
    twins = sum(bool(row.same_as) for row in table)
    return f"{counted(table)}. {twins} have an identical sweep ({TWIN_SIGN})" if twins else counted(table)


def means_on_screen(table: Sequence[Row]) -> list[list[Cell]]:
    """Return the cells under MEANS_HEADINGS, or a hint if there is no group."""
    found: list[list[Cell]] = []
    for group, size, *cells in replicates(table):
        starts = range(0, len(cells), len(STATISTICS))
        found.append([group, size, *(_in_words(*cells[at : at + len(STATISTICS)]) for at in starts)])
    hint: list[Cell] = ["Choose how to group the sweeps first."]
    return found or [hint + [None] * (len(MEANS_HEADINGS) - 1)]


def as_csv(table: Sequence[Row], omega: float, *, means: bool, separator: str = ",") -> str:
    """Return the rows, or the means of their groups, with all digits."""
    if not means:
        return table_csv(table, omega, separator)
    guarded = ([as_text(str(group)), *cells] for group, *cells in replicates(table))
    return table_text([replicate_headings(omega), *guarded], separator)


def _in_words(mean: Cell, deviation: Cell, count: Cell) -> str | None:
    if not isinstance(mean, float):
        return None
    spread = f" ± {short(deviation, 2)}" if isinstance(deviation, float) else ""
    return f"{short(mean)}{spread} (n = {count})"

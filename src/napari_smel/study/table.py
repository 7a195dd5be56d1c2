"""A study at a glance: a row for each sweep, and one for each group of replicates.

The dock, the workbook and the HTML report show these rows. Making them never runs a test.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

from napari_smel.core.analyses.material_numbers import moduli_record
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import untrusted
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.result import Verdict
from napari_smel.core.wording import short
from napari_smel.io.saved.files import as_text, table_text
from napari_smel.study.entry import Entry

if TYPE_CHECKING:
    from napari_smel.study.study import Study

Cell = str | float | None
NUMBERS = ("storage", "loss", "tan_delta", "crossover", "crossover_modulus", "zero_shear_viscosity")
STATISTICS = ("mean", "sd", "count")
# The first columns of the CSV, in the order in which they were released.
_RELEASED = ("name", "verdict", "cause", "trusted_min", "trusted_max", "noise", "r2", "excluded", "reason")
_CELLS: WeakKeyDictionary[Report, tuple[float, dict[str, Any]]] = WeakKeyDictionary()  # with their frequency


class Status(StrEnum):
    """How much of a sweep can be used."""

    USABLE = "usable"
    PARTLY = "usable in part"
    UNDECIDED = "undecided"
    HOPELESS = "not usable"
    NO_VERDICT = "no verdict"
    WAITING = "checking…"


class Row(NamedTuple):
    """The cells of one sweep, with None where there is no value. `noise` is in percent."""

    name: str
    status: Status
    verdict: str
    cause: str | None = None
    trusted_min: float | None = None
    trusted_max: float | None = None
    storage: float | None = None
    loss: float | None = None
    tan_delta: float | None = None
    crossover: float | None = None
    crossover_modulus: float | None = None
    zero_shear_viscosity: float | None = None
    temperature: float | None = None
    group: str | None = None
    noise: float | None = None
    r2: float | None = None
    excluded: int | None = None
    same_as: str | None = None
    reason: str = ""


def headings(omega: float) -> tuple[str, ...]:
    """Return the heading of each cell of a Row, for moduli at the frequency `omega`."""
    at = f"at {short(omega, 4)} rad/s"
    return (
        *("Sweep", "Status", "Verdict", "Cause", "Trusted from (rad/s)", "Trusted to (rad/s)"),
        *(f"G′ {at} (Pa)", f"G″ {at} (Pa)", f"tan δ {at}"),
        *("Crossover (rad/s)", "Crossover modulus (Pa)", "η₀ (Pa·s)"),
        *("Temperature (°C)", "Group", "Noise (%)", "SMEL R²", "Excluded", "Identical to", "Reason"),
    )


def rows(study: Study, entries: Iterable[Entry] | None = None, omega: float | None = None) -> list[Row]:
    """Return the rows of all or some entries, with the results that are known so far."""
    twins = study.twins()
    return [row_of(one, twins.get(one, ()), omega) for one in (study.entries if entries is None else entries)]


def row_of(entry: Entry, twins: Sequence[Entry] = (), omega: float | None = None) -> Row:
    """Return one row. `twins` are the entries with identical numbers, and `omega` replaces the study's."""
    result, sweep = entry.result, entry.sweep
    if result.report:
        cells = report_cells(result.report, omega or entry.study.omega)
    else:
        status = Status.NO_VERDICT if result.error else Status.WAITING
        cells = {"status": status, "verdict": str(status), "reason": result.error}
    return Row(
        name=sweep.name,
        temperature=sweep.temperature,
        group=entry.study.group_of(entry) or None,
        excluded=int(sweep.excluded.sum()),
        same_as="; ".join(twin.name for twin in twins) or None,
        **cells,
    )


def report_cells(report: Report, omega: float) -> dict[str, Any]:
    """Return the cells that follow from a report. They are kept, so a thread can compute them ahead."""
    known = _CELLS.get(report)
    if not known or known[0] != omega:
        known = _CELLS[report] = omega, _cells_of(report, omega)
    return known[1]


def status_of(report: Report) -> Status:
    """Return how much of the sweep can be used."""
    if report.evidence.trusted:
        is_whole = report.verdict == Verdict.CONSISTENT and not untrusted(report).any()
        return Status.USABLE if is_whole else Status.PARTLY
    return Status.HOPELESS if report.verdict == Verdict.INCONSISTENT else Status.UNDECIDED


def counted(table: Sequence[Row]) -> str:
    """Return a sentence such as "60 sweeps: 53 usable, 5 usable in part, 2 not usable"."""
    if not table:
        return "No sweeps"
    counts = Counter(row.status for row in table)
    words = {Status.NO_VERDICT: "without a verdict", Status.WAITING: "still to check"}
    found = ", ".join(f"{counts[status]} {words.get(status, status)}" for status in Status if counts[status])
    return f"{len(table)} sweep{'s' if len(table) > 1 else ''}: {found}"


def table_csv(table: Sequence[Row], omega: float, separator: str = ",") -> str:
    """Return the rows as CSV, with all digits. It is an error if a verdict is not known yet."""
    if waiting := sum(row.status is Status.WAITING for row in table):
        raise SmelError(f"The table is not finished: {waiting} still to check. Wait for the verdicts.")
    order = [Row._fields.index(key) for key in dict.fromkeys([*_RELEASED, *Row._fields])]
    lines = ([row[index] for index in order] for row in [headings(omega), *table])
    guarded = ([as_text(cell) if isinstance(cell, str) else cell for cell in line] for line in lines)
    return table_text(guarded, separator)


def replicate_headings(omega: float) -> tuple[str, ...]:
    """Return the headings for `replicates`."""
    titles = dict(zip(Row._fields, headings(omega), strict=True))
    return ("Group", "Sweeps", *(f"{titles[key]}, {word}" for key in NUMBERS for word in ("mean", "SD", "n")))


def replicates(table: Iterable[Row]) -> list[tuple[Cell, ...]]:
    """Return for each group its name and size, and then the STATISTICS of each of the NUMBERS.

    The standard deviation is that of a sample, and needs two values. A copy of a measurement is no
    replicate, so identical sweeps with the same numbers count once.
    """
    members: dict[str, list[Row]] = defaultdict(list)
    for row in table:
        if row.group:
            members[row.group].append(row)
    return [(group, len(found), *_statistics(found)) for group, found in members.items()]


def _statistics(members: list[Row]) -> list[Cell]:
    distinct: dict[object, list[float | None]] = {}
    for index, row in enumerate(members):
        numbers = [getattr(row, key) for key in NUMBERS]
        distinct[tuple(number and f"{number:.4g}" for number in numbers) if row.same_as else index] = numbers
    cells: list[Cell] = []
    for column in zip(*distinct.values(), strict=True):
        values = [value for value in column if value is not None]
        cells += [fmean(values) if values else None, stdev(values) if len(values) > 1 else None, len(values)]
    return cells


def _cells_of(report: Report, omega: float) -> dict[str, Any]:
    result, moduli = report.evidence, moduli_record(report, omega)
    lowest, highest = result.trusted or (None, None)
    crossover, crossover_modulus = report.crossover or (None, None)
    return {
        "status": status_of(report),
        "verdict": report.headline,
        "cause": result.diagnosis and str(result.diagnosis),
        "trusted_min": lowest,
        "trusted_max": highest,
        **{key: moduli[key] for key in ("storage", "loss", "tan_delta")},
        "crossover": crossover,
        "crossover_modulus": crossover_modulus,
        "zero_shear_viscosity": report.zero_shear_viscosity,
        "noise": 100 * result.noise,
        "r2": report.smel.r2 if report.smel else None,
        "reason": report.reason,
    }

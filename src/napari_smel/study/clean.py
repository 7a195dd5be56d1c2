"""The workbook of clean data: the summary, the trusted points, and what was left out and why.

Every measured value is either among the trusted points or on the sheet of what was left out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.analyses.material_numbers import trusted_points
from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.caveats import caveats
from napari_smel.core.data.sweep import SYMBOLS, parts
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import OUTLIER, reasons_of, why_untrusted
from napari_smel.io.saved.files import check_replaceable, write_atomically
from napari_smel.io.saved.workbook import Worksheet, is_untouched_workbook, workbook_bytes
from napari_smel.study.entry import Result
from napari_smel.study.table import Cell, Row, headings, replicate_headings, replicates, rows

if TYPE_CHECKING:
    from napari_smel.study.study import Study

_MOST_COLUMNS = 16_384  # of a sheet in Excel
_NAME_WIDTH, _WIDTH = 44, 16  # characters
_LEFT_OUT = ("Sweep", "ω (rad/s)", "Modulus", "Storage part (Pa)", "Loss part (Pa)", "Reason")


@dataclass(frozen=True)
class _Column:
    """One column of trusted points, with the three headings that Origin gives to a column."""

    long_name: str
    unit: str
    comment: str
    values: Floats


def check_clean_path(path: Path, refuse_input: Callable[[Path], None]) -> None:
    """Refuse a name that is not that of a workbook, and any existing file but an untouched one of ours."""
    refuse_input(path)
    if path.suffix.lower() != ".xlsx":
        raise SmelError(f"{path}: the clean data are a workbook. Choose a name that ends in .xlsx.")
    check_replaceable(path, "unchanged workbook", is_untouched_workbook)


def write_clean(study: Study, path: Path, progress: Callable[[int, int], None] | None = None) -> None:
    """Finish every test, and write the workbook."""
    check_clean_path(path, study.refuse_input)
    blocks, left_out = [], list[tuple[Cell, ...]]()
    for done, entry in enumerate(study.entries, start=1):
        result = entry.result.finished()
        reasons = {key: _why_left_out(result, key) for key in reversed(result.sweep.moduli)}
        blocks.append(_trusted_columns(result, reasons))
        left_out += _left_out(result, reasons)
        if progress:
            progress(done, len(study.entries))
    left_out += [(None, None, None, None, None, problem) for problem in study.problems]
    sheets = [
        *_summaries(rows(study), study.omega),
        *_trusted_sheets(blocks),
        Worksheet("Left out", [_LEFT_OUT], left_out, [_NAME_WIDTH, *[_WIDTH] * 4, _NAME_WIDTH]),
    ]
    write_atomically(path, workbook_bytes(sheets))


def _summaries(table: list[Row], omega: float) -> Iterator[Worksheet]:
    for title, heading, cells in (
        ("Summary", headings(omega), table),
        ("Replicates", replicate_headings(omega), replicates(table)),
    ):
        if cells or title == "Summary":
            yield Worksheet(title, [heading], cells, [_NAME_WIDTH, *[_WIDTH] * (len(heading) - 1)])


def _why_left_out(result: Result, key: str) -> list[str]:
    """Return for each point why this modulus cannot be trusted there, or "" if it can.

    G31 has no test of its own, and goes with G33.
    """
    sweep, report, tested = result.sweep, result.report, "linear" if key == "linear" else "g33"
    test = report and (report.g33 if tested == "g33" else None if report.paired else report.linear)
    if not test:
        found = [f"not tested. {result.error}".strip(" .")] * sweep.omega.size
    elif not test.trusted:
        cause = f", {test.diagnosis}" if test.diagnosis else ""
        found = [f"no trusted range ({test.verdict}{cause})"] * sweep.omega.size
    else:
        found = np.select(
            [
                trusted_points(sweep, tested, test),
                test.outlying(sweep.omega, sweep.moduli[tested]),
                test.untrusted(sweep.omega),
            ],
            ["", OUTLIER, why_untrusted(test)],
            "not tested",
        ).tolist()
    return [excluded or other for excluded, other in zip(reasons_of(sweep), found, strict=True)]


def _left_out(result: Result, reasons: dict[str, list[str]]) -> Iterator[tuple[Cell, ...]]:
    sweep = result.sweep
    for key, why in reasons.items():
        for omega, value, reason in zip(sweep.omega.tolist(), sweep.moduli[key].tolist(), why, strict=True):
            if reason and not (np.isnan(value.real) and np.isnan(value.imag)):
                yield sweep.name, omega, f"{SYMBOLS[key]}*", value.real, value.imag, reason


def _trusted_columns(result: Result, reasons: dict[str, list[str]]) -> list[_Column]:
    """Return the frequency and each modulus, or nothing if no point can be trusted."""
    sweep = result.sweep
    trusted = {key: (np.array(why) == "") & ~np.isnan(sweep.moduli[key]) for key, why in reasons.items()}
    trusted = {key: points for key, points in trusted.items() if points.any()}
    if not trusted or not result.report:
        return []
    doubts = ", ".join(caveats(result.report.sweep))
    name, kept = f"{sweep.name} ({doubts})" if doubts else sweep.name, np.any(list(trusted.values()), axis=0)
    columns = [_Column("ω", "rad/s", name, sweep.omega[kept])]
    for key, points in trusted.items():
        for word, values in (("", sweep.moduli[key]), (" error", getattr(sweep, f"{key}_error"))):
            if values is not None:
                for symbol, part in zip(parts(key), (values.real, values.imag), strict=True):
                    columns.append(_Column(symbol + word, "Pa", name, np.where(points, part, np.nan)[kept]))
    return columns


def _trusted_sheets(blocks: list[list[_Column]]) -> Iterator[Worksheet]:
    """Put the sweeps side by side. Those that do not fit on one sheet go on to the next."""
    pages: list[list[_Column]] = [[]]
    for block in blocks:
        if len(pages[-1]) + len(block) > _MOST_COLUMNS:
            pages.append([])
        pages[-1] += block
    for number, page in enumerate(pages, start=1):
        heading = [[getattr(column, key) for column in page] for key in ("long_name", "unit", "comment")]
        cells = zip_longest(*(column.values.tolist() for column in page))
        title = "Trusted points" if number == 1 else f"Trusted points {number}"
        yield Worksheet(title, heading, cells, [_WIDTH] * len(page))

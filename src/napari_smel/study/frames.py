"""The tables of a study as pandas DataFrames. Importing pandas is slow, so it waits until one is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from napari_smel.core.errors import SmelError
from napari_smel.io.saved.summary import summary_values
from napari_smel.study.entry import Result
from napari_smel.study.table import NUMBERS, STATISTICS, Row, replicates, rows

if TYPE_CHECKING:
    from pandas import DataFrame

    from napari_smel.study.study import Study

_FOLDER_COLUMNS = ("report", "source_path", "out_of_date")  # those of summary.csv that describe its files
_FLOATS = ("trusted_min", "trusted_max", *NUMBERS)


def sweep_frame(study: Study, omega: float) -> DataFrame:
    """Return a row for each sweep, with the columns of summary.csv and a few more."""
    import pandas

    results = [entry.result.finished() for entry in study.entries]
    table = [_values(*one, omega) for one in zip(results, rows(study, omega=omega), strict=True)]
    return pandas.DataFrame(table).astype(dict.fromkeys(_FLOATS if table else (), float))


def replicate_frame(study: Study, omega: float) -> DataFrame:
    """Return a row for each group of replicates."""
    import pandas

    if not any(map(study.group_of, study.entries)):
        keys = ", ".join(study.grouping_keys())
        raise SmelError(f"No sweeps are grouped. Call grouped() first, with names or with one of: {keys}.")
    for entry in study.entries:
        entry.result.judged()
    types = {f"{key}_{word}": int if word == "count" else float for key in NUMBERS for word in STATISTICS}
    table = replicates(rows(study, omega=omega))
    return pandas.DataFrame(table, columns=["group", "sweeps", *types]).astype(types)


def _values(result: Result, row: Row, omega: float) -> dict[str, Any]:
    report = result.report
    summary = summary_values(
        report.to_dict() if report else {**result.sweep.details(), "error": result.error}
    )
    values = {"name": row.name} | {key: value for key, value in summary.items() if key not in _FOLDER_COLUMNS}
    values |= {key: getattr(row, key) for key in (*_FLOATS, "group", "same_as")}
    return values | {"error": result.error or None, "at_omega": omega, "status": str(row.status)}

"""The format of summary.csv, which has a row for each report or error of smel check."""

import csv
from collections.abc import Iterable
from io import StringIO
from pathlib import Path
from typing import Any

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.encodings import decode
from napari_smel.io.saved.files import as_text, first_line, from_text, table_text

NAME = "summary.csv"
COLUMNS = (
    *("source", "name", "verdict", "reason", "diagnosis", "noise", "departure", "log_evidence", "outliers"),
    *("points", "excluded", "r2", "smel_passed", "linear_verdict", "separability", "a", "notes", "report"),
    *("error", "trusted", "detectable", "unverified", "doubtful_columns"),
    *("source_path", "out_of_date", "temperature", "labels", "g33_bias"),
    *("model", "model_value", "model_error"),
    *("crossover", "crossover_modulus", "zero_shear_viscosity", "at_omega", "storage", "loss", "tan_delta"),
    "group",
)
_FIRST_WIDTH = 19  # the columns of the first release; later releases only add to them
_USERS_TEXT = {"source", "name", "reason", "notes", "error", "source_path", "labels", "group"}
Row = dict[str, str]  # a cell for each of COLUMNS


def summary_values(record: dict[str, Any]) -> dict[str, Any]:
    """Return the value in each column for the JSON record of a report or an error. None is an empty cell."""
    values = dict(record)
    if "error" not in record:
        evidence = (record["g33"] or record["linear"])["evidence"]
        smel, separability = (record["g33"] or {}).get("smel") or {}, record["separability"] or {}
        trusted = evidence.get("trusted")  # the first release had none
        crossover, crossover_modulus = record.get("crossover") or (None, None)
        values |= evidence | {
            "reason": record["reason"],
            "trusted": trusted and "{:.6g} to {:.6g}".format(*trusted),
            "outliers": len(evidence["outliers"]),
            "points": len(record["data"]["omega"]),
            "excluded": len(record["excluded"]),
            "r2": smel.get("r2"),
            "smel_passed": smel.get("passed"),
            "linear_verdict": record["linear"] and record["linear"]["evidence"]["verdict"],
            "separability": separability.get("verdict"),
            "a": separability.get("a"),
            "notes": " ".join(record["notes"]),
            "crossover": crossover,
            "crossover_modulus": crossover_modulus,
            "g33_bias": _largest_bias(record),
            **_best_model(record.get("models")),
        }
    values["labels"] = ", ".join(f"{key}: {text}" for key, text in record.get("labels", {}).items())
    return {column: values.get(column) for column in COLUMNS}


def _largest_bias(record: dict[str, Any]) -> float | None:
    """Return the largest estimated bias of G33 among the points that are not excluded."""
    points, excluded = enumerate(record.get("g33_bias") or []), set(record["excluded"])
    return max((bias for i, bias in points if bias is not None and i not in excluded), default=None)


def _best_model(models: list[dict[str, Any]] | None) -> dict[str, Any]:
    """Name every model that fits, best first, and give the parameter of the best."""
    if not models:
        return {}
    if not (fitting := [model for model in models if model["fits"]]):
        return {"model": "none"}
    names = " or ".join(model["name"] for model in fitting)
    return {"model": names, "model_value": fitting[0]["value"], "model_error": fitting[0]["error"]}


def summary_row(record: dict[str, Any], **more: str) -> Row:
    """Return the cells for a record, with `more` in the columns that the record does not fill."""
    values = summary_values(record) | more
    return {column: "" if value is None else str(value) for column, value in values.items()}


def summary_text(rows: Iterable[Row]) -> str:
    """Return the whole file."""
    cells = ([as_text(row[key]) if key in _USERS_TEXT else row[key] for key in COLUMNS] for row in rows)
    return table_text([COLUMNS, *cells])


def is_summary(path: Path) -> bool:
    """Whether a file is a summary of any release, to which nobody has added a column."""
    header = tuple(first_line(path).split(","))
    return len(header) >= _FIRST_WIDTH and header == COLUMNS[: len(header)]


def read_summary(path: Path) -> list[Row] | None:
    """Return the rows of a summary, or None if the file holds anything that rewriting them would lose."""
    if not is_summary(path):
        return None
    try:
        header, *lines = csv.reader(StringIO(decode(path.read_bytes())[0], newline=""))
    except (OSError, SmelError, csv.Error):
        return None
    if any(any(cells[len(header) :]) for cells in lines):
        return None
    empty = dict.fromkeys(COLUMNS, "")
    return [empty | dict(zip(header, map(from_text, cells), strict=False)) for cells in lines if any(cells)]

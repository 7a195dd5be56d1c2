"""Reading the JSON export of TA Instruments' TRIOS, as a sheet for each step."""

import json
from typing import Any

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_CELLS, MAX_COLUMNS, MAX_TABLES, check_limit
from napari_smel.io.cells.sheet import Cell, Row, Sheet

_STEP = "Results Step Id"
_REMEDY = "Export it again from TRIOS, as JSON, text or xls."

_Record = dict[str, Any]


def split_trios_json(text: str) -> list[Sheet]:
    """Read the processed results, which TRIOS itself shows. The original results have no moduli."""
    try:
        return _sheets(json.loads(text))
    except json.JSONDecodeError as error:
        raise SmelError(f"its JSON is damaged or cut short in line {error.lineno}. {_REMEDY}") from None
    except SmelError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError):
        raise SmelError(f"it has no table of processed results, as TRIOS writes one. {_REMEDY}") from None


def _sheets(export: _Record) -> list[Sheet]:
    results = export["Results"]["Processed"]
    headings = {
        key: _heading(column)
        for key, column in results["ColumnHeaders"].items()
        if column["ValueType"] == "Number"
    }
    steps: dict[str | None, list[_Record]] = {}
    for point in results["Rows"]:
        steps.setdefault(point.get(_STEP), []).append(point)
    check_limit(len(headings), MAX_COLUMNS, "columns")
    check_limit(len(headings) * len(results["Rows"]), MAX_CELLS, "cells")
    check_limit(len(steps), MAX_TABLES, "tables")
    names = {step["Id"]: step.get("Name") for step in results.get("ResultsSteps", [])}
    sample = str(export.get("Sample", {}).get("Name") or "").strip()
    return [
        Sheet([*_rows(points, headings, sample)], str(names.get(step) or f"Step {number}"))
        for number, (step, points) in enumerate(steps.items(), start=1)
    ]


def _heading(column: _Record) -> str:
    name, unit = column["DisplayName"], (column.get("Unit") or {}).get("Name")
    return f"{name} ({unit})" if unit else str(name)


def _rows(points: list[_Record], headings: dict[str, str], sample: str) -> list[Row]:
    """Return the header and the points of one step, in the columns that this step uses."""
    keys = [key for key in headings if any(key in point for point in points)]
    lines: list[list[Cell]] = [["Sample name", *(headings[key] for key in keys)]]
    lines += [[sample, *(_cell(point.get(key)) for key in keys)] for point in points]
    return [Row(line, cells) for line, cells in enumerate(lines, start=1)]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "NaN" if value is None else str(value)

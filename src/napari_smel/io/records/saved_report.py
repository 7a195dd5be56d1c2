"""A JSON report of ours, read back as the sweep, the pairing and the settings that made it."""

import json
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from napari_smel.core.errors import SmelError
from napari_smel.core.report.record import FORMAT
from napari_smel.core.report.validate import PAIRED_NOTE, judge
from napari_smel.core.settings import Settings
from napari_smel.core.sweep import Sweep

_REMEDY = "Export the report again, or open the measurement itself."


@dataclass(frozen=True, eq=False)
class Recorded:
    """How a sweep was tested. `paired` is the sweep that G* came from."""

    settings: Settings
    paired: Sweep | None


def read_reports(text: str, source: str) -> tuple[dict[Sweep, Recorded], list[str]]:
    """The sweeps of one report or of an array of them, and the entries that only record an error."""
    try:
        parsed = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise SmelError(f"this report is damaged or cut short ({error}). {_REMEDY}") from None
    found, failures = {}, []
    for number, record in enumerate(parsed if isinstance(parsed, list) else [parsed], start=1):
        try:
            if "error" in record:
                failures.append(f"report {number} records an error and no data: {record['error']}")
            else:
                sweep, recorded = _reopened(record, source)
                found[sweep] = recorded
        except SmelError as error:
            raise SmelError(f"report {number}: {error}") from None
        except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
            what = f"lacks the key {error}" if isinstance(error, KeyError) else f"is damaged ({error})"
            raise SmelError(f"report {number} {what}. {_REMEDY}") from None
    if not found:
        raise SmelError(f"{failures[0].rstrip('.')}. Open the measurement itself.")
    return found, failures


def _reopened(record: dict[str, Any], source: str) -> tuple[Sweep, Recorded]:
    if record["format"] != FORMAT:
        raise SmelError(f"it has the format {record['format']!r}, and {FORMAT} is known. Update napari-smel.")
    settings = Settings(**{field.name: record["settings"][field.name] for field in fields(Settings)})
    sweep, paired = _sweep(record, source), record["paired"] and _sweep(record["paired"], source)
    notes = _own_notes(record["notes"], sweep, Recorded(settings, paired))
    if paired:
        its_notes = [note.removeprefix(PAIRED_NOTE) for note in notes if note.startswith(PAIRED_NOTE)]
        paired = replace(paired, notes=tuple(its_notes))
    notes = [note for note in notes if not note.startswith(PAIRED_NOTE)]
    if record["source"]:
        notes.append(f"Reopened from a report on {record['source']}.")
    sweep = sweep.described(sweep.name, source, tuple(notes), tuple(map(str, record.get("passed_over", ()))))
    return sweep, Recorded(settings, paired)


def _sweep(record: dict[str, Any], source: str) -> Sweep:
    """A missing value is null in the report, which numpy takes for NaN."""
    table = {
        name: np.array(values, dtype=float) for name, values in record["data"].items() if values is not None
    }
    positions = np.arange(table["omega"].size)
    if not set(record["excluded"]) <= set(positions.tolist()):
        raise ValueError("“excluded” names a point that is not in “data”")
    excluded = np.isin(positions, record["excluded"])
    return Sweep.from_columns(table, excluded=excluded, name=record["name"], source=source)


def _own_notes(notes: list[str], sweep: Sweep, recorded: Recorded) -> list[str]:
    """Without those that any test of the sweep adds, which would go stale with the first change."""
    added: tuple[str, ...] = ()
    with suppress(SmelError):  # the test will say so again
        added = judge(sweep, recorded.settings, recorded.paired).notes
    return [str(note) for note in notes if note not in added]

"""A JSON report of ours, read back as the sweep, the pairing and the settings that made it."""

import json
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np

from napari_smel.core.analyses.pairing import PAIRED_NOTE
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.record import FORMAT
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Recorded, Settings
from napari_smel.io.saved.migration import state_in_notes

_REMEDY = "Export the report again, or open the measurement itself."


def read_reports(text: str, source: str) -> tuple[dict[Sweep, Recorded], list[str]]:
    """Return the sweeps of a report or an array of reports, and a message for each recorded error."""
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
    settings = settings_from(record["settings"])
    sweep, paired = _sweep(record, source), record["paired"] and _sweep(record["paired"], source)
    if "sweep_notes" not in record:
        sweep, paired = _migrated(record, sweep, Recorded(settings, paired))
    if record["source"]:
        sweep = sweep.described(notes=(*sweep.notes, f"Reopened from a report on {record['source']}."))
    return sweep, Recorded(settings, paired)


def settings_from(record: dict[str, Any]) -> Settings:
    """Rebuild the settings. One that was added after they were written takes its default."""
    known = {field.name for field in fields(Settings)}
    return Settings(**{name: value for name, value in record.items() if name in known})


def sweep_from(record: dict[str, Any]) -> Sweep:
    """Rebuild the sweep of one record. A missing value is null in the record, and becomes NaN."""
    table = {
        name: np.array(values, dtype=float) for name, values in record["data"].items() if values is not None
    }
    positions = np.arange(table["omega"].size)
    if not set(record["excluded"]) <= set(positions.tolist()):
        raise ValueError("“excluded” names a point that is not in “data”")
    excluded, reasons = np.isin(positions, record["excluded"]), record.get("excluded_for")
    sweep = Sweep.from_columns(table, excluded=excluded, excluded_for=reasons, name=record["name"])
    details = {key: record[key] for key in sweep.details() if key in record}
    return sweep.described(**details | {"notes": record.get("sweep_notes", ())})


def _sweep(record: dict[str, Any], source: str) -> Sweep:
    original = record.get("original_source") or record["source"]
    return sweep_from(record).described(source=source, original_source=original)


def _migrated(record: dict[str, Any], sweep: Sweep, recorded: Recorded) -> tuple[Sweep, Sweep | None]:
    """Recover the notes and the state of both sweeps from a report of the first two releases.

    Those have one list of notes, which holds the sweep's own, the paired sweep's and those of the
    analyses. The last kind is left out, because it would go stale with the first change.
    """
    added: tuple[str, ...] = ()
    with suppress(SmelError):  # the test will say so again
        added = judge(sweep, recorded.settings, recorded.paired).notes
    notes = [str(note) for note in record["notes"] if note not in added]
    own = [note for note in notes if not note.startswith(PAIRED_NOTE)]
    its = [note.removeprefix(PAIRED_NOTE) for note in notes if note.startswith(PAIRED_NOTE)]
    paired = recorded.paired and recorded.paired.described(notes=its, **state_in_notes(its))
    return sweep.described(notes=own, **state_in_notes(own)), paired

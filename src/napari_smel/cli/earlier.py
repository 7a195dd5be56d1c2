"""What earlier runs of smel check left in a folder: their reports, their figures and their summary.

A report that the command writes has the key "check". It states the report's own file name, the full
path of its source, and checksums of that source and of its figures. So a report from the dock, which
lacks the key, and a copy, which has another name, are never taken for the command's own.

The first two releases wrote no such key. One of their reports counts as the command's own only if the
summary names it, and agrees with its numbers.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from napari_smel.io.cells.limits import MAX_FILE_BYTES
from napari_smel.io.paths import is_plain_file, is_report
from napari_smel.io.saved.files import head
from napari_smel.io.saved.summary import Row, summary_row

KEY = "check"
# Any work by hand in the dock changes at least one of these columns.
_TELLING = ("source", "name", "excluded", "log_evidence", "r2", "linear_verdict", "a")


@dataclass(frozen=True, eq=False)
class EarlierReport:
    """A report that the command wrote, with its row of the summary.

    `figures` lists the name and the checksum of each figure that was written for it. A report of the
    first two releases has no checksums, and its row has no "source_path".
    """

    path: Path
    row: Row
    source_checksum: str = ""
    figures: list[tuple[str, str]] = field(default_factory=list)

    def has_data_of(self, record: dict[str, Any]) -> bool:
        """Whether a new record has the same values in every column of this report."""
        with suppress(ValueError):
            data = _record(self.path)["data"]
            return all(record["data"].get(column) == values for column, values in data.items())
        return False

    def unchanged_figures(self) -> dict[str, str]:
        """Return the checksum of each figure that is still exactly as the command wrote it, by name."""
        return {name: then for name, then in self.figures if checksum(self.path.with_name(name)) == then}


def checksum(content: Path | bytes) -> str:
    """Return the SHA-256 of some bytes or of a file. It is empty for a pipe, or an unreadable file."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    if is_plain_file(content):
        with suppress(OSError), content.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def earlier_reports(files: list[Path], rows: list[Row]) -> dict[str, EarlierReport]:
    """Return the command's own reports among the files, by file name. `rows` are those of the summary."""
    old_rows = {row["report"]: row for row in rows if not row["source_path"]}
    found = {}
    for path in sorted(filter(is_report, files), key=lambda path: (len(path.name), path.name)):
        # A report that is damaged in any way is left alone, like any other file of the user's.
        with suppress(ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError):
            if report := _identified(path, old_rows.get(path.name)):
                found[path.name] = report
    return found


def current_rows(rows: list[Row], reports: dict[str, EarlierReport]) -> list[Row]:
    """Bring the rows of a summary up to date with the reports that are beside it.

    A row whose report was deleted or replaced by the user stays, but no longer names that file. A
    report that never reached the summary, because its run was killed, gets its row now.
    """
    rows = [reports[row["report"]].row if row["report"] in reports else row | {"report": ""} for row in rows]
    listed, sources = {row["report"] for row in rows}, {row["source_path"] for row in rows}
    for name, report in reports.items():
        if name in listed:
            continue
        if report.row["source_path"] not in sources:
            rows.append(report.row)
        elif (unlinked := report.row | {"report": ""}) in rows:  # the user has put the report back
            rows[rows.index(unlinked)] = report.row
    return rows


def _identified(path: Path, old_row: Row | None) -> EarlierReport | None:
    record = _record(path)
    if KEY not in record:
        row = summary_row(record)
        agrees = old_row and all(row[column] == old_row[column] for column in _TELLING)
        return EarlierReport(path, old_row) if old_row and agrees else None
    stated = record[KEY]
    if stated["file"] != path.name:
        return None
    row = summary_row(record, report=path.name, source_path=stated["source_path"])
    figures = [(path.with_name(figure["file"]).name, figure["sha256"]) for figure in stated["figures"]]
    return EarlierReport(path, row, stated["source_sha256"], figures)


def _record(path: Path) -> Any:
    return json.loads(head(path, MAX_FILE_BYTES))

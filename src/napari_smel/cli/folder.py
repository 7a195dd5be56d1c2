"""Writing the results of smel check into the folder of --out.

No file is ever deleted. A report replaces only the report of the same sweep from the same source, and
the summary keeps the rows of earlier runs. Whatever is out of date is named, and stays where it is.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import count
from os.path import lexists
from pathlib import Path
from typing import Any

from napari_smel.cli.console import complain
from napari_smel.cli.earlier import KEY, EarlierReport, checksum, current_rows, earlier_reports
from napari_smel.cli.task import Outcome
from napari_smel.core.errors import SmelError
from napari_smel.io.paths import is_folder, mode_of, real_name, stem
from napari_smel.io.saved import summary
from napari_smel.io.saved.exports import as_json
from napari_smel.io.saved.files import (
    FIGURE_SUFFIXES,
    file_name,
    has_content,
    looks_like_figure,
    write_atomically,
)
from napari_smel.io.saved.summary import Row

# These two reasons leave a doubt. The others, in `Folder._why_out_of_date`, do not.
_OLD_FIGURE = "an earlier run drew it"
_SAME_NAME = "a file with the name of its source has other data now"


class Folder:
    """The folder at `path`, for one run. The files in `inputs` are being read, and are never replaced."""

    def __init__(self, path: Path, inputs: list[Path]) -> None:
        self._path, self._summary = path, path / summary.NAME
        rows = _rows_of(self._summary)
        try:
            path.mkdir(parents=True, exist_ok=True)
            present = list(path.iterdir())
        except OSError as error:
            raise SmelError(
                f"{path}: this folder cannot be made ({error.strerror}). Choose another."
            ) from None
        self._taken = {file.name.casefold() for file in present}
        self._earlier = earlier_reports(present, rows)  # a report leaves it when it is replaced
        self._earlier_rows = current_rows(rows, self._earlier)
        self._replaceable: dict[str, list[EarlierReport]] = defaultdict(list)  # by the name of the sweep
        protected = set(map(real_name, inputs))
        for report in self._earlier.values():
            if real_name(report.path) not in protected:
                self._replaceable[report.row["name"]].append(report)
        self._source_checksum = cache(lambda source_path: checksum(Path(source_path)))
        self._new_rows: list[Row] = []
        self._out_of_date: dict[str, list[str]] = defaultdict(list)  # file names, by the reason

    def add(self, outcome: Outcome, figure_format: str | None) -> None:
        """Write a sweep's report and figure, and keep its row. The record gains the key "check"."""
        record, source_path = outcome.record, real_name(outcome.record["source"])
        if outcome.failed:
            self._new_rows.append(summary.summary_row(record, source_path=source_path))
            return
        suffix = f".{figure_format}" if outcome.figure else ""
        earlier = self._report_to_replace(record, source_path)
        path = earlier.path if earlier else self._new_report(record, suffix)
        kept = earlier.unchanged_figures() if earlier else {}
        figure = self._figure_name(path, suffix, outcome.figure, kept) if suffix else ""
        # The report is written first, and knows the old figure as well as the new, in case that write fails.
        figures = {*kept.items(), *([(figure, checksum(outcome.figure))] if figure else [])}
        record[KEY] = {
            "file": path.name,
            "source_path": source_path,
            "source_sha256": self._source_checksum(source_path),
            "figures": [{"file": name, "sha256": value} for name, value in sorted(figures)],
        }
        self._write(path.name, as_json(record) + "\n")
        self._new_rows.append(summary.summary_row(record, report=path.name, source_path=source_path))
        if earlier:
            self._replaceable[record["name"]].remove(self._earlier.pop(path.name))
            left = {*kept, *_figures_beside(path)} - {figure}
            self._out_of_date[_OLD_FIGURE] += sorted(left)
        if figure:
            self._write(figure, outcome.figure)

    def close(self, *, finished: bool) -> None:
        """Write the summary, and name what is out of date. A run without any result changes nothing."""
        if not self._new_rows:
            return
        # A run that was cut short may have stopped in the middle of its last file.
        partial = "" if finished else self._new_rows[-1]["source_path"]
        checked = [row for row in self._new_rows if row["source_path"] != partial]
        rows = self._merged_rows(checked, finished=finished)
        by_source = defaultdict(list)
        for row in rows:
            by_source[row["source_path"]].append(row)
        typed = {row["source"] for row in checked}
        for name, report in self._earlier.items():
            if source_path := report.row["source_path"]:
                report.row["out_of_date"] = self._why_out_of_date(report, by_source[source_path])
            elif report.row["source"] in typed:
                report.row["out_of_date"] = _SAME_NAME
            if reason := report.row["out_of_date"]:
                self._out_of_date[reason] += [name, *report.unchanged_figures()]
        write_atomically(self._summary, summary.summary_text(rows))
        self._tell(len(rows) - len(self._new_rows))

    def _report_to_replace(self, record: dict[str, Any], source_path: str) -> EarlierReport | None:
        """Return the report of the same sweep from the same source, if the folder has one.

        If a report's source is unknown, or has been moved, the data have to prove that it is the same.
        """
        candidates = self._replaceable[record["name"]]
        for report in candidates:
            if report.row["source_path"] == source_path:
                return report
        for report in candidates:
            may_be_same = report.row["source"] == record["source"] and not _has_source(report.row)
            if may_be_same and report.has_data_of(record):
                return report
        return None

    def _new_report(self, record: dict[str, Any], figure_suffix: str) -> Path:
        """Return a free path for a report, at which no other sweep's figure would seem to belong to it."""
        wish = file_name("-".join(dict.fromkeys([stem(record["source"]), record["name"]])))
        return next(
            path
            for path in (self._path / f"{name}.json" for name in _numbered(wish))
            if self._is_free(path.name)
            and not (figure_suffix and not self._is_free(path.stem + figure_suffix))
            and not _figures_beside(path)
        )

    def _figure_name(self, report: Path, suffix: str, content: bytes, kept: dict[str, str]) -> str:
        """Return the report's name with another ending, unless a file of the user's has that name."""
        usual = report.stem + suffix
        if usual in kept or self._is_free(usual) or checksum(self._path / usual) == checksum(content):
            return usual
        names = (name + suffix for name in _numbered(f"{report.stem}-figure"))
        return next(name for name in names if name in kept or self._is_free(name))

    def _is_free(self, name: str) -> bool:
        """Names that differ only in case count as one, since the folder may be copied to Windows."""
        return name.casefold() not in self._taken and not lexists(self._path / name)

    def _write(self, name: str, content: str | bytes) -> None:
        write_atomically(self._path / name, content)
        self._taken.add(name.casefold())

    def _merged_rows(self, checked: list[Row], *, finished: bool) -> list[Row]:
        """Return the earlier rows, with the new ones in place of those that they supersede, or at the end.

        `checked` holds the new rows of the files that were checked to their end.
        """
        sources = {row["source_path"] for row in checked}
        typed = {row["source"] for row in checked}
        written = {row["report"] for row in self._new_rows} - {""}
        sweeps = {(row["source_path"], row["name"]) for row in self._new_rows}
        failed = {(row["source_path"], row["name"]) for row in self._new_rows if row["error"]}

        def is_superseded(row: Row) -> bool:
            path, report = row["source_path"], self._earlier.get(row["report"])
            if row["report"] in written:
                return True
            if not path:  # the row is from one of the first two releases
                return bool(row["error"]) and row["source"] in typed
            if report and failed & {(path, ""), (path, row["name"])} and self._has_same_source(report):
                return False  # the file is as it was, so the fault lies in this run's options
            return path in sources or (not report and (path, row["name"]) in sweeps)

        def is_void(row: Row) -> bool:
            """Whether a row only records an error about a file that no longer exists."""
            return finished and bool(row["error"] and row["source_path"]) and not _has_source(row)

        earlier = [row for row in self._earlier_rows if is_superseded(row) or not is_void(row)]
        first = next((index for index, row in enumerate(earlier) if is_superseded(row)), len(earlier))
        later = [row for row in earlier[first:] if not is_superseded(row)]
        return [*earlier[:first], *self._new_rows, *later]

    def _why_out_of_date(self, report: EarlierReport, rows: list[Row]) -> str:
        """Return the reason, or nothing if the report is current. `rows` are the summary's on its source."""
        name = report.row["name"]
        if not _has_source(report.row):
            return "its source is gone"
        if any(row["error"] and row["name"] in ("", name) for row in rows):
            return "its source can no longer be checked"
        if report.row not in rows:
            is_given = any(row["name"] == name for row in rows)
            return "this sweep has a newer report" if is_given else "its source no longer gives this sweep"
        return "" if self._has_same_source(report) else "its source has changed"

    def _has_same_source(self, report: EarlierReport) -> bool:
        return self._source_checksum(report.row["source_path"]) == report.source_checksum

    def _tell(self, earlier_rows: int) -> None:
        for reason, names in self._out_of_date.items():
            if names:
                state = "Perhaps out of date" if reason in (_OLD_FIGURE, _SAME_NAME) else "Out of date"
                complain(f"{state}, and kept in {self._path}, since {reason}: {', '.join(names)}.")
        if earlier_rows:
            rows = "1 row" if earlier_rows == 1 else f"{earlier_rows} rows"
            complain(f"{self._summary} also has {rows} from earlier runs.")


def _rows_of(path: Path) -> list[Row]:
    """Return the rows of the earlier summary, and refuse any other file of that name."""
    rows = summary.read_summary(path) if has_content(path) or is_folder(path) else []
    if rows is None:
        raise SmelError(
            f"{path} is not a summary as smel check writes it, and is not replaced. "
            "Move it, or choose another folder for --out."
        )
    return rows


def _has_source(row: Row) -> bool:
    return bool(row["source_path"] and mode_of(Path(row["source_path"])))


def _figures_beside(report: Path) -> list[str]:
    """Return the names of the figures by napari-smel that differ from a report's only in their ending."""
    paths = (report.with_suffix(suffix) for suffix in FIGURE_SUFFIXES)
    return [path.name for path in paths if looks_like_figure(path)]


def _numbered(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name}-{number}" for number in count(2))

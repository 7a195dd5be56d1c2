"""The folder of smel check --out: only files of ours are replaced, and none of them is left out of date."""

import re
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from napari_smel.cli.console import complain
from napari_smel.cli.task import Outcome
from napari_smel.core.errors import SmelError
from napari_smel.io.paths import is_folder, is_plain_file, mode_of, real_name, stem
from napari_smel.io.saved import exports, ours
from napari_smel.io.saved.files import file_name, has_content, table_text, write_atomically

_FIGURE_DELAY = 60  # seconds; a figure that is this much younger than its report was put there by hand


@dataclass(frozen=True)
class _Earlier:
    """What an earlier run wrote for one sweep: the report, and any figures."""

    source: str
    files: list[Path]


class Folder:
    """`searched` are the paths that the user gave, and `inputs` the files that are read."""

    def __init__(self, path: Path, searched: list[Path], inputs: list[Path]) -> None:
        self._path, self._summary = path, path / "summary.csv"
        self._searched = [real_name(one) for one in searched if is_folder(one)]
        if is_folder(self._summary) or (has_content(self._summary) and not ours.is_summary(self._summary)):
            raise SmelError(
                f"{self._summary} is not a summary as smel check writes it, and is not replaced. "
                "Move it, or choose another folder for --out."
            )
        try:
            path.mkdir(parents=True, exist_ok=True)
            present = list(path.iterdir())
        except OSError as error:
            raise SmelError(
                f"{path}: this folder cannot be made ({error.strerror}). Choose another."
            ) from None
        protected = {real_name(file) for file in inputs}
        self._earlier = _earlier_results([file for file in present if real_name(file) not in protected])
        replaceable = {file for earlier in self._earlier.values() for file in earlier.files}
        self._foreign = {file.name.casefold() for file in present if file not in replaceable}
        self._taken = {
            file.stem.casefold() for file in present if file not in replaceable and _is_figure(file)
        }
        self._sources: set[str] = set()
        self._rows: list[list[object]] = []

    def add(self, outcome: Outcome, figure_format: str | None) -> None:
        """Write a sweep's files, and keep its row for the summary."""
        record, report_file = outcome.record, ""
        self._sources.add(record["source"])
        if not outcome.failed:
            contents: dict[str, str | bytes] = {".json": exports.as_json(record) + "\n"}
            if outcome.figure:
                contents[f".{figure_format}"] = outcome.figure
            name = self._free_name(_wish(record["source"], record["name"]), list(contents))
            self._write(name, contents)
            report_file = f"{name}.json"
        self._rows.append(exports.summary_row(record, report_file))

    def close(self) -> None:
        """Write the summary of all that was added, and remove the earlier results that it outdates."""
        write_atomically(self._summary, table_text([exports.SUMMARY_COLUMNS, *self._rows]))
        checked = {real_name(source) for source in self._sources}
        names = {Path(source).name for source in self._sources}
        outdated = [one for one in self._earlier.values() if self._is_outdated(one.source, checked, names)]
        for earlier in outdated:
            _remove(earlier.files)
        if outdated:
            complain(f"Earlier reports removed from {self._path} as out of date: {len(outdated)}.")
        if kept := len(self._earlier) - len(outdated):
            complain(f"Earlier reports on other files, kept in {self._path} but not in its summary: {kept}.")

    def _is_outdated(self, source: str, checked: set[str], names: set[str]) -> bool:
        """Whether a file was checked anew, perhaps from another folder, or is gone from a searched folder."""
        place = real_name(source)
        if mode_of(Path(source)):
            return place in checked
        return Path(source).name in names or any(map(Path(place).is_relative_to, self._searched))

    def _free_name(self, wish: str, suffixes: list[str]) -> str:
        for name in chain([wish], (f"{wish}-{number}" for number in count(2))):
            key = name.casefold()
            if key not in self._taken and self._foreign.isdisjoint(key + suffix for suffix in suffixes):
                break
        self._taken.add(key)
        return name

    def _write(self, name: str, contents: dict[str, str | bytes]) -> None:
        files = {self._path / f"{name}{suffix}": content for suffix, content in contents.items()}
        if earlier := self._earlier.pop(name.casefold(), None):
            _remove([file for file in earlier.files if file not in files])
        for file, content in files.items():
            write_atomically(file, content)


def _wish(source: str, name: str) -> str:
    """What a sweep's files are called, unless that is taken."""
    return file_name("-".join(dict.fromkeys([stem(source), name])))


def _earlier_results(present: list[Path]) -> dict[str, _Earlier]:
    """By their name in lower case. A report that someone has renamed or copied is theirs."""
    results, available = {}, set(present)
    for report in present:
        subject = ours.report_subject(report) if report.suffix == ".json" else None
        # The underscore is that of a name such as CON_, which the first release wrote without it.
        if subject and re.fullmatch(rf"{re.escape(_wish(*subject).rstrip('_'))}_?(-\d+)?", report.stem):
            beside = [report.with_suffix(suffix) for suffix in ours.FIGURE_SUFFIXES]
            figures = [file for file in beside if file in available and _came_with(file, report)]
            results[report.stem.casefold()] = _Earlier(subject[0], [*figures, report])
    return results


def _is_figure(file: Path) -> bool:
    return file.suffix in ours.FIGURE_SUFFIXES and is_plain_file(file) and ours.looks_like_figure(file)


def _came_with(figure: Path, report: Path) -> bool:
    return _is_figure(figure) and figure.stat().st_mtime < report.stat().st_mtime + _FIGURE_DELAY


def _remove(files: list[Path]) -> None:
    for file in files:
        try:
            file.unlink(missing_ok=True)
        except OSError as error:
            raise SmelError(
                f"{file}: it is out of date, but cannot be removed ({error.strerror}). Delete it yourself."
            ) from None

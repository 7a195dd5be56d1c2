"""Expanding the paths that a user gives into files, and telling the kinds of path and file apart."""

import os
import re
import stat
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from glob import glob
from os.path import lexists, realpath
from pathlib import Path

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".tts", ".osc", ".laos")
NAPARI_SWEEP_HEADER = "index,axis-0,axis-1,row,omega,"
_NAPARI_HEADERS = ("index,axis-0,", "index,shape-type,")
STUDY_SUFFIX, STUDY_MARK = ".smel.json", "napari-smel study"
_STUDY_CONTENT = re.compile(rb'"content"\s*:\s*"%s"' % STUDY_MARK.encode())
_LOCK_PREFIXES = ("~$", ".~lock.")  # of Excel and LibreOffice
_NAMES_SHOWN = 5
_JSON_START = re.compile(rb"[\0\s\x80-\xff]*\{")  # after any byte-order mark
_TRIOS_SCHEMA = b"/TRIOSJSONExportSchema"
_JSON_HEAD = 1024  # bytes within which TRIOS names its schema, and a report has its first keys
_REPORT_START = re.compile(rb'[\s\x80-\xff]*\[?\s*\{\s*"(format"\s*:\s*\d+\s*,\s*")?source"\s*:')


class Skip(StrEnum):
    """The reasons for skipping a path. The braces mark where the plural takes its s."""

    ENDING = "file{} with an unknown ending"
    LOCK = "lock file{}"
    HIDDEN = "hidden item{}"
    LINK = "linked folder{}"
    CLOSED = "folder{} that cannot be opened"
    TWICE = "second name{} of a file"
    REPORT = "report{} of smel check"
    SUMMARY = "summary table{} of smel check"
    STUDY = "saved study file{}"
    CLEAN = "workbook{} of clean data"


@dataclass
class Listing:
    """The `files` to read, in order, and the paths that were `skipped`.

    `named` holds the files that were given by name or by a wildcard, and not found in a folder.
    """

    files: list[Path] = field(default_factory=list)
    named: set[Path] = field(default_factory=set)
    skipped: dict[Path, Skip] = field(default_factory=dict)

    def notes(self) -> list[str]:
        """Return a sentence for each reason to skip, with the count and the first few names."""
        notes = []
        for reason in Skip:
            names = [path.name for path, why in self.skipped.items() if why is reason]
            if names:
                what = reason.format("s" if len(names) > 1 else "")
                more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
                notes.append(f"Skipped {len(names)} {what}: {', '.join(names[:_NAMES_SHOWN])}{more}.")
        return notes


def stem(path: str | os.PathLike[str]) -> str:
    """Return a file's name without its ending, and without the .maos of a saved sweep."""
    return Path(path).stem.removesuffix(".maos")


def mode_of(path: Path) -> int:
    """Return the type and permission bits of a path, or 0 if it is missing or cannot be reached."""
    try:
        return path.stat().st_mode
    except (OSError, ValueError):
        return 0


def is_folder(path: Path) -> bool:
    """Whether a path is a folder. Unlike `Path.is_dir`, it never raises, even for too long a name."""
    return stat.S_ISDIR(mode_of(path))


def is_plain_file(path: Path) -> bool:
    """Whether a path leads to a file, and not to a folder, a pipe, a device or nothing."""
    return stat.S_ISREG(mode_of(path))


def is_trios_json(data: bytes) -> bool:
    """Whether a file that starts with these bytes is a JSON export of TRIOS, in any Unicode encoding."""
    return bool(_JSON_START.match(data)) and _TRIOS_SCHEMA in data.replace(b"\0", b"")


def is_report_json(data: bytes) -> bool:
    """Whether a file that starts with these bytes is a JSON report of ours, or an array of them."""
    start = data[:_JSON_HEAD].replace(b"\0", b"")
    sorted_keys = _JSON_START.match(start) and b'"g31_prediction"' in data
    return bool(_REPORT_START.match(start) or sorted_keys)


def is_report(path: Path) -> bool:
    """Whether a file is a JSON report of ours."""
    return is_report_json(_json_head(path))


def is_study(path: Path) -> bool:
    """Whether a file is a saved study, under whatever name."""
    start = _head(path)
    return bool(_JSON_START.match(start) and _STUDY_CONTENT.search(start))


def is_table(path: Path) -> bool:
    """Whether a file is of a type that holds measurements, going by its ending or, for JSON, its start."""
    return path.suffix.lower() in SUFFIXES or is_trios_json(_json_head(path))


def is_napari_table(path: Path) -> bool:
    """Whether napari wrote the file from points or shapes that were no sweep."""
    start = _head(path).decode("utf-8-sig", "replace")
    return start.startswith(_NAPARI_HEADERS) and not start.startswith(NAPARI_SWEEP_HEADER)


def _json_head(path: Path) -> bytes:
    return _head(path) if path.suffix.lower() == ".json" else b""


def _head(path: Path) -> bytes:
    if not is_plain_file(path):
        return b""
    try:
        with path.open("rb") as file:
            return file.read(_JSON_HEAD)
    except OSError:
        return b""


def is_wildcard(path: Path) -> bool:
    """Whether a path is a pattern that no shell has expanded."""
    below_drive = str(path).removeprefix(path.anchor)  # a long name on Windows starts with \\?\
    return ("*" in below_drive or "?" in below_drive) and not lexists(path)


def expand(paths: Iterable[Path], *, reports: bool = True) -> Listing:
    """List each file once, replacing a wildcard by its matches and a folder by the tables below it.

    A folder without tables gives its saved studies instead, or else, with `reports`, its reports.
    A wildcard or a folder that gives no file stays in the list, so that the error can name it.
    """
    listing, candidates = Listing(), []
    for path in (match for given in paths for match in _matches(given)):
        if is_folder(path):
            candidates += _folder_files(path, listing.skipped, reports) or [path]
        elif path.name.startswith(_LOCK_PREFIXES):
            listing.skipped[path] = Skip.LOCK
        else:
            candidates.append(path)
            listing.named.add(path)
    first_names: dict[str, Path] = {}
    for path in candidates:
        if first_names.setdefault(real_name(path), path) != path:
            listing.skipped[path] = Skip.TWICE
    listing.files = list(first_names.values())
    for path in listing.files:  # what a folder left out may also have been named
        listing.skipped.pop(path, None)
    return listing


def real_name(path: str | Path) -> str:
    """Return an absolute path without links, which is the same however the file was named."""
    try:
        return os.path.normcase(realpath(path))
    except ValueError:  # it holds a character that no file's name can
        return str(path)


def _matches(path: Path) -> list[Path]:
    if not is_wildcard(path):
        return [path]
    pattern = str(path).replace("[", "[[]")  # brackets are common in names, as in "gel [2]"
    return sorted(map(Path, glob(pattern, recursive=True))) or [path]  # noqa: PTH207 (it may be absolute)


def _folder_files(folder: Path, skipped: dict[Path, Skip], reports: bool) -> list[Path]:
    """Return a folder's measurements. Saved results would repeat those, so they count only without any."""
    here: dict[Path, Skip] = {}
    files = _search(folder, here)
    skipped |= here
    for reason in (Skip.STUDY, Skip.REPORT) if reports else (Skip.STUDY,):
        if all(map(is_napari_table, files)):
            files += [path for path, why in here.items() if why is reason]
    return files


def _search(folder: Path, skipped: dict[Path, Skip]) -> list[Path]:
    """Return the tables in a folder and its subfolders, and enter everything else in `skipped`."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        skipped[folder] = Skip.CLOSED
        return []
    tables = []
    for entry in entries:
        if reason := _reason_to_skip(entry):
            skipped[entry] = reason
        elif is_folder(entry):
            tables += _search(entry, skipped)
        else:
            tables.append(entry)
    return tables


def _reason_to_skip(entry: Path) -> Skip | None:
    if entry.name.startswith(_LOCK_PREFIXES):
        return Skip.LOCK
    if entry.name.startswith("."):
        return Skip.HIDDEN
    if is_folder(entry):
        return Skip.LINK if entry.is_symlink() else None
    if is_study(entry):
        return Skip.STUDY
    if is_report(entry):
        return Skip.REPORT
    return None if is_table(entry) else Skip.ENDING

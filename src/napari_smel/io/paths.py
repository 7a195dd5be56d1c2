"""Which files are tables, and what they are called."""

from collections.abc import Iterable
from os import PathLike
from os.path import realpath
from pathlib import Path

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".tts", ".laos")


def stem(path: str | PathLike[str]) -> str:
    """A file's name without its endings."""
    return Path(path).stem.removesuffix(".maos")


def expand(paths: Iterable[Path]) -> list[Path]:
    """The paths, each once, with a folder replaced by the tables in it and below it, in order.

    Hidden files and Excel's lock files are no tables. A folder without any stays, to be refused by name.
    """
    files: dict[str, Path] = {}
    for path in paths:
        inside = [
            file
            for file in (path.rglob("*") if path.is_dir() else ())
            if file.suffix.lower() in SUFFIXES
            and not file.is_dir()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
        ]
        for file in sorted(inside) or [path]:
            files.setdefault(realpath(file), file)
    return list(files.values())

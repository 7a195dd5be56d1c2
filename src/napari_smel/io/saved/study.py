"""The file of a saved study, day.smel.json, which holds all of its data and choices.

It is strict JSON, and docs/study.md describes its keys. Results are not saved: they are computed again.
A key may be added to a format if a release that ignores it loses nothing. Any other change needs a new one.
"""

import json
import re
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from napari_smel.core.analyses.material_numbers import checked_frequency
from napari_smel.core.data.attachment import Attachment
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.report.record import sweep_record
from napari_smel.core.settings import Recorded, Settings
from napari_smel.io.paths import STUDY_MARK, STUDY_SUFFIX, SUFFIXES, is_study
from napari_smel.io.saved.extraction import extraction_from, extraction_record
from napari_smel.io.saved.files import check_replaceable, head
from napari_smel.io.saved.packing import packed, unpacked
from napari_smel.io.saved.report import settings_from, sweep_from

FORMAT = 1
_FORMAT_AT_START = re.compile(rb'"format"\s*:\s*(\d{1,9})')
_REMEDY = "Open an earlier copy, or the measurements themselves."
_DAMAGE = (KeyError, TypeError, ValueError, IndexError, AttributeError, OverflowError, zlib.error)


@dataclass(frozen=True, eq=False)
class SavedEntry:
    """One sweep with the user's choices. `pair` is the index of the entry that gives it its G*."""

    opened: Sweep
    sweep: Sweep
    extraction: Extraction | None
    own_settings: Settings | None
    pair: int | None
    group: str
    image: Attachment | None
    cells: dict[str, str] | None


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """The first `listed` entries are the study's sweeps, and the others only serve as their partners.

    Each of the `series` holds the choices for one master curve, with its members as indices of entries.
    """

    entries: list[SavedEntry]
    listed: int
    settings: Settings
    omega: float
    group_by: tuple[str, ...]
    series: list[dict[str, Any]]
    problems: list[str]

    def as_reports(self, source: str) -> dict[Sweep, Recorded]:
        """Return the sweeps alone, each with its settings and partner, as if from a file of reports."""
        sweeps = [
            one.sweep.described(source=source, original_source=one.sweep.original_source or one.sweep.source)
            for one in self.entries
        ]
        return {
            sweep: Recorded(
                one.own_settings or self.settings, None if one.pair is None else sweeps[one.pair].described()
            )
            for sweep, one in zip(sweeps[: self.listed], self.entries, strict=False)
        }


def check_study_path(path: Path, refuse_input: Callable[[Path], None]) -> None:
    """Refuse to replace anything but a study that this release could have written."""
    if not is_study(path):
        refuse_input(path)
    check_replaceable(path, "study", is_study)
    if path.suffix.lower() in SUFFIXES:
        raise SmelError(f"{path}: a study is no table. Choose a name that ends in {STUDY_SUFFIX}.")
    if (stated := _FORMAT_AT_START.search(head(path, 1024))) and int(stated[1]) > FORMAT:
        raise SmelError(f"{path} was saved by a newer napari-smel, and is not replaced. Choose another name.")


def study_text(study: SavedStudy) -> str:
    """Return the content of the file. An image that several sweeps share is written once."""
    images = {id(one.image.data): one.image.data for one in study.entries if one.image}
    places = {key: place for place, key in enumerate(images)}
    record = {
        "format": FORMAT,
        "content": STUDY_MARK,
        "version": version("napari-smel"),
        "settings": asdict(study.settings),
        "omega": study.omega,
        "group_by": study.group_by,
        "series": study.series,
        "problems": study.problems,
        "listed": study.listed,
        "entries": [_entry_record(entry, places) for entry in study.entries],
        "images": [packed(data) for data in images.values()],
    }
    return json.dumps(record, allow_nan=False, default=_as_plain) + "\n"


def read_study(path: Path) -> SavedStudy:
    """Read a saved study whole, or raise an error. No part of a damaged one is returned."""
    try:
        record = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise SmelError(f"this study is damaged or cut short ({error}). {_REMEDY}") from None
    stated = record.get("format") if isinstance(record, dict) else None
    if type(stated) is int and stated > FORMAT:
        raise SmelError(f"it was saved in format {stated}, by a newer napari-smel. Upgrade to open it.")
    if stated != FORMAT:
        raise SmelError(f"it is no saved study, or its format number is damaged. {_REMEDY}")
    try:
        return _study(record)
    except _DAMAGE as error:
        raise SmelError(f"this study is damaged ({_in_words(error)}). {_REMEDY}") from None


def _entry_record(entry: SavedEntry, images: dict[int, int]) -> dict[str, Any]:
    image = entry.image
    return {
        "sweep": sweep_record(entry.sweep),
        "opened": None if entry.opened is entry.sweep else sweep_record(entry.opened),
        "extraction": entry.extraction and extraction_record(entry.extraction),
        "settings": entry.own_settings and asdict(entry.own_settings),
        "pair": entry.pair,
        "group": entry.group,
        "image": image and {"name": image.name, "index": images[id(image.data)], "looks": image.looks},
        "cells": entry.cells,
    }


def _study(record: dict[str, Any]) -> SavedStudy:
    images, count, entries = [unpacked(one) for one in record["images"]], len(record["entries"]), []
    for number, one in enumerate(record["entries"], start=1):
        try:
            entries.append(_entry(one, images, count))
        except _DAMAGE as error:
            raise ValueError(f"sweep {number}: {_in_words(error)}") from None
    listed = _index(record["listed"] - 1, count) + 1
    return SavedStudy(
        entries,
        listed,
        settings_from(record["settings"]),
        checked_frequency(record["omega"]),
        tuple(map(str, record["group_by"])),
        [_series(choices, listed) for choices in record["series"]],
        list(map(str, record["problems"])),
    )


def _entry(record: dict[str, Any], images: list[Any], count: int) -> SavedEntry:
    sweep, image, cells = sweep_from(record["sweep"]), record["image"], record["cells"]
    if image is not None:
        image = Attachment(
            str(image["name"]), images[_index(image["index"], len(images))], dict(image["looks"])
        )
    return SavedEntry(
        opened=sweep if record["opened"] is None else sweep_from(record["opened"]),
        sweep=sweep,
        extraction=None if record["extraction"] is None else extraction_from(record["extraction"]),
        own_settings=None if record["settings"] is None else settings_from(record["settings"]),
        pair=None if record["pair"] is None else _index(record["pair"], count),
        group=str(record["group"]),
        image=image,
        cells=None if cells is None else {str(key): str(place) for key, place in cells.items()},
    )


def _series(record: dict[str, Any], listed: int) -> dict[str, Any]:
    members, shifts = [_index(one, listed) for one in record["members"]], record["log_a"]
    if shifts is not None:
        shifts = [_number(shift) for shift, _ in zip(shifts, members, strict=True)]
    return {
        "name": str(record["name"]),
        "members": members,
        "left_out": [_index(one, listed) for one in record["left_out"]],
        "reference": _number(record["reference"]),
        "fix_b": bool(record["fix_b"]),
        "log_a": shifts,
    }


def _number(value: Any) -> float | None:
    return None if value is None else float(value)


def _index(value: Any, count: int) -> int:
    if type(value) is not int or not 0 <= value < count:
        raise ValueError(f"it refers to item {value!r} of a list of {count}")
    return value


def _in_words(error: Exception) -> str:
    return f"the key {error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")


def _as_plain(value: Any) -> Any:
    if not isinstance(value, np.ndarray | np.generic):
        raise TypeError(f"{value!r} cannot be saved as JSON")
    return value.tolist()

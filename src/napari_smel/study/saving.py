"""Turning a study into what its file holds, and back. The format itself is in io/saved/study.py."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from napari_smel.core.errors import SmelError
from napari_smel.io.read_file import errors_naming
from napari_smel.io.saved.files import write_atomically
from napari_smel.io.saved.study import SavedEntry, SavedStudy, check_study_path, read_study, study_text
from napari_smel.series import Series
from napari_smel.study.entry import Entry

if TYPE_CHECKING:
    from napari_smel.study.study import Study

_SHARED = ("opened", "sweep", "extraction", "own_settings", "group", "image", "cells")  # by both entries


def with_partners(entries: Iterable[Entry]) -> list[Entry]:
    """Return the entries, and after them those others that they are paired with."""
    found = list(entries)
    known = set(found)
    for entry in found:  # a partner that is appended is visited too
        if entry.pair and entry.pair not in known:
            known.add(entry.pair)
            found.append(entry.pair)
    return found


def save(study: Study, path: Path) -> None:
    """Write the study, unless that would replace anything but a saved study."""
    if not study.entries:
        raise SmelError(f"{path} is not written, since the study has no sweeps. Open some first.")
    check_study_path(path, study.refuse_input)
    index = {entry: place for place, entry in enumerate(with_partners(study.entries))}
    entries = [
        SavedEntry(pair=index[entry.pair] if entry.pair else None, **{k: getattr(entry, k) for k in _SHARED})
        for entry in index
    ]
    series = [one.choices(study.entries) for one in study.series]
    saved = SavedStudy(
        entries, len(study.entries), study.settings, study.omega, study.group_by, series, study.problems
    )
    write_atomically(path, study_text(saved))


def reopened(path: Path, study: Study) -> Study:
    """Fill an empty study from a file, and return it."""
    with errors_naming(path):
        saved = read_study(path)
    study.settings, study.omega = saved.settings, saved.omega
    study.group_by, study.problems = saved.group_by, saved.problems
    entries = [Entry(study, **{key: getattr(one, key) for key in _SHARED}) for one in saved.entries]
    for entry, one in zip(entries, saved.entries, strict=True):
        entry.pair = None if one.pair is None else entries[one.pair]
    study.entries = entries[: saved.listed]
    study.series = [Series.from_choices(choices, study.entries) for choices in saved.series]
    return study


def state_of(study: Study) -> Any:
    """Return all that `save` would write, without its cost. Sweeps and images compare by identity."""
    entries = [
        (one.sweep, one.extraction, one.own_settings, one.pair, one.group, one.image, dict(one.cells or {}))
        for one in study.entries
    ]
    series = [
        (one.name, set(one.left_out), one.reference, one.fix_b, one.given and dict(one.given))
        for one in study.series
    ]
    return entries, series, study.settings, study.omega, study.group_by

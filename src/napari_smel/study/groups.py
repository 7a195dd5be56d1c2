"""Which sweeps are replicates of each other: those that share some labels, or that the user names."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING

from napari_smel.core.data.naming import file_of, folder_of
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError

if TYPE_CHECKING:
    from napari_smel.study.study import Study

_LAST_NUMBER = re.compile(r"(?<=[^\s_#(-])[\s_#(-]*\d+\)?$")


def _prefix(sweep: Sweep) -> str:
    return _LAST_NUMBER.sub("", file_of(sweep))


def _temperature(sweep: Sweep) -> str:
    return "" if sweep.temperature is None else f"{round(sweep.temperature)} °C"


# What a sweep can be grouped by, besides its labels.
_DERIVED: dict[str, Callable[[Sweep], str]] = {
    "file": file_of,
    "prefix": _prefix,
    "folder": folder_of,
    "temperature": _temperature,
}


def keys_of(sweeps: list[Sweep]) -> list[str]:
    """Return the keys for which at least one sweep has a value."""
    labels = [key for sweep in sweeps for key in sweep.labels]
    derived = [key for key, value in _DERIVED.items() if any(map(value, sweeps))]
    return list(dict.fromkeys([*labels, *derived]))


def group_by_keys(sweep: Sweep, keys: tuple[str, ...]) -> str:
    """Return the name of a sweep's group. A sweep that lacks one of the keys belongs to none."""
    values = [_value(sweep, key) for key in keys]
    return ", ".join(values) if all(values) else ""


def assign(study: Study, by: str | Iterable[str] | Mapping[str, Iterable[str]]) -> None:
    """Group a study's sweeps by some keys, or put the sweeps that a dictionary names into its groups."""
    if isinstance(by, Mapping):
        _assign_by_hand(study, by)
        return
    keys, known = tuple(_texts(by)), study.grouping_keys()
    for key in keys:
        if key not in known:
            raise SmelError(f"No sweep has the label “{key}” to group by. Choose from: {', '.join(known)}.")
    study.group_by = keys


def _assign_by_hand(study: Study, members: Mapping[str, Iterable[str]]) -> None:
    entries, seen = {entry.name: entry for entry in study.entries}, dict[str, str]()
    for group, names in members.items():
        for name in _texts(names):
            if name not in entries:
                nearest = "".join(f", such as “{one}”" for one in get_close_matches(name, entries, 1, 0))
                raise SmelError(f"There is no sweep “{name}” to group. Use the names in the table{nearest}.")
            if seen.setdefault(name, group) != group:
                raise SmelError(f"“{name}” is in both “{seen[name]}” and “{group}”. Put it in one group.")
            entries[name].group = str(group)


def _texts(given: object) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for text in texts:
        if not isinstance(text, str):
            raise SmelError(f"{text!r} is no name. To group sweeps, give labels or names as text.")
    return list(map(str, texts))


def _value(sweep: Sweep, key: str) -> str:
    """A label that is only a number gains its key, so that a group is "segment 2" and not "2"."""
    if text := sweep.labels.get(key):
        return f"{key} {text}" if text.replace(".", "").isdecimal() else text
    return _DERIVED[key](sweep) if key in _DERIVED else ""

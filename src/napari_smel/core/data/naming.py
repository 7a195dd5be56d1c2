"""Telling sweeps apart: a name for each among many, and finding those that are identical."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from weakref import WeakKeyDictionary

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import Sweep

_LONGEST_LABEL = 40  # characters; a longer one is a description
_ROUNDING = 2e-5  # a copy in another format or unit differs in the sixth digit
_LOGARITHMS: WeakKeyDictionary[Sweep, tuple[float, Floats]] = WeakKeyDictionary()


def file_of(sweep: Sweep) -> str:
    """Return the name, without its ending, of the file that the measurement first came from."""
    return _parts(sweep)[-1].rsplit(".", 1)[0].removesuffix(".maos") or _parts(sweep)[-1]


def folder_of(sweep: Sweep) -> str:
    """Return the name of the folder of that file."""
    return ["", *_parts(sweep)][-2]


def distinct_names(sweeps: Sequence[Sweep], taken: Iterable[str] = ()) -> list[str]:
    """Return a name for each sweep, which differs from all the others and from those that are `taken`.

    A name starts with that of the file, unless it holds it already or is the name of the sample. Names that
    still clash gain what tells them apart: the file, its folders, its ending, a label or the temperature.
    A number is the last resort. Case does not count, because names become those of files and sheets.
    """
    used = {name.casefold() for name in taken}
    names = [_first_choice(sweep) for sweep in sweeps]
    steps: list[Callable[[Sweep, str], str]] = [_with_file, _with_folder(1), _with_folder(2), _with_ending]
    for step in [*steps, _with_temperature, _with_labels]:
        for clash in _clashes(names, used):
            longer = [step(sweeps[index], names[index]) for index in clash]
            if len(clash) == 1 or len(set(longer)) > 1:
                for index, name in zip(clash, longer, strict=True):
                    names[index] = name
    return _numbered(names, used)


def identical(sweeps: Sequence[Sweep]) -> list[list[int]]:
    """Return the indices of the sweeps, in groups of two or more with the same frequencies and moduli.

    The sweeps are sorted by the mean of their numbers, so each need only be compared with its neighbours.
    """
    kinds = [(tuple(sweep.moduli), sweep.omega.size) for sweep in sweeps]
    logarithms = [_logarithms(sweep) for sweep in sweeps]
    groups: list[list[int]] = []
    for index in sorted(range(len(sweeps)), key=lambda index: (kinds[index], logarithms[index][0])):
        (mean, numbers), home = logarithms[index], None
        for group in reversed(groups):
            other_mean, other_numbers = logarithms[group[0]]
            if kinds[group[0]] != kinds[index] or mean - other_mean > _ROUNDING:
                break
            if np.abs(numbers - other_numbers).max() <= _ROUNDING:
                home = group
                break
        if home:
            home.append(index)
        else:
            groups.append([index])
    return [sorted(group) for group in groups if len(group) > 1]


def _logarithms(sweep: Sweep) -> tuple[float, Floats]:
    """Return all numbers of a sweep on a logarithmic scale that keeps their sign, after their mean."""
    if sweep not in _LOGARITHMS:
        numbers = np.concatenate([sweep.omega, *(part.view(float) for part in sweep.moduli.values())])
        scaled = np.arcsinh(np.nan_to_num(numbers).clip(-1e100, 1e100) * 1e30)
        _LOGARITHMS[sweep] = float(scaled.mean()), scaled
    return _LOGARITHMS[sweep]


def _parts(sweep: Sweep) -> list[str]:
    return re.split(r"[/\\]+", (sweep.original_source or sweep.source).rstrip("/\\"))


def _first_choice(sweep: Sweep) -> str:
    """A saved sweep keeps the name under which it was saved."""
    if sweep.name and (sweep.original_source or sweep.name == sweep.labels.get("sample")):
        return sweep.name
    return _with_file(sweep, sweep.name) or "sweep"


def _with_file(sweep: Sweep, name: str) -> str:
    file = file_of(sweep)
    if not name or f" {_words(file)} " not in f" {_words(name)} ":
        return ": ".join(filter(None, [file, name]))
    return name


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _with_folder(level: int) -> Callable[[Sweep, str], str]:
    def step(sweep: Sweep, name: str) -> str:
        folder = ["", "", *_parts(sweep)][-1 - level]
        return f"{folder}/{name}" if folder.strip(".") else name

    return step


def _with_ending(sweep: Sweep, name: str) -> str:
    _, dot, ending = _parts(sweep)[-1].rpartition(".")
    return f"{name} ({ending})" if dot else name


def _with_temperature(sweep: Sweep, name: str) -> str:
    return name if sweep.temperature is None else f"{name}, {round(sweep.temperature, 1):g} °C"


def _with_labels(sweep: Sweep, name: str) -> str:
    new = [text for text in sweep.labels.values() if text not in name and len(text) <= _LONGEST_LABEL]
    return ", ".join([name, *new])


def _clashes(names: list[str], used: set[str]) -> list[list[int]]:
    """Return the indices of the names, in groups that are the same as each other or as one that is used."""
    places = defaultdict(list)
    for index, name in enumerate(names):
        places[name.casefold()].append(index)
    return [indices for name, indices in places.items() if len(indices) > 1 or name in used]


def _numbered(names: list[str], used: set[str]) -> list[str]:
    """Give a number to the second and every later use of a name."""
    wished, numbers = Counter(name.casefold() for name in names), defaultdict[str, count](lambda: count(2))
    used, found = set(used), []
    for wish in names:
        name = wish
        while name.casefold() in used or (name != wish and name.casefold() in wished):
            name = f"{wish} ({next(numbers[wish.casefold()])})"
        used.add(name.casefold())
        found.append(name)
    return found

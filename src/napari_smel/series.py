"""The temperature series of a study: which sweeps belong to each, and the user's choices for shifting it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from napari_smel.core.analyses.master.curve import master_curve
from napari_smel.core.analyses.master.isotherms import MATERIAL_LABELS, find_series
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError, as_smel_error

if TYPE_CHECKING:
    from napari_smel.study import Entry

UNNAMED = "Sweeps without a temperature"
_UNLABELLED: WeakKeyDictionary[Sweep, Sweep] = WeakKeyDictionary()  # isotherms are cached by identity


@dataclass(eq=False)
class Series:
    """The isotherms of one sample, with the choices that `master_curve` takes.

    `reference` is in °C, or None for the middle isotherm. `given` holds values of log₁₀ aT to test, or
    is None if the shifts are to be fitted.
    """

    name: str
    members: list[Entry]
    left_out: set[Entry] = field(default_factory=set)
    reference: float | None = None
    fix_b: bool = False
    given: dict[Entry, float] | None = None
    _result: Superposition | None = field(default=None, repr=False)

    @property
    def used(self) -> list[Entry]:
        """The members that have a temperature, and are not left out."""
        return [one for one in self.members if one not in self.left_out and one.sweep.temperature is not None]

    @property
    def result(self) -> Superposition:
        """The result for the sweeps and the choices as they are now, whether it is finished or not."""
        used = self.used
        log_a = None if self.given is None else tuple(self.given.get(entry) for entry in used)
        wanted = Superposition(tuple(map(_isotherm, used)), self.reference, self.fix_b, log_a)
        if not self._result or self._result != wanted:
            self._result = wanted
        return self._result

    def choices(self, entries: list[Entry]) -> dict[str, Any]:
        """Return the choices in types that JSON can hold. A sweep is named by its index in `entries`."""
        index, given = {entry: place for place, entry in enumerate(entries)}, self.given
        return {
            "name": self.name,
            "members": [index[entry] for entry in self.members],
            "left_out": [index[entry] for entry in self.members if entry in self.left_out],
            "reference": self.reference,
            "fix_b": self.fix_b,
            "log_a": None if given is None else [given.get(entry) for entry in self.members],
        }

    def of_copies(self, copies: dict[Entry, Entry]) -> Series:
        """Return the same series and result for a copy of its study, which may lack some members."""
        members = [copies[entry] for entry in self.members if entry in copies]
        left_out = {copies[entry] for entry in self.left_out if entry in copies}
        given = self.given and {copies[one]: shift for one, shift in self.given.items() if one in copies}
        return replace(self, members=members, left_out=left_out, given=None if given is None else dict(given))

    @classmethod
    def from_choices(cls, choices: dict[str, Any], entries: list[Entry]) -> Series:
        """Make the series that `choices` describes."""
        members = [entries[index] for index in choices["members"]]
        left_out = {entries[index] for index in choices["left_out"]}
        series = cls(choices["name"], members, left_out, choices["reference"], choices["fix_b"])
        if choices["log_a"] is not None:
            shifts = zip(members, choices["log_a"], strict=True)
            series.given = {entry: shift for entry, shift in shifts if shift is not None}
        return series


@dataclass
class Superposition:
    """The shifting of given sweeps with given choices. It ends with a `master` curve or with an `error`.

    Two are equal if they ask the same question, for which the sweeps must be the same objects.
    """

    sweeps: tuple[Sweep, ...]
    reference: float | None
    fix_b: bool
    log_a: tuple[float | None, ...] | None
    master: MasterCurve | None = field(default=None, compare=False)
    error: str = field(default="", compare=False)

    @property
    def is_finished(self) -> bool:
        """Whether the outcome is known."""
        return bool(self.master or self.error)

    def finished(self) -> Superposition:
        """Compute the master curve unless the outcome is known, and return this result."""
        if not self.is_finished:
            try:
                self.master = self._shifted()
            except Exception as error:  # one series must not stop the others
                self.error = str(as_smel_error(error))
        return self

    def _shifted(self) -> MasterCurve:
        if len(self.sweeps) < 2:
            raise SmelError(
                "A master curve needs sweeps at two or more temperatures. Tick them in the table, and type "
                "any temperature that is missing."
            )
        if self.log_a and None in self.log_a:
            lacking = self.sweeps[self.log_a.index(None)]
            raise SmelError(f"{lacking.name} has no shift to test. Type its log aT, or leave it out.")
        log_a = None if self.log_a is None else [shift for shift in self.log_a if shift is not None]
        return master_curve(self.sweeps, reference=self.reference, log_a=log_a, fix_b=self.fix_b)


def _isotherm(entry: Entry) -> Sweep:
    """Return the sweep to shift. If its temperature was typed, it goes without the label of its material.

    A label such as "melt 150C" would otherwise name another material, once 150 has been corrected.
    """
    sweep = entry.sweep
    if sweep.temperature == entry.opened.temperature or not _material(sweep):
        return sweep
    if sweep not in _UNLABELLED:
        labels = {key: text for key, text in sweep.labels.items() if key not in MATERIAL_LABELS}
        _UNLABELLED[sweep] = replace(sweep, labels=labels)
    return _UNLABELLED[sweep]


def regrouped(entries: list[Entry], before: list[Series]) -> list[Series]:
    """Group the entries into series. One that shares members with an earlier series keeps its choices."""
    found, unclaimed = [], list(before)
    for name, members in _groups(entries).items():
        earlier = next((one for one in unclaimed if set(one.members) & set(members)), None)
        if earlier:
            unclaimed.remove(earlier)
            earlier.name, earlier.members = name, members
            earlier.left_out &= set(members)
        found.append(earlier or Series(name, members))
    return found


def _groups(entries: list[Entry]) -> dict[str, list[Entry]]:
    """Group the sweeps as they were opened, so that typing a temperature never moves one elsewhere.

    A linear sweep without a temperature joins the series of its sample or its file. The others that lack
    one are grouped by their sample, and what is then left forms one group.
    """
    places = find_series([entry.opened for entry in entries])
    groups = {name: [entries[place] for place in members] for name, members in places.items()}
    taken = {entry for members in groups.values() for entry in members}
    spare = [entry for entry in entries if entry not in taken and _could_be_isotherm(entry.opened)]
    by_sample: dict[str, list[Entry]] = {}
    for entry in spare:
        if entry.opened.temperature is None and (home := _home(entry.opened, groups)):
            home.append(entry)
        else:
            by_sample.setdefault(_material(entry.opened), []).append(entry)
    rest = by_sample.pop("", [])
    for name, members in by_sample.items():
        if len(members) == 1 and members[0].opened.temperature is None:
            rest += members
        elif _awaits_temperatures(members):
            groups.setdefault(name, []).extend(members)
    return groups | ({UNNAMED: rest} if _awaits_temperatures(rest) else {})


def _home(sweep: Sweep, groups: dict[str, list[Entry]]) -> list[Entry] | None:
    """Return the one series to which a sweep without a temperature may belong."""
    homes = list(groups.values())
    if material := _material(sweep):
        homes = [members for members in homes if any(_material(one.opened) == material for one in members)]
    if len(homes) > 1:
        homes = [members for members in homes if any(one.opened.source == sweep.source for one in members)]
    return homes[0] if len(homes) == 1 else None


def _could_be_isotherm(sweep: Sweep) -> bool:
    return bool(sweep.usable("linear").any()) and not sweep.computed and "master curve" not in sweep.labels


def _awaits_temperatures(members: list[Entry]) -> bool:
    return len(members) > 1 and any(entry.opened.temperature is None for entry in members)


def _material(sweep: Sweep) -> str:
    return ", ".join(filter(None, (sweep.labels.get(key) for key in MATERIAL_LABELS)))

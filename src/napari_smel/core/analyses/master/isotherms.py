"""From sweeps to the isotherms of one material: which belong together, and which points to shift by."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Mask
from napari_smel.core.data.sweep import ABSOLUTE_ZERO, CONDITIONS, Sweep, place_of
from napari_smel.core.errors import SmelError
from napari_smel.core.models.regression import stack
from napari_smel.core.models.spectrum import non_negative_fit, spectrum_columns
from napari_smel.core.settings import Settings
from napari_smel.core.verdict.evidence import evidence_with
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.result import Verdict
from napari_smel.core.verdict.score import Scorer

SAME_TEMPERATURE = 0.5  # K
SMALL_PART = 0.1  # of |G*|: each part counts by its own size, down to this
LEAST_NOISE = 0.005  # of that size
NOISE_OF_FEW = 0.02  # the same, for an isotherm that is too short to show its own
MAD_TO_NOISE = 1.6  # a little over the 1.48 of Gaussian noise, because a fit takes up some of it
DISAGREEMENT = 0.1  # the typical difference from which two sweeps at one temperature are not repeats
MATERIAL_LABELS = ("sample", "material", "label", "chem", "mw")
_NUMBER = re.compile(
    r"(?i)(?<![\d.])(?:(?<![a-z])T ?=? ?)?(?P<value>\d+(?:[.,]\d+)?) ?(?:°|deg)? ?[CK]?(?![a-z\d])"
)
# Leaving out an isotherm, or choosing another reference, need not test all the others again.
_TESTED: WeakKeyDictionary[Sweep, tuple[Mask, Floats, str]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Isotherm:
    """The trusted points of one sweep. `deviation` is the noise of each stacked row, in Pa.

    `fault` is the reason of the sweep's own verdict, if none of its points can be trusted. All of them are
    kept then, so that it can still be placed.
    """

    sweep: Sweep
    use: Mask
    deviation: Floats
    fault: str = ""

    @classmethod
    def of(cls, sweep: Sweep) -> "Isotherm":
        """Test the sweep's G* to find its trusted points. One that is too short for that keeps them all."""
        if sweep not in _TESTED:
            _TESTED[sweep] = cls._tested(sweep)
        return cls(sweep, *_TESTED[sweep])

    @staticmethod
    def _tested(sweep: Sweep) -> tuple[Mask, Floats, str]:
        use, result = sweep.usable("linear") & (sweep.moduli["linear"] != 0), None
        if np.unique(sweep.omega[use]).size >= MIN_FREQUENCIES:
            conditions = {key: values[use] for key, values in sweep.columns().items() if key in CONDITIONS}
            result = evidence_with(
                sweep.omega[use], sweep.moduli["linear"][use], "linear", Settings.tolerance, None, conditions
            )
            use &= ~result.untrusted(sweep.omega) & ~result.outlying(sweep.omega, sweep.moduli["linear"])
        if not use.any():
            raise SmelError(
                f"{place_of(sweep)} has no point with G′ and G″ left. Leave it out of the series."
            )
        omega, modulus = sweep.omega[use], sweep.moduli["linear"][use]
        deviation = NOISE_OF_FEW * own_size(modulus)
        if np.unique(omega).size >= MIN_FREQUENCIES:
            points = Points("linear", omega, modulus, np.zeros(omega.size, complex))
            scatter = Scorer(points, tolerance=0.01).noise.scatter * np.tile(points.envelope, 2)
            deviation = np.hypot(scatter, LEAST_NOISE * own_size(modulus))
        is_ruined = result and result.verdict == Verdict.INCONSISTENT and not result.trusted
        return (use, deviation, result.reason if result and is_ruined else "")

    @property
    def omega(self) -> Floats:
        """The frequencies of the points in use."""
        return self.sweep.omega[self.use]

    @property
    def modulus(self) -> Complexes:
        """Their G*."""
        return self.sweep.moduli["linear"][self.use]

    @property
    def temperature(self) -> float:
        """In °C."""
        assert self.sweep.temperature is not None
        return self.sweep.temperature

    @cached_property
    def own_residual(self) -> tuple[Floats, int]:
        """The stacked residuals in Pa from a spectrum for this isotherm alone, and its active modes."""
        design, y = stack(spectrum_columns(self.omega, 10)[1]), stack(self.modulus)
        weights = non_negative_fit(design / self.deviation[:, None], y / self.deviation)[0]
        return y - design @ weights, int(np.count_nonzero(weights))


def with_shared_noise(isotherms: list[Isotherm]) -> list[Isotherm]:
    """Raise each isotherm's noise to that of the series, since a few points can look quiet by chance.

    The noise of the series is measured on its smallest parts and on its largest, as a share of |G*|.
    """
    sizes = [np.tile(np.abs(one.modulus), 2) for one in isotherms]
    shares = [np.abs(stack(one.modulus)) / size for one, size in zip(isotherms, sizes, strict=True)]
    misses = [one.own_residual[0] / size for one, size in zip(isotherms, sizes, strict=True)]
    share, miss = np.concatenate(shares), np.abs(np.concatenate(misses))
    groups = np.array_split(np.argsort(share), min(3, share.size))
    at, noise = np.array(
        [(np.median(share[rows]), MAD_TO_NOISE * np.median(miss[rows])) for rows in groups]
    ).T
    return [
        replace(
            one, deviation=np.maximum(one.deviation, size * np.interp(part, [0, *at], [noise[0] / 2, *noise]))
        )
        for one, size, part in zip(isotherms, sizes, shares, strict=True)
    ]


def own_size(modulus: Complexes) -> Floats:
    """Return the size against which each stacked part is measured."""
    return np.hypot(stack(modulus), SMALL_PART * np.tile(np.abs(modulus), 2))


def check_series(sweeps: Sequence[Sweep]) -> None:
    """Refuse sweeps that are not isotherms of one material at several temperatures."""
    if computed := [sweep for sweep in sweeps if sweep.computed]:
        raise SmelError(
            f"{place_of(computed[0])}: one part was computed from the other. Leave it out of the series."
        )
    if unknown := [sweep for sweep in sweeps if sweep.temperature is None]:
        others = f" and {len(unknown) - 1} more have" if len(unknown) > 1 else " has"
        raise SmelError(
            f"{place_of(unknown[0])}{others} no temperature. Add a temperature column, or put it in the "
            "file's name, as in melt_150C.csv. In Python, use dataclasses.replace(sweep, temperature=150)."
        )
    if len(materials := dict.fromkeys(filter(None, _materials(sweeps, list(map(_labelled, sweeps)))))) > 1:
        names = " and ".join(f"“{name}”" for name in list(materials)[:3])
        raise SmelError(f"These sweeps are of several materials: {names}. Shift one sample at a time.")
    linear = [sweep for sweep in sweeps if sweep.linear is not None]
    for one, other in combinations(linear, 2):
        if is_same_temperature(one, other) and (gap := _difference(one, other)) > DISAGREEMENT:
            raise SmelError(
                f"{place_of(one)} and {place_of(other)} are both at {one.temperature:.4g} °C, but differ by "
                f"{gap:.0%}. Correct a temperature, or leave one out. Two materials need a master curve each."
            )
    for sweep in sweeps:
        if not any(is_same_temperature(sweep, other) for other in linear):
            raise SmelError(
                f"{place_of(sweep)} has no G′ and G″, from which the shifts are found. "
                "Add a linear sweep at its temperature, or leave it out."
            )
    if all(is_same_temperature(sweep, sweeps[0]) for sweep in sweeps):
        raise SmelError(
            f"{place_of(sweeps[0])}: there is only one isotherm, at {sweeps[0].temperature:.4g} °C. "
            "A master curve needs sweeps at two or more temperatures. A finished one is tested as any "
            "sweep is."
        )


def is_same_temperature(one: Sweep, other: Sweep) -> bool:
    """Whether both temperatures are known, and agree."""
    if one.temperature is None or other.temperature is None:
        return False
    return abs(one.temperature - other.temperature) <= SAME_TEMPERATURE


def _difference(one: Sweep, other: Sweep) -> float:
    """Return the median relative difference of G* at the frequencies that both cover, less its scatter."""
    first, second = one.usable("linear"), other.usable("linear")
    if not (first.any() and second.any()):
        return 0.0
    known = other.omega[second]
    first &= (one.omega >= 0.99 * known[0]) & (one.omega <= 1.01 * known[-1])
    logs = np.log(other.moduli["linear"][second] + 1e-100)
    gaps = np.log(one.moduli["linear"][first] + 1e-100) - np.interp(
        np.log(one.omega[first]), np.log(known), logs
    )
    if not gaps.size:
        return 0.0
    scatter = np.median(np.abs(np.diff(gaps))) / np.sqrt(2) if gaps.size > 1 else 0
    return float(np.expm1(max(np.median(np.abs(gaps)) - scatter, 0)))


def _labelled(sweep: Sweep) -> str:
    return ", ".join(filter(None, (sweep.labels.get(key) for key in MATERIAL_LABELS)))


def _materials(sweeps: Sequence[Sweep], names: list[str]) -> list[str]:
    """Return each name without its sweep's temperature. A name that several temperatures share has none."""
    first_with: dict[str, Sweep] = {}
    shared = {
        name
        for name, one in zip(names, sweeps, strict=True)
        if not is_same_temperature(first_with.setdefault(name, one), one)
    }
    return [
        name if name in shared else _without_temperature(name, one)
        for name, one in zip(names, sweeps, strict=True)
    ]


def _without_temperature(name: str, sweep: Sweep) -> str:
    """Remove the temperature, in °C or K, from a name such as "melt_150C". One with a unit goes first."""
    known = np.array([abs(sweep.temperature or 0), (sweep.temperature or 0) - ABSOLUTE_ZERO])
    numbers = [
        one
        for one in _NUMBER.finditer(name)
        if np.abs(known - float(one["value"].replace(",", "."))).min() < 1.5
    ]
    if numbers:
        start, stop = max(numbers, key=lambda one: len(one[0].strip()) - len(one["value"])).span()
        name = f"{name[:start]} {name[stop:]}"
    return " ".join(re.split(r"[\s_,()\[\]−+-]+", name)).strip()


def find_series(sweeps: Sequence[Sweep]) -> dict[str, list[int]]:
    """Group sweeps by material, and return the positions of each group that has several temperatures.

    Sweeps without a label for their material go by the name of their file, without its temperature.
    They join the material of the other files of that name, if those have just one.
    """
    places = [
        k for k, one in enumerate(sweeps) if one.temperature is not None and "master curve" not in one.labels
    ]
    isotherms = [sweeps[k] for k in places]
    files = [re.split(r"[/\\]", one.original_source or one.source)[-1].rsplit(".", 1)[0] for one in isotherms]
    by_file = _materials(isotherms, [file or one.name for one, file in zip(isotherms, files, strict=True)])
    by_label = _materials(isotherms, list(map(_labelled, isotherms)))
    groups: dict[str, list[int]] = {}
    for place, file, label in zip(places, by_file, by_label, strict=True):
        beside = {other for name, other in zip(by_file, by_label, strict=True) if name == file and other}
        material = label or (beside.pop() if len(beside) == 1 else file)
        groups.setdefault(material or "sample", []).append(place)
    return {
        name: members
        for name, members in groups.items()
        if not all(is_same_temperature(sweeps[index], sweeps[members[0]]) for index in members)
    }

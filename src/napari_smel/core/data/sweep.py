"""A frequency sweep: the data that every analysis starts from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napari_smel.core.data.arrays import Complexes, Floats, Mask, flags, frequencies, moduli, vector
from napari_smel.core.errors import SmelError

if TYPE_CHECKING:
    from os import PathLike

    from matplotlib.axes import Axes
    from pandas import DataFrame

SYMBOLS = {"g33": "G33", "g31": "G31", "linear": "G"}
# The two columns that each complex array has in a flat table.
COLUMN_NAMES = {
    f"{key}{suffix}": (f"{symbol}'{word}", f"{symbol}''{word}")
    for suffix, word in (("", ""), ("_error", " error"))
    for key, symbol in SYMBOLS.items()
}
# How each point was measured, with the unit in which a sweep holds it.
CONDITIONS = {"strain": "1", "stress": "Pa", "time": "s", "raw_phase": "deg"}
# The columns that a saved sweep has after "excluded", where the first release does not look.
LATER_COLUMNS = {**CONDITIONS, "checked_bias": "1"}
_REAL_COLUMNS = {"strain_min": "1", "strain_max": "1", **LATER_COLUMNS}
ABSOLUTE_ZERO = -273.15  # °C


class Labels(dict[str, str]):
    """A dictionary that cannot be changed, because copies of a sweep share it."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "The labels and cells of a sweep are read-only. Use dataclasses.replace(sweep, labels=...)."
        )

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, str]]]:
        return Labels, (dict(self),)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Sweep:
    """Moduli against angular frequency, with what is known of how they were measured.

    A sweep is read-only, and holds its points by rising frequency. Every parameter is also an
    attribute. Use `dataclasses.replace` to make a changed copy.

    Parameters
    ----------
    omega : array_like
        The angular frequencies in rad/s.
    g33, g31, linear : array_like of complex, optional
        G33*, G31* and G* in Pa, each as ``storage + 1j * loss``, with NaN where it was not measured.
        At least one of them is needed.
    g33_error, g31_error, linear_error : array_like of complex, optional
        The standard error of the storage part + 1j × that of the loss part.
    excluded : array_like of bool, optional
        The points that are kept, but that no analysis uses.
    excluded_for : sequence of str, optional
        The reason for which each point is excluded, or "". It is None if no reason is known.
    strain, stress, time, raw_phase : array_like, optional
        At each point, the strain amplitude as a fraction, the stress amplitude in Pa, the time in s,
        and the instrument's phase angle in degrees before its correction for inertia. NaN is unknown.
    strain_min, strain_max : array_like, optional
        The range of strain amplitudes from which each point was extracted.
    checked_bias : array_like, optional
        The share of higher orders in G33, where an extraction checked a lone amplitude with a linear sweep.
    temperature : float, optional
        The temperature in °C.
    labels : dict of str, optional
        What the file calls this sweep, such as ``{"sample": "gel A", "segment": "2"}``.
    name, source : str
        The name of the sweep, and the file that it was read from.
    original_source : str
        If `source` is a saved sweep or a report, the file that the measurement first came from.
    notes, passed_over : sequence of str
        Remarks for the reader, and the parts of the file that gave no sweep. Neither changes a result.
    unverified : bool
        Whether the MAOS regime behind G33 was assumed, and not shown.
    windows_by_hand : bool
        Whether the user chose the range of strain amplitudes at some frequency.
    computed : {"", "storage", "loss"}
        The part that was computed from the other one. Such a sweep gets no verdict.
    column_doubt : str
        If the file left open what its columns are, a sentence that says so.
    cells : dict of str, optional
        The cells that the frequencies and moduli were read from, such as ``{"G' (Pa)": "B2:B20", ...}``.
        They lie in `original_source` if there is one, and otherwise in `source`.
    passed_over_cells : sequence of str
        The ranges of numbers in that file that gave no sweep.

    Examples
    --------
    >>> from napari_smel import Sweep
    >>> sweep = Sweep([10, 1], linear=[99 + 10j, 50 + 50j], strain=[0.01, 0.05], temperature=25)
    >>> sweep.omega.tolist(), sweep.strain.tolist(), sweep.temperature
    ([1.0, 10.0], [0.05, 0.01], 25.0)
    """

    omega: Floats
    g33: Complexes | None
    g31: Complexes | None
    linear: Complexes | None
    g33_error: Complexes | None
    g31_error: Complexes | None
    linear_error: Complexes | None
    strain_min: Floats | None
    strain_max: Floats | None
    excluded: Mask
    name: str
    source: str
    notes: tuple[str, ...]
    passed_over: tuple[str, ...]
    strain: Floats | None
    stress: Floats | None
    time: Floats | None
    raw_phase: Floats | None
    temperature: float | None
    labels: Mapping[str, str]
    original_source: str
    unverified: bool
    windows_by_hand: bool
    computed: str
    column_doubt: str
    checked_bias: Floats | None
    excluded_for: Sequence[str] | None
    cells: Mapping[str, str]
    passed_over_cells: tuple[str, ...]

    def __init__(
        self,
        omega: ArrayLike,
        *,
        g33: ArrayLike | None = None,
        g31: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        name: str = "",
        source: str = "",
        notes: Iterable[str] = (),
        excluded: ArrayLike | None = None,
        g33_error: ArrayLike | None = None,
        g31_error: ArrayLike | None = None,
        linear_error: ArrayLike | None = None,
        strain_min: ArrayLike | None = None,
        strain_max: ArrayLike | None = None,
        passed_over: Iterable[str] = (),
        strain: ArrayLike | None = None,
        stress: ArrayLike | None = None,
        time: ArrayLike | None = None,
        raw_phase: ArrayLike | None = None,
        temperature: float | None = None,
        labels: Mapping[str, str] | None = None,
        original_source: str = "",
        unverified: bool = False,
        windows_by_hand: bool = False,
        computed: str = "",
        column_doubt: str = "",
        checked_bias: ArrayLike | None = None,
        excluded_for: Iterable[str] | None = None,
        cells: Mapping[str, str] | None = None,
        passed_over_cells: Iterable[str] = (),
    ) -> None:
        given = locals()
        if g33 is None and g31 is None and linear is None:
            raise SmelError("A sweep needs a modulus. Pass g33, g31 or linear.")
        w = frequencies(omega)
        arrays: dict[str, NDArray] = {"omega": w}
        for key in (key for key in COLUMN_NAMES if given[key] is not None):
            arrays[key] = moduli(given[key], key, w.size)
        for key in (key for key in _REAL_COLUMNS if given[key] is not None):
            arrays[key] = vector(given[key], key, float, w.size)
        arrays["excluded"] = (
            np.zeros(w.size, bool) if excluded is None else flags(excluded, "excluded", w.size)
        )
        order = np.argsort(w, kind="stable")
        state = {key: check(given[key], key) for key, check in _DETAILS.items()}
        for key, array in arrays.items():
            state[key] = array[order]
            state[key].flags.writeable = False
        state["excluded_for"] = _reasons(excluded_for, arrays["excluded"], order)
        for field in fields(self):
            object.__setattr__(self, field.name, state.get(field.name))

    def __repr__(self) -> str:
        held = ", ".join(f"{SYMBOLS[key]}*" for key in self.moduli)
        window = f"{self.omega[0]:.3g} to {self.omega[-1]:.3g} rad/s"
        temperature = "" if self.temperature is None else f", {self.temperature:.4g} °C"
        return f"<Sweep {self.name!r}: {held} at {self.omega.size} points, {window}{temperature}>"

    @property
    def moduli(self) -> dict[str, Complexes]:
        """Those of `g33`, `g31` and `linear` that the sweep has."""
        return {key: values for key in SYMBOLS if (values := getattr(self, key)) is not None}

    def save(self, path: "str | PathLike[str]") -> None:
        """Write all of the sweep as a .maos.csv file. Only an earlier saved sweep is replaced."""
        from napari_smel.notebook import save_sweep

        save_sweep(self, path)

    def to_frame(self) -> "DataFrame":
        """Return a pandas table with a row for each point, in the units of the attributes."""
        from napari_smel.notebook import sweep_frame

        return sweep_frame(self)

    def plot(self, ax: "Axes | None" = None, *, modulus: str | None = None) -> "Axes":
        """Plot the sweep on these matplotlib axes, or on new ones, and return them.

        `modulus` is "g33", "linear" or "g31". By default, it is the first of these that has values.
        """
        from napari_smel.notebook import plot_sweep

        return plot_sweep(self, ax, modulus=modulus)

    def _repr_html_(self) -> str:
        from napari_smel.notebook import as_html

        return as_html(self)

    def details(self) -> dict[str, Any]:
        """Return the attributes that describe the whole sweep, as keywords for making another."""
        return {key: getattr(self, key) for key in _DETAILS}

    def described(self, **details: Any) -> Self:
        """Return a copy with other `details`. It is quick, because the numbers are not checked again."""
        sweep = copy(self)
        vars(sweep).update({key: _DETAILS[key](value, key) for key, value in details.items()})
        return sweep

    def usable(self, key: str) -> Mask:
        """Return the points at which a modulus is measured and not excluded."""
        values = self.moduli.get(key)
        return np.zeros_like(self.excluded) if values is None else ~(np.isnan(values) | self.excluded)

    def columns(self) -> dict[str, Floats]:
        """Return the numbers as a flat table, under the names that reports, layers and saved files share."""
        table = {"omega": self.omega}
        for key, (storage, loss) in COLUMN_NAMES.items():
            if (values := getattr(self, key)) is not None:
                table |= {storage: values.real, loss: values.imag}
        return table | {key: values for key in _REAL_COLUMNS if (values := getattr(self, key)) is not None}

    @classmethod
    def from_columns(cls, table: Mapping[str, Floats], **rest: Any) -> Self:
        """Make a sweep from a table like that of `columns`, and any other keywords."""
        for key, (storage, loss) in COLUMN_NAMES.items():
            if storage in table:
                rest[key] = np.array(table[storage], dtype=complex)
                rest[key].imag = table[loss]
        rest |= {key: table.get(key) for key in _REAL_COLUMNS}
        return cls(table["omega"], **rest)


def parts(key: str) -> tuple[str, str]:
    """Return the symbols of the storage and the loss part of "g33", "g31" or "linear"."""
    return f"{SYMBOLS[key]}′", f"{SYMBOLS[key]}″"


def unit_of(column: str) -> str:
    """Return the unit of one of `Sweep.columns`."""
    return "rad/s" if column == "omega" else _REAL_COLUMNS.get(column, "Pa")


def is_named_after_source(sweep: Sweep) -> bool:
    """Whether the sweep's name only repeats that of its file or folder, apart from a tag such as (2)."""
    file = re.split(r"[/\\]", sweep.source)[-1]
    stem = file.rsplit(".", 1)[0].removesuffix(".maos")
    names = "|".join(map(re.escape, (file, stem)))
    return bool(sweep.source and re.fullmatch(rf"({names})( \((\d+|repaired)\)| \[\d+\])*", sweep.name))


def place_of(sweep: Sweep) -> str:
    """Return the words by which an error message names a sweep: its file, and its name if that adds any."""
    if sweep.source and sweep.name and not is_named_after_source(sweep):
        return f"{sweep.source} ({sweep.name})"
    return sweep.source or sweep.name or "The sweep"


def _text(value: Any, _: str) -> str:
    return str(value)


def _sentences(value: Any, key: str) -> tuple[str, ...]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise SmelError(f'{key} is {value!r}. Pass a list of sentences, such as ["Loaded twice."].')
    return tuple(map(str, value))


def _reasons(value: Any, excluded: Mask, order: NDArray) -> tuple[str, ...] | None:
    """Return the reasons in the order of the frequencies. A point that is in use has none."""
    if value is None or not excluded.any():
        return None
    given = _sentences(value, "excluded_for")
    if len(given) != excluded.size:
        raise SmelError(f"excluded_for has {len(given)} items for {excluded.size} points. Pass one for each.")
    reasons = tuple(given[index] if excluded[index] else "" for index in order)
    return reasons if any(reasons) else None


def _temperature(value: Any, key: str) -> float | None:
    if value is None or (isinstance(value, Real) and np.isnan(float(value))):
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not ABSOLUTE_ZERO < float(value) < np.inf:
        raise SmelError(f"{key} is {value!r}. Pass one number in °C, above absolute zero, or None.")
    return float(value)


def _labels(value: Any, key: str) -> Labels:
    if not isinstance(value, Mapping | None):
        raise SmelError(f'{key} is {value!r}. Pass a dictionary, such as {{"sample": "gel A"}}.')
    return Labels({str(name): str(text) for name, text in (value or {}).items()})


def _flag(value: Any, key: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise SmelError(f"{key} is {value!r}. Pass True or False.")
    return bool(value)


def _part(value: Any, key: str) -> str:
    if not isinstance(value, str) or value not in ("", "storage", "loss"):
        raise SmelError(f'{key} is {value!r}. Pass "storage", "loss", or "" if both parts were measured.')
    return str(value)


# The attributes that describe the whole sweep, each with the function that checks it.
_DETAILS: dict[str, Any] = {
    "name": _text,
    "source": _text,
    "original_source": _text,
    "notes": _sentences,
    "passed_over": _sentences,
    "temperature": _temperature,
    "labels": _labels,
    "unverified": _flag,
    "windows_by_hand": _flag,
    "computed": _part,
    "column_doubt": _text,
    "cells": _labels,
    "passed_over_cells": _sentences,
}

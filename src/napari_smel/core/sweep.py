"""A frequency sweep: the data that every analysis starts from."""

import re
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napari_smel.core.arrays import Complexes, Floats, Mask, flags, frequencies, moduli, vector
from napari_smel.core.errors import SmelError

SYMBOLS = {"g33": "G33", "g31": "G31", "linear": "G"}
_PAIRS = ("g33_error", "g31_error", "linear_error")
_BOUNDS = ("strain_min", "strain_max")


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Sweep:
    """Moduli in Pa against angular frequency in rad/s, held read-only by rising frequency.

    A modulus is one complex array, storage + 1j * loss, with NaN where it was not measured.
    A standard error has the same form: that of the storage part + 1j * that of the loss part.
    `strain_min` and `strain_max` bound the amplitudes from which a point was extracted.
    Points marked in `excluded` are kept, but no analysis uses them.
    `passed_over` lists the parts of the source that gave no sweep; one of the `notes` sums them up.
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

    def __init__(
        self,
        omega: ArrayLike,
        *,
        g33: ArrayLike | None = None,
        g31: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        name: str = "",
        source: str = "",
        notes: tuple[str, ...] = (),
        excluded: ArrayLike | None = None,
        g33_error: ArrayLike | None = None,
        g31_error: ArrayLike | None = None,
        linear_error: ArrayLike | None = None,
        strain_min: ArrayLike | None = None,
        strain_max: ArrayLike | None = None,
        passed_over: tuple[str, ...] = (),
    ) -> None:
        if g33 is None and g31 is None and linear is None:
            raise SmelError("A sweep needs a modulus. Pass g33, g31 or linear.")
        w = frequencies(omega)
        arrays: dict[str, NDArray] = {"omega": w}
        pairs = (g33, g31, linear, g33_error, g31_error, linear_error)
        for key, values in zip((*SYMBOLS, *_PAIRS), pairs, strict=True):
            if values is not None:
                arrays[key] = moduli(values, key, w.size)
        for key, values in zip(_BOUNDS, (strain_min, strain_max), strict=True):
            if values is not None:
                arrays[key] = vector(values, key, float, w.size)
        arrays["excluded"] = (
            np.zeros(w.size, bool) if excluded is None else flags(excluded, "excluded", w.size)
        )
        order = np.argsort(w, kind="stable")
        state = _description(name, source, notes, passed_over)
        for key, array in arrays.items():
            state[key] = array[order]
            state[key].flags.writeable = False
        for field in fields(self):
            object.__setattr__(self, field.name, state.get(field.name))

    def __repr__(self) -> str:
        held = ", ".join(f"{SYMBOLS[key]}*" for key in self.moduli)
        window = f"{self.omega[0]:.3g} to {self.omega[-1]:.3g} rad/s"
        return f"<Sweep {self.name!r}: {held} at {self.omega.size} points, {window}>"

    @property
    def moduli(self) -> dict[str, Complexes]:
        """Those of g33, g31 and linear that the sweep has."""
        return {key: values for key in SYMBOLS if (values := getattr(self, key)) is not None}

    def described(self, name: str, source: str, notes: Iterable[str], passed_over: Iterable[str]) -> Self:
        """A copy with other words. Unlike `dataclasses.replace`, it does not check the numbers again."""
        sweep = copy(self)
        vars(sweep).update(_description(name, source, notes, passed_over))
        return sweep

    def usable(self, key: str) -> Mask:
        """The points at which a modulus is measured and not excluded."""
        values = self.moduli.get(key)
        return np.zeros_like(self.excluded) if values is None else ~(np.isnan(values) | self.excluded)

    def columns(self) -> dict[str, Floats]:
        """The numbers as a flat table, under the names that reports, layers and saved files share."""
        table = {"omega": self.omega}
        for key, (storage, loss) in COLUMN_NAMES.items():
            if (values := getattr(self, key)) is not None:
                table |= {storage: values.real, loss: values.imag}
        return table | {key: values for key in _BOUNDS if (values := getattr(self, key)) is not None}

    @classmethod
    def from_columns(cls, table: Mapping[str, Floats], **rest: Any) -> Self:
        """The inverse of `columns`."""
        for key, (storage, loss) in COLUMN_NAMES.items():
            if storage in table:
                rest[key] = np.array(table[storage], dtype=complex)
                rest[key].imag = table[loss]
        rest |= {key: table.get(key) for key in _BOUNDS}
        return cls(table["omega"], **rest)


def is_named_after_source(sweep: Sweep) -> bool:
    """Whether its name says no more than that of its file or folder, but for a tag such as (2)."""
    file = re.split(r"[/\\]", sweep.source)[-1]
    stem = file.rsplit(".", 1)[0].removesuffix(".maos")
    names = "|".join(map(re.escape, (file, stem)))
    return bool(sweep.source and re.fullmatch(rf"({names})( \((\d+|repaired)\)| \[\d+\])*", sweep.name))


def _description(name: str, source: str, notes: Iterable[str], passed_over: Iterable[str]) -> dict[str, Any]:
    return {
        "name": str(name),
        "source": str(source),
        "notes": _sentences(notes, "notes"),
        "passed_over": _sentences(passed_over, "passed_over"),
    }


def _sentences(notes: Iterable[str], name: str) -> tuple[str, ...]:
    if isinstance(notes, str | bytes) or not isinstance(notes, Iterable):
        raise SmelError(f'{name} is {notes!r}. Pass a list of sentences, such as ["Loaded twice."].')
    return tuple(map(str, notes))


COLUMN_NAMES = {
    f"{key}{suffix}": (f"{symbol}'{word}", f"{symbol}''{word}")
    for suffix, word in (("", ""), ("_error", " error"))
    for key, symbol in SYMBOLS.items()
}

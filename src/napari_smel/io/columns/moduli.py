"""Assembling a complex modulus from the columns of its parts."""

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.hints import assign_hint
from napari_smel.io.columns.quantities import Columns, Noted
from napari_smel.io.vocabulary.heading import Heading

_SYMBOLS = SYMBOLS | {"g1": "G1", "g3": "G3"}
_TENSILE = (
    "The moduli are tensile, E′ and E″. They obey the same relation as G′ and G″, and are not converted."
)
_PRIMES = {"storage": "′", "loss": "″"}


class MissingPartError(ColumnsError):
    """Only half of a modulus has a column."""


def read_modulus(layout: Layout, family: str, omega: Floats) -> Noted[Complexes] | None:
    """Read a modulus from its two parts, from Chebyshev coefficients, or from its magnitude and phase."""
    columns, parts = layout.columns, layout.parts_of(family)
    has_storage, has_loss = "storage" in parts or "e" in parts, "loss" in parts or "v" in parts
    if columns.alone and (one := _one_part(columns, parts, family, omega)):
        return one
    if has_storage and has_loss:
        storage, loss = _storage(columns, parts, family), _loss(columns, parts, omega)
        return Noted(_complex(storage.value, loss.value), [*storage.notes, *loss.notes])
    if "size" in parts and "phase" in parts:
        return _polar(columns, parts["size"], parts["phase"])
    if "size" in parts and (phase := _lone_phase(layout)) is not None:
        modulus, notes = _polar(columns, parts["size"], phase)
        note = f"“{columns.headings[phase].text}” is read as the phase of the magnitude."
        return Noted(modulus, [note, *notes])
    symbol = _SYMBOLS[family]
    if has_storage:
        lacking = f"{symbol}″"
    elif has_loss:
        lacking = f"{symbol}′"
    elif parts and family == "g33":
        lacking = f"the other half of {symbol}*"
    else:
        return None
    there = columns.headings[min(parts.values())].text
    raise MissingPartError(
        f"{columns.table.place} has “{there}” but no column for {lacking}. Add it, or compute it with "
        f"smel complete. {assign_hint(columns)}"
    )


def _one_part(columns: Columns, parts: dict[str, int], family: str, omega: Floats) -> Noted[Complexes] | None:
    """Read a modulus with its other part as zero, if exactly one of the parts in `alone` has numbers."""
    found = []
    if "storage" in columns.alone and ("storage" in parts or "e" in parts):
        values, notes = _storage(columns, parts, family)
        found.append(Noted(_complex(values, np.zeros(values.size)), notes))
    if "loss" in columns.alone and ("loss" in parts or "v" in parts):
        values, notes = _loss(columns, parts, omega)
        found.append(Noted(_complex(np.zeros(values.size), values), notes))
    found = [one for one in found if not np.isnan(one.value).all()]
    return found[0] if len(found) == 1 else None


def read_errors(layout: Layout, family: str) -> Noted[Complexes] | None:
    """Read the standard errors of both parts, if both have a column."""
    keys = [(family, "storage error"), (family, "loss error")]
    if not all(key in layout.parts for key in keys):
        return None
    storage, loss = (layout.columns.values(layout.parts[key]) for key in keys)
    return Noted(_complex(np.abs(storage.value), np.abs(loss.value)), [*storage.notes, *loss.notes])


def _storage(columns: Columns, parts: dict[str, int], family: str) -> Noted[Floats]:
    """Read the storage part, or compute it from G1′ = e1 or G3′ = −e3."""
    if "storage" in parts:
        return _part(columns, parts["storage"])
    e, notes = _part(columns, parts["e"])
    return Noted(-e if family in ("g33", "g3") else e, notes)


def _loss(columns: Columns, parts: dict[str, int], omega: Floats) -> Noted[Floats]:
    """Read the loss part, or compute it from G″ = ωv."""
    if "loss" in parts:
        return _part(columns, parts["loss"])
    v, notes = _part(columns, parts["v"])
    return Noted(v * omega, notes)


def _polar(columns: Columns, size_column: int, phase_column: int) -> Noted[Complexes]:
    size, phase = _part(columns, size_column), _part(columns, phase_column)
    return Noted(size.value * np.exp(1j * phase.value), [*size.notes, *phase.notes])


def _part(columns: Columns, column: int) -> Noted[Floats]:
    """Read one column, with a note on how its name was understood if that is not obvious."""
    found = columns.headings[column]
    values, notes = columns.values(column)
    if (found.guessed and found.part != "phase") or (found.label and found.label in found.text):
        notes = [f"“{found.text}” is read as {_meaning(found)}.", *notes]
    if found.tensile:
        notes = [_TENSILE, *notes]
    return Noted(values, notes)


def _lone_phase(layout: Layout) -> int | None:
    """Return the column of a δ or δ₃ that belongs to the only magnitude, unless it may be another's."""
    phased = [family for family, part in layout.parts if part == "phase"]
    if phased not in (["linear"], ["g3"]):
        return None
    involved = [(family, part) for family, part in layout.parts if part == "size" or family == phased[0]]
    return layout.parts[phased[0], "phase"] if len(involved) == 2 else None


def _complex(storage: Floats, loss: Floats) -> Complexes:
    return np.column_stack([storage, loss]).view(complex).ravel()  # a NaN in one part stays in that part


def _meaning(found: Heading) -> str:
    if found.part in ("e", "v"):
        name = f"{found.part}{found.quantity[-1]}"
        return f"the intrinsic [{name}]" if found.quantity in ("g33", "g31") else name
    symbol = _SYMBOLS[found.quantity]
    return symbol + _PRIMES[found.part] if found.part in _PRIMES else f"the {found.part} of {symbol}*"

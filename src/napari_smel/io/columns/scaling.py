"""The factor that brings a column to rad/s and Pa, also where its unit has to be assumed."""

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.notes import Noted
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading
from napari_smel.io.vocabulary.units import UNITS

_LARGEST_RADIANS = 2 * np.pi + 0.01  # a full turn, rounded up; a larger angle is in degrees


def unit_factor(found: Heading, numbers: Floats, headings: tuple[Heading, ...], table: Table) -> Noted[float]:
    """The factor for the column `found`, which is one of `headings`."""
    units = UNITS[found.dimension]
    if found.unit == "1/s" and found.quantity != "omega":
        unit = "Hz" if found.quantity == "f" else "rad/s"
        return Noted(
            units[unit].factor, [f"The unit of “{found.text}” could be Hz or rad/s; {unit} is assumed."]
        )
    if found.factor:
        return Noted(found.factor)
    if not units:
        return Noted(1.0)
    if found.unit:
        raise ColumnsError(
            f"in {table.place}, the unit of “{found.text}” is not known. Use {', '.join(units)}."
        )
    if other := _scaled_partner(found, headings):
        raise ColumnsError(
            f"in {table.place}, “{other.text}” has a unit but “{found.text}” has none. State both."
        )
    unit = _usual_unit(found, numbers)
    if found.quantity in ("strain_min", "strain_max"):
        return Noted(units[unit].factor)
    shown = "a fraction, not %," if unit == "1" else unit
    return Noted(units[unit].factor, [f"“{found.text}” states no unit; {shown} is assumed."])


def _scaled_partner(found: Heading, headings: tuple[Heading, ...]) -> Heading | None:
    """Another part of the same modulus, in a unit such as kPa that may be meant for both."""
    if not found.part:
        return None
    modulus = (found.quantity, found.dimension, found.label)
    partners = (h for h in headings if (h.quantity, h.dimension, h.label) == modulus)
    return next((h for h in partners if h.factor not in (None, 1)), None)


def _usual_unit(found: Heading, numbers: Floats) -> str:
    if found.quantity == "f":
        return "Hz"
    if found.quantity == "intensity" and found.part == "ratio" and (numbers > 1).any():
        return "%"  # no third harmonic is larger than the first
    if found.dimension == "strain":
        return "1"
    if found.dimension == "angle" and not (np.abs(numbers) > _LARGEST_RADIANS).any():
        return "rad"
    return next(iter(UNITS[found.dimension]))

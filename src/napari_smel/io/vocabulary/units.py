"""The spellings of units. To teach the reader a new one, add it here. Case matters: mPa is not MPa."""

from math import pi
from typing import NamedTuple


class Unit(NamedTuple):
    """How a unit may be written, and the factor that gives rad/s, Pa, Pa·s, rad, a fraction or s."""

    pattern: str
    factor: float


def _per_square(length: str) -> str:
    return f"( ?/ ?{length}2|[.·⋅* ]{length}-2)"


_PASCALS = {
    "Pa": Unit("(?i:pa|pascals?)", 1.0),
    "kPa": Unit("(?i:kpa)", 1e3),
    "MPa": Unit("M(?i:pa)", 1e6),
    "GPa": Unit("(?i:gpa)", 1e9),
    "mPa": Unit("mPa", 1e-3),
    "µPa": Unit("[μu]Pa", 1e-6),
}
_TIMES_SECOND = "[.·⋅* _-]?(?i:s|sec)"
# By dimension, and then by how each is shown. The first is assumed where none is stated.
UNITS: dict[str, dict[str, Unit]] = {
    "frequency": {
        "rad/s": Unit(r"(?i:rad(ian)?s?([ _]?(/|per|p)[ _]?|[.·⋅* _])?s(ec(ond)?)?(-1)?)", 1.0),
        "Hz": Unit("(?i:hz|hertz|cycles?/s(ec)?)", 2 * pi),
        "kHz": Unit("(?i:khz)", 2e3 * pi),
        "mHz": Unit("mHz", 2e-3 * pi),
        "1/s": Unit("(?i:1 ?/ ?s(ec)?|s(ec)?-1)", 1.0),
    },
    "viscosity": {
        f"{name}·s": Unit(text + _TIMES_SECOND, factor) for name, (text, factor) in _PASCALS.items()
    },
    "stress": {
        **{name: Unit(f"{text}(?!{_TIMES_SECOND}\\b)", factor) for name, (text, factor) in _PASCALS.items()},
        "N/m²": Unit(f"N{_per_square('m')}", 1.0),
        "kN/m²": Unit(f"kN{_per_square('m')}", 1e3),
        "N/mm²": Unit(f"N{_per_square('mm')}", 1e6),
        "dyn/cm²": Unit(f"(?i:dyn(es?)?{_per_square('cm')})", 0.1),
    },
    "angle": {
        "deg": Unit("(?i:°|deg(rees?|res?)?|grados?|graus?)", pi / 180),
        "rad": Unit("(?i:rad(ians?)?)", 1.0),
    },
    "strain": {
        "%": Unit("(?i:%|percent|pct)", 0.01),
        "1": Unit(
            r"(?i:(?<=[(\[])[1-](?=[)\]])|(?<=in )-|(?<=/ )[1-]$|fraction|unitless|strain units?)", 1.0
        ),
    },
    "time": {"s": Unit("(?i:s|secs?|seconds?)", 1.0), "ms": Unit("ms", 1e-3), "min": Unit("(?i:min)", 60.0)},
    "temperature": {"°C": Unit("(?i:(°|deg ?)?c)", 1.0), "K": Unit("K", 1.0), "°F": Unit("°F", 1.0)},
    "none": {},
}
# Text that is meant as a unit, although it may be none of the above.
UNIT_LIKE = r"(?i:\w?pa.?s?|\w?hz|rpm|psi|bar|cp|poise|rad\b.*)"

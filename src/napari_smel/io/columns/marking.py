"""A marking: the user's statement of which cells hold which quantity, and in which unit.

As text, it reads ``sheet=Run 1; f (Hz)=A2:A; G' (kPa)=B2:B; G'' (kPa)=C2:C``.
"""

import re
import reprlib
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.ranges import QUOTED, Range, quoted, unquoted
from napari_smel.io.vocabulary.conditions import condition_of
from napari_smel.io.vocabulary.heading import Heading, heading, tidy
from napari_smel.io.vocabulary.names import FREQUENCIES
from napari_smel.io.vocabulary.units import UNITS

LOSS_TANGENT = "tan delta"
_SHEET = "sheet"
_EXAMPLE = "f (Hz)=A2:A; G' (Pa)=B2:B; G'' (Pa)=C2:C"
_ITEM = re.compile(rf"([^=;]*)=\s*((?:{QUOTED})?[^;]*)(?:;[\s;]*|$)")
_LOSS_TANGENT = re.compile(r"(?i)(tan[ _]?\(?(delta|d)\)?|loss[ _](factor|tangent))( ?[(\[][-1][)\]])?")
_SPECIAL_IN_QUOTES = re.compile(r'[!$`"\\]')  # to a shell, even between double quotes
_SYMBOLS = {"linear": "G", "g1": "G1", "g3": "G3", "g31": "G31", "g33": "G33"}
_PART_NAMES = {"storage": "{}'", "loss": "{}''", "size": "|{}*|", "phase": "{} phase"}
_ROLES = {"storage": "storage", "e": "storage", "loss": "loss", "v": "loss", "size": "size", "phase": "phase"}


class Quantity(NamedTuple):
    """Something that can be marked: its `label` for a menu, its `name` in a marking, and its units."""

    label: str
    name: str
    units: tuple[str, ...] = ()

    def named(self, unit: str = "") -> str:
        """Return the name with one of the units."""
        return f"{self.name} ({unit})" if unit else self.name


_STRESS, _ANGLE = tuple(UNITS["stress"]), tuple(UNITS["angle"])
QUANTITIES = (
    Quantity("Frequency", "frequency", ("rad/s", "Hz", "kHz", "mHz")),
    Quantity("G′", "G'", _STRESS),
    Quantity("G″", "G''", _STRESS),
    Quantity("|G*|", "|G*|", _STRESS),
    Quantity("Phase angle δ", "delta", _ANGLE),
    Quantity("tan δ", LOSS_TANGENT),
    Quantity("E′", "E'", _STRESS),
    Quantity("E″", "E''", _STRESS),
    Quantity("|E*|", "|E*|", _STRESS),
    Quantity("G33′", "G33'", _STRESS),
    Quantity("G33″", "G33''", _STRESS),
    Quantity("G31′", "G31'", _STRESS),
    Quantity("G31″", "G31''", _STRESS),
    Quantity("[e3]", "[e3]", _STRESS),
    Quantity("[v3]", "[v3]", tuple(UNITS["viscosity"])),
    Quantity("Temperature", "temperature", tuple(UNITS["temperature"])),
    Quantity("Strain amplitude", "strain amplitude", tuple(UNITS["strain"])),
    Quantity("Sample name", "sample"),
)


@dataclass(frozen=True)
class Marking:
    """The range of each quantity, under a name such as "G' (kPa)"."""

    ranges: dict[str, Range]

    def __str__(self) -> str:
        sheets = {cells.sheet for cells in self.ranges.values()}
        if len(sheets) != 1 or sheets == {""}:
            return "; ".join(f"{name}={cells}" for name, cells in self.ranges.items())
        (sheet,) = sheets  # it is written once, because a shell would take the ! in Sheet1!B2 for its own
        is_plain = ";" not in sheet and unquoted(sheet) == sheet and not sheet.startswith("'")
        return f"{_SHEET}={sheet if is_plain else quoted(sheet)}; {self.in_sheet('')}"

    @classmethod
    def parse(cls, cells: object) -> "Marking":
        """Read a marking from its text, from a list of such texts, or from a dictionary."""
        if isinstance(cells, Marking):
            cells = cells.as_dict()
        ranges: dict[str, Range] = {}
        sheet = ""
        for name, text in _items(cells):
            if name.lower() == _SHEET:
                sheet = unquoted(text)
            else:
                _check_name(name, ranges)
                ranges[name] = Range.parse(text)
        if not ranges:
            raise SmelError(f'No cells are marked. Give a range for each quantity, as in "{_EXAMPLE}".')
        return cls({name: replace(one, sheet=one.sheet or sheet) for name, one in ranges.items()})

    def as_dict(self) -> dict[str, str]:
        """Return the marking in built-in types."""
        return {name: str(cells) for name, cells in self.ranges.items()}

    def in_sheet(self, sheet: str) -> "Marking":
        """Return the same ranges in another sheet."""
        return Marking({name: replace(cells, sheet=sheet) for name, cells in self.ranges.items()})

    @property
    def option(self) -> str:
        """The option of the command, quoted for a shell."""
        text = str(self)
        return f"--cells {shlex.quote(text)}" if _SPECIAL_IN_QUOTES.search(text) else f'--cells "{text}"'

    @property
    def argument(self) -> str:
        """The argument of `read` and `Study.open`."""
        return f"cells={self.as_dict()!r}"


def is_loss_tangent(name: str) -> bool:
    """Whether a name stands for tan δ."""
    return bool(_LOSS_TANGENT.fullmatch(tidy(name)))


def role_of(name: str) -> str:
    """Return "frequency", "storage", "loss", "size", "phase" or "other". tan δ counts as a phase."""
    if is_loss_tangent(name):
        return "phase"
    found = heading(name)
    return "frequency" if found.quantity in FREQUENCIES else _ROLES.get(found.part, "other")


def name_in_marking(found: Heading) -> str:
    """Return the plain name under which a column of frequencies or of moduli would be marked."""
    if is_loss_tangent(found.text):
        return LOSS_TANGENT
    if not found.part:
        name = found.quantity
    elif found.part in ("e", "v"):
        name = f"[{found.part}{found.quantity[-1]}]"
    elif (found.quantity, found.part) == ("linear", "phase"):
        name = "delta"
    else:
        name = _PART_NAMES[found.part].format("E" if found.tensile else _SYMBOLS[found.quantity])
    sign, unit = "-" if found.negated else "", f" ({found.unit})" if found.factor else ""
    return f"{sign}{name}{unit}"


def _items(cells: object) -> Iterator[tuple[str, str]]:
    """Yield each name, with the text after it."""
    if isinstance(cells, list | tuple) and all(isinstance(text, str) for text in cells):
        cells = ";".join(cells)
    if isinstance(cells, str):
        rest = cells.strip("; \n")
        while rest:
            if not (item := _ITEM.match(rest)) or re.search(r"=(?!.*['!])", item[2]):
                raise SmelError(
                    f"The cells {reprlib.repr(rest)} are not understood. Write name=range for each "
                    f'quantity, parted by semicolons, as in "{_EXAMPLE}".'
                )
            yield item[1].strip(), item[2]
            rest = rest[item.end() :]
    elif isinstance(cells, Mapping) and all(isinstance(text, str) for item in cells.items() for text in item):
        yield from ((name.strip(), text) for name, text in cells.items())
    else:
        raise SmelError(
            f"cells is {reprlib.repr(cells)}. Pass a range for each quantity, as in "
            """{"f (Hz)": "A2:A", "G' (Pa)": "B2:B", "G'' (Pa)": "C2:C"}."""
        )


def _check_name(name: str, earlier: Mapping[str, Range]) -> None:
    found = heading(name)
    if re.search("[=;]", name) or not (found.quantity or condition_of(name) or is_loss_tangent(name)):
        raise SmelError(
            f"“{name}” is not known as the name of marked cells. Use names such as omega (rad/s), f (Hz), "
            "G' (kPa), G'' (kPa), |G*| (Pa), delta (deg), tan delta, G33', G33'', temperature or sample."
        )
    if found.has_unknown_unit:
        raise SmelError(f"The unit of “{name}” is not known. Use {', '.join(UNITS[found.dimension])}.")
    if twin := next((other for other in earlier if _meaning(other) == _meaning(name)), None):
        raise SmelError(
            f"“{twin}” and “{name}” mark the same quantity. Mark it once; for replicates, give a wider "
            "range, or several as in B2:B20,D2:D20."
        )


def _meaning(name: str) -> tuple[str, ...]:
    found = heading(name)
    if found.quantity in FREQUENCIES:
        return ("frequency",)
    return (found.quantity, found.part, found.label) if found.quantity else (name,)

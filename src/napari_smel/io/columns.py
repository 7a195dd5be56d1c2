"""Which columns of a table belong together, and their numbers in rad/s and Pa."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from napari_smel.core.arrays import Complexes, Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.headings import FAMILIES, Heading, heading, unit_in
from napari_smel.io.tables import Table
from napari_smel.io.vocabulary import UNITS

ASSIGN = """Name the columns in the dock, or with --columns or columns=, as in "omega,G33',G33''"."""
SYMBOLS = {"g33": "G33", "g31": "G31", "linear": "G", "g1": "G1", "g3": "G3"}
_FREQUENCIES = ("omega", "frequency", "f")
_PRIMES = {"storage": "′", "loss": "″"}


@dataclass(eq=False)
class Layout:
    """The columns of one sweep. `parts` maps a family and a part, such as ("g33", "loss"), to a column."""

    frequency: int | None
    label: str = ""
    parts: dict[tuple[str, str], int] = field(default_factory=dict)

    def has(self, family: str) -> bool:
        """Whether there is any part of this modulus."""
        return any(own == family and not part.endswith("error") for own, part in self.parts)


def parse_columns(columns: str | Sequence[str]) -> tuple[Heading, ...]:
    """The user's names for the columns, from the left. An empty name or "-" skips one."""
    names = columns.split(",") if isinstance(columns, str) else columns
    headings = tuple(heading("" if name is None else str(name).strip()) for name in names)
    for found in headings:
        if not found.quantity and found.text.lower() not in ("", "-", "_", "skip", "ignore"):
            raise ColumnsError(
                f"the column name “{found.text}” is not known. Use names such as omega, f (Hz), G33', G33'', "
                "G31', G', G'', sample, time, strain or stress, and - for a column to skip."
            )
    return headings


class Columns:
    """A table with a meaning for each column. `notes` gathers what has been assumed so far."""

    def __init__(self, table: Table, given: tuple[Heading, ...] | None = None) -> None:
        self.table, self.notes, self.given = table, list[str](), given is not None
        own = table.header.headings
        if given is not None:
            if len(given) > (width := max(int(table.widths.max()), len(own))):
                raise ColumnsError(f"{table.place} has {width} columns, but {len(given)} are named. {ASSIGN}")
            aligned = own if len(own) == table.width or not table.sheet.spaced else ()
            own = tuple(
                self._with_unit(h, aligned[i].text if i < len(aligned) else "") for i, h in enumerate(given)
            )
        self.headings = _with_labels(own, table.header.labels)

    def find(self, *quantities: str) -> list[int]:
        """The columns of these quantities."""
        return [i for i, found in enumerate(self.headings) if found.quantity in quantities]

    def check_widths(self) -> None:
        """Refuse rows whose cells cannot be matched to the names."""
        table = self.table
        named = len(table.header.headings)
        if table.sheet.spaced and named and not self.given and named not in (table.width, table.widths.max()):
            raise ColumnsError(
                f"{table.place} has {named} names above {table.width} columns of numbers. {ASSIGN}"
            )
        allowed = max(len(self.headings), table.width if self.given or not named else 0, named)
        if (wide := np.flatnonzero(table.widths > allowed)).size and not table.sheet.spaced:
            raise ColumnsError(
                f"in {table.where(table.lines[wide[:1]])} there are {table.widths[wide[0]]} cells "
                f"for {allowed} "
                "columns. Give every column a name, and do not use commas both in numbers and between them."
            )

    def values(self, column: int) -> Floats:
        """A column in rad/s, Pa, Pa·s, rad, s or as a fraction."""
        found, (numbers, notes) = self.headings[column], self.table.numbers(column)
        self.note(*notes)
        if self.table.sheet.spaced:  # with a cell too few or too many, any of the others may have moved
            numbers = np.where(self.table.widths == self._spaced_width(), numbers, np.nan)
        if found.negated:
            self.note(f"“{found.text}” is read with its sign reversed.")
        return numbers * (self._factor(found, numbers) * (-1 if found.negated else 1))

    def note(self, *notes: str) -> None:
        """Record an assumption, once."""
        self.notes += [note for note in notes if note not in self.notes]

    def without_numbers(self, needed: list[int]) -> str:
        """Why no row has a number in all of these columns."""
        for column in needed:
            if np.isnan(self.table.numbers(column)[0]).all():
                cell = str(self.table.cells(column)[0])[:40]
                return f"“{self.headings[column].text}” below {self.table.place} " + (
                    f"holds text such as “{cell}”" if cell else "is empty"
                )
        return f"the table from {self.table.place} has no complete row"

    def layouts(self) -> list[Layout]:
        """One for each set of moduli side by side."""
        moduli = self.find(*FAMILIES)
        layouts: list[Layout] = []
        repeated = None
        for column in moduli:
            found = self.headings[column]
            key, frequency = (found.quantity, found.part), self.frequency_for(column)
            layout = next(
                (x for x in reversed(layouts) if (x.frequency, x.label) == (frequency, found.label)), None
            )
            if layout is None or key in layout.parts:
                repeated = repeated or (layout and found)
                layouts.append(layout := Layout(frequency, found.label))
            layout.parts[key] = column
        if repeated and any(len(layout.parts) < 2 for layout in layouts):
            raise ColumnsError(
                f"in {self.table.place}, “{repeated.text}” names the same part as an earlier column. {ASSIGN}"
            )
        return layouts

    def frequency_for(self, column: int) -> int | None:
        """The frequencies that go with a column: the nearest, on the side where this table keeps them."""
        every, moduli, label = self.find(*_FREQUENCIES), self.find(*FAMILIES), self.headings[column].label
        every = [i for i in every if self.headings[i].factor or not self.headings[i].unit] or every
        plain = [i for i in every if not self.headings[i].label]
        options = [i for i in every if label and self.headings[i].label == label] or plain
        options = options or [
            i for i in every if len(self.headings[i].text) > len(self.headings[i].label) + 3
        ]
        if len(options) > 1 and moduli:
            last = moduli[0] < options[0] and moduli[-1] < options[-1]
            side = [i for i in options if (i > column) == last] or options
            nearest = min(side, key=lambda i: abs(i - column))
            options = [i for i in options if self._together(i, nearest, moduli)]
        return min(
            options,
            key=lambda i: (not self.headings[i].factor, _FREQUENCIES.index(self.headings[i].quantity)),
            default=None,
        )

    def modulus(self, layout: Layout, family: str, omega: Floats, suffix: str = "") -> Complexes | None:
        """A modulus from two parts, from Chebyshev coefficients, or from magnitude and phase."""
        parts = {
            part.removesuffix(suffix): i
            for (own, part), i in layout.parts.items()
            if own == family and part.endswith("error") == bool(suffix)
        }
        storage, loss = parts.get("storage", parts.get("e")), parts.get("loss", parts.get("v"))
        if storage is not None and loss is not None:
            modulus = (
                self.values(storage) * (-1 if "storage" not in parts and family in ("g33", "g3") else 1) + 0j
            )
            modulus.imag = self.values(loss) * (1 if "loss" in parts else omega)
            used = [storage, loss]
        elif (
            "size" in parts
            and (phase := parts.get("phase", self._lone_phase(layout))) is not None
            and not suffix
        ):
            modulus, used = (
                np.nan_to_num(self.values(parts["size"]), nan=np.nan) * np.exp(1j * self.values(phase)),
                [parts["size"], phase],
            )
        elif suffix or (storage is None and loss is None and (family != "g33" or not parts)):
            return None
        else:
            symbol, there = SYMBOLS[family], self.headings[min(parts.values())].text
            lacking = (
                f"{symbol}{'′' if storage is None else '″'}"
                if storage != loss
                else f"the other half of {symbol}*"
            )
            raise ColumnsError(
                f"{self.table.place} has “{there}” but no column for {lacking}. Add it. Or: {ASSIGN}"
            )
        for found in (self.headings[i] for i in used):
            if (found.guessed and found.quantity != "linear") or (found.label and found.label in found.text):
                self.note(f"“{found.text}” is read as {_meaning(found)}.")
        return modulus

    def _lone_phase(self, layout: Layout) -> int | None:
        """A phase without an order belongs to the only magnitude, unless G* could claim it."""
        others = [key for key in layout.parts if key[1] == "size" or key[0] == "linear"]
        column = layout.parts.get(("linear", "phase"))
        if column is None or len(others) != 2:
            return None
        self.note(f"“{self.headings[column].text}” is read as the phase of the magnitude beside it.")
        return column

    def _together(self, a: int, b: int, moduli: list[int]) -> bool:
        """Whether two frequency columns are neighbours, or say the same."""
        if not any(min(a, b) < i < max(a, b) for i in moduli):
            return True
        first, second = (self.table.numbers(i)[0] * (self.headings[i].factor or 1) for i in (a, b))
        same_unit = self.headings[a].factor == self.headings[b].factor
        return bool(np.allclose(first, second, rtol=0 if same_unit else 0.01, atol=0, equal_nan=True))

    def _spaced_width(self) -> int:
        named = len(self.table.header.headings)
        return named if named == self.table.widths.max() else self.table.width

    def _with_unit(self, given: Heading, written: str) -> Heading:
        """A name given without a unit takes the one that the file states."""
        unit = unit_in(written, given.dimension) if given.quantity and not given.unit else ""
        return replace(given, unit=unit, factor=UNITS[given.dimension][unit][1]) if unit else given

    def _factor(self, found: Heading, numbers: Floats) -> float:
        units = UNITS[found.dimension]
        if found.unit == "1/s" and found.quantity != "omega":
            unit = "Hz" if found.quantity == "f" else "rad/s"
            self.note(f"The unit of “{found.text}” could be Hz or rad/s; {unit} is assumed.")
            return units[unit][1]
        if found.factor or not units:
            return found.factor or 1.0
        if found.unit:
            raise ColumnsError(
                f"in {self.table.place}, the unit of “{found.text}” is not known. Use {', '.join(units)}."
            )
        siblings = [
            h
            for h in self.headings
            if found.part
            and (h.quantity, h.dimension, h.label) == (found.quantity, found.dimension, found.label)
        ]
        if other := next((h for h in siblings if h.factor not in (None, 1)), None):
            raise ColumnsError(
                f"in {self.table.place}, “{other.text}” has a unit but “{found.text}” has none. State both."
            )
        unit = next(iter(units))
        if found.quantity == "f":
            unit = "Hz"
        elif found.dimension == "strain":
            unit = "1"
        elif found.dimension == "angle" and not (np.abs(numbers) > 2 * np.pi + 0.01).any():
            unit = "rad"
        if found.quantity not in ("strain_min", "strain_max"):
            self.note(
                f"“{found.text}” states no unit; {'a fraction, not %,' if unit == '1' else unit} is assumed."
            )
        return units[unit][1]


def _with_labels(headings: tuple[Heading, ...], labels: tuple[str, ...]) -> tuple[Heading, ...]:
    """Tell the repeats of a modulus apart, by brackets that hold no unit or by the row above."""
    counts = Counter((h.quantity, h.part, h.label) for h in headings if h.part)
    if max(counts.values(), default=0) < 2:
        return headings
    labelled = []
    for i, found in enumerate(headings):
        if (
            found.unit
            and not found.factor
            and not found.label
            and len({h.unit for h in headings if h.part and not h.factor}) > 1
        ):
            found = replace(found, label=found.unit, unit="")
        elif found.part and not found.label and labels:
            found = replace(found, label=labels[min(i, len(labels) - 1)])
        labelled.append(found)
    return tuple(labelled)


def _meaning(found: Heading) -> str:
    if found.part in ("e", "v"):
        name = f"{found.part}{found.quantity[-1]}"
        return f"the intrinsic [{name}]" if found.quantity in ("g33", "g31") else name
    symbol = SYMBOLS[found.quantity]
    return symbol + _PRIMES[found.part] if found.part in _PRIMES else f"the {found.part} of {symbol}*"

"""Which columns of a table belong together, and the complex moduli that they make."""

from dataclasses import dataclass, field

import numpy as np

from napari_smel.core.arrays import Complexes, Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.core.sweep import SYMBOLS
from napari_smel.io.columns.quantities import ASSIGN, Columns
from napari_smel.io.vocabulary.heading import FAMILIES, FREQUENCIES, Heading

_SYMBOLS = SYMBOLS | {"g1": "G1", "g3": "G3"}
_PRIMES = {"storage": "′", "loss": "″"}


class MissingPartError(ColumnsError):
    """Only half of a modulus has a column."""


@dataclass(eq=False)
class Layout:
    """The columns of one sweep. `parts` maps a family and a part, such as ("g33", "loss"), to a column."""

    columns: Columns
    frequency: int | None
    label: str
    parts: dict[tuple[str, str], int] = field(default_factory=dict)

    def has(self, family: str) -> bool:
        """Whether there is any part of this modulus."""
        return any(own == family and not part.endswith("error") for own, part in self.parts)

    def modulus(self, family: str, omega: Floats) -> Complexes | None:
        """A modulus from two parts, from Chebyshev coefficients, or from magnitude and phase."""
        parts = {part: i for (own, part), i in self.parts.items() if own == family and "error" not in part}
        storage, loss = parts.get("storage", parts.get("e")), parts.get("loss", parts.get("v"))
        if storage is not None and loss is not None:
            sign = -1 if "storage" not in parts and family in ("g33", "g3") else 1  # e3 = −G3′
            return _complex(
                sign * self._values(storage), self._values(loss) * (1 if "loss" in parts else omega)
            )
        if (
            "size" in parts
            and (phase := parts["phase"] if "phase" in parts else self._lone_phase()) is not None
        ):
            return self._values(parts["size"]) * np.exp(1j * self._values(phase))
        if storage is None and loss is None and not (parts and family == "g33"):
            return None
        symbol, there = _SYMBOLS[family], self.columns.headings[min(parts.values())].text
        lacking = f"the other half of {symbol}*" if storage == loss else symbol + "′″"[loss is None]
        place = self.columns.table.place
        raise MissingPartError(f"{place} has “{there}” but no column for {lacking}. Add it. Or: {ASSIGN}")

    def errors(self, family: str) -> Complexes | None:
        """The standard errors of both parts."""
        storage, loss = (self.parts.get((family, f"{part} error")) for part in _PRIMES)
        if storage is None or loss is None:
            return None
        return _complex(np.abs(self.columns.values(storage)), np.abs(self.columns.values(loss)))

    def _values(self, column: int) -> Floats:
        found = self.columns.headings[column]
        if (found.guessed and found.part != "phase") or (found.label and found.label in found.text):
            self.columns.note(f"“{found.text}” is read as {_meaning(found)}.")
        return self.columns.values(column)

    def _lone_phase(self) -> int | None:
        """A δ or δ₃ belongs to the only magnitude, unless another modulus could claim it."""
        phases = [key for key in self.parts if key[1] == "phase"]
        rivals = [key for key in self.parts if key[1] == "size" or key[0] == phases[0][0]] if phases else []
        if len(phases) != 1 or len(rivals) != 2 or phases[0][0] not in ("linear", "g3"):
            return None
        column = self.parts[phases[0]]
        self.columns.note(f"“{self.columns.headings[column].text}” is read as the phase of the magnitude.")
        return column


def find_layouts(columns: Columns) -> list[Layout]:
    """One for each set of moduli side by side."""
    layouts: list[Layout] = []
    latest: dict[tuple[int | None, str], Layout] = {}
    repeated = []
    for column in columns.find(*FAMILIES):
        found = columns.headings[column]
        part, owner = (found.quantity, found.part), (frequency_for(columns, column), found.label)
        if owner not in latest or part in latest[owner].parts:
            repeated += [found.text] * (owner in latest)
            latest[owner] = Layout(columns, *owner)
            layouts.append(latest[owner])
        latest[owner].parts[part] = column
    if repeated and any(len(layout.parts) < 2 for layout in layouts):
        place = columns.table.place
        raise ColumnsError(f"in {place}, “{repeated[0]}” names the same part as an earlier column. {ASSIGN}")
    return layouts


def frequency_for(columns: Columns, column: int) -> int | None:
    """The frequencies that go with a column: the nearest, on the side where this table keeps them."""
    headings, moduli = columns.headings, columns.find(*FAMILIES)
    every = columns.find(*FREQUENCIES)
    every = [i for i in every if headings[i].factor or not headings[i].unit] or every
    options = (
        [i for i in every if headings[i].label == headings[column].label]
        or [i for i in every if not headings[i].label]
        or [i for i in every if headings[i].quantity != "f"]
    )
    if len(options) > 1 and moduli:
        last = moduli[0] < options[0] and moduli[-1] < options[-1]
        nearest = min([i for i in options if (i > column) == last] or options, key=lambda i: abs(i - column))
        # Its neighbours say the same in other units; and so may the column of the first block.
        after = min((i for i in moduli if i > nearest), default=len(headings))
        before = max((i for i in moduli if i < nearest), default=-1)
        options = [
            i for i in options if before < i < after or (i in options[:2] and _agree(columns, i, nearest))
        ]
    return min(
        options, key=lambda i: (not headings[i].factor, FREQUENCIES.index(headings[i].quantity)), default=None
    )


def _agree(columns: Columns, a: int, b: int) -> bool:
    factors = [columns.headings[i].factor or 1 for i in (a, b)]
    first, second = (columns.table.numbers(i)[0] * factor for i, factor in zip((a, b), factors, strict=True))
    return bool(np.allclose(first, second, rtol=0.01 * (factors[0] != factors[1]), atol=0, equal_nan=True))


def _complex(storage: Floats, loss: Floats) -> Complexes:
    return np.column_stack([storage, loss]).view(complex).ravel()  # a NaN in one part stays in that part


def _meaning(found: Heading) -> str:
    if found.part in ("e", "v"):
        name = f"{found.part}{found.quantity[-1]}"
        return f"the intrinsic [{name}]" if found.quantity in ("g33", "g31") else name
    symbol = _SYMBOLS[found.quantity]
    return symbol + _PRIMES[found.part] if found.part in _PRIMES else f"the {found.part} of {symbol}*"

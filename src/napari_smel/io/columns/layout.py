"""The columns of one sweep."""

from dataclasses import dataclass, field

from napari_smel.io.columns.quantities import Columns


@dataclass(eq=False)
class Layout:
    """The columns of one sweep. `parts` maps a family and a part, such as ("g33", "loss"), to a column."""

    columns: Columns
    frequency: int | None
    label: str
    parts: dict[tuple[str, str], int] = field(default_factory=dict)

    @property
    def first(self) -> int:
        """The leftmost column of its moduli."""
        return min(self.parts.values())

    @property
    def last(self) -> int:
        """The rightmost column of its moduli."""
        return max(self.parts.values())

    @property
    def is_whole(self) -> bool:
        """Whether some modulus has more than one part."""
        return any(len(self.parts_of(family)) > 1 for family, _ in self.parts)

    def parts_of(self, family: str) -> dict[str, int]:
        """The column of each part of one modulus, without those of its errors."""
        return {part: i for (own, part), i in self.parts.items() if own == family and "error" not in part}

    def has(self, family: str) -> bool:
        """Whether there is any part of this modulus."""
        return bool(self.parts_of(family))

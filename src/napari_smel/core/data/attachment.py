"""An image that belongs to a sweep, such as a micrograph of the sample."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from napari_smel.core.errors import SmelError


@dataclass(frozen=True, eq=False)
class Attachment:
    """The pixels of an image under its name.

    `looks` says how to show it, in types that JSON can hold: its colour map, contrast limits and scale.
    """

    name: str
    data: NDArray = field(repr=False)
    looks: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        data = np.asarray(self.data)
        if data.dtype.kind not in "buif" or data.ndim < 2 or not data.size:
            raise SmelError(f"“{self.name}” is no image. Attach real numbers in two or more dimensions.")
        object.__setattr__(self, "data", data)

"""How a view is shown. The command imports this file, so it must not import matplotlib."""

import math
from dataclasses import dataclass
from enum import StrEnum

RADIANS_PER_CYCLE = 2 * math.pi
OMEGA, HERTZ = "ω (rad/s)", "f (Hz)"  # the labels of a frequency axis


class Quantity(StrEnum):
    """What the Linear view can show."""

    MODULI = "G′, G″"
    TAN_DELTA = "tan δ"
    VISCOSITY = "|η*|"
    VAN_GURP_PALMEN = "van Gurp–Palmen"


class Width(StrEnum):
    """The columns of a journal's page that a figure fills."""

    SINGLE = "single"
    DOUBLE = "double"


@dataclass(frozen=True)
class Display:
    """The choices that change a picture, but no result."""

    hertz: bool = False
    quantity: Quantity = Quantity.MODULI

    def frequency(self, omega: float) -> str:
        """A frequency in rad/s, in words."""
        return f"f = {omega / RADIANS_PER_CYCLE:.3g} Hz" if self.hertz else f"ω = {omega:.3g} rad/s"

"""Colours by temperature, and the colour bar that explains them."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation, Transform

from napari_smel.core.data.arrays import Floats
from napari_smel.plots.layout import COLOUR_BAR
from napari_smel.plots.style import FONT, Theme, number

TEMPERATURE = "T (°C)"
_ON_DARK, _ON_LIGHT = (0.25, 1.0), (0.0, 0.85)  # the parts of the colour map that stand out
_STEPS = 64


@dataclass(frozen=True)
class TemperatureScale:
    """Runs from violet at the `coldest` temperature to yellow at the `hottest`, both in °C."""

    coldest: float
    hottest: float
    theme: Theme

    def colours(self, temperature: Floats) -> Floats:
        """Return a row of red, green, blue and opacity for each temperature."""
        ends = _ON_DARK if self.theme.is_dark else _ON_LIGHT
        return np.asarray(colormaps["plasma"](np.interp(temperature, (self.coldest, self.hottest), ends)))

    def draw_bar(self, ax: Axes) -> None:
        """Draw the colour bar to the right of the axes.

        It is made of the axes' own artists, so it moves with them and goes when they are emptied.
        """

        def beside(inches: float) -> Transform:
            return ax.transAxes + ScaledTranslation(inches, 0, ax.figure.dpi_scale_trans)

        heights = np.linspace(0, 1, _STEPS, endpoint=False)
        bar = LineCollection(
            [[(1, height), (1, 1)] for height in heights],  # each covers the last, which leaves no seams
            colors=self.colours(self.coldest + heights * (self.hottest - self.coldest)),
            linewidths=7,
            capstyle="butt",
            transform=beside(0.11),
            clip_on=False,
            label=COLOUR_BAR,
        )
        ax.add_collection(bar, autolim=False)
        ink = self.theme.ink
        for tick in MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(self.coldest, self.hottest):
            if self.coldest <= tick <= self.hottest:
                height = (tick - self.coldest) / (self.hottest - self.coldest)
                ax.text(1, height, number(tick, 4), transform=beside(0.19), va="center", c=ink, size=FONT - 1)
        ax.text(1, 0.5, TEMPERATURE, transform=beside(0.5), va="center", rotation=90, c=ink, size=FONT)

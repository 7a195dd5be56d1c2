"""A drop-down of sweeps, which stays quick with thousands of them."""

from typing import Any

from magicgui.widgets import ComboBox
from qtpy.QtWidgets import QComboBox, QSizePolicy


class SweepChooser(ComboBox):
    """Its choices are set with `offer`. magicgui's own way takes a time that grows with their square."""

    def __init__(self, tooltip: str = "") -> None:
        super().__init__(tooltip=tooltip)
        self._offered: list[tuple[str, Any]] = []
        self.native.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.native.setMinimumContentsLength(4)
        self.native.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.native.view().setUniformItemSizes(True)

    def offer(self, choices: list[tuple[str, Any]], value: Any) -> None:
        """Offer these names with their values, and show `value` or else the first. No signal is sent."""
        box = self.native
        box.blockSignals(True)
        if choices != self._offered:
            self._offered = choices
            box.clear()
            for name, choice in choices:
                box.addItem(name, choice)
        box.setCurrentIndex(next((at for at, (_, choice) in enumerate(choices) if choice is value), 0))
        box.blockSignals(False)

    def reset_choices(self, *_: Any) -> None:
        """Do nothing. magicgui calls this when the widget gets a parent, and would wipe the choices."""

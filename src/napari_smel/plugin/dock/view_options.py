"""The line under the plot: the values of the point under the mouse, and how the view is shown."""

from collections.abc import Callable

from magicgui.widgets import ComboBox, Label
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QSizePolicy

from napari_smel.plots.display import Display, Quantity
from napari_smel.plugin.dock.widgets import row


class ViewOptions:
    """Its height never changes, and its words never widen the dock."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.readout = Label()
        self.quantity = ComboBox(choices=[(str(q), q) for q in Quantity], tooltip="What to show of G*")
        self.unit = ComboBox(choices=("rad/s", "Hz"), tooltip="The unit of frequency in plots and figures")
        self.widget = row(self.readout, self.quantity, self.unit)
        self.readout.native.setTextFormat(Qt.TextFormat.PlainText)
        self.readout.native.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.widget.native.layout().setStretch(0, 1)
        self.quantity.visible = False
        for box in (self.quantity, self.unit):
            box.changed.connect(lambda: on_change())

    @property
    def display(self) -> Display:
        """What is chosen."""
        return Display(self.unit.value == "Hz", self.quantity.value)

    def present(self, view: str) -> None:
        """Offer what applies to this view."""
        self.quantity.visible = view == "Linear"

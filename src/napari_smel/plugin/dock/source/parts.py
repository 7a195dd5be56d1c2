"""Small pieces of the Source view."""

from collections.abc import Callable
from typing import Any

from qtpy.QtWidgets import QApplication, QComboBox, QHBoxLayout, QLineEdit, QPushButton, QSizePolicy, QWidget

from napari_smel.io.columns.marking import Marking

_LONGEST_OPTION = 10_000_000  # characters


def push_button(text: str, tooltip: str, action: Callable[[], Any] | None = None) -> QPushButton:
    """Make a button that calls `action` without arguments."""
    button = QPushButton(text)
    button.setToolTip(tooltip)
    button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    if action:
        button.clicked.connect(lambda _=False: action())
    return button


def drop_down(tooltip: str) -> QComboBox:
    """Make a drop-down that long names do not widen."""
    box = QComboBox()
    box.setToolTip(tooltip)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(4)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return box


def side_by_side(*widgets: QWidget) -> QHBoxLayout:
    """Lay out widgets in a row."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


class CommandRow(QWidget):
    """Shows a marking as the command's option or as Python's argument, for copying."""

    def __init__(self) -> None:
        super().__init__()
        self.marking: Marking | None = None
        self.language, self.text = QComboBox(), QLineEdit()
        self.language.addItems(["Command", "Python"])
        self.language.setToolTip("The option of smel check, or the argument of read and Study.open")
        self.language.currentIndexChanged.connect(lambda _: self.present(self.marking))
        self.text.setReadOnly(True)
        self.text.setMaxLength(_LONGEST_OPTION)
        self.copy = push_button(
            "Copy", "Copy this text", lambda: QApplication.clipboard().setText(self.text.text())
        )
        self.setLayout(side_by_side(self.language, self.text, self.copy))

    def present(self, marking: Marking | None) -> None:
        """Show this marking, or none."""
        self.marking = marking
        is_python = self.language.currentText() == "Python"
        self.text.setText("" if not marking else marking.argument if is_python else marking.option)
        self.text.setCursorPosition(0)
        self.setEnabled(bool(marking))

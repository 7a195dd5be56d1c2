"""Small pieces that the dock's panels share."""

from collections.abc import Callable
from typing import Any

from magicgui.widgets import ComboBox, Container, Label, PushButton, Widget
from qtpy.QtCore import QObject, Qt, QTimer
from qtpy.QtWidgets import QComboBox, QLabel, QMenu, QSizePolicy


def text_label() -> QLabel:
    """Wrapping text that can be copied, and that is never taken for HTML."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    label.setWordWrap(True)
    label.setMinimumWidth(100)  # or a long path would widen the dock
    return label


def show_text(label: QLabel, text: str) -> None:
    """An empty label takes no room."""
    label.setText(text)
    label.setVisible(bool(text))


def row(*items: Widget | str) -> Container:
    """Widgets side by side, with words between them."""
    widgets = [Label(value=item) if isinstance(item, str) else item for item in items]
    container = Container(widgets=widgets, layout="horizontal", labels=False)
    container.margins = (0, 0, 0, 0)
    container.native.layout().setSpacing(4)
    container.native.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    for widget in widgets:
        if isinstance(widget, Label):
            widget.native.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
    return container


def button(text: str, tooltip: str, action: Callable[[], Any]) -> PushButton:
    """A button that calls `action` without arguments."""
    widget = PushButton(text=text, tooltip=tooltip)
    widget.native.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    widget.clicked.connect(lambda: action())
    return widget


def menu_button(text: str, actions: dict[str, Callable[[], Any]]) -> PushButton:
    """A button that drops a menu."""
    widget = button(f"{text} ▾", "", lambda: None)
    menu = QMenu(widget.native)
    for title, action in actions.items():
        menu.addAction(title).triggered.connect(lambda _=False, action=action: action())
    widget.native.setMenu(menu)
    widget.native.setStyleSheet("QPushButton::menu-indicator { width: 0px; }")
    return widget


def chooser(choices: Callable[[Any], list[tuple[str, Any]]], tooltip: str) -> ComboBox:
    """A drop-down that long names do not widen. napari wipes choices that are not given as a function."""
    box = ComboBox(choices=choices, tooltip=tooltip)
    box.native.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.native.setMinimumContentsLength(4)
    box.native.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return box


def timer(parent: QObject, action: Callable[[], Any]) -> QTimer:
    """A timer that calls `action` once each time it is started, and that goes with its parent."""
    single = QTimer(parent)
    single.setSingleShot(True)
    single.timeout.connect(lambda: action())
    return single

"""Small pieces that the dock's panels share."""

from collections.abc import Callable
from html import escape
from typing import Any

from magicgui.widgets import ComboBox, Container, Label, PushButton, Widget
from qtpy.QtCore import QObject, QTimer
from qtpy.QtWidgets import QComboBox, QMenu, QSizePolicy, QWidget, QWidgetAction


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
    widget, menu = _with_menu(f"{text} ▾", "")
    for title, action in actions.items():
        add_action(menu, title, action)
    return widget


def add_action(menu: QMenu, title: str, action: Callable[[], Any], *, enabled: bool = True) -> None:
    """Add an item to a menu. An ampersand in a user's name is shown, and makes no shortcut."""
    item = menu.addAction(title.replace("&", "&&"))
    item.triggered.connect(lambda _=False: action())
    item.setEnabled(enabled)


def popup_button(text: str, tooltip: str, content: QWidget) -> PushButton:
    """A button that drops a panel over whatever lies below."""
    widget, menu = _with_menu(text, tooltip)
    menu.setStyleSheet("QMenu { border: 1px solid gray; }")
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(content)
    menu.addAction(holder)
    return widget


def _with_menu(text: str, tooltip: str) -> tuple[PushButton, QMenu]:
    widget = button(text, tooltip, lambda: None)
    menu = QMenu(widget.native)
    widget.native.setMenu(menu)
    widget.native.setStyleSheet("QPushButton::menu-indicator { width: 0px; }")
    return widget, menu


def offer(widget: Widget, purpose: str, *, unless: str) -> None:
    """Enable a control, unless there is a reason against it. Its tooltip says the one or the other."""
    widget.enabled, widget.tooltip = not unless, unless or purpose


def set_tooltip(widget: QWidget, text: str) -> None:
    """A tooltip that wraps, and in which users' text stays text."""
    widget.setToolTip("".join(f"<p>{escape(line)}</p>" for line in text.splitlines()))


def show_choice(box: ComboBox, value: Any) -> None:
    """Renew a `chooser` without a signal, and show this value, or for None the first."""
    with box.changed.blocked():
        box.reset_choices()
        if box.choices:
            box.value = value if value in box.choices else box.choices[0]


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

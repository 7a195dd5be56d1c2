"""The dock's strip for progress, errors and confirmations."""

from collections.abc import Callable

from qtpy.QtWidgets import QHBoxLayout, QPlainTextEdit, QWidget

from napari_smel.plugin.dock.widgets import button


class MessageBar(QWidget):
    """Hidden while there is nothing to say. Its button cancels work in progress, or closes it."""

    def __init__(self, cancel: Callable[[], None]) -> None:
        super().__init__()
        self._busy, self.text = False, QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setStyleSheet("QPlainTextEdit { border: 1px solid #e69f00; }")
        self.button = button("Close", "", lambda: cancel() if self._busy else self.tell(""))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        layout.addWidget(self.button.native)
        self.hide()

    def tell(self, text: str, busy: bool = False) -> None:
        """Show plain text."""
        self._busy, self.button.text = busy, "Cancel" if busy else "Close"
        self.text.setPlainText(text)
        self.setFixedHeight((1 if len(text) < 60 else 4) * self.fontMetrics().lineSpacing() + 16)
        self.setVisible(bool(text))

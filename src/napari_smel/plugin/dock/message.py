"""The dock's strip for progress, errors and confirmations. It lies over the plot, and so moves nothing."""

from collections.abc import Callable
from typing import Literal

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFrame, QHBoxLayout, QPlainTextEdit

from napari_smel.plugin.dock.widgets import button, timer

Kind = Literal["progress", "success", "problem"]
_COLOURS: dict[Kind, str] = {"progress": "#56b4e9", "success": "#009e73", "problem": "#e69f00"}
_SUCCESS_STAYS = 8000  # ms
_SLACK = 2  # pixels, without which a scroll bar appears
_MOST_LINES = 6  # more are scrolled to


class MessageBar(QFrame):
    """Hidden while there is nothing to say. Its button cancels work in progress, or closes it."""

    def __init__(self, cancel: Callable[[], None]) -> None:
        super().__init__()
        self.kind: Kind | None = None
        self._is_about_sweep = False
        self._expiry = timer(self, self.clear)
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setStyleSheet("QPlainTextEdit { border: none; padding: 0px; background: transparent; }")
        self.text.document().setDocumentMargin(0)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.document().documentLayout().documentSizeChanged.connect(self._fit_text)
        self.button = button("Close", "", lambda: cancel() if self.kind == "progress" else self.clear())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 3, 3, 3)
        layout.addWidget(self.text)
        layout.addWidget(self.button.native, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def tell(self, text: str, busy: bool = False) -> None:
        """Progress, or a problem with files, which stays until it is closed or more are opened."""
        self._show(text, "progress" if busy else "problem")

    def confirm(self, text: str) -> None:
        """Show a message of success, which disappears by itself."""
        self._show(text, "success")
        self._expiry.start(_SUCCESS_STAYS)

    def complain(self, text: str) -> None:
        """Show a problem with the current sweep, until `withdraw_complaint` is called."""
        self._show(text, "problem")
        self._is_about_sweep = True

    def withdraw_complaint(self) -> None:
        """Remove the problem shown, because the sweep has changed or another was chosen."""
        if self._is_about_sweep:
            self.clear()

    def clear(self) -> None:
        """Say nothing."""
        self.tell("")

    def _show(self, text: str, kind: Kind) -> None:
        self._expiry.stop()
        self._is_about_sweep = False
        if text and kind != self.kind:
            self.kind, self.button.text = kind, "Cancel" if kind == "progress" else "Close"
            self.setStyleSheet(
                f"MessageBar {{ border: 1px solid {_COLOURS[kind]}; border-left-width: 5px; }}"
            )
        self.text.setPlainText(text)
        self._fit_text()
        self.setVisible(bool(text))

    def _fit_text(self) -> None:
        """Size the box to a whole number of lines. It scrolls by lines, so that none is ever cut."""
        lines = min(max(self.text.document().lineCount(), 1), _MOST_LINES)
        self.text.setFixedHeight(lines * self.text.fontMetrics().lineSpacing() + _SLACK)

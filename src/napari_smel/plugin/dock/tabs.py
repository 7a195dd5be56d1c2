"""The tabs, and the page below them."""

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QGridLayout, QLabel, QSizePolicy, QTabBar, QWidget

from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.views import TABS, why_not


class Tabs(QTabBar):
    """One for each view. One that does not apply is disabled, and its tooltip says why."""

    def __init__(self) -> None:
        super().__init__()
        for view in TABS:
            self.addTab(view)

    def present(self, analysis: Analysis | None, view: str) -> None:
        """Only the user's own choices are signalled."""
        self.blockSignals(True)
        for index, name in enumerate(TABS):
            reason = why_not(name, analysis)
            self.setTabEnabled(index, not reason)
            self.setTabToolTip(index, reason)
        self.setCurrentIndex(TABS.index(view))
        self.blockSignals(False)


class Stage(QWidget):
    """The pages, under a `cover` that hides the plot of another sweep, and under the messages."""

    def __init__(self, pages: QWidget, message: QWidget) -> None:
        super().__init__()
        self.cover = QLabel("Drawing…")
        self.cover.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.cover.setAutoFillBackground(True)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(pages, 0, 0)
        layout.addWidget(self.cover, 0, 0)
        layout.addWidget(message, 0, 0, Qt.AlignmentFlag.AlignBottom)
        self.cover.hide()
        # Or napari would add a stretch to the dock, which takes a share of the plot's height.
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

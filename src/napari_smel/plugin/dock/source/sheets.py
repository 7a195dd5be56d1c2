"""The upper part of the Source view: the cells of one sheet, the choice of the sheet, and the legend."""

from qtpy.QtWidgets import QVBoxLayout, QWidget

from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.cells.ranges import Range
from napari_smel.plugin.dock.source.grid import CellTable
from napari_smel.plugin.dock.source.highlights import PASSED_OVER, Highlights, Legend, Look, look_of
from napari_smel.plugin.dock.source.parts import drop_down
from napari_smel.plugin.dock.widgets import timer


class Sheets(QWidget):
    """Shows the sheets of a file one at a time. The drop-down `choice` is placed by the owner."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: list[CellGrid] = []
        self.table, self.legend, self.choice = CellTable(), Legend(), drop_down("The sheet to show")
        self._marked: list[tuple[str, Range]] = []
        self._looks: list[tuple[Look, Range]] = []
        self._scroll = timer(self, self._scroll_to_marked)
        self.choice.currentIndexChanged.connect(lambda _: self._show_sheet())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.table)
        layout.addWidget(self.legend)

    def show_grids(self, grids: list[CellGrid]) -> None:
        """Show the first of these sheets, unless they are showing already."""
        if grids is not self.grids:
            self.grids = grids
            self.choice.blockSignals(True)
            self.choice.clear()
            self.choice.addItems([f"Sheet: {grid.name}" for grid in grids])
            self.choice.blockSignals(False)
            self._show_sheet()
        self.choice.setVisible(len(grids) > 1)

    def highlight(self, marked: list[tuple[str, Range]], passed_over: tuple[str, ...] = ()) -> None:
        """Highlight the range of each name, and hatch the ranges that were passed over."""
        self._marked = marked
        looks = {name: look_of(name) for name in dict(marked)}
        ranges = [(looks[name], cells) for name, cells in marked]
        ranges += [(PASSED_OVER, Range.parse(text)) for text in passed_over]
        # A range that names no sheet lies in the one that another range names, or else in the first.
        names = [
            *(cells.sheet for _, cells in marked if cells.sheet),
            *(grid.name for grid in self.grids),
            "",
        ]
        self._looks = [(look, Range(cells.areas, cells.sheet or names[0])) for look, cells in ranges]
        self.table.like = marked[0][1] if marked else None
        self.legend.present(look for look, _ in self._looks)
        self._show_sheet()

    def reveal(self) -> None:
        """Turn to the sheet of the first highlighted range, and scroll to it."""
        names = [grid.name for grid in self.grids]
        if self._marked and (sheet := self._looks[0][1].sheet) in names:
            self.choice.setCurrentIndex(names.index(sheet))
            self._scroll.start(0)  # by then the table has its size

    def selection(self) -> Range:
        """Return the selected cells. Their sheet is named only if there are several."""
        grid = self.table.cells.grid
        return Range(self.table.selected_areas(), grid.name if grid and len(self.grids) > 1 else "")

    def _show_sheet(self) -> None:
        grid = self.grids[self.choice.currentIndex()] if self.grids else None
        self.table.show_grid(grid)
        self.table.highlights = Highlights(self._looks, grid.name if grid else "")

    def _scroll_to_marked(self) -> None:
        grid, marked = self.table.cells.grid, self._looks[: len(self._marked)]
        if areas := [
            area for _, cells in marked if grid and cells.sheet == grid.name for area in cells.areas
        ]:
            self.table.reveal(areas)

"""Figures for a journal: on white, one or two columns wide, and with a letter on each panel."""

from io import BytesIO
from string import ascii_lowercase

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from napari_smel.core.data.caveats import caveats
from napari_smel.core.data.sweep import is_named_after_source
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.result import Verdict
from napari_smel.core.wording import FIGURE_MARK
from napari_smel.plots.display import Scene, Width
from napari_smel.plots.layout import LEFT
from napari_smel.plots.legends import SIZE, legend_height
from napari_smel.plots.panels import Panels
from napari_smel.plots.settings import own_settings
from napari_smel.plots.style import FONT, Theme
from napari_smel.plots.user_text import needs_other_font, set_user_text, shortened, wrapped
from napari_smel.plots.views import Subject, View, find_view, report_view

_MM = 1 / 25.4  # inches
_WIDTHS = {Width.SINGLE: 85 * _MM, Width.DOUBLE: 178 * _MM}
# The height in inches of one, two, and three or more panels, without the legend and the text.
_HEIGHTS = {Width.SINGLE: (2.7, 3.6, 5.2), Width.DOUBLE: (3.7, 3.9, 3.9)}
_DPI, _SCREEN_DPI = 300, 100
_LINE, _EDGE = 0.15, 0.06  # inches for a line of words, and between them and the edge


class PaperFigure(Figure):
    """A figure that shows itself in a notebook, which a plain one does only after pyplot has been used."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        buffer = BytesIO()
        with own_settings():
            self.savefig(buffer, format="png", dpi=2 * _SCREEN_DPI)  # sharp on a dense screen too
        return buffer.getvalue(), {"width": round(self.get_figwidth() * _SCREEN_DPI)}


def report_figure(report: Report, view: str = "fit") -> Figure:
    """Return the figure that `smel check --figures` writes. `view` is any value of `--figure-view`."""
    return paper_figure(Scene(report.sweep, report), report_view(view), Width.DOUBLE)


def render(scene: Scene, view: View | str, kind: str, width: Width = Width.DOUBLE) -> bytes:
    """Return the content of a "pdf", "svg" or "png" file. The view may be given by the title of its tab."""
    figure = paper_figure(scene, find_view(view) if isinstance(view, str) else view, width)
    words = "".join(text.get_text() for text in figure.findobj(Text))
    # Text stays text, as journals ask. But the fonts of other scripts are often no TrueType.
    fonttype = 3 if needs_other_font(words) else 42
    buffer = BytesIO()
    with own_settings({"pdf.fonttype": fonttype}):
        figure.savefig(
            buffer,
            format=kind,
            facecolor="white",
            dpi=_DPI,
            metadata={"Software" if kind == "png" else "Creator": FIGURE_MARK},
        )
    return buffer.getvalue()


@own_settings()
def paper_figure(scene: Scene, view: View, width: Width) -> Figure:
    """Draw a view with the sample's name above it, and any caveats about the data below it."""
    inches = _WIDTHS[width]
    room = inches - 2 * _EDGE
    has_title = view.subject is not Subject.SWEEPS and not is_named_after_source(scene.sweep)
    name = shortened(scene.sweep.name, FONT, room) if has_title else ""
    doubts = [line for doubt in _doubts(scene, view) for line in wrapped(doubt, SIZE, room)]
    below, above = _LINE * len(doubts) + _EDGE, _LINE + _EDGE if name else 0
    figure = PaperFigure(figsize=(inches, inches), dpi=_DPI)
    panels = Panels(figure, Theme(), (below, above))
    panels.draw(view, scene)
    for ax in panels.shown[1:]:
        ax.set_visible(ax.axison)  # a side panel that holds only a message is left out
    heights = _HEIGHTS[width]
    height = below + heights[min(len(panels.shown), len(heights)) - 1] + legend_height(panels.main) + above
    figure.set_figheight(height)
    panels.arrange()
    _letter(panels)
    if name:
        _write_line(figure, name, height - _LINE, FONT)
    for count, line in enumerate(reversed(doubts)):
        _write_line(figure, line, _EDGE + count * _LINE, SIZE)
    return figure


def _doubts(scene: Scene, view: View) -> list[str]:
    if view.subject is Subject.SWEEPS:
        names: dict[str, list[str]] = {}
        for sweep, _ in scene.compared:
            for doubt in caveats(sweep).values():
                names.setdefault(doubt, []).append(sweep.name)
        return [f"{', '.join(having)}: {doubt}" for doubt, having in names.items()]
    doubts = list(caveats(scene.sweep).values())
    if scene.master and scene.master.verdict != Verdict.CONSISTENT:
        doubts.append(f"The superposition is {scene.master.verdict}. {scene.master.reason}")
    if scene.report and (paired := scene.report.paired):
        doubts += [f"Paired G*: {doubt}" for doubt in caveats(paired).values()]
    return doubts


def _letter(panels: Panels) -> None:
    if len(panels.shown) > 1:
        corner = ScaledTranslation(_EDGE - LEFT, 0.04, panels.figure.dpi_scale_trans)
        for ax, letter in zip(panels.shown, ascii_lowercase, strict=False):
            ax.text(
                0, 1, f"({letter})", transform=ax.transAxes + corner, color="black", size=FONT, weight="bold"
            )


def _write_line(figure: Figure, words: str, y: float, size: float) -> None:
    set_user_text(
        figure.text(_EDGE, y, "", transform=figure.dpi_scale_trans, color="black", size=size), words
    )

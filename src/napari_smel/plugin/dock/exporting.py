"""The dock's Export menu."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QApplication, QFileDialog, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.run_table import run_table, why_no_verdict
from napari_smel.core.report.overview import Cell
from napari_smel.core.report.report import Report
from napari_smel.core.report.sentences import methods_sentence
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.io.loading import is_source, refuse_source
from napari_smel.io.paths import mode_of
from napari_smel.io.saved import exports
from napari_smel.io.saved.files import file_name, write_atomically
from napari_smel.io.saved.runs import runs_csv
from napari_smel.io.saved.sweep import save
from napari_smel.plots.display import Width
from napari_smel.plots.paper import render
from napari_smel.plots.views import Scene
from napari_smel.plugin.dock.lane import Lane
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.state.analysis import Analysis

SWEEP = "Sweep, with its exclusions"
FIGURE, NARROW_FIGURE = "Figure of this view, double column", "Figure of this view, single column"
_WIDTHS = {FIGURE: Width.DOUBLE, NARROW_FIGURE: Width.SINGLE}
RUNS, Q0 = "Harmonics of every run as CSV", "Q₀ as CSV"
OVERVIEW = "Table of all sweeps as CSV"
_TEXTS: dict[str, tuple[str, Callable[[Report], str]]] = {
    "Report as JSON": (".json", lambda report: exports.as_json(report.to_dict())),
    "Modes as CSV": ("-modes.csv", exports.modes_csv),
    "Relaxation spectrum as CSV": ("-spectrum.csv", exports.spectrum_csv),
    "Fit curves and predicted G31 as CSV": ("-curves.csv", exports.curves_csv),
    Q0: ("-q0.csv", exports.q0_csv),
}
_ENDINGS = {
    SWEEP: (".maos.csv",),
    **dict.fromkeys(_WIDTHS, (".pdf", ".svg", ".png")),
    RUNS: ("-runs.csv",),
    OVERVIEW: ("-compare.csv",),
    **{kind: text[:1] for kind, text in _TEXTS.items()},
}


class Exporter:
    """`subject` gives the analysis as it is now, with the view and the scene; `inputs` the open files.

    `overview` gives the rows of the Compare view, which has its own button for them.
    """

    def __init__(
        self,
        parent: QWidget,
        subject: Callable[[], tuple[Analysis, str, Scene] | None],
        inputs: Callable[[], list[str]],
        overview: Callable[[], list[tuple[Cell, ...]]],
        message: MessageBar,
    ) -> None:
        self._parent, self._subject, self._inputs, self._message = parent, subject, inputs, message
        self._lane, self._overview = Lane(parent), overview
        self.actions: dict[str, Callable[[], None]] = {
            f"{kind}…": partial(self.ask, kind) for kind in _ENDINGS if kind != OVERVIEW
        }
        self.actions["Copy a methods sentence"] = self.copy_methods

    def ask(self, kind: str) -> None:
        """Ask where to write, and write."""
        if not (subject := self._subject()):
            return
        sweep, endings = subject[2].sweep, _ENDINGS[kind]
        suffixes = [ending[ending.index(".") :] for ending in endings]
        wish = Path(sweep.source).parent / (file_name(sweep.name) + endings[0])
        filters = {f"{suffix[1:].upper()} (*{suffix})": suffix for suffix in suffixes}
        name, chosen = QFileDialog.getSaveFileName(self._parent, kind, str(wish), ";;".join(filters))
        if not name:
            return
        path = Path(name)
        if path.suffix.lower() not in (Path(f"x{suffix}").suffix for suffix in suffixes):
            path = Path(name + filters.get(chosen, suffixes[0]))
            if mode_of(path):  # the dialog has not asked about this name
                self._message.complain(f"{path} exists already. To replace it, choose it by its full name.")
                return
        self.write(kind, path)

    def write(self, kind: str, path: Path) -> None:
        """Write in the background, and say how it went."""
        if subject := self._subject():
            self._lane.run(
                partial(_write, kind, path, self._inputs(), self._overview(), *subject),
                self._tell,
            )

    def copy_methods(self) -> None:
        """Put a sentence for a paper on the clipboard."""
        if subject := self._subject():
            self._lane.run(lambda: methods_sentence(_finished(subject[0])), self._copy)

    def _copy(self, sentence: str | SmelError) -> None:
        if isinstance(sentence, str):
            QApplication.clipboard().setText(sentence)
            self._message.confirm(f"Copied: {sentence}")
        else:
            self._message.complain(str(sentence))

    def _tell(self, outcome: str | SmelError) -> None:
        if isinstance(outcome, str):
            self._message.confirm(outcome)
        else:
            self._message.complain(str(outcome))


def _write(
    kind: str,
    path: Path,
    inputs: list[str],
    overview: list[tuple[Cell, ...]],
    analysis: Analysis,
    view: str,
    scene: Scene,
) -> str:
    if kind == SWEEP:
        refuse_source(path, inputs)
        save(scene.sweep, path)
    elif is_source(path, inputs):
        raise SmelError(f"{path} is an open input file. Choose another name.")
    elif kind == OVERVIEW:
        write_atomically(path, exports.overview_text(overview))
    elif kind in _WIDTHS:
        report = scene.report if analysis.error else _finished(analysis)
        write_atomically(
            path, render(replace(scene, report=report), view, path.suffix[1:].lower(), _WIDTHS[kind])
        )
    else:
        write_atomically(path, _text(kind, analysis))
    return f"Wrote {path}."


def _text(kind: str, analysis: Analysis) -> str:
    """The runs and their Q₀ need no verdict."""
    extraction = analysis.extraction
    if kind == RUNS:
        if not extraction:
            raise SmelError("This sweep has no runs. Open the waveforms or harmonics that it came from.")
        return runs_csv(run_table(extraction))
    if kind == Q0 and extraction and why_no_verdict(extraction):
        return exports.extracted_q0_csv(extraction)
    return _TEXTS[kind][1](_finished(analysis))


def _finished(analysis: Analysis) -> Report:
    """The whole report, without waiting for the dock's own threads."""
    if analysis.error or not analysis.now:
        raise SmelError(analysis.error)
    report = analysis.report or judge(analysis.now.sweep, analysis.settings, analysis.paired)
    return report if report.smel else add_smel(report)

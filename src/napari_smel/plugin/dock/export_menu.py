"""The dock's Export menu. Each export is one row of EXPORTS."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QApplication, QFileDialog, QInputDialog, QWidget

from napari_smel.core.analyses.master.prony import MOST_MODES
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.arrays import decades
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.run_table import run_table, why_no_verdict
from napari_smel.core.report.report import Report
from napari_smel.core.report.sentences import methods_sentence
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.io.paths import mode_of
from napari_smel.io.read_paths import is_source, refuse_source
from napari_smel.io.saved import exports
from napari_smel.io.saved.files import file_name, write_atomically
from napari_smel.io.saved.master import prony_text, shifts_csv
from napari_smel.io.saved.runs import runs_csv
from napari_smel.io.saved.sweep import save
from napari_smel.plots.display import Scene, Width
from napari_smel.plots.paper import render
from napari_smel.plots.views import View
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.state.analysis import Analysis


@dataclass(frozen=True)
class Exportable:
    """The state of the dock at the moment of an export."""

    analysis: Analysis
    view: View
    scene: Scene
    sources: list[str]  # the files that the open sweeps came from

    def judged(self) -> Report:
        """Return the report with its verdict, which takes milliseconds, but perhaps without SMEL."""
        analysis = self.analysis
        if analysis.error or not analysis.now:
            raise SmelError(analysis.error)
        return analysis.report or judge(analysis.now.sweep, analysis.settings, analysis.paired)

    def report(self) -> Report:
        """Return the whole report, computing whatever the dock's own threads have not finished."""
        report = self.judged()
        return report if report.smel else add_smel(report)


Writer = Callable[[Exportable, Path], str | None]  # it may return words for the message of success


@dataclass(frozen=True)
class Export:
    """One kind of file that the dock writes. `check` is quick, and raises SmelError if it does not apply."""

    title: str
    endings: tuple[str, ...]  # the first is added to the sweep's name to propose a file name
    write: Writer
    check: Callable[[Exportable], object] = lambda _: None


def _write_sweep(state: Exportable, path: Path) -> None:
    refuse_source(path, state.sources)
    save(state.scene.sweep, path)


def _write_file(state: Exportable, path: Path, content: Callable[[], str | bytes]) -> None:
    if is_source(path, state.sources):
        raise SmelError(f"{path} is an open input file. Choose another name.")
    write_atomically(path, content())


def text_writer(text_of: Callable[[Exportable], str]) -> Writer:
    """Make the writer of a text file."""
    return lambda state, path: _write_file(state, path, partial(text_of, state))


def _from_report(title: str, ending: str, text_of: Callable[[Report], str]) -> Export:
    """Make the export of a text file that needs only the report. It applies if its text can be made."""
    write = text_writer(lambda state: text_of(state.report()))
    return Export(title, (ending,), write, lambda state: text_of(state.judged()))


def _check_modes(state: Exportable) -> None:
    if not (report := state.judged()).g33:  # with G33, the modes are SMEL's, which may be yet to come
        exports.modes_csv(report)


def _figure(width: Width) -> Writer:
    """Make the writer of a figure, whose format follows from the file's name."""

    def content(state: Exportable, kind: str) -> bytes:
        scene = state.scene
        if not (state.analysis.error or scene.master):
            scene = replace(scene, report=state.report())
        return render(scene, state.view, kind, width)

    return lambda state, path: _write_file(state, path, partial(content, state, path.suffix[1:].lower()))


def _runs_text(state: Exportable) -> str:
    if not (extraction := state.analysis.extraction):
        raise SmelError("This sweep has no runs. Open the waveforms or harmonics that it came from.")
    return runs_csv(run_table(extraction))


def _q0_text(state: Exportable) -> str:
    """Give Q₀ from the report, or straight from the runs if they are too few for a verdict."""
    if (extraction := state.analysis.extraction) and why_no_verdict(extraction):
        return exports.extracted_q0_csv(extraction)
    return exports.q0_csv(state.judged())


_FIGURE_ENDINGS = (".pdf", ".svg", ".png")
EXPORTS = (
    Export("Sweep, with its exclusions", (".maos.csv",), _write_sweep),
    Export("Figure of this view, double column", _FIGURE_ENDINGS, _figure(Width.DOUBLE)),
    Export("Figure of this view, single column", _FIGURE_ENDINGS, _figure(Width.SINGLE)),
    Export("Harmonics of every run as CSV", ("-runs.csv",), text_writer(_runs_text), _runs_text),
    replace(
        _from_report("Report as JSON", ".json", lambda report: exports.as_json(report.to_dict())),
        check=Exportable.judged,
    ),
    replace(_from_report("Modes as CSV", "-modes.csv", exports.modes_csv), check=_check_modes),
    _from_report("Relaxation spectrum as CSV", "-spectrum.csv", exports.spectrum_csv),
    _from_report("Fit curves and predicted G31 as CSV", "-curves.csv", exports.curves_csv),
    _from_report("Chebyshev coefficients as CSV", "-chebyshev.csv", exports.chebyshev_csv),
    Export("Q₀ as CSV", ("-q0.csv",), text_writer(_q0_text), _q0_text),
)


def _master(state: Exportable) -> MasterCurve:
    if not state.scene.master:
        raise SmelError("There is no master curve to export.")
    return state.scene.master


def prony_export(modes: int) -> Export:
    """Make the export of a Prony series with this many modes."""

    def write(state: Exportable, path: Path) -> str:
        series = _master(state).prony(modes)
        _write_file(state, path, partial(prony_text, _master(state), series))
        return f"With {modes} mode{'' if modes == 1 else 's'}, the RMS misfit is {series.misfit:.1%}."

    return Export("Prony series as CSV", ("-prony.csv",), write)


MASTER_EXPORTS = (
    Export("Master curve", (".maos.csv",), _write_sweep),
    Export("Table of shifts as CSV", ("-shifts.csv",), text_writer(lambda state: shifts_csv(_master(state)))),
    *(export for export in EXPORTS if export.endings == _FIGURE_ENDINGS),
)


class Exporter:
    """Asks for file names and writes in the background. `state` returns what the dock now shows."""

    def __init__(self, parent: QWidget, state: Callable[[], Exportable | None], message: MessageBar) -> None:
        self._parent, self._state, self._message, self._worker = parent, state, message, Worker(parent)
        self.actions: dict[str, Callable[[], None]] = {
            f"{export.title}…": partial(self.ask, export) for export in EXPORTS
        }
        self.actions["Copy a methods sentence"] = self.copy_methods
        self.master_actions: dict[str, Callable[[], None]] = {
            f"{export.title}…": partial(self.ask, export) for export in MASTER_EXPORTS
        }
        self.master_actions["Prony series as CSV…"] = self.ask_for_prony

    def ask_for_prony(self) -> None:
        """Ask for the number of modes, and then for a file name."""
        if state := self._state():
            span = decades(state.scene.sweep.omega[state.scene.sweep.usable("linear")])
            words = f"The master curve spans {span:.1f} decades. Number of modes:"
            usual = min(int(span) + 2, MOST_MODES)
            modes, is_chosen = QInputDialog.getInt(self._parent, "Prony series", words, usual, 1, MOST_MODES)
            if is_chosen:
                self.ask(prony_export(modes))

    def ask(self, export: Export) -> None:
        """Ask for a file name, and write the export there. If it does not apply, say so and ask nothing."""
        if not (state := self._state()):
            return
        try:
            export.check(state)
        except SmelError as error:
            self._message.complain(str(error))
            return
        sweep, endings = state.scene.sweep, export.endings
        suffixes = [ending[ending.index(".") :] for ending in endings]
        measured = state.scene.master.shifted[0] if state.scene.master else sweep
        wish = Path(measured.source).parent / (file_name(sweep.name) + endings[0])
        filters = {f"{suffix[1:].upper()} (*{suffix})": suffix for suffix in suffixes}
        name, chosen = QFileDialog.getSaveFileName(self._parent, export.title, str(wish), ";;".join(filters))
        if not name:
            return
        path = Path(name)
        if path.suffix.lower() not in (Path(f"x{suffix}").suffix for suffix in suffixes):
            path = Path(name + filters.get(chosen, suffixes[0]))
            if mode_of(path):  # the dialog has not asked about this name
                self._message.complain(f"{path} exists already. To replace it, choose it by its full name.")
                return
        self.write(export, path)

    def write(self, export: Export, path: Path) -> None:
        """Write the export in the background, and report success or the error."""
        if state := self._state():
            self._worker.run(partial(_write, export, state, path), self._tell)

    def copy_methods(self) -> None:
        """Put a sentence for a paper on the clipboard."""
        if state := self._state():
            self._worker.run(lambda: methods_sentence(state.report()), self._copy)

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


def _write(export: Export, state: Exportable, path: Path) -> str:
    remark = export.write(state, path)
    return f"Wrote {path}. {remark}" if remark else f"Wrote {path}."

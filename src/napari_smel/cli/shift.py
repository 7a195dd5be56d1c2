"""smel shift: printing the master curve of a temperature series, and writing its files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from napari_smel.cli import outputs
from napari_smel.cli.console import Status
from napari_smel.cli.figures import check_figure_path
from napari_smel.cli.series import Selection, is_finished, is_master_curve_file
from napari_smel.core.analyses.master.prony import Prony
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.sweep import Sweep, place_of
from napari_smel.core.errors import SmelError
from napari_smel.core.report.report import Report
from napari_smel.core.report.sentences import note_lines, summary
from napari_smel.core.report.validate import validate
from napari_smel.core.verdict.result import Verdict
from napari_smel.io.paths import real_name
from napari_smel.io.saved.exports import as_json
from napari_smel.io.saved.files import write_atomically
from napari_smel.io.saved.master import is_prony_table, is_shift_table, master_record, prony_text, shifts_csv
from napari_smel.io.saved.sweep import save

_CURVE = outputs.Kind("-o", "master curve", "moduli", is_master_curve_file)
_SHIFTS = outputs.Kind("--shifts", "table of shifts", "shifts", is_shift_table)
_PRONY = outputs.Kind("--prony-out", "Prony series", "modes", is_prony_table)


@dataclass(frozen=True)
class Results:
    """The options of smel shift that say what to print and to write. `modes` is that of a Prony series."""

    as_json: bool
    curve: Path | None
    shifts: Path | None
    modes: int | None
    prony: Path | None
    figure: Path | None
    view: str

    @property
    def targets(self) -> list[Path]:
        """The files to write."""
        return [path for path in (self.curve, self.shifts, self.prony, self.figure) if path]

    def check(self, inputs: list[Path]) -> None:
        """Refuse every name that would lose a file, before any is written."""
        if len(set(map(real_name, self.targets))) < len(self.targets):
            raise SmelError("Two outputs have the same name. Give each a file of its own.")
        for path in self.targets:
            outputs.refuse_input(path, inputs)
        for target, kind in ((self.curve, _CURVE), (self.shifts, _SHIFTS), (self.prony, _PRONY)):
            if target:
                outputs.check_output(target, kind, inputs)
        if self.figure:
            check_figure_path(self.figure, "--figure")

    def write(self, master: MasterCurve, series: Prony | None) -> None:
        """Write the files. The figure goes first, since its view may be refused."""
        if self.figure:
            from napari_smel.plots.master import render_master  # matplotlib is slow to import

            write_atomically(self.figure, render_master(master, self.view, self.figure.suffix[1:]))
        if self.curve:
            save(master.sweep, self.curve)
        if self.shifts:
            write_atomically(self.shifts, shifts_csv(master))
        if self.prony and series:
            write_atomically(self.prony, prony_text(master, series))


def run_shift(selection: Selection, results: Results) -> Status:
    """Superpose the chosen sweeps, and test their master G33 if they have one. Return the exit status."""
    sweeps, inputs = selection.read()
    results.check(inputs)
    if len(sweeps) == 1 and is_finished(sweeps[0]):
        return _test_finished(sweeps[0], selection, results)
    master = selection.superposed(sweeps)
    series = master.prony(results.modes) if results.prony or results.modes is not None else None
    report = validate(master.sweep) if master.sweep.g33 is not None else None
    results.write(master, series)
    if results.as_json:
        outputs.print_results(
            as_json({**master_record(master, series), "report": report and report.to_dict()}), results.targets
        )
    else:
        parts = [repr(master)]
        parts += [_prony_lines(series)] if series else []
        parts += [_g33_lines(report)] if report else []
        outputs.print_results(
            "\n".join([*parts, *(f"Wrote {path}." for path in results.targets)]), results.targets
        )
    return _status(master.verdict, *([report.verdict] if report else []))


def _test_finished(sweep: Sweep, selection: Selection, results: Results) -> Status:
    if results.targets or results.modes is not None or selection.has_fit_options:
        raise SmelError(
            f"{place_of(sweep)} is a finished master curve, which can be tested but not shifted again. "
            "Give its isotherms, or leave out the options for shifting and saving."
        )
    report = validate(sweep)
    record = {"name": sweep.name, "verdict": str(report.verdict), "reason": report.reason}
    text = _report_lines(report, f"{sweep.name}, a finished master curve")
    outputs.print_results(
        as_json({**record, "report": report.to_dict()}) if results.as_json else text, results.targets
    )
    return _status(report.verdict)


def _status(*verdicts: Verdict) -> Status:
    return Status.CONSISTENT if set(verdicts) == {Verdict.CONSISTENT} else Status.NOT_CONSISTENT


def _report_lines(report: Report, title: str) -> str:
    lines = "\n  ".join([f"{title}: {report.headline}", report.reason, *summary(report)])
    return lines + note_lines(report.notes, report.reason)


def _g33_lines(report: Report) -> str:
    text = _report_lines(report, "The master G33")
    if report.q0 is None or not np.isfinite(report.q0).any():
        return text
    peak = int(np.nanargmax(report.q0))
    return f"{text}\n  Q₀ reaches {report.q0[peak]:.3g}, at {report.sweep.omega[peak]:.3g} rad/s."


def _prony_lines(series: Prony) -> str:
    title = f"Prony series: plateau {series.plateau:.4g} Pa, RMS misfit {series.misfit:.1%}"
    modes = (f"{tau:<12.4g}{g:.4g}" for tau, g in zip(series.tau, series.g, strict=True))
    return "\n  ".join([title, f"{'τ (s)':<12}g (Pa)", *modes])

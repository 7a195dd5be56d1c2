"""What sweeps, reports, master curves and studies do in a notebook: display, plot, tabulate and save.

Their methods import this module when they are called, because the core itself neither draws nor writes.
"""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pandas import DataFrame, concat

from napari_smel.api import as_paths
from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.caveats import frequencies_with
from napari_smel.core.data.sweep import COLUMN_NAMES, Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import exclusions_in_words, reasons_of
from napari_smel.core.report.report import Report
from napari_smel.core.report.sentences import summary
from napari_smel.html_report.page import overview
from napari_smel.html_report.rendering import data_url, render
from napari_smel.io.paths import is_report
from napari_smel.io.saved import sweep as saved_sweep
from napari_smel.io.saved.exports import as_json
from napari_smel.io.saved.files import check_replaceable, is_same_file, write_atomically
from napari_smel.plots.display import Display, Scene, Width
from napari_smel.plots.master import master_figure
from napari_smel.plots.paper import paper_figure, report_figure
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.snapshots import Snapshots
from napari_smel.plots.standalone import plot_report, plot_sweep
from napari_smel.plots.views import FIT, MASTER_VIEWS, PLAIN_FIT, View, compare_view
from napari_smel.study import table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from napari_smel.study import Study

__all__ = ["master_figure", "plot_report", "plot_sweep", "report_figure"]  # these are only passed on
_MOST_ROWS = 60  # of a study's table in its display


def study_figure(study: Study, view: str = "moduli", trusted_only: bool = False) -> Figure:
    """Overlay all sweeps of a study, as the dock's Compare tab does."""
    chosen = compare_view(view)
    if not study.entries:
        raise SmelError("This study has no sweep to plot. Make one with Study.open.")
    compared = tuple((entry.sweep, entry.result.judged().report) for entry in study.entries)
    scene = Scene(compared[0][0], display=Display(hide_untrusted=trusted_only), compared=compared)
    return paper_figure(scene, chosen, Width.DOUBLE)


def sweep_frame(sweep: Sweep) -> DataFrame:
    """Return a row for each point, with the reason for any exclusion."""
    return DataFrame(sweep.columns() | {"excluded": sweep.excluded, "excluded_for": reasons_of(sweep)})


def report_frame(report: Report) -> DataFrame:
    """Add to the sweep's table the causal fit of each modulus that was tested, and the other results."""
    sweep, omega = report.sweep, report.sweep.omega
    deciding = ModulusPoints(sweep, "g33" if report.g33 else "linear", report.evidence, Display())
    columns: dict[str, Any] = {
        "trusted": deciding.trusted & bool(report.evidence.trusted),
        "outlier": deciding.outlying,
    }
    for key, result in (("g33", report.g33), ("linear", None if report.paired else report.linear)):
        if result:
            fitted = (omega >= result.fit.omega[0]) & (omega <= result.fit.omega[-1])
            fit = np.where(fitted, result.fit(omega)[0], complex(np.nan, np.nan))
            residual = (sweep.moduli[key] - fit) / result.noise_at(omega)[0]
            columns |= _parts(key, "fit", fit) | _parts(key, "residual", residual)
    if report.smel:
        columns |= _parts("g33", "SMEL fit", report.smel.g33(omega))
    for name in ("q0", "q0_error", "g33_bias"):
        if (values := getattr(report, name)) is not None:
            columns[name] = values
    return sweep_frame(sweep).assign(**columns)


def _parts(key: str, word: str, values: np.ndarray) -> dict[str, np.ndarray]:
    storage, loss = COLUMN_NAMES[key]
    return {f"{storage} {word}": values.real, f"{loss} {word}": values.imag}


def master_frame(master: MasterCurve) -> DataFrame:
    """Return a row for each shifted point, with its isotherm's name, temperature and shifts."""
    shifts = master.shift_table()
    frames = [
        sweep_frame(sweep).assign(**{name: column[index] for name, column in shifts.items()})
        for index, sweep in enumerate(master.shifted)
    ]
    return concat(frames).sort_values("omega", kind="stable", ignore_index=True)


def save_sweep(sweep: Sweep, path: str | PathLike[str]) -> None:
    """Write a sweep in the .maos.csv format."""
    saved_sweep.save(sweep, _target(path, "sweep", saved_sweep.is_saved_sweep))


def save_master(master: MasterCurve, path: str | PathLike[str]) -> None:
    """Write the master curve as a sweep, unless that would replace one of its isotherms."""
    target = _target(path, "sweep", saved_sweep.is_saved_sweep)
    if is_same_file(target, [sweep.source for sweep in master.shifted]):
        raise SmelError(f"{target} holds one of the isotherms, so it is not replaced. Choose a new name.")
    saved_sweep.save(master.sweep, target)


def save_report(report: Report, path: str | PathLike[str]) -> None:
    """Write a report as JSON."""
    write_atomically(_target(path, "JSON report", is_report), as_json(report.to_dict()))


def _target(path: str | PathLike[str], kind: str, is_ours: Callable[[Path], bool]) -> Path:
    """Return the path, provided that writing to it replaces nothing but an earlier file of this kind."""
    (target,) = as_paths("save", [path])
    check_replaceable(target, kind, is_ours)
    return target


def as_html(shown: Sweep | Report | MasterCurve | Study) -> str:
    """Return the HTML by which one of these displays itself."""
    values: dict[str, Any]
    if isinstance(shown, Sweep):
        values = {"kind": "sweep", "title": shown.name or "Sweep", "sweep": shown, "notes": shown.notes}
        values["exclusions"] = exclusions_in_words(shown)
        if frequencies_with(shown, "g33") or frequencies_with(shown, "linear"):
            values["figure"] = _figure(PLAIN_FIT, Scene(shown))
    elif isinstance(shown, Report):
        values = {"kind": "report", "title": shown.sweep.name or "Report", "report": shown}
        values |= {
            "lines": summary(shown),
            "figure": _figure(FIT, Scene(shown.sweep, shown)),
            "exclusions": exclusions_in_words(shown.sweep),
            "notes": [note for note in shown.notes if note not in shown.reason],
        }
    elif isinstance(shown, MasterCurve):
        figure = _figure(MASTER_VIEWS["curve"], Scene(shown.sweep, master=shown))
        values = {"kind": "master", "title": shown.sweep.name, "master": shown, "figure": figure}
    else:
        values = _study_values(shown)
    return render(
        "notebook.html", **(dict.fromkeys(("lines", "figure", "table", "exclusions", "notes")) | values)
    )


def _figure(view: View, scene: Scene) -> str:
    return data_url(Snapshots().png(view, scene), "png")


def _study_values(study: Study) -> dict[str, Any]:
    """Only the sweeps that are listed are tested, so that a large study displays without a long wait."""
    listed, count = study.entries[:_MOST_ROWS], len(study.entries)
    for entry in listed:
        entry.result.judged()
    more = [f"These are the first {_MOST_ROWS}. The method table() gives all."] if count > _MOST_ROWS else []
    return {
        "kind": "study",
        "title": f"Study of {count} sweep{'' if count == 1 else 's'}",
        "table": overview(study, table.rows(study, listed)),
        "notes": [*more, *study.problems],
    }

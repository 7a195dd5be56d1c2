"""What the report on a study holds, and writing it to its file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from napari_smel.api import as_paths
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import exclusions_in_words
from napari_smel.core.report.sentences import summary
from napari_smel.core.wording import HTML_MARK
from napari_smel.html_report.images import picture_of
from napari_smel.html_report.methods import methods_paragraph, references
from napari_smel.html_report.rendering import cell, data_url, render
from napari_smel.io.saved.files import check_replaceable, is_same_file, starts_with, write_atomically
from napari_smel.plots.display import Scene
from napari_smel.plots.snapshots import Snapshots
from napari_smel.plots.views import FIT, MASTER_VIEWS
from napari_smel.study import table

if TYPE_CHECKING:
    from napari_smel.study import Entry, Study

Progress = Callable[[int, int], None]  # is told how many sweeps are done, and how many there are
_IN_SECTIONS = ("reason", "same_as")  # columns of the table that are too long for it


class Table(NamedTuple):
    """The headings of a table, and its rows."""

    headings: list[str]
    rows: list[list[Any]]


def write_html(study: Study, path: str | PathLike[str], *, progress: Progress | None = None) -> None:
    """Test whatever has not been tested, and write the report.

    An earlier report is replaced, but no other file is. `progress` is called after each sweep, and may
    raise an exception to cancel, in which case nothing is written.
    """
    (target,) = as_paths("to_html", [path])
    study.refuse_input(target)
    check_target(target)
    if not study.entries:
        raise SmelError("There is no sweep to report on. Open some measurements first.")
    snapshots, figures = Snapshots(), []
    for done, entry in enumerate(study.entries, start=1):
        scene = Scene(entry.sweep, entry.result.finished().report)
        figures.append(snapshots.png(FIT, scene))
        if progress:
            progress(done, len(study.entries))
    rows = table.rows(study)
    page = render(
        "report.html",
        mark=HTML_MARK,
        title=target.stem,
        today=date.today().isoformat(),
        count=table.counted(rows),
        problems=study.problems,
        overview=overview(study, rows),
        groups=_replicates(study, rows),
        series=list(_series(study, snapshots)),
        sweeps=map(_section, study.entries, rows, figures),
        methods=methods_paragraph(study),
        references=references(),
    )
    write_atomically(target, page)


def check_target(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Raise a SmelError if the report would replace an input, or any file but an earlier report."""
    if is_same_file(path, inputs):
        raise SmelError(f"{path} is one of the inputs, so it is not replaced. Give the report a new name.")
    check_replaceable(path, "HTML report", lambda path: starts_with(path, HTML_MARK))


def overview(study: Study, rows: list[table.Row]) -> Table:
    """Return the table of sweeps, with the columns that fit on a page."""
    kept = [index for index, field in enumerate(table.Row._fields) if field not in _IN_SECTIONS]
    headings = table.headings(study.omega)
    rows = [row._replace(temperature=row.temperature and round(row.temperature, 1)) for row in rows]
    return _without_empty_columns([headings[i] for i in kept], [[row[i] for i in kept] for row in rows])


def _replicates(study: Study, rows: list[table.Row]) -> Table:
    """Return the table of groups, with the three statistics of each number in one cell."""
    titles = dict(zip(table.Row._fields, table.headings(study.omega), strict=True))
    lines = [
        [group, size, *map(_statistics, values[0::3], values[1::3], values[2::3])]
        for group, size, *values in table.replicates(rows)
    ]
    return _without_empty_columns(["Group", "Sweeps", *(titles[key] for key in table.NUMBERS)], lines)


def _statistics(mean: table.Cell, deviation: table.Cell, count: table.Cell) -> str | None:
    spread = "" if deviation is None else f" ± {cell(deviation, 2)}"
    return f"{cell(mean)}{spread} (n = {count})" if count else None


def _without_empty_columns(headings: list[str], rows: list[list[Any]]) -> Table:
    kept = [index for index in range(len(headings)) if any(row[index] is not None for row in rows)]
    return Table([headings[index] for index in kept], [[row[index] for index in kept] for row in rows])


def _section(entry: Entry, row: table.Row, figure: bytes) -> dict[str, Any]:
    result = entry.result
    report = result.report
    return {
        "sweep": entry.sweep,
        "row": row,
        "report": report,
        "error": result.error,
        "lines": summary(report) if report else [],
        "paired": result.paired,
        "exclusions": exclusions_in_words(entry.sweep),
        "notes": [note for note in (report or entry.sweep).notes if not (report and note in report.reason)],
        "figure": data_url(figure, "png"),
        "image": picture_of(entry.image) if entry.image else None,
    }


def _series(study: Study, snapshots: Snapshots) -> Iterator[dict[str, Any]]:
    """Describe each temperature series. One that cannot be shifted is listed with the reason."""
    for series in study.series:
        if len({entry.sweep.temperature for entry in series.members} - {None}) < 2:
            continue
        result, figures = series.result.finished(), {}
        if master := result.master:
            scene = Scene(master.sweep, master=master)
            views = [view for view in MASTER_VIEWS.values() if not view.why_not(scene)]
            figures = {view.quantity: data_url(snapshots.png(view, scene), "png") for view in views}
        left_out = [entry.name for entry in series.members if entry in series.left_out]
        yield {
            "name": series.name,
            "master": master,
            "error": result.error,
            "figures": figures,
            "left_out": left_out,
        }

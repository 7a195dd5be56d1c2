"""The outputs of smel check that cover all files: the study, the workbook, the report and the overlay."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from napari_smel.cli.figures import OverlayFigure
from napari_smel.cli.outputs import refuse_input
from napari_smel.cli.task import Checked, Task
from napari_smel.core.errors import SmelError
from napari_smel.core.wording import short
from napari_smel.io.saved.study import check_study_path
from napari_smel.study import Study
from napari_smel.study.clean import check_clean_path
from napari_smel.study.table import NUMBERS, Row, headings, replicates, rows


@dataclass
class Whole:
    """The files to write at the end. It collects what was `checked`, and the errors of `unread` files."""

    save: Path | None
    clean: Path | None
    html: Path | None
    comparison: OverlayFigure | None
    checked: list[Checked] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    def check_paths(self, inputs: list[Path]) -> None:
        """Refuse now what could not be written after all the work."""
        refuse = partial(refuse_input, inputs=inputs)
        if self.save:
            refuse(self.save)
            check_study_path(self.save, refuse)
        if self.clean:
            check_clean_path(self.clean, refuse)
        if self.html:
            from napari_smel.html_report import check_target  # it is slow to import

            check_target(self.html, inputs)

    def finish(self, task: Task, skipped: list[str]) -> str:
        """Write the files, and return the text on the replicates."""
        study = self._joined(task)
        study.problems += [*skipped, *self.unread]
        if not study.entries and (path := self.save or self.clean or self.html):
            raise SmelError(f"{path} is not written, since no sweep could be read.")
        if task.group_by and study.entries:
            study = study.grouped(task.group_by)
        if self.save:
            study.save(self.save)
        if self.clean:
            study.to_xlsx(self.clean)
        if self.html:
            study.to_html(self.html)
        if self.comparison:
            results = [entry.result for entry in study.entries]
            self.comparison.write([result.report for result in results if result.report and not result.error])
        return _replicates_text(study) if task.group_by else ""

    def _joined(self, task: Task) -> Study:
        """Return the study that `Study.open` would give for the same files."""
        study = Study()
        study.settings = replace(study.settings, **task.chosen)
        for one in self.checked:
            if one.was_saved:
                study.absorb(one.study)
        study.adopt([entry for one in self.checked if not one.was_saved for entry in one.study.entries])
        study.omega = task.at or study.omega
        return study


def _replicates_text(study: Study) -> str:
    """Return a paragraph for each group, with a line for each number that any of its sweeps reaches."""
    titles, lines = dict(zip(Row._fields, headings(study.omega), strict=True)), []
    for group, size, *cells in replicates(rows(study)):
        lines.append(f"Group {group}: {size} sweep{'' if size == 1 else 's'}")
        for key, mean, deviation, count in zip(NUMBERS, cells[::3], cells[1::3], cells[2::3], strict=True):
            if isinstance(mean, float):
                spread = f", SD {short(deviation, 2)}" if isinstance(deviation, float) else ""
                lines.append(f"  {titles[key]}: mean {short(mean)}{spread}, n = {count}")
    return "".join(f"{line}\n" for line in lines)

"""smel check: going through the files, in one process or several, and printing what each gives."""

import warnings
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager
from pathlib import Path

from joblib import Parallel, delayed, effective_n_jobs

from napari_smel.cli.console import Interrupts, Output, Status, complain
from napari_smel.cli.folder import Folder
from napari_smel.cli.task import Checked, Outcome, Step, Task, failure
from napari_smel.cli.whole import Whole
from napari_smel.core.errors import SmelError
from napari_smel.io.paths import Listing, Skip
from napari_smel.io.read_paths import find_files
from napari_smel.io.saved import exports


class Printer(Output):
    """Prints each outcome as it comes: as text, or as an item of one JSON array."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self.as_json, self.count = as_json, 0

    def add(self, outcome: Outcome) -> None:
        """Print an outcome. An error also goes to standard error."""
        if self.as_json:
            self.say(f"{',' if self.count else '['}\n{exports.as_json(outcome.record)}", end="")
        self.count += 1
        if outcome.failed:
            complain(outcome.text)
        else:
            self.add_text(outcome.text)

    def add_text(self, text: str) -> None:
        """Print a piece of plain text, unless the output is JSON."""
        if text and not self.as_json:
            self.say(text, end="")

    def close(self) -> None:
        """End the array."""
        if self.as_json:
            self.say("\n]" if self.count else "[]")


def run_batch(
    paths: list[Path],
    task: Task,
    *,
    out: Path | None,
    jobs: int,
    as_json: bool,
    whole: Whole | None,
) -> Status:
    """Check the files in order, and return the exit status. Results stay in memory only for `whole`."""
    if jobs == 0:
        raise SmelError("--jobs is 0. Give 1 or more, or -1 for every core.")
    listing, printer = _files_to_check(paths), Printer(as_json)
    paired = [Path(task.paired.source)] if task.paired else []
    folder = Folder(out, listing.files + paired) if out else None
    if whole:
        whole.check_paths(listing.files + paired)
    try:
        with _summarised(folder):
            status = _check_all(listing.files, task, jobs, printer, folder, whole)
        if whole:
            printer.add_text(whole.finish(task, listing.notes()))
    except KeyboardInterrupt:
        complain(f"Interrupted. Results so far, which are kept: {printer.count}.")
        status = Status.INTERRUPTED
    finally:
        printer.close()
        for note in listing.notes():
            complain(note)
    if printer.error and not ((folder or whole) and printer.reader_left):
        raise SmelError(f"Not all results could be printed ({printer.error.strerror}). Save them with --out.")
    return max(status, Status.FAILED) if Skip.CLOSED in listing.skipped.values() else status


@contextmanager
def _summarised(folder: Folder | None) -> Iterator[None]:
    """Close the folder after the block. If both fail, neither error hides the other."""
    try:
        yield
    except BaseException:
        try:
            if folder:
                folder.close(finished=False)
        except SmelError as error:
            complain(str(error))
        raise
    if folder:
        folder.close(finished=True)


def _files_to_check(paths: list[Path]) -> Listing:
    listing = find_files(paths, reports=False)
    if not listing.files:
        raise SmelError(
            " ".join(["There is nothing to check. Give files of measurements.", *listing.notes()])
        )
    return listing


def _check_all(
    files: list[Path],
    task: Task,
    jobs: int,
    printer: Printer,
    folder: Folder | None,
    whole: Whole | None,
) -> Status:
    status, interrupts = Status.CONSISTENT, Interrupts()
    # With JSON or a folder a file is finished first, so that an interrupt does not keep half of it.
    live = not (printer.as_json or folder)
    with interrupts.watched(), closing(_steps(files, task, jobs, live=live)) as steps:
        for step in steps:
            with interrupts.held():
                if isinstance(step, str):
                    printer.add_text(step)
                elif isinstance(step, Checked):
                    if whole:
                        whole.checked.append(step)
                else:
                    status = max(status, _status_of(step))
                    if folder:
                        folder.add(step, task.figures.kind if task.figures else None)
                    if whole and "name" not in step.record:
                        whole.unread.append(step.text)
                    printer.add(step)
            if printer.error and not (folder or whole):  # the rest would reach nobody
                break
    return status


def _status_of(outcome: Outcome) -> Status:
    if outcome.failed:
        return Status.FAILED
    return Status.CONSISTENT if outcome.record["verdict"] == "consistent" else Status.NOT_CONSISTENT


def _steps(files: list[Path], task: Task, jobs: int, *, live: bool) -> Generator[Step, None, None]:
    """Yield the steps of all files. With `live` and one job, each comes at once, not after its file."""
    jobs = min(jobs, len(files))
    results: Generator[Iterable[Step], None, None]
    if live and jobs == 1:
        results = (task.steps(file, file.absolute()) for file in files)
    else:
        results = _surviving(files, task, jobs)
    with closing(results):
        for done, (file, steps) in enumerate(zip(files, results, strict=True), start=1):
            yield from steps
            if len(files) > 1:
                complain(f"[{done}/{len(files)}] {file.name}")


def _surviving(files: list[Path], task: Task, jobs: int) -> Generator[list[Step], None, None]:
    """Yield the steps of each file, even if a worker process dies.

    A death cancels the work of all other workers, so the files that were under way are retried singly.
    """
    done = 0
    while done < len(files):
        try:
            with closing(_results(files[done:], task, jobs)) as results:
                for steps in results:
                    done += 1
                    yield steps
        except BrokenProcessPool:
            for file in files[done : done + effective_n_jobs(jobs)]:
                done += 1
                yield _alone(file, task, jobs)


def _alone(file: Path, task: Task, jobs: int) -> list[Step]:
    try:
        (steps,) = _results([file], task, jobs)
    except BrokenProcessPool:
        reason = (
            "the process that checked it died, perhaps for lack of memory. Save the sweeps in smaller files."
        )
        return [failure(SmelError(f"{file}: {reason}"), file)]
    return steps


def _results(files: list[Path], task: Task, jobs: int) -> Generator[list[Step], None, None]:
    parallel = Parallel(jobs, return_as="generator", batch_size=1)
    results = parallel(delayed(task)(file, file.absolute()) for file in files)
    try:
        for _ in files:
            yield next(results)
        next(results, None)  # lets joblib finish, and keep its workers
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib warns of the work that an interrupt cancels
            results.close()

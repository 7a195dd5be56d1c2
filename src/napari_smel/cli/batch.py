"""smel check: going through the files, and printing and writing what each gives."""

import signal
import warnings
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from joblib import Parallel, delayed

from napari_smel.cli.console import complain, say
from napari_smel.cli.task import Outcome, Task
from napari_smel.core.errors import SmelError
from napari_smel.io.paths import SUFFIXES, expand, stem
from napari_smel.io.writing import exports
from napari_smel.io.writing.files import file_name, is_same_file, starts_with, table_text, write_atomically

INTERRUPTED = 130


class Folder:
    """The output folder, in which no two sweeps share a name and no input is replaced."""

    def __init__(self, path: Path, inputs: list[Path], figure_format: str | None) -> None:
        self.path, self.figure_format, self.summary = path, figure_format, path / "summary.csv"
        if is_same_file(self.summary, inputs) and not starts_with(self.summary, exports.SUMMARY_START):
            raise SmelError(f"{self.summary} is one of the input files. Choose another folder for --out.")
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SmelError(
                f"{path}: this folder cannot be made ({error.strerror}). Choose another."
            ) from None
        self.taken = {file.stem.casefold() for file in inputs if file.suffix.lower() not in SUFFIXES}
        self.rows: list[list[object]] = []

    def add(self, outcome: Outcome) -> None:
        """Write a sweep's files, and keep its row for the summary."""
        record, report_file = outcome.record, ""
        if "error" not in record:
            name = self._free_name("-".join(dict.fromkeys([stem(record["source"]), record["name"]])))
            write_atomically(self.path / (report_file := f"{name}.json"), exports.as_json(record) + "\n")
            if outcome.figure:
                write_atomically(self.path / f"{name}.{self.figure_format}", outcome.figure)
        self.rows.append(exports.summary_row(record, report_file))

    def close(self) -> None:
        """Write the summary of all that was added."""
        write_atomically(self.summary, table_text([exports.SUMMARY_COLUMNS, *self.rows]))

    def _free_name(self, wish: str) -> str:
        base = file_name(wish)
        name, number = base, 1
        while name.casefold() in self.taken:
            name = f"{base}-{(number := number + 1)}"
        self.taken.add(name.casefold())
        return name


def run_batch(paths: list[Path], task: Task, *, out: Path | None, jobs: int, as_json: bool) -> int:
    """Check the files in order, and return the exit status. Memory holds only the summary's rows."""
    if jobs == 0:
        raise SmelError("--jobs is 0. Give 1 or more, or -1 for every core.")
    files = [
        f
        for f in expand(paths)
        if f in paths or not (f.name == "summary.csv" and starts_with(f, exports.SUMMARY_START))
    ]
    folder = (
        Folder(out, [*files, Path(task.paired.source if task.paired else "")], task.figure_format)
        if out
        else None
    )
    status, count = 0, 0
    # A scheduler's stop is an interrupt too.
    earlier = {
        stop: signal.signal(stop, signal.default_int_handler) for stop in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        with closing(_outcomes(files, task, jobs)) as outcomes:
            for outcome in outcomes:
                failed = "error" in outcome.record
                status = max(status, 2 if failed else int(outcome.record["verdict"] != "consistent"))
                if folder:
                    folder.add(outcome)
                if as_json:
                    print("," if count else "[", exports.as_json(outcome.record), sep="\n", end="")
                count += 1
                if failed:
                    complain(outcome.text)
                elif not as_json:
                    say(f"{outcome.record['source']}\n{outcome.text}\n")
    except KeyboardInterrupt:
        complain(f"Interrupted. The {count} results so far are kept.")
        status = INTERRUPTED
    finally:
        for stop, handler in earlier.items():
            signal.signal(stop, handler)
        if as_json:
            print("\n]" if count else "[]", flush=True)
        if folder:
            folder.close()
    return status


def _outcomes(files: list[Path], task: Task, jobs: int) -> Generator[Outcome, None, None]:
    parallel = Parallel(min(jobs, max(len(files), 1)), return_as="generator", batch_size=1)
    results = parallel(delayed(task)(file) for file in files)
    try:
        for done, (file, outcomes) in enumerate(zip(files, results, strict=True), start=1):
            yield from outcomes
            if len(files) > 1:
                complain(f"[{done}/{len(files)}] {file.name}")
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib warns of the work that an interrupt cancels
            results.close()

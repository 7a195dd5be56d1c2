"""Loading the sweeps of many paths, in the same way for the command, a study, the dock and napari.

`find_files` lists the files. `load` reads them, and pools the runs that belong to one sample.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.settings import Recorded
from napari_smel.io.paths import SUFFIXES, Listing, Skip, expand, is_folder, is_plain_file, real_name
from napari_smel.io.read_file import Names, read_contents
from napari_smel.io.records.contents import Contents
from napari_smel.io.records.samples import pool
from napari_smel.io.saved import summary
from napari_smel.io.saved.files import head, is_same_file
from napari_smel.io.saved.runs import honour_run_tables
from napari_smel.io.saved.sweep import is_saved_sweep
from napari_smel.io.saved.workbook import is_clean_workbook

_PROSE_BYTES = 1_000_000  # how much of a text is looked at
_PROSE_SHARE = 1 / 3  # in prose, a smaller share of the lines than this is mostly digits


@dataclass(frozen=True)
class Loaded:
    """One result from the file at position `index`: a sweep, an extraction or an error.

    The result is None for a file of runs, whose extraction has to wait for the other files. A sweep from
    a report has its settings and pairing in `recorded`, and follows the sweep that it was paired with.
    """

    index: int
    result: Sweep | Extraction | SmelError | None
    recorded: Recorded | None = None


def find_files(paths: Iterable[Path], *, reports: bool = True) -> Listing:
    """List the files that the paths stand for. Our own tables of results count only if named alone."""
    listing = expand(paths, reports=reports)
    for path in list(listing.files):
        named_alone = listing.named == {path} and len(listing.files) == 1
        is_summary = path.name == summary.NAME and summary.is_summary(path)
        if (is_summary or is_clean_workbook(path)) and not named_alone:
            listing.files.remove(path)
            listing.skipped[path] = Skip.SUMMARY if is_summary else Skip.CLEAN
    return listing


def load(files: list[Path], columns: Names = None) -> Iterator[Loaded]:
    """Yield the sweeps of each file, and then the extractions from all runs. Errors are yielded too."""
    with_runs = []
    for index, path in enumerate(files):
        try:
            contents = read_contents(path, columns)
        except Exception as error:
            yield Loaded(index, as_smel_error(error, path))
            continue
        for sweep in contents.sweeps:
            if (recorded := contents.recorded.get(sweep)) and recorded.paired:
                yield Loaded(index, recorded.paired)
            yield Loaded(index, sweep, recorded)
        if contents.runs:
            with_runs.append(contents)
            yield Loaded(index, None)
    with_runs, copies = honour_run_tables(with_runs)
    for one in pool(with_runs):
        try:
            extraction = one.extraction()
            yield Loaded(len(files) - 1, replace(extraction, notes=(*extraction.notes, *copies)))
        except Exception as error:
            yield Loaded(len(files) - 1, as_smel_error(error, one.source))


def read_runs(listing: Listing, columns: Names) -> tuple[list[Contents], list[str]]:
    """Return the contents of the files that hold runs, and a note on each file that is passed over.

    A damaged measurement raises an error, because an extraction without it would look complete.
    """
    with_runs, notes = [], listing.notes()
    alone = len(listing.files) == 1
    for path in listing.files:
        if is_folder(path) and not alone:
            notes.append(f"{path.name} is passed over: no tables were found in this folder.")
            continue
        try:
            contents = read_contents(path, columns)
        except SmelError as error:
            if alone or not _is_no_measurement(path):
                raise
            notes.append(f"{path.name} is passed over: {str(error).removeprefix(f'{path}: ')}")
            continue
        if contents.runs:
            with_runs.append(contents)
        elif path in listing.named and (alone or not is_saved_sweep(path)):
            raise SmelError(f"{path}: it holds moduli, not waveforms or harmonics. Check it as it is.")
        else:
            notes.append(f"{path.name} is passed over: it holds moduli, not waveforms or harmonics.")
    if measurements := [contents for contents in with_runs if not _is_linear_sweep(contents)]:
        names = [Path(contents.source).name for contents in with_runs if _is_linear_sweep(contents)]
        notes += [f"{name} is passed over: it holds moduli, and I₃/I₁ without a phase." for name in names]
        return measurements, notes
    return with_runs, notes


def is_source(path: Path, sources: list[str]) -> bool:
    """Whether a file is one of `sources`, or holds runs and lies in a folder that is one of them.

    A sweep that was pooled from several files has their folder as its source.
    """
    if is_same_file(path, sources):
        return True
    folders = [real_name(source) for source in sources if source and is_folder(Path(source))]
    if not is_plain_file(path) or not any(map(Path(real_name(path)).is_relative_to, folders)):
        return False
    try:
        return bool(read_contents(path).runs)
    except SmelError:
        return False


def refuse_source(path: Path, sources: list[str]) -> None:
    """Refuse to save a sweep over a measurement that it came from. An earlier save may be replaced."""
    if is_source(path, sources) and not is_saved_sweep(path):
        raise SmelError(f"{path} is one of the input files. Choose another name.")


def _is_linear_sweep(contents: Contents) -> bool:
    """Whether a file's runs are only the I₃/I₁ that an instrument records beside a frequency sweep."""
    return bool(contents.sweeps) and not any(
        run.has_phase for batch in contents.batches for run in batch.runs
    )


def _is_no_measurement(path: Path) -> bool:
    """Whether an unreadable file is plainly no measurement, such as a README, a log or a photograph."""
    if not is_plain_file(path):
        return False
    if path.name.lower().startswith("readme"):
        return True
    if path.suffix.lower() in SUFFIXES and path.suffix.lower() != ".txt":
        return False
    lines = [line for line in head(path, _PROSE_BYTES).replace(b"\0", b"").splitlines() if line.strip()]
    numeric = [line for line in lines if _is_mostly_digits(line.decode("latin-1"))]
    return len(numeric) < _PROSE_SHARE * len(lines)


def _is_mostly_digits(line: str) -> bool:
    return len(list(filter(str.isdigit, line))) > len(list(filter(str.isalpha, line)))

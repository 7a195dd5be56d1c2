"""The one path for every file: bytes → cells → tables → named columns → sweeps or runs."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from os.path import realpath
from pathlib import Path

from napari_smel.core.errors import ColumnsError, RawDataError, SmelError
from napari_smel.core.harmonics import Run
from napari_smel.core.sweep import Sweep
from napari_smel.io import raw, sweeps
from napari_smel.io.cells import MAX_FILE_BYTES, MAX_TABLES, check_limit
from napari_smel.io.columns import ASSIGN, Columns, parse_columns
from napari_smel.io.decoding import decode
from napari_smel.io.delimited import split_text
from napari_smel.io.grouping import joined
from napari_smel.io.header import text_of
from napari_smel.io.headings import FAMILIES, Heading, heading
from napari_smel.io.saved import split_saved
from napari_smel.io.tables import Table, find_tables
from napari_smel.io.workbooks import is_workbook, split_workbook

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".tts", ".laos")
Names = str | Sequence[str] | None
_BARE = {"sweep": "omega (rad/s),G33' (Pa),G33'' (Pa)", "waveform": "time (s),strain (1),stress (Pa)"}


@dataclass
class Contents:
    """All that a file holds. `runs` are by sample, and `run_notes` go with them."""

    source: str
    sweeps: list[Sweep] = field(default_factory=list)
    runs: dict[str, list[Run]] = field(default_factory=dict)
    run_notes: list[str] = field(default_factory=list)


def read(path: str | PathLike[str], *, columns: Names = None) -> list[Sweep]:
    """Every frequency sweep in a text file or a workbook, each with notes on what was assumed.

    `columns` names the columns from the left, as a list or parted by commas, with or without
    units: `"f (Hz),-,G33' (kPa),G33'' (kPa)"`. A "-" skips a column.
    """
    contents = read_contents(path, columns)
    if not contents.sweeps:
        raise RawDataError(
            f"{path}: it holds waveforms or harmonics at given strain amplitudes, not intrinsic moduli. "
            "Get those first, with smel extract or extract()."
        )
    return contents.sweeps


def read_contents(path: str | PathLike[str], columns: Names = None) -> Contents:
    """The sweeps and the runs in a file, of which there is at least one."""
    with _naming(path):
        given = None if columns is None else parse_columns(columns)
        tables, notes, saved = _tables(Path(path))
        if saved and given is None:
            sweep = sweeps.whole(_checked(Columns(tables[0])))
            return Contents(
                str(path), [replace(sweep, name=saved[0], source=str(path), notes=(*saved[1], *sweep.notes))]
            )
        return _gather(Contents(str(path)), tables, given, notes)


def largest_table(path: str | PathLike[str]) -> Table:
    """The table to show to someone who is about to name the columns."""
    with _naming(path):
        return max(_tables(Path(path))[0], key=lambda table: table.size)


def stem(path: str | PathLike[str]) -> str:
    """A file's name without its endings."""
    return Path(path).stem.removesuffix(".maos")


def expand(paths: Iterable[Path]) -> list[Path]:
    """The paths, each once, with a folder replaced by the tables in it and below it, in order.

    Hidden files and Excel's lock files are no tables. A folder without any stays, to be refused by name.
    """
    files: dict[str, Path] = {}
    for path in paths:
        inside = [
            file
            for file in (path.rglob("*") if path.is_dir() else ())
            if file.suffix.lower() in SUFFIXES
            and not file.is_dir()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
        ]
        for file in sorted(inside) or [path]:
            files.setdefault(realpath(file), file)
    return list(files.values())


@contextmanager
def _naming(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except SmelError as error:
        raise type(error)(f"{path}: {error}") from None
    except OSError as error:
        raise SmelError(
            f"{path}: it cannot be opened ({error.strerror}). Check the name and the permissions."
        ) from None


def _tables(path: Path) -> tuple[list[Table], list[str], tuple[str, tuple[str, ...]] | None]:
    if not path.is_file():
        raise SmelError(
            f"it is a folder. Choose a file that ends in {', '.join(SUFFIXES)}."
            if path.is_dir()
            else "there is no such file. Check the name."
        )
    check_limit(path.stat().st_size, MAX_FILE_BYTES, "bytes")
    data, notes, saved = path.read_bytes(), list[str](), None
    if is_workbook(data):
        sheets = split_workbook(data)
    else:
        text, notes = decode(data)
        if not text or text.isspace():
            raise SmelError("it is empty. Export the data again.")
        saved = split_saved(text)
        sheets = [split_text(saved[2] if saved else text)]
    tables = [table for sheet in sheets for table in find_tables(sheet)]
    check_limit(len(tables), MAX_TABLES, "tables")
    if not tables:
        raise SmelError(
            "it has no rows of numbers. Give a row for each frequency, with a column for each part "
            "of the modulus."
        )
    return tables, notes, saved and saved[:2]


def _gather(
    contents: Contents, tables: list[Table], given: tuple[Heading, ...] | None, notes: list[str]
) -> Contents:
    found: list[tuple[Table, str, Sweep]] = []
    passed: list[str] = []
    errors: list[ColumnsError] = []
    title, sample, raw_tables = "", "", []
    for table in tables:
        title = table.header.title or (
            title if table.header.remarks else ""
        )  # RheoCompass titles only its first interval
        try:
            columns = _named(table, given)
            harmonics = raw.holds_harmonics(columns)
            waveforms = not harmonics and raw.holds_waveforms(columns)
            if not (waveforms or columns.find(*FAMILIES)):
                raise _unknown(columns)
        except ColumnsError as error:
            errors.append(error)
            if table.size >= 3 or table.header.line:
                passed.append(f"the table from {table.place} has no columns that are known as moduli")
            continue
        _checked(columns)
        if harmonics or waveforms:
            runs = raw.harmonics(columns) if harmonics else raw.waveforms(columns)
            for name, more in runs.by_sample.items():
                contents.runs.setdefault(name, []).extend(more)
            contents.run_notes += [*columns.notes, *(f"{text[0].upper()}{text[1:]}." for text in runs.passed)]
            raw_tables += [table] * bool(runs.by_sample)
            passed += runs.passed * (not runs.by_sample)
            columns.notes = []
        if not harmonics and columns.find(*FAMILIES):
            harvest = sweeps.harvest(columns, beside_waveforms=waveforms)
            found += [(table, title, sweep) for sweep in harvest.sweeps]
            passed += harvest.passed * (not waveforms)
            sample = harvest.sample if harvest.sweeps else sample
            check_limit(len(found), MAX_TABLES, "sweeps")

    if not found and not contents.runs:
        if errors and len(errors) == len(tables):
            raise max(zip(tables, errors, strict=True), key=lambda pair: pair[0].size)[1]
        telling = (
            [text for text in passed if "known as moduli" not in text]
            or passed
            or ["it has no modulus with both of its parts"]
        )
        remedy = "" if "waveform" in telling[0] else " Give rows of plain numbers at 5 or more frequencies."
        raise SmelError(f"{_listed(telling, 3)}.{remedy}")
    notes += [f"Passed over: {_listed(passed, 20)}."] * bool(passed)
    contents.run_notes = [*notes, *contents.run_notes]
    if not found:
        return contents
    if raw_tables:
        notes.append(
            f"The waveforms or harmonics from {raw_tables[0].place} are not used here; smel extract "
            "reduces them."
        )
    names = _names(found, stem(contents.source)) if len(found) != 1 else [sample or stem(contents.source)]
    for (_, _, sweep), name in zip(found, names, strict=True):
        contents.sweeps.append(
            replace(sweep, name=name, source=contents.source, notes=(*sweep.notes, *notes))
        )
    return contents


def _named(table: Table, given: tuple[Heading, ...] | None) -> Columns:
    """The columns by the user's names, by the file's, or as the usual three where there are none."""
    if given is not None or table.header.line or table.width != 3:
        return Columns(table, given)
    first, second, third = (table.numbers(i)[0] for i in range(3))
    if raw.is_bare_waveform(first, second, third):
        kind, note = (
            "waveform",
            "Three columns without names are read as time (s), strain (a fraction) and stress (Pa).",
        )
    else:
        kind, note = "sweep", "Three columns without names are read as ω (rad/s), G33′ and G33″ (Pa)."
        if (second > 0).all() and (third > 0).all():
            note += " All values are positive, as G′ and G″ would be: if so, name the columns omega,G',G''."
    columns = Columns(table, parse_columns(_BARE[kind]))
    columns.note(note)
    return columns


def _checked(columns: Columns) -> Columns:
    columns.check_widths()
    return columns


def _unknown(columns: Columns) -> ColumnsError:
    table = columns.table
    if columns.find("strain") and columns.find("stress"):
        return ColumnsError(
            f"the strain in the table from {table.place} does not oscillate. Export an oscillatory test."
        )
    if columns.given:
        return ColumnsError(f"the names given for {table.place} include no modulus. {ASSIGN}")
    if sum(bool(heading(text_of(cells[0])).quantity) for cells in table.preview(9)) >= 2:
        return ColumnsError(f"the sweep from {table.place} runs along rows. Transpose it into columns.")
    if not table.header.line:
        return ColumnsError(
            f"the {table.width} columns from {table.place} have no names above them. {ASSIGN}"
        )
    shown = ", ".join(f"“{found.text[:30]}”" for found in columns.headings[:8] if found.text)
    return ColumnsError(f"none of the columns in {table.place} ({shown}) is known as a modulus. {ASSIGN}")


def _listed(texts: list[str], most: int) -> str:
    return "; ".join(texts[:most]) + (f"; and {len(texts) - most} more" if len(texts) > most else "")


def _names(found: list[tuple[Table, str, Sweep]], fallback: str) -> list[str]:
    """Each sweep by whatever tells it from the others: its sheet, its title, its sample."""
    tables = {table: table.sheet.name for table, _, _ in found}
    per_sheet = Counter(tables.values())
    names = [
        joined(table.sheet.name * (len(per_sheet) > 1), title * (per_sheet[table.sheet.name] > 1), sweep.name)
        or fallback
        for table, title, sweep in found
    ]
    counts, seen = Counter(names), Counter[str]()
    for i, name in enumerate(names):
        seen[name] += 1
        if counts[name] > 1:
            names[i] = f"{name} ({seen[name]})"
    return names

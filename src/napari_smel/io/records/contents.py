"""From all the tables of a file to its named sweeps and its runs, with a word on every other table."""

from collections import Counter
from dataclasses import dataclass, field, replace

from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.sweep import Sweep
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.quantities import ASSIGN, Columns, parse_columns
from napari_smel.io.paths import stem
from napari_smel.io.records import runs as raw
from napari_smel.io.records import sweeps
from napari_smel.io.records.splitting import joined
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import FAMILIES, Heading, heading

_NO_MODULI = "has no columns that are known as moduli"
_BARE_SWEEP = parse_columns("omega (rad/s),G33' (Pa),G33'' (Pa)")
_BARE_WAVEFORM = parse_columns("time (s),strain (1),stress (Pa)")


@dataclass
class Contents:
    """All that a file holds. `runs` are by sample, and `run_notes` go with them."""

    source: str
    sweeps: list[Sweep] = field(default_factory=list)
    runs: dict[str, list[Run]] = field(default_factory=dict)
    run_notes: list[str] = field(default_factory=list)


@dataclass
class _Gathered:
    """`sweeps` come with their table and its title. `unknown` are the tables without known columns."""

    sweeps: list[tuple[Table, str, Sweep]] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    unknown: dict[Table, ColumnsError] = field(default_factory=dict)
    raw_tables: list[Table] = field(default_factory=list)
    sample: str = ""


def gather(source: str, tables: list[Table], given: tuple[Heading, ...] | None, notes: list[str]) -> Contents:
    """`given` are the user's names for the columns, and `notes` what holds for the whole file."""
    contents, found, title = Contents(source), _Gathered(), ""
    for table in tables:
        # RheoCompass titles only the first interval of a result.
        title = table.header.title or (title if table.header.remarks else "")
        _take(table, title, given, contents, found)
    if not found.sweeps and not contents.runs:
        raise _nothing(found, tables)
    notes = notes + [f"Passed over: {_listed(found.passed, 20)}."] * bool(found.passed)
    contents.run_notes = [*notes, *contents.run_notes]
    if found.sweeps and found.raw_tables:
        place = found.raw_tables[0].place
        notes.append(f"The waveforms or harmonics from {place} are not used here; smel extract reduces them.")
    for (_, _, sweep), name in zip(found.sweeps, _names(found, source), strict=True):
        contents.sweeps.append(replace(sweep, name=name, source=source, notes=(*sweep.notes, *notes)))
    return contents


def _take(
    table: Table, title: str, given: tuple[Heading, ...] | None, contents: Contents, found: _Gathered
) -> None:
    try:
        columns = _named(table, given)
        harmonics = raw.holds_harmonics(columns)
        waveforms = not harmonics and raw.holds_waveforms(columns)
        if not (waveforms or columns.find(*FAMILIES)):
            raise _unknown(columns)
    except ColumnsError as error:
        found.unknown[table] = error
        if table.size >= 3 or table.header.line:
            found.passed.append(f"the table from {table.place} {_NO_MODULI}")
        return
    columns.check_widths()
    if harmonics or waveforms:
        runs = raw.harmonics(columns) if harmonics else raw.waveforms(columns)
        for name, more in runs.by_sample.items():
            contents.runs.setdefault(name, []).extend(more)
        if runs.by_sample:
            found.raw_tables.append(table)
            contents.run_notes += [*columns.notes, *(f"{text[0].upper()}{text[1:]}." for text in runs.passed)]
        else:
            found.passed += runs.passed
        columns.notes = []
    if not harmonics and columns.find(*FAMILIES):
        harvest = sweeps.harvest(columns, beside_waveforms=waveforms)
        found.sweeps += [(table, title, sweep) for sweep in harvest.sweeps]
        found.passed += [] if waveforms else harvest.passed
        found.sample = harvest.sample if harvest.sweeps else found.sample
        check_limit(len(found.sweeps), MAX_TABLES, "sweeps")


def _named(table: Table, given: tuple[Heading, ...] | None) -> Columns:
    """The columns by the user's names, by the file's, or as the usual three where there are none."""
    if given is not None or table.header.line or table.width != 3:
        return Columns(table, given)
    first, second, third = (table.numbers(i)[0] for i in range(3))
    if raw.is_bare_waveform(first, second, third):
        columns, meaning = Columns(table, _BARE_WAVEFORM), "time (s), strain (a fraction) and stress (Pa)."
    else:
        columns, meaning = Columns(table, _BARE_SWEEP), "ω (rad/s), G33′ and G33″ (Pa)."
        if (second > 0).all() and (third > 0).all():
            meaning += " All values are positive, as G′ and G″ would be: if so, name them omega,G',G''."
    columns.note(f"Three columns without names are read as {meaning}")
    return columns


def _nothing(found: _Gathered, tables: list[Table]) -> SmelError:
    """The most telling reason why a file gave nothing."""
    if len(found.unknown) == len(tables):
        return found.unknown[max(tables, key=lambda table: table.size)]
    reasons = [text for text in found.passed if not text.endswith(_NO_MODULI)]
    reasons = reasons or ["it has no modulus with both of its parts"]
    remedy = "" if "waveform" in reasons[0] else " Give rows of plain numbers at 5 or more frequencies."
    return SmelError(f"{_listed(reasons, 3)}.{remedy}")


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


def _names(found: _Gathered, source: str) -> list[str]:
    """Each sweep by whatever tells it from the others: its sheet, its title, its sample."""
    if len(found.sweeps) <= 1:
        return [found.sample or stem(source) for _ in found.sweeps]
    tables = {table: table.sheet.name for table, _, _ in found.sweeps}
    per_sheet = Counter(tables.values())
    names = [
        joined(table.sheet.name * (len(per_sheet) > 1), title * (per_sheet[table.sheet.name] > 1), sweep.name)
        or stem(source)
        for table, title, sweep in found.sweeps
    ]
    counts, seen = Counter(names), Counter[str]()
    for i, name in enumerate(names):
        seen[name] += 1
        if counts[name] > 1:
            names[i] = f"{name} ({seen[name]})"
    return names

"""What the sweeps of a file are called."""

from collections import Counter
from typing import NamedTuple

from napari_smel.core.sweep import Sweep
from napari_smel.io.tables.table import Table


class Placed(NamedTuple):
    """A sweep, named by what sets it apart within its table, and that table with its title."""

    sweep: Sweep
    table: Table
    title: str


def joined(*words: str) -> str:
    """A name from the parts that there are, each once."""
    return ", ".join(dict.fromkeys(filter(None, words)))


def sweep_names(found: list[Placed], sample: str, file_name: str) -> list[str]:
    """Each sweep by whatever tells it from the others. A lone one is called after its sample or file."""
    if len(found) == 1:
        return [sample or file_name]
    tables_in_sheet = Counter(table.sheet.name for table in {placed.table for placed in found})
    names = []
    for sweep, table, title in found:
        sheet = table.sheet.name if len(tables_in_sheet) > 1 else ""
        block = title if tables_in_sheet[table.sheet.name] > 1 else ""
        names.append(joined(sheet, block, sweep.name) or file_name)
    return numbered(names)


def numbered(names: list[str]) -> list[str]:
    """Names that come more than once get (1), (2) and so on."""
    counts, seen, unique = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        unique.append(f"{name} ({seen[name]})" if counts[name] > 1 else name)
    return unique

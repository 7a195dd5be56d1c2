"""The titles above the tables of a file, and the names of its sweeps."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.grouping.places import joined, numbered
from napari_smel.io.records.surroundings import Origin
from napari_smel.io.tables.table import Table

# The lines in which instruments keep what the user typed, the most telling first.
_SAMPLE_LINES = [
    re.compile(rf"(?im)^(?:{keys}) +(\S.{{0,79}})")
    for keys in (
        r"(?:sample name|probenname|nom de l'échantillon|サンプル名|試料名|样品名称) ?[:：=]?",
        r"(?:name|nom|nombre|nome|名前|名称|test|versuch|essai|テスト|测试) ?[:：]",
        r"(?:sample|probe|échantillon|muestra|amostra|campione|サンプル|試料|样品) ?[:：]",
    )
]
_SETTING = re.compile(r"=.*(\.\.\.|…)")  # such as "omega = 0.1 ... 10 rad/s"


class Titles(NamedTuple):
    """The name of the `sample` and the title of the `block`, as the text above a table states them."""

    sample: str = ""
    block: str = ""

    @classmethod
    def of(cls, tables: list[Table]) -> list["Titles"]:
        """Return the titles of each table.

        Instruments name only the first table of a sample and the first interval of a result, so later tables
        inherit those names.
        """
        found, last, sheet = [], cls(), None
        for table in tables:
            header = table.header
            stated = (match[1].strip() for line in _SAMPLE_LINES if (match := line.search(header.remarks)))
            sample = next(stated, last.sample if table.sheet is sheet else "")
            block = header.title or (last.block if header.starts_an_interval else "")
            last, sheet = cls(sample, "" if sample and _SETTING.search(block) else block), table.sheet
            found.append(last)
        return found


class FoundSweep(NamedTuple):
    """A sweep before it has its final name, with the table, the titles and the rows that it came from."""

    sweep: Sweep
    table: Table
    titles: Titles
    origin: Origin


def sweep_names(found: list[FoundSweep], sample: str, file_name: str) -> list[str]:
    """Name each sweep by what tells it from the others.

    A file's only sweep is named after its sample or file.
    """
    if len(found) == 1:
        return [sample or file_name]
    tables_in_sheet = Counter(table.sheet.name for table in {one.table for one in found})
    blocks_of_sample = defaultdict(set)
    for one in found:
        blocks_of_sample[one.titles.sample].add(one.titles.block)
    names = []
    for sweep, table, titles, _ in found:
        sheet = table.sheet.name if len(tables_in_sheet) > 1 else ""
        block = ""
        if tables_in_sheet[table.sheet.name] > 1:
            block = _block_name(titles, blocks_of_sample)
        names.append(joined(sheet, block, sweep.name) or file_name)
    return numbered(names)


def _block_name(titles: Titles, blocks_of_sample: dict[str, set[str]]) -> str:
    """Name a table by its sample, by its title, or by both where neither alone tells it apart."""
    if titles.sample and len(blocks_of_sample[titles.sample]) == 1:
        return titles.sample
    return joined(titles.sample if len(blocks_of_sample) > 1 else "", titles.block)

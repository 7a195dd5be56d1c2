"""The formatted cells of xlsx and ods workbooks, whose XML is read as a stream."""

import re
from collections.abc import Iterator
from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from napari_smel.io.cells.formats.codes import BUILT_IN, Display, Formatted, as_percentage, display_for

_CHUNK = 65_536  # bytes of XML that are parsed at a time
_MAY_MATTER = re.compile(rb"""%|numFmtId=["'](9|10)["']""")
_REFERENCE = re.compile(r"([A-Za-z]+)(\d+)")

Tag = tuple[str, dict[str, str]]


def formatted_in_zip(archive: ZipFile) -> Iterator[Formatted]:
    """The sheets are only gone through if the workbook has a format that matters."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "content.xml" in members:
        if b"percentage" in archive.read(members["content.xml"]):
            yield from _in_ods(_tags(archive, members["content.xml"]))
    elif styles := _styles_of(archive, members.get("xl/styles.xml")):
        for sheet, path in enumerate(_sheet_paths(archive, members)):
            if path in members:
                yield from _in_xlsx_sheet(_tags(archive, members[path]), sheet, styles)


def column_number(letters: str) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _tags(archive: ZipFile, member: str) -> Iterator[Tag]:
    """The opening tags with their attributes. The names of tags come without their prefixes."""
    found: list[Tag] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, attributes: found.append((name.split(":")[-1], attributes))
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK):
            parser.Parse(chunk)
            yield from found
            found.clear()
    parser.Parse(b"", True)
    yield from found


def _styles_of(archive: ZipFile, member: str | None) -> dict[str, Display]:
    if member and _MAY_MATTER.search(archive.read(member)):
        return _styles(_tags(archive, member))
    return {}


def _styles(tags: Iterator[Tag]) -> dict[str, Display]:
    """The cell styles that matter, by the number with which a cell refers to them."""
    codes, displays, section = dict(BUILT_IN), [], ""
    for name, attributes in tags:
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif name == "numFmt" and section == "numFmts":
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif name == "xf" and section == "cellXfs":
            displays.append(display_for(codes.get(int(attributes.get("numFmtId", 0)), "")))
    return {str(index): display for index, display in enumerate(displays) if display}


def _sheet_paths(archive: ZipFile, members: dict[str, str]) -> Iterator[str]:
    """Where each sheet is kept, in the order of the tabs."""
    links = _tags(archive, members["xl/_rels/workbook.xml.rels"])
    targets = {link["Id"]: link["Target"].lower() for name, link in links if name == "Relationship"}
    for name, attributes in _tags(archive, members["xl/workbook.xml"]):
        if name == "sheet":
            link = next(value for key, value in attributes.items() if key.endswith(":id"))
            yield "xl/" + targets[link].removeprefix("/").removeprefix("xl/")


def _in_xlsx_sheet(tags: Iterator[Tag], sheet: int, styles: dict[str, Display]) -> Iterator[Formatted]:
    """A row or a cell that does not say where it is follows the one before."""
    row = column = 0
    for name, attributes in tags:
        if name == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif name == "c":
            if place := _REFERENCE.fullmatch(attributes.get("r", "")):
                row, column = int(place[2]), column_number(place[1])
            else:
                column += 1
            if display := styles.get(attributes.get("s", "0")):
                yield Formatted(sheet, row - 1, column - 1, display)


def _in_ods(tags: Iterator[Tag]) -> Iterator[Formatted]:
    """Equal neighbours are written once, with a count."""
    sheet, rows, columns = -1, range(0), range(0)
    for name, attributes in tags:
        if name == "table":
            sheet, rows = sheet + 1, range(0)
        elif name == "table-row":
            rows, columns = _following(rows, attributes.get("table:number-rows-repeated", "1")), range(0)
        elif name in ("table-cell", "covered-table-cell"):
            columns = _following(columns, attributes.get("table:number-columns-repeated", "1"))
            if attributes.get("office:value-type") == "percentage":
                yield from (Formatted(sheet, *place, as_percentage) for place in product(rows, columns))


def _following(last: range, count: str) -> range:
    return range(last.stop, last.stop + int(count))

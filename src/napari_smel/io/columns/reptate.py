"""RepTate's .tts and .osc files start with ω, G′ and G″, whatever follows."""

from dataclasses import replace

from napari_smel.io.columns.meanings import parse_columns
from napari_smel.io.columns.notes import Noted
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading
from napari_smel.io.vocabulary.names import FREQUENCIES

SUFFIXES = (".tts", ".osc")
_USUAL = parse_columns("omega (rad/s),G' (Pa),G'' (Pa)")
_NOTE = "As in RepTate, the first three columns are read as ω (rad/s), G′ and G″ (Pa)."


def reptate_names(table: Table) -> Noted[tuple[Heading, ...] | None]:
    """The names of the first three columns. None if the file names its columns in another order."""
    own = table.header.headings
    first = own[: len(_USUAL)]
    if len(first) == len(_USUAL) and first[0].quantity in FREQUENCIES and all(h.part for h in first[1:]):
        return Noted(first)
    if any(found.part for found in own) and any(found.quantity in FREQUENCIES for found in own):
        return Noted(None)
    if any(found.text.endswith((")", "]")) for found in first):  # they take the units that are stated
        names = tuple(replace(found, unit="", factor=None) for found in _USUAL)
        return Noted(names, ["As in RepTate, the first three columns are read as ω, G′ and G″."])
    return Noted(_USUAL, [_NOTE])

"""The temperature, labels and set strain of a sweep or of runs, from their columns or the text around."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices
from napari_smel.core.data.sweep import Sweep
from napari_smel.io.columns.conditions import ConditionColumns
from napari_smel.io.columns.quantities import Noted
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.conditions import strain_in_settings
from napari_smel.io.vocabulary.temperatures import (
    Temperature,
    parameters_in,
    temperature_in_name,
    temperatures_in_settings,
)

ISOTHERMAL = 5.0  # K; readings that spread this far have no one temperature
_OUTER_SHARE = 0.1  # of the readings at either end, which may be glitches or the approach to the set point
_FEW_REMARKS = 4  # lines; more text above a table is an instrument's log, with many unrelated temperatures
_DEFAULT_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|foglio|planilha) ?1?")
_NAMING_PARAMETERS = ("label", "chem", "mw")  # those of RepTate's parameters that identify the material


@dataclass(frozen=True)
class Origin:
    """What its own rows say about a sweep or a batch of runs.

    `span` runs from the first of them to the last. `readings` are their temperatures in °C, or None
    if no column has any. `labels` are the words that set them apart from the other rows. A sweep also has
    the `rows` and `columns` of the table that its frequencies and moduli were read from.
    """

    span: range = range(1)
    readings: Floats | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    rows: Indices | None = None
    columns: tuple[int, ...] = ()


def read_origin(conditions: ConditionColumns, rows: Indices, labels: Mapping[str, str]) -> Noted[Origin]:
    """Read the temperatures of some rows, and keep them with those of the labels that are not empty."""
    readings, notes = conditions.read("temperature", rows)
    return Noted(
        Origin(
            range(rows.min(), rows.max() + 1), readings, {key: word for key, word in labels.items() if word}
        ),
        notes,
    )


def typical_temperature(readings: Floats) -> float | None:
    """Return the median of the readings, or None if they spread as in a ramp or a master curve."""
    readings = readings[~np.isnan(readings)]
    low, high = np.quantile(readings, [_OUTER_SHARE, 1 - _OUTER_SHARE], method="nearest")
    return round(float(np.median(readings)), 10) if high - low < ISOTHERMAL else None


class _Caption(NamedTuple):
    """The text before a row of a table: its title, and the temperatures that its settings state."""

    row: int
    text: str
    title: str
    settings: list[Temperature]


class Surroundings:
    """The text around the tables of one file, which supplies what the columns do not say."""

    def __init__(self, tables: list[Table], file_name: str) -> None:
        self._file_name = file_name
        self._has_several_sheets = len({table.sheet.name for table in tables}) > 1
        self._captions = {table: _captions(table) for table in tables}
        in_sheet: dict[str, list[_Caption]] = {}
        for table, captions in self._captions.items():
            in_sheet.setdefault(table.sheet.name, []).extend(captions)
        self._sheet_settings = {name: _for_whole_sheet(own) for name, own in in_sheet.items()}

    def describe(self, table: Table, origin: Origin, sample: str, title: str) -> Noted[dict[str, Any]]:
        """Return the keywords `temperature` and `labels`. The `sample` and `title` stand above the table."""
        captions = self._captions[table]
        first, stop = (bisect_right(captions, origin.span[i], key=lambda one: one.row) for i in (0, -1))
        caption, *later = captions[first - 1 : stop]
        if origin.readings is None and any(one.settings or temperature_in_name(one.title) for one in later):
            # The rows run on past another temperature, as the segments of a master curve do.
            return Noted({"temperature": None, "labels": self._labels(table, origin, sample, "")})
        labels = self._labels(table, origin, sample, caption.title if first > 1 else title)
        temperature, notes = self._temperature(table, origin, labels, caption)
        return Noted({"temperature": temperature, "labels": labels}, notes)

    def _labels(self, table: Table, origin: Origin, sample: str, title: str) -> dict[str, str]:
        sheet = table.sheet.name
        if _DEFAULT_SHEET.fullmatch(sheet) and not self._has_several_sheets:
            sheet = ""
        labels = {"sample": sample, "sheet": sheet, "title": title}
        for line in table.header.remarks.splitlines():
            parameters = {key.lower(): value for key, value in parameters_in(line).items()}
            labels |= {key: parameters[key] for key in _NAMING_PARAMETERS if key in parameters}
            if parameters and line.startswith(title):
                labels["title"] = ""
        return {key: word for key, word in (labels | dict(origin.labels)).items() if word}

    def _temperature(
        self, table: Table, origin: Origin, labels: Mapping[str, str], caption: _Caption
    ) -> Noted[float | None]:
        """Return the temperature in °C from the nearest place that states one. A guess comes with a note."""
        if origin.readings is not None:
            return Noted(typical_temperature(origin.readings))
        own = [word for key, word in origin.labels.items() if key not in ("sample", "title")]
        if stated := _first_temperature(own):
            return _taken(stated, f"“{stated.words}”")
        if settings := caption.settings:
            if len({one.celsius for one in settings}) > 1:
                return Noted(None)
            return _taken(settings[0], f"“{settings[0].words}”")
        if stated := _first_temperature([labels.get("title", ""), labels.get("sheet", "")]):
            return _taken(stated, f"“{stated.words}”")
        if stated := _first_temperature([labels.get("sample", "")]):  # it may be that of the preparation
            return _taken(stated._replace(certain=False), "the name of the sample")
        remarks = caption.text.splitlines()
        if len(remarks) <= _FEW_REMARKS and (stated := temperature_in_name("; ".join(remarks))):
            return _taken(stated._replace(certain=False), f"“{stated.words}” above the table")
        if stated := self._sheet_settings[table.sheet.name]:
            return _taken(stated._replace(certain=False), f"“{stated.words}” above the first table")
        if stated := temperature_in_name(self._file_name):
            return _taken(stated._replace(certain=False), "the name of the file")
        return Noted(None)


def with_set_strain(sweep: Sweep, table: Table, origin: Origin) -> Sweep:
    """Give a sweep without a column of strain the amplitude that the settings just above its rows state."""
    if sweep.strain is not None:
        return sweep
    texts = [table.header.remarks]
    for cut in (cut for cut in table.breaks if cut.remarks and cut.index <= origin.span[-1]):
        texts = [cut.remarks] if cut.index <= origin.span[0] else [*texts, cut.remarks]
    strain, *later = map(strain_in_settings, texts)
    if not strain or any(other != strain for other in later):
        return sweep
    note = f"The strain amplitude, {100 * strain:g}%, is the set value above the table, not a measured one."
    return replace(sweep, strain=np.full(sweep.omega.size, strain), notes=(*sweep.notes, note))


def _captions(table: Table) -> list[_Caption]:
    """Return the text above a table, and any among its rows that is more than a passing remark."""
    captions = [
        _Caption(0, table.header.remarks, table.header.title, temperatures_in_settings(table.header.remarks))
    ]
    for cut in (cut for cut in table.breaks if cut.remarks):
        settings = temperatures_in_settings(cut.remarks)
        if cut.blank or settings or temperature_in_name(cut.title):
            captions.append(_Caption(cut.index, cut.remarks, cut.title, settings))
    return captions


def _for_whole_sheet(captions: list[_Caption]) -> Temperature | None:
    """Return the only setting of a temperature in a sheet, if it stands at the top and is no title."""
    first, *others = captions
    if (
        len(first.settings) != 1
        or temperatures_in_settings(first.title)
        or any(one.settings for one in others)
    ):
        return None
    return first.settings[0]


def _first_temperature(names: list[str]) -> Temperature | None:
    return next(filter(None, map(temperature_in_name, names)), None)


def _taken(stated: Temperature, place: str) -> Noted[float | None]:
    note = f"The temperature, {stated.celsius:g} °C, is taken from {place}."
    return Noted(stated.celsius, [] if stated.certain else [note])

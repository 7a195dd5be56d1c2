"""A sweep as a Points layer: making the layer, reading the sweep back, and changing it.

The layer's features hold the measured values, and its coordinates are only a picture of them. The
sweep as it was opened stays in the metadata, frozen so that duplicated layers can share it. Comparing
the layer with that sweep reveals every point that the user has deleted, added, moved or edited.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from napari.layers import Points

from napari_smel.core.analyses.amplitude import paired_with
from napari_smel.core.data.arrays import Floats, Indices, Mask
from napari_smel.core.data.naming import distinct_names
from napari_smel.core.data.sweep import ABSOLUTE_ZERO, Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.report.exclusions import BY_HAND
from napari_smel.core.settings import Recorded
from napari_smel.io.saved.napari_table import UNVERIFIED_FEATURE
from napari_smel.plugin.layers.looks import colour, first_looks, relabel

KEY = "napari-smel"
BOX = 28.0  # the side of the picture, in point diameters
_MOVED = 1e-3  # point diameters
_NO_ROW = -1
_UNDER_WAY = ("adding", "changing", "removing")  # napari announces a change before it makes it
LayerData = tuple[Floats, dict[str, Any], str]


@dataclass(frozen=True, eq=False)
class Origin:
    """The sweep from which a layer was made. Point i of `sweep` has the value i in the feature "row"."""

    sweep: Sweep
    extraction: Extraction | None = None
    recorded: Recorded | None = None  # how it was tested, if it comes from a report
    typed_temperature: float | None = None  # in °C; it takes the place of the sweep's own
    reasons: Sequence[str] | None = None  # why each row is excluded; they take the place of the sweep's own

    @classmethod
    def resumed(cls, sweep: Sweep, extraction: Extraction | None, measured: float | None) -> Self:
        """Make the origin of a sweep that may have been worked on. Its file gave `measured` in °C."""
        if sweep.temperature is None or sweep.temperature == measured:
            return cls(sweep, extraction)
        notes = [note for note in sweep.notes if note != _typed_note(sweep.temperature, measured)]
        as_measured = sweep.described(temperature=measured, notes=notes)
        return cls(as_measured, extraction, typed_temperature=sweep.temperature)

    @classmethod
    def extracted(cls, extraction: Extraction) -> Self:
        """Make an origin with a row for every frequency, even one that has no MAOS regime yet."""
        return cls(extraction.sweep(keep_gaps=True), extraction)

    @cached_property
    def picture(self) -> Floats:
        """The coordinates of log |G*| against log ω. Values near zero are clipped to the bottom."""
        measured = [values for values in self.sweep.moduli.values() if np.isfinite(values).any()]
        size = np.nan_to_num(np.abs(measured[0])) if measured else np.zeros(self.sweep.omega.size)
        logs = np.column_stack([-np.log(np.maximum(size, size.max() * 1e-8 or 1)), np.log(self.sweep.omega)])
        return BOX * (logs - logs.min(axis=0)) / np.maximum(np.ptp(logs, axis=0), 1e-9)

    def features(self) -> dict[str, np.ndarray]:
        """Return the layer's features as new, writeable columns."""
        columns = {
            "row": np.arange(self.sweep.omega.size),
            **self.sweep.columns(),
            "excluded": self.sweep.excluded,
        }
        if self.sweep.unverified:  # napari's own writer keeps nothing but the features
            columns[UNVERIFIED_FEATURE] = np.ones_like(self.sweep.excluded)
        return {name: values.copy() for name, values in columns.items()}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The sweep that a layer holds at one moment.

    For each point of the sweep, `rows` has its feature "row", and `places` has its index in the layer,
    or -1 if it was deleted.
    """

    origin: Origin
    sweep: Sweep
    rows: Indices
    places: Indices


def is_sweep(layer: object) -> bool:
    """Whether this plugin made the layer, or the one it was duplicated from."""
    return isinstance(layer, Points) and isinstance(layer.metadata.get(KEY), Origin)


def named_apart(origins: list[Origin], taken: Iterable[str]) -> list[Origin]:
    """Rename new sweeps, so that they differ from each other and from the names that are `taken`.

    The sweeps of a report keep the names that it records, if those are free.
    """
    reported = {sweep for one in origins if one.recorded for sweep in (one.sweep, one.recorded.paired)}
    used, sweeps = set(taken), []
    for sweep in (origin.sweep for origin in origins):
        if sweep in reported and sweep.name and sweep.name not in used:
            used.add(sweep.name)
        else:
            sweeps.append(sweep)
    names = zip(sweeps, distinct_names(sweeps, used), strict=True)
    renamed = {sweep: sweep if name == sweep.name else sweep.described(name=name) for sweep, name in names}
    found = []
    for origin in origins:
        sweep = renamed.get(origin.sweep, origin.sweep)
        extraction, recorded = origin.extraction, origin.recorded
        if extraction and sweep is not origin.sweep:
            extraction = replace(extraction, name=sweep.name)
        if recorded and recorded.paired in renamed:
            recorded = replace(recorded, paired=renamed[recorded.paired])
        found.append(replace(origin, sweep=sweep, extraction=extraction, recorded=recorded))
    return found


def layer_data(origin: Origin) -> LayerData:
    """Return a new layer in the form that napari expects from readers and samples."""
    name = origin.sweep.name or "sweep"
    options = {
        "name": name,
        "features": origin.features(),
        "metadata": {KEY: origin},
        **first_looks(name, origin.picture, origin.sweep.excluded),
    }
    return origin.picture.copy(), options, "points"


def fingerprint(layer: Points) -> tuple[object, ...]:
    """Return a value that changes whenever the layer's `snapshot` would.

    It has to be polled, because an edit in the features table emits no event.
    """
    values = [np.asarray(column) for _, column in layer.features.items()]
    cells = tuple(repr(v.tolist()) if v.dtype == object else v.tobytes() for v in values)
    return layer.metadata.get(KEY), layer.name, tuple(layer.features), cells, layer.data.tobytes()


def snapshot(layer: Points) -> Snapshot:
    """Return the sweep that the layer holds now."""
    return read_layer(layer.data, layer.features, layer.metadata[KEY], layer.name)


def read_layer(data: Floats, features: Any, origin: Origin, name: str) -> Snapshot:
    """Return the `snapshot` of a layer from the parts that napari hands to a writer."""
    table = origin.features()
    try:
        now = {column: np.asarray(features[column], dtype=float) for column in table}
    except (KeyError, TypeError, ValueError):
        raise SmelError(
            f"{name}: a column of its features is missing or holds text. Open the file again."
        ) from None
    places = _places(now["row"], origin.sweep.omega.size)
    there = places >= 0
    table["excluded"][~there] = True
    for column in table:
        table[column][there] = now[column][places[there]]
    notes = (*origin.sweep.notes, *_changes(data, table, origin, places))
    known = origin.reasons or reasons_after(origin.sweep, origin.sweep.excluded, "")
    reasons = [
        reason or ("" if was else BY_HAND) for reason, was in zip(known, origin.sweep.excluded, strict=True)
    ]
    try:
        details = origin.sweep.details() | {"name": name, "notes": notes}
        if origin.typed_temperature is not None:
            details["temperature"] = origin.typed_temperature
        sweep = Sweep.from_columns(table, excluded=table["excluded"], excluded_for=reasons, **details)
    except SmelError as error:
        raise SmelError(f"{name}, features table: {error}") from None
    order = np.argsort(table["omega"], kind="stable")
    return Snapshot(origin, sweep, order, places[order])


def _places(row_feature: Floats, count: int) -> Indices:
    """Return the index in the layer of each of `count` rows, or -1 for a row that was deleted."""
    # A pasted point comes last, with the features of an old one: it shows by being out of order.
    rows = np.where(np.isin(row_feature, np.arange(count)), row_feature, -1).astype(int)
    known = np.flatnonzero(np.diff(np.maximum.accumulate(rows), prepend=-1) > 0)
    places = np.full(count, -1)
    places[rows[known]] = known
    return places


def _changes(data: Floats, table: dict[str, np.ndarray], origin: Origin, places: Indices) -> list[str]:
    """Return a note for each way in which the layer differs from the sweep as it was opened."""
    there = places >= 0
    shifts = np.abs(np.asarray(data)[places[there], -2:] - origin.picture[there]).max(axis=1, initial=0)
    counts = {
        "Points deleted from the layer, which count as excluded": np.sum(~there),
        "Points added to the layer, which are no measurements and are not used": len(data) - np.sum(there),
        "Points edited in the features table, which are used as edited": np.sum(
            _differs(origin.sweep.columns(), table)
        ),
        "Points moved on the canvas, which keep their measured values": np.sum(shifts > _MOVED),
    }
    notes = [f"{words}: {count}." for words, count in counts.items() if count]
    if origin.typed_temperature is not None:
        notes.append(_typed_note(origin.typed_temperature, origin.sweep.temperature))
    return notes


def _typed_note(typed: float, measured: float | None) -> str:
    before = "none" if measured is None else f"{measured:.4g} °C"
    return f"The temperature of {typed:.4g} °C was typed. The file gave {before}."


def _differs(columns: dict[str, Floats], table: dict[str, np.ndarray]) -> Mask:
    """Return the rows in which a table has other numbers than these columns."""
    same = [
        (old == table[column]) | (np.isnan(old) & np.isnan(table[column])) for column, old in columns.items()
    ]
    return ~np.all(same, axis=0)


def has_edits(now: Snapshot) -> bool:
    """Whether points of the layer were deleted, added, moved or edited, which each leave a note."""
    return len(now.sweep.notes) > len(now.origin.sweep.notes) + (now.origin.typed_temperature is not None)


def reasons_after(sweep: Sweep, excluded: Mask, reason: str) -> list[str]:
    """Return each point's reason once just these are excluded. One that is excluded already keeps its own."""
    before = sweep.excluded_for or ("",) * excluded.size
    states = zip(before, sweep.excluded, excluded, strict=True)
    return [(old if was_out else reason) if is_out else "" for old, was_out, is_out in states]


def _by_row(now: Snapshot, reasons: Sequence[str]) -> tuple[str, ...]:
    return tuple(reasons[point] for point in np.argsort(now.rows))


def set_excluded(layer: Points, excluded: Mask, reasons: Sequence[str] | None = None) -> None:
    """Exclude these points of the layer's snapshot, and restore all others, even if they were deleted.

    `reasons` has one for each point. Without it, the points that are newly excluded are so by hand.
    """
    now = snapshot(layer)
    by_row = _by_row(now, reasons or reasons_after(now.sweep, excluded, BY_HAND))
    layer.metadata = {**layer.metadata, KEY: replace(now.origin, reasons=by_row)}
    if (back := now.rows[(now.places < 0) & ~excluded]).size:
        _put_back(layer, now, back)
        now = snapshot(layer)
    flags = np.array(layer.features["excluded"], dtype=bool)
    flags[now.places[now.places >= 0]] = excluded[now.places >= 0]
    layer.features["excluded"] = flags
    layer.events.features()


def set_temperature(layer: Points, temperature: float | None) -> None:
    """Give the layer's sweep this temperature in °C, or with None that of its file."""
    origin = layer.metadata[KEY]
    if temperature is not None and temperature <= ABSOLUTE_ZERO:
        raise SmelError(f"{temperature:g} °C is below absolute zero. Type the temperature in °C.")
    typed = None if temperature == origin.sweep.temperature else temperature
    layer.metadata = {**layer.metadata, KEY: replace(origin, typed_temperature=typed)}


def _set_extraction(layer: Points, extraction: Extraction) -> None:
    """Show another extraction of the same runs, keeping the exclusions and the edits in unchanged rows."""
    now, origin = snapshot(layer), Origin.extracted(extraction)
    origin = replace(origin, sweep=replace(origin.sweep, excluded=now.sweep.excluded[np.argsort(now.rows)]))
    origin = replace(origin, sweep=origin.sweep.described(name=now.origin.sweep.name))
    reasons = _by_row(now, reasons_after(now.sweep, now.sweep.excluded, ""))
    origin = replace(origin, typed_temperature=now.origin.typed_temperature, reasons=reasons)
    there, data = now.places >= 0, layer.data.copy()
    layer.metadata = {**layer.metadata, KEY: origin}
    old, new = now.origin.sweep.columns(), origin.sweep.columns()
    for column in new:  # lone amplitudes bring columns of their own
        if column not in old:
            layer.features[column] = np.nan
    blank = np.full(now.rows.size, np.nan)
    changed = there & _differs({key: old.get(key, blank) for key in new}, new)[now.rows]
    if gone := [column for column in old if column not in new]:
        layer.features = layer.features.drop(columns=gone)
    if origin.sweep.unverified:
        layer.features[UNVERIFIED_FEATURE] = True
    elif UNVERIFIED_FEATURE in layer.features:
        layer.features = layer.features.drop(columns=UNVERIFIED_FEATURE)
    _write_rows(layer, now.places[changed], origin, now.rows[changed])
    data[now.places[there]] = origin.picture[now.rows[there]]
    layer.data = data


def set_window(layer: Points, row: int, window: tuple[float, float] | None) -> None:
    """Choose the range of strain amplitudes at one frequency. With None, the extraction chooses it."""
    if extraction := layer.metadata[KEY].extraction:
        _set_extraction(layer, extraction.with_window(row, window))


def toggle_assumption(layer: Points) -> None:
    """Start or stop assuming MAOS where there are too few amplitudes to show it."""
    if extraction := layer.metadata[KEY].extraction:
        _set_extraction(layer, extraction.with_options(assume_maos=not extraction.assume_maos))


def set_linear(layer: Points, linear: Sweep | None) -> bool:
    """Extract again with this G*, and return whether the layer changed.

    It corrects for a distorted strain, and checks lone amplitudes. With None, the runs' own G* is used.
    """
    extraction = layer.metadata[KEY].extraction
    if not extraction or is_same_linear(extraction.linear, linear):
        return False
    _set_extraction(layer, paired_with(extraction, linear))
    return True


def is_same_linear(one: Sweep | None, other: Sweep | None) -> bool:
    if one is None or other is None:
        return one is other
    return one.name == other.name and all(
        np.array_equal(getattr(one, key), getattr(other, key), equal_nan=True)
        for key in ("omega", "linear", "excluded")
    )


def follow_edits(layer: Points) -> None:
    """From now on, keep the label equal to the layer's name, and mark added points as no measurements."""
    count = len(layer.data)

    def on_data(event: Any) -> None:
        nonlocal count
        if str(getattr(event, "action", "")) not in _UNDER_WAY:
            if len(layer.data) > count:
                # napari gives a new point the features of an old one.
                layer.features.loc[count:, "row"] = _NO_ROW
                layer.features.loc[count:, "excluded"] = True
            relabel(layer)
        count = len(layer.data)

    layer.events.data.connect(on_data)
    layer.events.name.connect(lambda _: relabel(layer))


def paint(layer: Points, now: Snapshot, verdict: str | None = None) -> None:
    """Give the layer the colour of a verdict, and show as hollow every point that is not used."""
    unused = np.ones(len(layer.data), dtype=bool)
    unused[now.places[~now.sweep.excluded]] = False
    colour(layer, unused, verdict)


def _put_back(layer: Points, now: Snapshot, rows: Indices) -> None:
    """Put deleted rows back in their original order. Points that the user has added stay last."""
    count = len(layer.data)
    rank = np.concatenate([np.full(count, np.inf), rows])
    rank[now.places[now.places >= 0]] = now.rows[now.places >= 0]
    layer.selected_data = set()
    layer.data = np.vstack([layer.data, now.origin.picture[rows]])
    _write_rows(layer, count + np.arange(rows.size), now.origin, rows)
    order = np.argsort(rank, kind="stable")
    layer.data, layer.features = layer.data[order], layer.features.iloc[order].reset_index(drop=True)


def _write_rows(layer: Points, places: Indices, origin: Origin, rows: Iterable[int]) -> None:
    for column, values in origin.features().items():
        cells = np.array(layer.features[column])
        cells[places] = values[list(rows)]
        layer.features[column] = cells
    layer.events.features()

"""One open sweep: its entry in the study, and its layer if it has one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from napari.layers import Points

from napari_smel.core.analyses.amplitude import paired_with
from napari_smel.core.data.arrays import Mask
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import BY_HAND
from napari_smel.plugin.layers import sweep_layer
from napari_smel.plugin.layers.sweep_layer import Origin, Snapshot
from napari_smel.study import Entry


class OpenSweep:
    """Reads and changes a sweep, wherever it is held.

    While there is a layer, that holds the sweep, and the entry follows it. Otherwise the entry holds it.
    """

    def __init__(self, entry: Entry, layer: Points | None = None) -> None:
        self.entry, self.layer = entry, layer
        self._snapshot: Snapshot | None = None
        self._fingerprint: object = None  # of the layer, when the snapshot was taken

    def snapshot(self) -> Snapshot:
        """Return the sweep as it is now, and hand it to the entry if the layer has changed."""
        entry, known = self.entry, self._snapshot
        if self.layer is None:
            if not known or known.sweep is not entry.sweep:
                rows = np.arange(entry.sweep.omega.size)
                origin = Origin.resumed(entry.sweep, entry.extraction, entry.opened.temperature)
                known = Snapshot(origin, entry.sweep, rows, rows)
        elif (current := sweep_layer.fingerprint(self.layer)) != self._fingerprint or not known:
            known, self._fingerprint = sweep_layer.snapshot(self.layer), current
            entry.sweep, entry.extraction = known.sweep, known.origin.extraction
        self._snapshot = known
        return known

    def move_into(self, layer: Points) -> None:
        """Take a layer that was just made from the snapshot's origin. The sweep and its result stay."""
        name = self.snapshot().sweep.name
        self.layer = layer
        self._fingerprint = sweep_layer.fingerprint(layer) if layer.name == name else None

    def move_out(self) -> bool:
        """Let the entry hold the sweep, unless the layer has edits of its own. Return whether it does now."""
        try:
            now = self.snapshot()
        except SmelError:
            return False
        if sweep_layer.has_edits(now):
            return False
        self.layer = None
        return True

    def set_excluded(self, excluded: Mask, reasons: Sequence[str] | str = BY_HAND) -> None:
        """Exclude these points, and restore all others.

        `reasons` has one reason for each point, or is the one reason of all that are newly excluded.
        """
        sweep = self.snapshot().sweep
        if isinstance(reasons, str):
            reasons = sweep_layer.reasons_after(sweep, excluded, reasons)
        if self.layer is not None:
            sweep_layer.set_excluded(self.layer, excluded, reasons)
        elif (excluded != sweep.excluded).any():
            self.entry.sweep = replace(sweep, excluded=excluded, excluded_for=reasons)

    def set_linear(self, linear: Sweep | None) -> bool:
        """Extract the sweep's runs again with this G*, and return whether that has changed anything."""
        entry = self.entry
        if self.layer is not None:
            return sweep_layer.set_linear(self.layer, linear)
        if not entry.extraction or sweep_layer.is_same_linear(entry.extraction.linear, linear):
            return False
        old, entry.extraction = entry.sweep, paired_with(entry.extraction, linear)
        new = entry.extraction.sweep(keep_gaps=True).described(name=old.name, temperature=old.temperature)
        entry.sweep = replace(new, excluded=old.excluded, excluded_for=old.excluded_for)
        return True

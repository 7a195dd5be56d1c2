"""A set of sweeps with their exclusions, pairings, settings and results, and all that is made from it."""

from napari_smel.core.data.attachment import Attachment
from napari_smel.core.report.exclusions import untrusted
from napari_smel.study.entry import Entry, Result, outside
from napari_smel.study.study import Study

__all__ = ["Attachment", "Entry", "Result", "Study", "outside", "untrusted"]

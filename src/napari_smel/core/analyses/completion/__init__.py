"""One part of a modulus from the other, by the Kramers-Kronig relations. Start at modulus.py."""

from napari_smel.core.analyses.completion.modulus import Completion, complete

__all__ = ["Completion", "complete"]

"""The state of a sweep, recovered from the notes in files of the first two releases.

Those releases had no fields for it. Only the very sentences that they wrote count, so that a user's own
note which starts with the same word stays a note.
"""

import re
from collections.abc import Iterable
from typing import Any

_UNVERIFIED = re.compile(r"Unverified: at \d+ of the \d+ frequencies G33 is G3/γ₀², from too few amplitudes")
_BY_HAND = re.compile(r"At \S+ rad/s the window of amplitudes was chosen by hand\.")
_COMPUTED = re.compile(r"Computed: G(?:33)?([′″]) is not measured, but computed from G(?:33)?[′″]\.")
_DOUBTFUL = re.compile(r"(Doubtful columns: )?Three columns without names are read as .* All values are pos")


def state_in_notes(notes: Iterable[str]) -> dict[str, Any]:
    """Return `unverified`, `windows_by_hand`, `computed` and `column_doubt`, as keywords of a Sweep."""
    state: dict[str, Any] = {
        "unverified": False,
        "windows_by_hand": False,
        "computed": "",
        "column_doubt": "",
    }
    for note in notes:
        if _UNVERIFIED.match(note):
            state["unverified"] = True
        elif _BY_HAND.match(note):
            state["windows_by_hand"] = True
        elif found := _COMPUTED.match(note):
            state["computed"] = "storage" if found[1] == "′" else "loss"
        elif _DOUBTFUL.match(note):
            state["column_doubt"] = note
    return state

"""Reading G1 and G2 as G′ and G″, which is how the two parts are written in much of physics."""

import re
from dataclasses import replace

from napari_smel.io.columns.quantities import Columns
from napari_smel.io.vocabulary.heading import heading, tidy

_INDEXED = re.compile(r"(?<![A-Za-z\d])([GE])_?(\d)(?![A-Za-z\d'*])")
_PRIMES = {"1": "'", "2": "''"}


def with_indices_as_parts(columns: Columns) -> Columns:
    """Rename the columns G1 and G2, if they come in pairs and the table has no other modulus.

    Beside a G3 or a G′, the digits count harmonics or samples instead.
    """
    names = {i: found for i, own in enumerate(columns.headings) if (found := _INDEXED.search(tidy(own.text)))}
    digits = [found[2] for found in names.values()]
    has_other_moduli = any(
        own.part not in ("", "size", "phase") for i, own in enumerate(columns.headings) if i not in names
    )
    if set(digits) != set(_PRIMES) or digits.count("1") != digits.count("2") or has_other_moduli:
        return columns
    headings = list(columns.headings)
    for i, found in names.items():
        renamed = heading(found.string.replace(found[0], found[1] + _PRIMES[found[2]], 1))
        if not renamed.part:
            return columns
        headings[i] = replace(renamed, text=headings[i].text)
    symbol = next(iter(names.values()))[1]
    note = f"{symbol}1 and {symbol}2 are taken for the storage and loss moduli, {symbol}′ and {symbol}″."
    return replace(columns, headings=tuple(headings), notes=(*columns.notes, note))

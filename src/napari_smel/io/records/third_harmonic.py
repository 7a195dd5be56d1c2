"""Reading G1* and G3* from a table, in whichever form its columns state the third harmonic."""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.moduli import read_modulus
from napari_smel.io.columns.quantities import Noted

_OTHER_PHASE = 0.2  # rad; a phase that is usually further than this from that of G1* is not its phase
_RATIOS = {"e": "e3/e1", "v": "v3/v1"}
_LISSAJOUS = {"G'M": "G′M", "G'L": "G′L", "eta'M": "η′M", "eta'L": "η′L"}
_LISSAJOUS_MODULI = {"G'M": "G′M", "G'L": "G′L", "G''M": "G″M", "G''L": "G″L"}  # G″ = ωη′
_CONVENTION = (
    "“{}” is read as δ₃ in σ₃ sin(3ωt + δ₃), for a strain γ₀ sin ωt. Instruments differ in this, "
    "and another convention gives another G33: check yours."
)
_NO_PHASE = "No column is known as the phase of the third harmonic, such as delta3, so only its size is read."
_FROM_LISSAJOUS = (
    "G3′ = (G′M − G′L)/4 and G3″ = (G″L − G″M)/4 are used, with G″ = ωη′. They neglect the higher harmonics, "
    "and on measured files they were good to only about 45%, which the error bars do not include. "
    "Export the waveforms for a better G33."
)


@dataclass(frozen=True)
class Harmonics:
    """G1* and G3* in each row. Without `has_phase`, `g3` is only the magnitude."""

    g1: Complexes
    g3: Complexes
    notes: list[str]
    has_phase: bool = True


def read_first_and_third(layout: Layout, omega: Floats) -> Harmonics:
    """Read both harmonics from the columns that state them most directly."""
    g1, g1_notes = _first(layout, omega)
    for way in (_from_moduli, _from_ratios, _from_size_and_phase, _from_lissajous):
        if third := way(layout, omega, g1):
            return Harmonics(g1, third.value, [*g1_notes, *third.notes])
    if size := _size(layout, g1):
        return Harmonics(g1, size.value.astype(complex), [*g1_notes, *size.notes, _NO_PHASE], has_phase=False)
    raise _lacking(layout, _missing_for_third(layout))


def _first(layout: Layout, omega: Floats) -> Noted[Complexes]:
    """Read G1*, preferring columns of G1 to those of G. A magnitude and its phase may be one of each."""
    for families in (["g1"], ["linear"], ["linear", "g1"]):
        parts = {
            (families[-1], part): i for family in families for part, i in layout.parts_of(family).items()
        }
        if g1 := read_modulus(replace(layout, parts=parts), families[-1], omega):
            return g1
    if measures := _lissajous_moduli(layout, omega):
        minimum, large = measures.value
        note = "G1′ = (G′M + 3G′L)/4 and G1″ = (G″M + 3G″L)/4 are used, for want of their own columns."
        return Noted((minimum + 3 * large) / 4, [*measures.notes, note])
    raise _lacking(layout, "G1′ and G1″ (or storage and loss modulus)")


def _from_moduli(layout: Layout, omega: Floats, g1: Complexes) -> Noted[Complexes] | None:
    return read_modulus(layout, "g3", omega)


def _from_ratios(layout: Layout, omega: Floats, g1: Complexes) -> Noted[Complexes] | None:
    """Compute G3* from e3/e1 and v3/v1, using G1′ = e1, G1″ = ωv1, G3′ = −e3 and G3″ = ωv3."""
    if not (ratios := _all_of(layout, "chebyshev ratio", _RATIOS)):
        return None
    elastic, viscous = ratios.value
    return Noted(-elastic * g1.real + 1j * viscous * g1.imag, ratios.notes)


def _from_size_and_phase(layout: Layout, omega: Floats, g1: Complexes) -> Noted[Complexes] | None:
    size = _size(layout, g1)
    if size is None or (column := _phase_column(layout, g1)) is None:
        return None
    phase, phase_notes = layout.columns.values(column)
    convention = _CONVENTION.format(layout.columns.headings[column].text)
    return Noted(size.value * np.exp(1j * phase), [*size.notes, *phase_notes, convention])


def _from_lissajous(layout: Layout, omega: Floats, g1: Complexes) -> Noted[Complexes] | None:
    """Compute G3* from the measures of Ewoldt, Hosoi and McKinley, J. Rheol. 52, 1427 (2008).

    The fifth and higher harmonics are neglected.
    """
    if not (measures := _lissajous_moduli(layout, omega)):
        return None
    minimum, large = measures.value
    return Noted((minimum - large).conj() / 4, [*measures.notes, _FROM_LISSAJOUS])


def _lissajous_moduli(layout: Layout, omega: Floats) -> Noted[tuple[Complexes, Complexes]] | None:
    """Return G′M + iG″M and G′L + iG″L. The viscous parts may be stated as moduli or as viscosities."""
    for parts, to_modulus in ((_LISSAJOUS, omega), (_LISSAJOUS_MODULI, 1.0)):
        if measures := _all_of(layout, "lissajous", parts):
            g_m, g_l, viscous_m, viscous_l = measures.value
            moduli = (g_m + 1j * to_modulus * viscous_m, g_l + 1j * to_modulus * viscous_l)
            return Noted(moduli, measures.notes)
    return None


def _size(layout: Layout, g1: Complexes) -> Noted[Floats] | None:
    """Read |G3*| from its own column, or compute it from I₃/I₁."""
    column = layout.parts.get(("intensity", "ratio"), layout.parts.get(("g3", "size")))
    if column is None:
        return None
    size, notes = layout.columns.values(column)
    if (negative := np.flatnonzero(size < 0)).size:
        raise ColumnsError(
            f"“{layout.columns.headings[column].text}” is negative in "
            f"{layout.columns.table.where_rows(negative[:1])}. Give its magnitude, and not in dB."
        )
    return Noted(size * np.abs(g1) if ("intensity", "ratio") in layout.parts else size, notes)


def _phase_column(layout: Layout, g1: Complexes) -> int | None:
    """Find the phase of the third harmonic. A plain δ counts only if it clearly is not that of G1*."""
    for family in ("g3", "intensity"):
        if (family, "phase") in layout.parts:
            return layout.parts[family, "phase"]
    if (column := layout.parts.get(("linear", "phase"))) is None:
        return None
    apart = np.abs(np.angle(g1 * np.exp(-1j * layout.columns.values(column).value)))
    apart = apart[np.isfinite(apart)]
    return column if apart.size and np.median(apart) > _OTHER_PHASE else None


def _all_of(layout: Layout, family: str, parts: dict[str, str]) -> Noted[list[Floats]] | None:
    if not all((family, part) in layout.parts for part in parts):
        return None
    found = [layout.columns.values(layout.parts[family, part]) for part in parts]
    return Noted([one.value for one in found], [note for one in found for note in one.notes])


def _missing_for_third(layout: Layout) -> str:
    lissajous = max(
        _LISSAJOUS, _LISSAJOUS_MODULI, key=lambda parts: len(parts.keys() & layout.parts_of("lissajous"))
    )
    for family, parts in (("chebyshev ratio", _RATIOS), ("lissajous", lissajous)):
        if layout.has(family):
            return " and ".join(shown for part, shown in parts.items() if (family, part) not in layout.parts)
    return "G3′ and G3″ (or I₃/I₁)"


def _lacking(layout: Layout, what: str) -> ColumnsError:
    return ColumnsError(f"the harmonics in {layout.columns.table.place} lack {what}. Add a column for each.")

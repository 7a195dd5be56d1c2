"""Turning what callers pass into checked arrays, and the limits on a sweep."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napari_smel.core.errors import SmelError

Floats = NDArray[np.float64]
Complexes = NDArray[np.inexact[Any]]  # numpy's stubs take 1j times a real array for real
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

MIN_FREQUENCIES = 5
MAX_POINTS = 10_000
MAX_DECADES = 40  # master curves reach 32
WIDE_DECADES, WIDEST_GAP = 24, 4  # a wider sweep than the first may have no gap wider than the second
MAX_MAGNITUDE = 1e60  # squares and ratios of anything between this and its inverse stay finite
STRAY_DECADES, STRAY_GAPS = 1.5, 4  # a frequency is far from the others past both: decades, and usual gaps
TWO_STRAYS_FROM = 9  # frequencies; fewer may have only one at each end


def vector(values: ArrayLike, name: str, dtype: type, size: int | None = None) -> NDArray:
    """A fresh one-dimensional copy of a list, an array or a single column."""
    try:
        if dtype is not complex and np.iscomplexobj(values):
            raise TypeError("it is complex")
        array: NDArray = np.array(values, dtype=dtype)
    except (TypeError, ValueError) as error:
        raise SmelError(f"{name} cannot be used ({error}). Pass one number per frequency.") from None
    if np.ma.is_masked(values):
        array[np.ma.getmaskarray(np.asanyarray(values))] = np.nan
    if sum(length > 1 for length in array.shape) > 1:
        raise SmelError(f"{name} has the shape {array.shape}. Pass one number per frequency.")
    if size is not None and array.size != size:
        raise SmelError(f"{name} has {array.size} values for {size} frequencies. Pass one per frequency.")
    return array.ravel()


def flags(values: ArrayLike, name: str, size: int) -> Mask:
    """True or false for each point. Positions and words, which numpy takes for true, are refused."""
    numbers = vector(values, name, float, size)
    if ((numbers != 0) & (numbers != 1)).any():
        raise SmelError(f"{name} holds other values than True and False. Pass one of them per frequency.")
    return numbers == 1


def outer(omega: ArrayLike, tau: Floats) -> Floats:
    """ωτ for frequencies of any shape, with τ along a last axis."""
    try:
        if omega is None or np.iscomplexobj(omega):
            raise TypeError(f"it is {'None' if omega is None else 'complex'}")
        return np.multiply.outer(np.asarray(omega, dtype=float), tau)
    except (TypeError, ValueError) as error:
        raise SmelError(f"omega cannot be used ({error}). Pass frequencies in rad/s.") from None


def frequencies(omega: ArrayLike) -> Floats:
    """Positive frequencies within the limits, in the order given."""
    array = vector(omega, "omega", float)
    if not 0 < array.size <= MAX_POINTS:
        raise SmelError(
            f"The sweep has {array.size:,} points. Give between {MIN_FREQUENCIES} and {MAX_POINTS:,}."
        )
    bad = np.flatnonzero(~((array > 1 / MAX_MAGNITUDE) & (array < MAX_MAGNITUDE)))
    if bad.size:
        raise SmelError(
            f"The frequency of point {bad[0] + 1} is {array[bad[0]]:g}, but must be positive and finite. "
            "Correct or remove that point."
        )
    if decades(array) > WIDE_DECADES:
        _check_master_curve(np.sort(array))
    return array


def _check_master_curve(omega: Floats) -> None:
    """Only a master curve is this wide, and it fills its window."""
    gaps = np.diff(np.log10(omega))
    if gaps.max() > WIDEST_GAP:
        below, above = omega[gaps.argmax() :][:2]
        raise SmelError(
            f"The frequencies span over {WIDE_DECADES} decades, with none between {below:g} and {above:g} "
            "rad/s. Look for a mistyped frequency."
        )
    if decades(omega) > MAX_DECADES:
        raise SmelError(
            f"The frequencies run from {omega[0]:g} to {omega[-1]:g} rad/s, over the limit of "
            f"{MAX_DECADES} decades. Look for a mistyped frequency."
        )


def moduli(values: ArrayLike, name: str, size: int) -> Complexes:
    """Complex moduli, with NaN in both parts wherever either part is missing."""
    array = vector(values, name, complex, size)
    if not np.iscomplexobj(values) and not array.imag.any():
        raise SmelError(f"{name} has no imaginary part. Pass storage + 1j * loss.")
    array[np.isnan(array)] = complex(np.nan, np.nan)
    magnitude = np.abs(array)
    bad = np.flatnonzero((magnitude > MAX_MAGNITUDE) | ((magnitude > 0) & (magnitude < 1 / MAX_MAGNITUDE)))
    if bad.size:
        raise SmelError(
            f"{name} of point {bad[0] + 1} is {magnitude[bad[0]]:g} in size, which no modulus in Pa is. "
            "Correct or remove that point."
        )
    return array


def testable(omega: ArrayLike, modulus: ArrayLike, name: str) -> tuple[Floats, Complexes, Indices]:
    """Complete data, enough for a test, in an order that does not depend on the one given; and that order."""
    w = frequencies(omega)
    g = moduli(modulus, name, w.size)
    if np.isnan(g).any():
        raise SmelError(f"{name} is NaN at {w[np.isnan(g)][0]:g} rad/s. Leave that frequency out.")
    if (count := np.unique(w).size) < MIN_FREQUENCIES:
        raise SmelError(
            f"{name} has {count} different frequencies, and a test needs at least {MIN_FREQUENCIES}. "
            "Measure or include more."
        )
    if not g.any():
        raise SmelError(f"{name} is zero at every frequency. Check that these are the right columns.")
    order = np.lexsort((g.imag, g.real, w))
    return w[order], g[order], order


def standard_errors(values: ArrayLike | None, size: int) -> Complexes:
    """That of the storage part + 1j * that of the loss part, with 0 where none is known."""
    if values is None:
        return np.zeros(size, dtype=complex)
    errors = np.nan_to_num(moduli(values, "error", size))
    return np.abs(errors.real) + 1j * np.abs(errors.imag)


def decades(omega: Floats) -> float:
    """The width of a frequency window."""
    return float(np.log10(omega.max() / omega.min()))


def strays(omega: Floats) -> Mask:
    """The one or two frequencies at either end that lie far from all the others."""
    x = np.unique(np.log10(omega))
    far = np.zeros(omega.size, dtype=bool)
    if x.size > MIN_FREQUENCIES:
        gaps = np.diff(x)
        few = 1 if x.size < TWO_STRAYS_FROM else 2
        for i in np.flatnonzero(gaps > max(STRAY_DECADES, STRAY_GAPS * np.median(gaps))):
            cut = 10 ** (x[i] + gaps[i] / 2)
            if i < few:
                far |= omega < cut
            elif i >= gaps.size - few and (x.size > MIN_FREQUENCIES + 1 or not far.any()):
                far |= omega > cut
    return far


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each stretch of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return [(int(first), int(stop) - 1) for first, stop in edges.reshape(-1, 2)]


def carried(values: Floats, gaps: Mask) -> Floats:
    """Each gap takes the last value before it."""
    return values[np.maximum.accumulate(np.where(gaps, 0, np.arange(gaps.size)))]


def clusters(values: Floats, gap: float, width: float = np.inf) -> Indices:
    """Number the values by group, in rising order; a step of more than `gap` starts a new group.

    Small steps can chain distant values together, so a group wider than `width` is split at its larger steps.
    """
    order = np.argsort(values)
    labels = np.zeros(values.size, dtype=np.intp)
    labels[order[1:]] = np.cumsum(_cuts(values[order], gap, width))
    return labels


def _cuts(rising: Floats, gap: float, width: float) -> Mask:
    """Mark the steps between rising values at which a new group starts."""
    steps = np.diff(rising)
    cuts = steps > gap
    if rising.size:
        edges = np.concatenate([[0], np.flatnonzero(cuts) + 1, [rising.size]])
        too_wide = rising[edges[1:] - 1] - rising[edges[:-1]] > width
        for start, stop in zip(edges[:-1][too_wide], edges[1:][too_wide], strict=True):
            cuts[start : stop - 1] = _cuts(rising[start:stop], steps[start : stop - 1].max() / 2, width)
    return cuts

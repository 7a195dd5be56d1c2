"""Checking the strain amplitudes of a sweep that was measured at one amplitude a frequency."""

from dataclasses import replace

import numpy as np

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.data.sweep import CONDITIONS, Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.bias import MARGIN, Bias, estimate_bias
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.settings import Settings
from napari_smel.core.verdict.bias import HigherOrders
from napari_smel.core.verdict.evidence import evidence_with


def reference_of(linear: Sweep | None) -> CausalFit | None:
    """Return the fit of a linear sweep over the frequencies at which it can be trusted, if there are any."""
    if linear is None or linear.linear is None:
        return None
    use = linear.usable("linear")
    errors = None if linear.linear_error is None else linear.linear_error[use]
    conditions = {key: values[use] for key, values in linear.columns().items() if key in CONDITIONS}
    try:
        result = evidence_with(
            linear.omega[use], linear.linear[use], "linear", Settings.tolerance, errors, conditions
        )
    except SmelError:  # it has too few points
        return None
    return result.fit if result.has_sound_fit else None


def paired_with(extraction: Extraction, linear: Sweep | None) -> Extraction:
    """Extract the runs again with a linear sweep, which corrects a distortion and checks lone amplitudes."""
    reference = reference_of(linear) if extraction.lacks_amplitudes else None
    return extraction.with_options(linear=linear, reference=reference)


def shown_regime(sweep: Sweep) -> Mask:
    """Return the points whose G33 comes from a MAOS regime that several amplitudes have shown."""
    if sweep.strain_min is None or sweep.strain_max is None or (sweep.unverified and sweep.strain is None):
        return np.zeros(sweep.omega.size, dtype=bool)
    return (sweep.strain_min < sweep.strain_max) & ~(_or_nan(sweep.strain, sweep) > 0)


def bias_of(sweep: Sweep, reference: CausalFit | None) -> Bias | None:
    """Estimate the bias at every point of a sweep. Return None if it lacks the columns, or needs no check."""
    if sweep.g33 is None or sweep.strain is None:
        return None
    strain = np.where(shown_regime(sweep), 0, np.where(sweep.strain > 0, sweep.strain, np.nan))
    first = sweep.linear
    if first is None and reference:  # G* gives I₃/I₁, but there is nothing to compare with it
        first = np.where(reference.covers(sweep.omega), reference(sweep.omega)[0], np.nan)
        reference = None
    if first is None:
        return None
    use = sweep.usable("g33") & np.isfinite(strain) & (np.abs(first) > 0)
    if not (strain[use] > 0).any():
        return None
    errors = _or_nan(None if sweep.g33_error is None else np.abs(sweep.g33_error) / np.sqrt(2), sweep)
    found = estimate_bias(sweep.omega[use], strain[use], first[use], sweep.g33[use], errors[use], reference)
    share, growth = np.full((2, use.size), np.nan)
    compared = np.zeros_like(use)
    share[use], growth[use], compared[use] = found.share, found.growth, found.compared
    # With two amplitudes at a frequency the sweep holds G* and not G₁*, so comparing it shows nothing.
    compared &= ~(_or_nan(sweep.strain_min, sweep) < _or_nan(sweep.strain_max, sweep))
    bias = Bias(sweep.omega, strain, share, compared, growth)
    return bias if sweep.checked_bias is None else _with_checked(bias, sweep.checked_bias)


def _with_checked(bias: Bias, checked: Floats) -> Bias:
    """Use what the extraction found with a linear sweep, wherever none has been compared now."""
    use = np.isfinite(checked) & np.isfinite(bias.share) & ~bias.compared
    estimate = np.arctanh(np.clip(checked, 0, 1 - 1e-9))
    growth = MARGIN * estimate * (1 + estimate) / np.where(use, bias.strain, np.nan) ** 2
    return replace(
        bias,
        share=np.where(use, checked, bias.share),
        compared=bias.compared | use,
        growth=np.where(use, growth, bias.growth),
    )


def is_compared_throughout(sweep: Sweep, bias: Bias) -> bool:
    """Whether every G33 in use has either a regime that was shown, or a check against a linear sweep."""
    return bool((bias.compared | shown_regime(sweep))[sweep.usable("g33")].all())


def higher_orders(sweep: Sweep, bias: Bias) -> HigherOrders:
    """Return what the test of G33 needs to know of the bias, at the points that it tests."""
    use = sweep.usable("g33")
    tested = Bias(*(values[use] for values in vars(bias).values()))
    return HigherOrders(
        tested.omega,
        tested.share,
        is_compared_throughout(sweep, bias),
        lambda points: (tested.where(points), tested.advice(points)),
    )


def _or_nan(values: Floats | None, sweep: Sweep) -> Floats:
    return np.full(sweep.omega.size, np.nan) if values is None else values

"""How much of a G33 from one amplitude is of higher order, and which amplitude would make that small.

At one amplitude G₃/γ₀² = G33 + γ₀² G53 + …. The bias is the size of the later terms over that of the first.
It cannot be measured there, but I₃/I₁ and the departure of G₁* from G* grow with γ₀² as it does. The
factors below come from Giesekus, Phan-Thien-Tanner and corotational fluids; see docs/amplitude.md.
"""

from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Mask
from napari_smel.core.extraction.amplitudes import MEDIAN_MISS, roughness
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.wording import frequencies, short

LIMIT = 0.1  # a point with a larger bias is not trusted
TARGET = 0.05  # the bias that amplitudes are planned for
PER_RATIO = 13  # the bias over I₃/I₁
PER_SOFTENING = 2.5  # the bias over |G₁*/G* − 1|
SOFTENING_PER_RATIO = 5  # in a liquid; it is more, and less certain, in an elastic material
LOADING = 0.15  # the usual logarithm of the factor between two loadings
PHASE_RESOLUTION = 0.009  # half a degree
NOISIEST = 0.05  # with more scatter in G₁*/G*, a linear sweep cannot show that the bias is small
LEAST_LOSS = 0.25  # of |G₁*|: the floor of G₁″ wherever it divides
LIQUID = (0.15, 0.7)  # G₁′/|G₁*| where I₃/I₁ shows the nonlinearity best
CARRIED = 0.3  # the share of that nonlinearity which is taken to remain at the elastic points
MARGIN, MARGIN_OF_RATIO = 1.5, 2.2  # a plan allows for a bias this many times the estimate
MOST_RAISED = 3  # a plan goes no further above the amplitude that was measured


@dataclass(frozen=True, eq=False)
class Bias:
    """At each point, the estimated `share` of G33 that is of higher order, or NaN.

    `compared` marks where a linear sweep took part in the estimate. `growth` is a cautious value of the
    bias over γ₀² at small amplitudes.
    """

    omega: Floats
    strain: Floats
    share: Floats
    compared: Mask
    growth: Floats

    def amplitudes(self, target: float = TARGET) -> Floats:
        """Return the strain amplitudes at which the bias should be no more than `target`."""
        return np.minimum(np.sqrt(target / np.maximum(self.growth, 1e-300)), MOST_RAISED * self.strain)

    def advice(self, points: Mask) -> str:
        """Say which amplitudes to use at some of the points."""
        omega, strain = self.omega[points], self.amplitudes()[points]
        shown = np.unique(np.linspace(0, omega.size - 1, 3).round().astype(int)).tolist()
        examples = ", ".join(f"{short(100 * strain[i], 2)}% at {short(omega[i])} rad/s" for i in shown)
        return f"Measure again at a strain of about {examples}; smel plan lists every frequency."

    def where(self, points: Mask) -> str:
        """Say in words which frequencies some points have."""
        omega = self.omega[points]
        if omega.size == 1:
            return f"at {short(omega[0])} rad/s"
        if omega.size == self.omega.size:
            return "at every frequency"
        return f"at {omega.size} points from {frequencies(omega[0], omega[-1])}"


def estimate_bias(
    omega: Floats,
    strain: Floats,
    first: Complexes,
    g33: Complexes,
    g33_error: Floats,
    reference: CausalFit | None = None,
) -> Bias:
    """Estimate the bias from G₁* and G₃/γ₀² at rising frequencies, and from a `reference` fit of G*.

    A strain of zero marks a point whose moduli are already those of the limit. It only helps to find the
    factor between the loadings. Unknown errors are NaN.
    """
    size = np.abs(first)
    loss = np.maximum(np.abs(first.imag) / size, LEAST_LOSS)
    noise = noise_of(omega, g33, g33_error)
    signal = without_spikes(np.sqrt(np.maximum(np.abs(g33) ** 2 - 2 * (2 * noise) ** 2, 0)) / size)
    ratio = strain**2 * signal
    softening, scatter = _softening(omega, first, ratio, loss, reference)
    compared = np.isfinite(softening)
    beyond_noise = np.sqrt(np.maximum(softening**2 - 2 * scatter**2 - PHASE_RESOLUTION**2, 0))
    carried = PER_RATIO * _carried_ratio(strain, first, ratio)
    estimate = np.maximum(PER_RATIO * ratio, np.where(compared, PER_SOFTENING * beyond_noise, carried))

    # For planning, nothing is taken off for noise.
    by_ratio = PER_RATIO * strain**2 * without_spikes(np.abs(g33) / size)
    measured = np.maximum(by_ratio, np.where(compared, PER_SOFTENING * softening, carried))
    margin = np.where(compared, MARGIN, MARGIN_OF_RATIO)
    unsaturated = measured * (1 + measured)  # both measures level off as the amplitude grows
    growth = margin * unsaturated / np.where(strain > 0, strain, np.nan) ** 2
    return Bias(omega, strain, np.where(strain > 0, np.tanh(estimate), np.nan), compared, growth)


def noise_of(omega: Floats, g33: Complexes, stated: Floats) -> Floats:
    """Return the noise in either part of G33: the stated error, or else the roughness of the curve."""
    if omega.size < MIN_FREQUENCIES:
        return np.nan_to_num(stated)
    return np.where(np.isnan(stated), roughness(omega, g33), stated)


def _carried_ratio(strain: Floats, first: Complexes, ratio: Floats) -> Floats:
    """Return the I₃/I₁ that the liquid points imply for the elastic ones, and zero for all others.

    Where a fluid turns elastic its I₃/I₁ may fade while the bias does not. The bias still follows the
    square of the strain that the structure feels, γ₀ G₁′/|G₁*|.
    """
    storage = first.real / np.abs(first)
    felt = (strain * storage) ** 2
    liquid = (storage > LIQUID[0]) & (storage < LIQUID[1]) & (strain > 0)
    if liquid.sum() < 2:
        return np.zeros(strain.size)
    return np.where(storage >= LIQUID[1], CARRIED * np.median(ratio[liquid] / felt[liquid]) * felt, 0)


def _softening(
    omega: Floats, first: Complexes, ratio: Floats, loss: Floats, reference: CausalFit | None
) -> tuple[Floats, float]:
    """Return |G₁*/G* − 1|, which is NaN where G* was not measured, and the complex scatter of that."""
    softening = np.full(omega.size, np.nan)
    if reference is None or (inside := reference.covers(omega)).sum() < MIN_FREQUENCIES:
        return softening, 0.0
    change = np.log(first[inside] / reference(omega[inside])[0])
    scatter = float(np.sqrt(2) * np.median(np.abs(np.diff(change, 2))) / 2 / MEDIAN_MISS)
    if scatter > NOISIEST:
        return softening, 0.0
    change = without_spikes(change.real) + 1j * without_spikes(change.imag)
    change -= _log_loading(change.real, ratio[inside], loss[inside], scatter)
    softening[inside] = np.abs(np.expm1(change))
    return softening, scatter


def _log_loading(change: Floats, ratio: Floats, loss: Floats, scatter: float) -> float:
    """Estimate the factor between two loadings from ln |G₁*/G*|, mostly at the most nearly linear points.

    Softening at every frequency looks like such a factor. So the softening that I₃/I₁ implies is taken off
    first, and the factor is drawn toward 1 as far as that correction is uncertain.
    """
    expected = SOFTENING_PER_RATIO * ratio / loss
    doubt = expected / loss
    weights = 1 / (doubt**2 + scatter**2 + PHASE_RESOLUTION**2) ** 2
    mean, error = np.average([change + expected, doubt], axis=1, weights=weights)
    return float(mean * LOADING**2 / (LOADING**2 + error**2))


def without_spikes(values: Floats) -> Floats:
    """Replace each inner value by the median of three, which keeps trends and steps."""
    smooth = values.copy()
    smooth[1:-1] = np.median([values[:-2], values[1:-1], values[2:]], axis=0) if values.size > 2 else []
    return smooth

"""From a pilot measurement to the strain amplitude to use at each frequency."""

from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from napari_smel.core.analyses.amplitude import bias_of, reference_of, shown_regime
from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Mask
from napari_smel.core.data.sweep import Sweep, place_of
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction import bias as estimate
from napari_smel.core.extraction.amplitudes import MEDIAN_MISS
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import ABOVE_NOISE
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.wording import short

MOST_NOISE = 0.1  # of G33, at the lowest usable amplitude
SHOWS_FLOOR = 0.05  # of G₃: less scatter than this may be in proportion to the signal, and no floor
MEASURABLE = (0.04, 0.5)  # the range in which a bias is measured directly in an amplitude sweep
LEAST_PART = 0.01  # of |G*|: a smaller part is not resolved
LARGEST_BIAS = 0.5
CARRYING_MARGIN = 2.1  # the bias at other frequencies may be this many times that at the pilot's


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The strain amplitude to use at each frequency. Printed, it is a table to type into the rheometer.

    Attributes
    ----------
    omega : ndarray
        The angular frequencies in rad/s.
    strain : ndarray
        The largest amplitude, as a fraction, at which higher orders should stay within `bias` of G33.
    lowest : ndarray
        The amplitude below which G33 has over 10% noise, or NaN if the pilot shows no noise floor.
    no_window : ndarray of bool
        Where `lowest` is above `strain`.
    notes : tuple of str

    Examples
    --------
    >>> from napari_smel import plan
    >>> plan("examples/harmonics.csv").to_csv().split(",")[:3]
    ['omega (rad/s)', 'frequency (Hz)', 'strain amplitude (%)']
    """

    omega: Floats
    strain: Floats
    lowest: Floats
    bias: float
    notes: tuple[str, ...] = ()

    @property
    def no_window(self) -> Mask:
        """Where no amplitude is both above the noise and small enough."""
        return self.lowest > self.strain

    def rows(self) -> list[list[str]]:
        """Return the heading and a row for each frequency, as text."""
        columns = {
            "omega (rad/s)": [short(omega, 4) for omega in self.omega],
            "frequency (Hz)": [short(omega / (2 * np.pi), 4) for omega in self.omega],
            "strain amplitude (%)": [short(100 * strain) for strain in self.strain],
        }
        if np.isfinite(self.lowest).any():
            columns["lowest usable (%)"] = [short(100 * low) if low > 0 else "" for low in self.lowest]
            columns["window"] = ["none" if closed else "open" for closed in self.no_window]
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]

    def to_csv(self) -> str:
        """Return the table as the text of a CSV file."""
        return "".join(",".join(row) + "\n" for row in self.rows())

    def __repr__(self) -> str:
        rows = self.rows()
        lines = [
            "  ".join(cell.rjust(len(head)) for cell, head in zip(row, rows[0], strict=True)) for row in rows
        ]
        title = f"Amplitudes at which higher orders should be within {short(100 * self.bias)}% of G33:"
        return "\n".join([title, *lines, *(f"  Note: {note}" for note in self.notes)])


@dataclass(frozen=True, eq=False)
class _Pilot:
    """At each frequency, the planned amplitude and |G33|. `floor` is the noise of σ₃ in Pa, or NaN."""

    omega: Floats
    strain: Floats
    size: Floats
    floor: float
    notes: tuple[str, ...] = ()


def can_plan(pilot: Sweep | Extraction) -> bool:
    """Whether a measurement has a third harmonic at known amplitudes."""
    if isinstance(pilot, Extraction):
        return True
    return pilot.g33 is not None and (pilot.strain is not None or bool(shown_regime(pilot).any()))


def plan_from(pilot: Sweep | Extraction, linear: Sweep | None = None, bias: float = estimate.TARGET) -> Plan:
    """Plan the amplitudes from a sweep or from runs. `linear` sharpens the plan, or adds frequencies."""
    if isinstance(bias, bool) or not isinstance(bias, Real) or not 0 < bias <= LARGEST_BIAS:
        raise SmelError(f"The bias is {bias!r}. Give a fraction up to {LARGEST_BIAS}, such as 0.05 for 5%.")
    reference = reference_of(linear)
    if isinstance(pilot, Extraction):
        found, place = _from_runs(pilot, reference, bias), pilot.source
    else:
        found, place = _from_sweep(pilot, reference, bias), place_of(pilot)
    if not found.omega.size:
        raise SmelError(
            f"{place}: a plan needs the strain amplitude and the first and third harmonics at each point. "
            "Export those, from a frequency sweep or an amplitude sweep."
        )
    notes = list(found.notes)
    if linear and not reference:
        notes.append(f"“{linear.name}” is not used: it is inconsistent, or has too few frequencies.")
    if found.omega.size < MIN_FREQUENCIES:
        if linear and reference:
            omega = np.unique(linear.omega[linear.usable("linear") & reference.covers(linear.omega)])
            found = _carried(found, reference, omega)
            notes.append(
                "The pilot is carried to other frequencies by G*. Check both ends at half the strain."
            )
        else:
            notes.append("Add a linear sweep to plan for other frequencies.")
    lowest = np.cbrt(found.floor / (MOST_NOISE * np.where(found.size > 0, found.size, np.nan)))
    plan = Plan(found.omega, found.strain, lowest, bias)
    if np.isnan(found.floor):
        notes.append("The pilot does not show the noise floor, so the lowest usable amplitude is unknown.")
    if plan.no_window.any():
        notes.append(
            f"No window exists at {', '.join(short(omega) for omega in plan.omega[plan.no_window])} rad/s: "
            "the third harmonic is lost in the noise at this strain. Use a larger geometry or more cycles."
        )
    return replace(plan, notes=tuple(notes))


def _from_sweep(sweep: Sweep, reference: CausalFit | None, target: float) -> _Pilot:
    strain, floor, notes = np.full(sweep.omega.size, np.nan), np.nan, list[str]()
    g33 = sweep.moduli.get("g33", strain + 0j)
    size = np.abs(g33)
    shown = shown_regime(sweep) & sweep.usable("g33")
    if shown.any() and sweep.linear is not None:
        per_strain = np.fmax(
            estimate.PER_RATIO * np.abs(g33), estimate.PER_SOFTENING * np.abs(sweep.moduli.get("g31", np.nan))
        )
        strain[shown] = np.sqrt(target * np.abs(sweep.linear) / (estimate.MARGIN * per_strain))[shown]
    if found := bias_of(sweep, reference):
        use = np.isfinite(found.share)
        strain[use] = found.amplitudes(target)[use]
        stated = np.full(use.size, np.nan) if sweep.g33_error is None else sweep.g33_error.real
        noise = estimate.noise_of(sweep.omega[use], g33[use], stated[use])
        cubed, is_stated = found.strain[use] ** 3, np.isfinite(stated[use]).all()
        floor = _floor(np.abs(g33[use]) * cubed, noise * cubed, is_stated=is_stated)
        if np.isfinite(floor) and not is_stated and use.sum() >= MIN_FREQUENCIES:
            floor = max(floor, _scatter_of_weakest(g33[use] * cubed))
        # Noise adds to the size of G33, which would make the lowest amplitude seem too low.
        variance = np.nan_to_num(floor / cubed) ** 2
        size[use] = np.sqrt(np.maximum(estimate.without_spikes(size[use] ** 2 - 2 * variance), variance))
        if not found.compared[use].all():
            notes.append(
                "Where no linear sweep covers the pilot, the plan rests on I₃/I₁ alone, and is rough."
            )
        if (strain[use] >= estimate.MOST_RAISED * found.strain[use]).any():
            notes.append(
                f"No amplitude is raised over {estimate.MOST_RAISED} times. Plan again to go further."
            )
    use = np.isfinite(strain)
    return _Pilot(sweep.omega[use], strain[use], size[use], floor, tuple(notes))


def _floor(stress: Floats, noise: Floats, *, is_stated: bool) -> float:
    """Return the noise of the weakest third harmonics in Pa, or NaN if it need not be a floor."""
    order = np.argsort(stress)
    weak, strong = np.split(order, [max(order.size // 4, 3)])
    relative = noise / np.maximum(stress, 1e-300)
    shows = strong.size and np.median(relative[weak]) > max(SHOWS_FLOOR, 2 * np.median(relative[strong]))
    return float(np.median(noise[weak])) if is_stated or shows else np.nan


def _scatter_of_weakest(stress: Complexes) -> float:
    """Return the noise in the weaker half of the third harmonics, from their second differences."""
    miss, size = np.abs(np.diff(stress, 2)) / 2, np.abs(stress[1:-1])
    return float(np.median(miss[size <= np.median(size)]) / MEDIAN_MISS)


def _from_runs(extraction: Extraction, reference: CausalFit | None, target: float) -> _Pilot:
    """Plan from each amplitude sweep by itself. Lone amplitudes are taken together, as a frequency sweep."""
    if all(regime.lacks_amplitudes for regime in extraction.regimes):
        assumed = extraction.with_options(assume_maos=True, reference=reference).sweep(keep_gaps=True)
        found = _from_sweep(assumed, reference, target)
        if found.omega.size == len(extraction.regimes):
            return found
        # Some runs give no G33, such as those that are lost in the noise or have no phase.
        tops = [regime.runs[-1] for regime in extraction.regimes]
        keys = ("omega", "amplitude", "g1", "g3_error")
        omega, strain, first, error = (np.array([getattr(run, key) for run in tops]) for key in keys)
        third = np.array([regime.third[-1] for regime in extraction.regimes]) / strain**2
        sweep = Sweep(omega, g33=third, linear=first, strain=strain, g33_error=error / strain**2 * (1 + 1j))
        return _from_sweep(sweep, reference, target)
    rows = np.array([_from_amplitude_sweep(regime, target) for regime in extraction.regimes])
    omega, strain, size, floors = rows[np.isfinite(rows[:, 1])].T
    shown = floors[np.isfinite(floors)]
    return _Pilot(omega, strain, size, float(np.median(shown)) if shown.size else np.nan)


def _from_amplitude_sweep(regime: Regime, target: float) -> tuple[float, float, float, float]:
    """Return the frequency, the planned amplitude, |G33| and the noise floor."""
    gamma, first = (np.array([getattr(run, key) for run in regime.runs]) for key in ("amplitude", "g1"))
    third, noise = np.array(regime.third), np.nan_to_num(regime.noise)
    is_stated = all(np.isfinite(run.g3_error) for run in regime.runs)
    floor = _floor(np.abs(third) * gamma, noise * gamma, is_stated=is_stated)
    if "g33" in regime.moduli and not regime.assumed:
        g33 = regime.moduli["g33"]
        miss = np.abs(third / gamma**2 / g33 - 1)
        doubt = np.hypot(noise / gamma**2, regime.moduli["g33_error"].real) / abs(g33)
        clear = (miss > np.maximum(MEASURABLE[0], ABOVE_NOISE * doubt)) & (miss < MEASURABLE[1])
        if (clear := clear & (gamma >= np.median(gamma[regime.used]))).any():
            growth = np.median(miss[clear] / (1 - miss[clear]) / gamma[clear] ** 2)
            return regime.omega, float(np.sqrt(target / growth)), abs(g33), floor
    if not (linear := regime.moduli.get("linear", first[0])):
        return regime.omega, np.nan, np.nan, floor
    by_ratio = estimate.PER_RATIO * np.abs(third / linear)
    shares = np.maximum(by_ratio, estimate.PER_SOFTENING * np.abs(first / linear - 1))
    # The last run that is still nearly of third order is the one that noise disturbs least.
    last = max(np.flatnonzero(shares < MEASURABLE[1]), default=0)
    growth = estimate.MARGIN * shares[last] * (1 + shares[last]) / gamma[last] ** 2
    strain = min(np.sqrt(target / max(growth, 1e-300)), estimate.MOST_RAISED * gamma[-1])
    return regime.omega, strain, abs(regime.moduli.get("g33", third[last] / gamma[last] ** 2)), floor


def _carried(pilot: _Pilot, reference: CausalFit, omega: Floats) -> _Pilot:
    """Carry a plan to other frequencies, keeping the strain that the structure feels, γ₀ G′/|G*|.

    |G33| is taken to go as G″ (G′/|G*|)², as it does at both ends of a Maxwell mode.
    """
    if not (inside := reference.covers(pilot.omega)).any():
        raise SmelError(
            f"The linear sweep cannot be trusted at the pilot's {short(pilot.omega[0])} rad/s, or does not "
            "reach it. Give one that covers that frequency."
        )
    modulus = reference(omega)[0]
    felt = np.maximum.accumulate(np.maximum(modulus.real / np.abs(modulus), LEAST_PART))
    shape = np.maximum(modulus.imag, LEAST_PART * np.abs(modulus)) * felt**2
    x, known = np.log(omega), np.log(pilot.omega[inside])

    def following(curve: Floats, values: Floats) -> Floats:
        factors = values[inside] / np.exp(np.interp(known, x, np.log(curve)))
        return curve * np.interp(x, known, factors)

    return _Pilot(
        omega,
        following(1 / felt, pilot.strain / np.sqrt(CARRYING_MARGIN)),
        following(shape, pilot.size),
        pilot.floor,
    )

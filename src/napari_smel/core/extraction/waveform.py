"""From one strain and stress waveform to the harmonics of the stress."""

from dataclasses import dataclass, field, replace

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction import steadiness
from napari_smel.core.extraction.frequency import LONG_RECORD, find_frequency, polished

ORDERS = (1, 3, 5, 2, 7, 9)  # the first two are wanted; the others would otherwise pass for noise
MIN_SAMPLES = 16
MIN_PER_CYCLE = 8
MIN_CYCLES = 0.75
SEGMENTS = 10  # the places at which a start-up transient may be cut off
FREQUENCY_MISMATCH = 0.05  # between the strain and the stated frequency
FEW_CYCLES = 1.5  # with fewer, the stated frequency is better than the one found
UNSTEADY = 3.5  # standard deviations by which a piece of the record fits worse than the rest
SHORT = 1.9  # cycles: with fewer, no two can be compared
WHOLE = 0.95  # cycles: with fewer, neither high harmonics nor a drift can be told from the rest
POLISHED_PER_CYCLE = 12  # samples
FAR_FROM_LINEAR = 0.05  # the I₃/I₁ from which high harmonics would pass for the drift of a single cycle
ABOVE_NOISE = 3.0  # times the standard error
SHOWS_A_TREND = 3  # cycles: over fewer, the baseline takes up a change in the harmonics
MAX_DEGREE = 5  # of the baseline
BASELINE_SPAN = 3  # the baseline's variable runs from −2 to 1
DISTORTED = 4  # standard errors from which the strain has a third harmonic


@dataclass(frozen=True, eq=False)
class Waveform:
    """The samples of a run, and the harmonics and baseline that were fitted from index `start` on."""

    time: Floats
    strain: Floats
    stress: Floats
    start: int
    omega: float
    orders: tuple[int, ...]
    degree: int
    weights: Floats

    def fitted(self) -> tuple[Floats, Floats]:
        """Return the fitted strain and stress at every sample. Both are NaN before `start`."""
        signals = (self.strain, self.stress)
        curves = (
            self.weights.T
            @ _design(self.time - self.time[0], self.omega, self.orders, self.degree, signals)[:-2]
        )
        curves[:, : self.start] = np.nan
        return curves[0], curves[1]


@dataclass(frozen=True)
class Run:
    """One frequency and amplitude. Stress is γ₀ Σ (Gₙ′ sin nωt + Gₙ″ cos nωt) for strain γ₀ sin ωt.

    `g3` is as measured, and without `has_phase` only its size is known. `strain3` is the strain's own
    third harmonic over γ₀. The errors are standard errors of either part, and NaN where they are unknown.
    `problem` says why the run is set aside. `unsettled` is the fraction by which a lingering transient may
    have moved the third harmonic.
    """

    omega: float
    amplitude: float
    g1: complex
    g3: complex
    g1_error: float = np.nan
    g3_error: float = np.nan
    strain3: complex = 0j
    cycles_dropped: float = 0.0
    has_phase: bool = True
    problem: str = ""
    waveform: Waveform | None = field(default=None, compare=False, repr=False)
    strain3_error: float = 0.0
    unsettled: float = 0.0

    @property
    def distortion(self) -> float:
        """The strain's own I₃/I₁, or 0 where that is lost in its noise."""
        return abs(self.strain3) if abs(self.strain3) > DISTORTED * self.strain3_error else 0.0


def reduce_waveform(time: Floats, strain: Floats, stress: Floats, omega: float | None = None) -> Run:
    """Fit a baseline and harmonics by least squares, after any start-up transient.

    The frequency comes from the strain. A stated `omega` is checked against it, and is preferred
    for a single cycle, which pins the frequency down poorly.
    """
    if time.size < MIN_SAMPLES or time[-1] <= time[0]:
        raise SmelError(f"it has {time.size} samples. Export at least {MIN_SAMPLES}, at rising times")
    t = time - time[0]
    found = find_frequency(t, strain)
    cycles = found * t[-1] / (2 * np.pi)
    if omega and abs(found / omega - 1) > FREQUENCY_MISMATCH:
        raise SmelError(
            f"the strain oscillates at {found:.4g} rad/s, but {omega:.4g} rad/s is stated. "
            "Check the units of time and frequency"
        )
    if cycles < MIN_CYCLES or t.size < MIN_PER_CYCLE * cycles:
        raise SmelError(
            f"it has {t.size} samples over {cycles:.2g} cycles. "
            f"Export at least one cycle, with {MIN_PER_CYCLE} samples in each"
        )
    if omega and cycles < FEW_CYCLES:
        found = omega
    elif WHOLE < cycles < LONG_RECORD and t.size > POLISHED_PER_CYCLE * cycles:
        found = polished(t, (strain, stress), found)
    run = _fit_harmonics(time, strain, stress, found, cycles, _baseline_degree(cycles))
    if cycles <= SHORT and abs(run.g3) > FAR_FROM_LINEAR * abs(run.g1) > ABOVE_NOISE * run.g3_error:
        run = _fit_harmonics(time, strain, stress, found, cycles, degree=0)
    return replace(run, omega=omega or found)


def _fit_harmonics(
    time: Floats, strain: Floats, stress: Floats, omega: float, cycles: float, degree: int
) -> Run:
    t = time - time[0]
    orders = tuple(n for n in ORDERS if n <= 3 or (4 * n < t.size / cycles and cycles > WHOLE))
    rows = _design(t, omega, orders, degree, (strain, stress))
    first, inverse, weights, variance = _steady_fit(rows, cycles)

    # Rows hold sin nωt and cos nωt in turn, so their weights are the parts of one complex amplitude.
    (strain1, stress1), (strain3, stress3) = (weights[0:4:2] + 1j * weights[1:4:2]).tolist()
    spread1, spread3 = (inverse[0] + inverse[1]) / 2, (inverse[2] + inverse[3]) / 2
    amplitude, g1 = abs(strain1), stress1 / strain1
    turn = (amplitude / strain1) ** 3 / amplitude
    # Under stress control the transient and the third harmonic are in the strain, so both signals count.
    as_stress = np.array([abs(g1), 1])
    noise, third = float(np.sqrt(variance @ as_stress**2)), abs(stress3) + abs(g1 * strain3)
    if cycles > SHORT:
        residuals = rows[-2:, first:] - weights.T @ rows[:-2, first:]
        cycle = t[first:] * (omega / (2 * np.pi))
        state = steadiness.of_many_cycles(cycle, rows[:4, first:], residuals, g1, noise, abs(stress1), third)
    elif degree:
        per_cycle = BASELINE_SPAN * 2 * np.pi / (omega * t[-1]) * as_stress
        gaps, gap_errors = weights[-1] * per_cycle, np.sqrt(variance * inverse[-1]) * per_cycle
        state = steadiness.of_one_cycle(gaps, gap_errors, abs(stress1), third)
    else:
        state = steadiness.Steadiness()
    variance3 = variance[1] * spread3 + 9 * abs(stress3 / amplitude) ** 2 * variance[0] * spread1
    return Run(
        omega,
        amplitude,
        g1,
        stress3 * turn,
        float(np.sqrt(noise**2 * spread1 + state.error1**2) / amplitude),
        float(np.sqrt(variance3 + state.error3**2) / amplitude),
        strain3 * turn,
        float(cycles * t[first] / t[-1]),
        problem=state.problem,
        waveform=Waveform(time, strain, stress, first, omega, orders, degree, weights.copy()),
        strain3_error=float(np.sqrt(variance[0] * spread3) / amplitude),
        unsettled=state.unsettled,
    )


def _baseline_degree(cycles: float) -> int:
    if cycles > SHORT:
        return min(int(cycles + 1.5), MAX_DEGREE)
    return 1 if cycles > WHOLE else 0


def _design(
    t: Floats, omega: float, orders: tuple[int, ...], degree: int, signals: tuple[Floats, Floats]
) -> Floats:
    """Return rows of sin and cos for each order, then of a polynomial baseline, then the two signals.

    The baseline takes up an offset, a drift and a slow decay.
    """
    rows = np.empty((2 * len(orders) + degree + 3, t.size))
    powers = {1: np.exp(1j * omega * t)}
    powers[2] = powers[1] * powers[1]
    for n in range(3, max(orders) + 1, 2):
        powers[n] = powers[n - 2] * powers[2]
    for i, n in enumerate(orders):
        rows[2 * i], rows[2 * i + 1] = powers[n].imag, powers[n].real
    # Chebyshev polynomials, centred on the last two thirds.
    baseline, twice = rows[2 * len(orders) : -2], t * (2 * BASELINE_SPAN / t[-1]) - 4
    baseline[0], baseline[1:2] = 1, twice / 2
    for n in range(2, degree + 1):
        np.subtract(twice * baseline[n - 1], baseline[n - 2], out=baseline[n])
    rows[-2], rows[-1] = signals
    return rows


def _steady_fit(rows: Floats, cycles: float) -> tuple[int, Floats, Floats, Floats]:
    """Fit the last two rows with the others, from the earliest sample after which both are steady.

    Returns that sample, the diagonal of the inverse Gram matrix, and the weights and noise variance
    of each signal.
    """
    terms, count = len(rows) - 2, rows.shape[1]
    fewest = max(FEW_CYCLES, min(cycles / 2, SHOWS_A_TREND), cycles / 4)
    latest = max(count - int(max(count * fewest / cycles, 4 * terms)), 0)
    starts = sorted({latest * i // (SEGMENTS - 1) for i in range(SEGMENTS)}, reverse=True)
    sums = np.empty((len(starts), terms + 2, terms + 2))
    for total, start, stop in zip(sums, starts, [count, *starts], strict=False):
        np.matmul(rows[:, start:stop], rows[:, start:stop].T, out=total)
    sums = sums.cumsum(axis=0)
    gram, moment = sums[:, :terms, :terms] + 1e-10 * np.eye(terms), sums[:, :terms, terms:]
    weights = np.linalg.solve(gram, moment)
    energy = sums.diagonal(axis1=1, axis2=2)[:, terms:]
    misfit = np.maximum(energy - (weights * moment).sum(axis=1), 1e-13 * energy)
    freedom = count - terms - np.array(starts)[:, None]
    variance = misfit / freedom
    # Each further piece has to fit as well as all that follows it, to within chance.
    added = freedom[1:] - freedom[:-1]
    chance = 1 + UNSTEADY * np.sqrt(2 / added + 2 / freedom[:-1])
    unsteady = (misfit[1:] - misfit[:-1] > added * chance * variance[:-1]).any(axis=1).tolist()
    # A transient just below the noise is still a bias, so one more piece goes with it.
    best = max(unsteady.index(True) - 1, 0) if True in unsteady else len(starts) - 1
    return starts[best], np.linalg.inv(gram[best]).diagonal(), weights[best], variance[best]

"""What each known fault does to a sound G*. They are fitted to the data along with the spectrum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.verdict import causes
from napari_smel.core.verdict.causes import Cause, Diagnosis
from napari_smel.core.verdict.clock import clock, drift_words

MORE_TORQUE = "use a larger strain or a larger geometry."
FLOOR_WORDS = f"the points scatter as they do at the torque limit: {MORE_TORQUE}"
STEADY_FLOOR = Cause(
    None, f"the readings level off, as they do at the torque limit: {MORE_TORQUE}", is_floor=True
)


@dataclass(frozen=True)
class Fault:
    """`apply` takes ω as a column, sound moduli by column, and a size; it is linear in the moduli.

    `sizes` are where the search for that size starts; a fault without one has none. `price` is the
    log prior odds against the fault. One that is `local` grows toward an end of the sweep.
    """

    diagnosis: Diagnosis | None
    apply: Callable[[Floats, Complexes, float], Complexes]
    words: Callable[[Floats, float], str]
    price: float
    sizes: tuple[float, ...] = ()
    local: bool = False


def _either_way(*sizes: float) -> tuple[float, ...]:
    return (*(-size for size in reversed(sizes)), 0, *sizes)


def _drift_words(omega: Floats, size: float) -> str:
    return drift_words(size)


def _lag_words(omega: Floats, size: float) -> str:
    delay = 1000 * abs(size) / omega[-1]
    return f"the stress and strain signals seem to be {delay:.2g} ms apart: have the phase calibrated."


def inertia_words(overcorrected: bool) -> str:
    """For a term in ω² on G′."""
    if overcorrected:
        return "G′ soars as over-corrected inertia makes it: calibrate the inertia of the geometry again."
    return "G′ falls as inertia makes it: calibrate the inertia, or use a lighter geometry or a narrower gap."


NEGATIVE = Fault(
    Diagnosis.NEGATIVE,
    lambda w, g, _: -g,
    lambda *_: "both are negative, so the sign of the stress is reversed: check the sign of the torque.",
    price=0,
)
STORAGE_NEGATED = Fault(
    Diagnosis.SIGN,
    lambda w, g, _: -g.conj(),
    lambda *_: "G′ has the wrong sign: check that column, and the inertia correction.",
    price=0,
)
LOSS_NEGATED = Fault(
    Diagnosis.SIGN,
    lambda w, g, _: g.conj(),
    lambda *_: "G″ has the wrong sign: check that column, and the sign of the phase angle.",
    price=0,
)
SWAP = Fault(Diagnosis.SWAP, lambda w, g, _: 1j * g.conj(), lambda *_: causes.swap_words("linear"), price=1)
VISCOSITY = Fault(
    Diagnosis.VISCOSITY,
    lambda w, g, _: g.real + 1j * g.imag / w,
    lambda *_: causes.viscosity_words("linear"),
    price=1,
)
GAIN = Fault(
    Diagnosis.GAIN,
    lambda w, g, size: g.real * np.exp(size) + 1j * g.imag,
    lambda w, size: causes.gain_words("linear", np.exp(size)),
    price=3,
    sizes=_either_way(0.25, 0.8, 2.3, 6.9),
)
PHASE = Fault(
    Diagnosis.PHASE,
    lambda w, g, size: g * np.exp(1j * size),
    lambda w, size: causes.phase_words(size),
    price=4,
    sizes=_either_way(0.1, 0.4, 1.2),
)
LAG = Fault(
    Diagnosis.LAG,
    lambda w, g, size: g * np.exp(1j * size * w / w[-1]),
    _lag_words,
    price=4,
    sizes=_either_way(0.3, 0.9),
    local=True,
)
DRIFT = Fault(
    Diagnosis.DRIFT,
    lambda w, g, size: g * np.exp(size * clock(w)),
    _drift_words,
    price=3,
    sizes=_either_way(0.3, 1, 2.5),
    local=True,
)
# Instruments take a least time for each point, which spreads a drift over more of them.
SLOW_DRIFT = Fault(
    Diagnosis.DRIFT,
    lambda w, g, size: g * np.exp(size * clock(w, 0.1 / w[0, 0])),
    _drift_words,
    price=5,
    sizes=_either_way(0.3, 1, 2.5),
    local=True,
)
# With the same time for every point, a drift spoils them all.
STEADY_DRIFT = Fault(
    Diagnosis.DRIFT,
    lambda w, g, size: g * np.exp(size * np.linspace(1, 0, len(w))[:, None]),
    _drift_words,
    price=5,
    sizes=_either_way(0.3, 1, 2.5),
)
# Slip, a resonance and the sample's own inertia all look like this, so it proves no cause.
COLLAPSE = Fault(
    None,
    lambda w, g, size: g * (1 + abs(size) * (w / w[-1]) ** 2) ** np.sign(size),
    lambda *_: "",
    price=5,
    sizes=_either_way(0.4, 2, 10),
    local=True,
)
FAULTS = (
    NEGATIVE,
    STORAGE_NEGATED,
    LOSS_NEGATED,
    SWAP,
    VISCOSITY,
    GAIN,
    PHASE,
    LAG,
    DRIFT,
    SLOW_DRIFT,
    STEADY_DRIFT,
    COLLAPSE,
)


def step(cut: int) -> Fault:
    """A jump of both parts before the point `cut`."""
    return Fault(
        Diagnosis.STEP,
        lambda w, g, size: g * np.exp(np.where(np.arange(len(w))[:, None] >= cut, size, 0)),
        lambda w, size: causes.step_words(np.exp(size), w[cut - 1], w[cut]),
        price=6,
        sizes=_either_way(0.5, 2.3, 6.9),
    )

"""The table of hypotheses: every way in which a sound modulus may have become the data.

A new cause of a fault is a forward model in faults.py and a row here. docs/method.md lists the rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import partial

from napari_smel.core.verdict import faults
from napari_smel.core.verdict.score import Scorer

MISFIT = "{misfit}"  # the finding of a hypothesis that names no cause


class Diagnosis(StrEnum):
    """The likely cause of a fault. It compares equal to its lower-case name.

    Examples
    --------
    >>> from napari_smel import Diagnosis
    >>> Diagnosis.INERTIA == "inertia"
    True
    """

    SIGN = "sign"
    SWAP = "swap"
    VISCOSITY = "viscosity"
    GAIN = "gain"
    PHASE = "phase"
    STEP = "step"
    INERTIA = "inertia"
    DRIFT = "drift"
    NEGATIVE = "negative"
    LAG = "lag"
    AMPLITUDE = "amplitude"
    SHIFT = "shift"


class Reach(Enum):
    """Which points a hypothesis can spoil."""

    NONE = auto()  # it is no fault, whatever its size
    SOME = auto()  # those that it moves far enough
    ALL = auto()


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """One row. `priors` are its odds against a sound measurement of G* and of G33, where 0 rules it out.

    `finding` is a clause, whose fields sentences.py fills in, and `remedy` a sentence. The departure is
    measured against the modulus, unless `least_sizes` lets the storage or the loss part count by its own
    size, down to that share of the modulus.
    """

    name: str
    forms: Callable[[Scorer], faults.Forms]
    priors: tuple[float, float]
    reach: Reach = Reach.NONE
    diagnosis: Diagnosis | None = None
    finding: str = MISFIT
    remedy: str = "Exclude those points, or measure them again."
    least_sizes: tuple[float, float] = (1, 1)

    @property
    def names_a_cause(self) -> bool:
        """Whether it is a fault that the user could look for, and not only a shape."""
        return self.reach is not Reach.NONE and self.finding != MISFIT and self is not SMOOTH_DEPARTURE

    def prior(self, kind: str) -> float:
        """Return the prior odds for "linear" or "g33"."""
        return self.priors[kind == "g33"]


_SMALL_LOSS = (1, 0.3)  # the G″ of a gel can collapse without moving |G*|
_SMALL_PARTS = (0.1, 0.1)  # a wrong sign matters in any part that the instrument resolves
_MORE_TORQUE = "Use a larger strain or a larger geometry."

SOUND = Hypothesis("no fault", lambda data: iter(()), (1, 1))
OUTLIER = Hypothesis("one outlier", faults.outliers, (0.15, 0.15))
NOISE_FLOOR = Hypothesis(
    "a noise floor",
    faults.noise_floor,
    (0.2, 0.2),
    finding="the points are lost in the noise floor or in scatter",
    remedy="",
)
INERTIA = Hypothesis(
    "inertia",
    faults.inertia,
    (0.007, 0),
    Reach.SOME,
    Diagnosis.INERTIA,
    "{inertia}",
    "Calibrate the inertia, or use a lighter geometry or a narrower gap.",
    _SMALL_LOSS,
)
AMPLITUDE = Hypothesis(
    "a strain beyond the linear range",
    faults.amplitude,
    (0.002, 0),
    Reach.SOME,
    Diagnosis.AMPLITUDE,
    "the strain{strain} seems to be beyond the linear range",
    "Find the linear range with an amplitude sweep, and use a smaller strain.",
)
GAIN = Hypothesis(
    "a wrong factor on one part",
    faults.gain,
    (0.02, 0.01),
    Reach.ALL,
    Diagnosis.GAIN,
    "one part is off by a factor: {storage} is about {factor:.3g} times what {loss} implies",
    "Check that both columns have the same unit.",
)
WRONG_SHIFTS = Hypothesis(
    "a wrong shift in a master curve",
    faults.wrong_shifts,
    (0.1, 0.1),
    Reach.ALL,
    Diagnosis.SHIFT,
    "{shifts}",
    "Check the shift factors, or give the isotherms to smel shift.",
)
SMOOTH_DEPARTURE = Hypothesis(
    "any smooth departure",
    faults.smooth_departure,
    (0.01, 0.01),
    Reach.ALL,
    finding="no known fault explains it",
    remedy="Measure the sweep again, on a fresh sample.",
)
HYPOTHESES = (
    SOUND,
    OUTLIER,
    NOISE_FLOOR,
    Hypothesis("no fault, in a power-law material", faults.other_basis("plain g33"), (0, 0.4)),
    Hypothesis("no fault, in a material that rings", faults.other_basis("intricate g33"), (0, 0.4)),
    Hypothesis("a phase error of half a degree", faults.phase_resolution, (0.5, 0)),
    Hypothesis(
        "a reversed stress",
        faults.relabelled(lambda g, omega: -g),
        (0.003, 0),
        Reach.ALL,
        Diagnosis.NEGATIVE,
        "both are negative, so the sign of the stress is reversed",
        "Check the sign of the torque.",
    ),
    Hypothesis(
        "a wrong sign of the storage part",
        faults.relabelled(lambda g, omega: -g.conj()),
        (0.02, 0),
        Reach.ALL,
        Diagnosis.SIGN,
        "G′ has the wrong sign",
        "Check that column, and the inertia correction.",
        _SMALL_PARTS,
    ),
    Hypothesis(
        "a wrong sign of the loss part",
        faults.relabelled(lambda g, omega: g.conj()),
        (0.003, 0),
        Reach.ALL,
        Diagnosis.SIGN,
        "G″ has the wrong sign",
        "Check that column, and the sign of the phase angle.",
        _SMALL_PARTS,
    ),
    Hypothesis(
        "[e3] in place of G33′",
        faults.relabelled(lambda g, omega: -g.conj()),
        (0, 0.005),
        Reach.ALL,
        Diagnosis.SIGN,
        "one part has the wrong sign",
        "Check whether the column holds [e3], which is −G33′.",
    ),
    Hypothesis(
        "swapped parts",
        faults.relabelled(lambda g, omega: 1j * g.conj()),
        (0.003, 0.003),
        Reach.ALL,
        Diagnosis.SWAP,
        "{storage} and {loss} seem to be swapped",
        "Check the order of the columns.",
    ),
    Hypothesis(
        "a viscosity in place of the loss part",
        faults.relabelled(lambda g, omega: g.real + 1j * g.imag / omega),
        (0.001, 0.003),
        Reach.ALL,
        Diagnosis.VISCOSITY,
        "the loss part seems to be divided by ω",
        "Check whether the column holds {viscosity} rather than {loss}.",
    ),
    Hypothesis(
        "[e3] and [v3] in place of G33",
        faults.relabelled(lambda g, omega: -g.real + 1j * g.imag / omega),
        (0, 0.001),
        Reach.ALL,
        Diagnosis.VISCOSITY,
        "the loss part seems to be divided by ω, and one part to have the wrong sign",
        "Check whether the columns hold [e3] and [v3].",
    ),
    GAIN,
    Hypothesis(
        "a phase error",
        faults.phase,
        (0.003, 0.01),
        Reach.ALL,
        Diagnosis.PHASE,
        "the phase angle is off by about {degrees:.0f}° at every frequency",
        "Have the phase calibrated, and check that the sample did not change during the sweep.",
    ),
    Hypothesis(
        "a step",
        faults.steps,
        (0.0005, 0.0005),
        Reach.SOME,
        Diagnosis.STEP,
        "both parts jump by a factor of about {jump}",
        "Check whether two runs were joined there.",
    ),
    AMPLITUDE,
    INERTIA,
    Hypothesis(
        "a delay between the signals",
        faults.lag,
        (0.0007, 0),
        Reach.SOME,
        Diagnosis.LAG,
        "the stress and strain signals seem to be {milliseconds:.2g} ms apart",
        "Have the phase calibrated.",
        _SMALL_LOSS,
    ),
    Hypothesis(
        "a sample that changed",
        faults.drift,
        (0.003, 0.01),
        Reach.SOME,
        Diagnosis.DRIFT,
        "the sample seems to have changed during the sweep: {change}",
        "Let it rest first, guard it from drying, and sweep back to check.",
    ),
    # Slip, a resonance and the sample's own inertia all look like this, so it proves no cause.
    Hypothesis("a collapse", faults.collapse, (0.003, 0.005), Reach.SOME),
    Hypothesis(
        "the torque limit",
        faults.steady_floor,
        (0.001, 0),
        Reach.SOME,
        finding="the readings level off, as they do at the torque limit",
        remedy=_MORE_TORQUE,
    ),
    Hypothesis(
        "noise that is reported without signs",
        faults.unsigned_floor,
        (3, 0),
        Reach.SOME,
        finding="the points scatter as they do at the torque limit, which makes them too large",
        remedy=_MORE_TORQUE,
        least_sizes=(0.3, 0.3),
    ),
    Hypothesis(
        "ruined points at the top",
        partial(faults.ruined_end, top=True),
        (0.01, 0.002),
        Reach.SOME,
        least_sizes=_SMALL_LOSS,
    ),
    Hypothesis(
        "ruined points at the bottom",
        partial(faults.ruined_end, top=False),
        (0.01, 0.002),
        Reach.SOME,
        least_sizes=_SMALL_LOSS,
    ),
    Hypothesis("isotherms at slightly different levels", faults.uneven_isotherms, (0.5, 0.5)),
    WRONG_SHIFTS,
    SMOOTH_DEPARTURE,
)

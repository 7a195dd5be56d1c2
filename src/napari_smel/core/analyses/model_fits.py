"""The one-parameter models, fitted to G33* with the relaxation spectrum of G*.

G* leaves the spectrum uncertain. So for each value of a model's parameter, one non-negative spectrum is
fitted to G* and G33* together. The least χ² says whether the model fits, and the rise of χ² around it gives
the error. The parameter and the ranking come from that spectrum reduced to the modes that it needs.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import chdtri

from napari_smel.core.analyses.uncertainty import errors_of_parts, share_of_noise, trusted_points
from napari_smel.core.data.arrays import Complexes, Floats, Mask, outer
from napari_smel.core.models.bases import relaxation_times
from napari_smel.core.models.constitutive import MODELS, Model
from napari_smel.core.models.few_modes import fewest_modes
from napari_smel.core.models.kernels import maxwell
from napari_smel.core.models.regression import stack, unstack
from napari_smel.core.models.spectrum import non_negative_fit
from napari_smel.core.verdict.result import EvidenceResult
from napari_smel.core.wording import frequencies, percent, short

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

LEAST_FREQUENCIES = 4
MODES_PER_DECADE = 10  # fewer cannot imitate a fluid with a single relaxation time
LEAST_ERROR = 0.015  # of |G33*|, in each part: no measurement is taken to be better than this
SIGNIFICANCE = 0.001  # the chance that noise alone makes the right model fail
SOFTENING = 0.02  # the least fall of |G1*| under the |G*| of a linear sweep that counts
REACH = 1.5  # decades by which the relaxation times run past the window of G*
FAR = 100  # modes this much faster and slower still act as a dashpot and a spring


@dataclass(frozen=True, eq=False)
class ModelFit:
    """A one-parameter model, fitted to G33* with the relaxation spectrum of G*.

    Attributes
    ----------
    name : {"separable", "giesekus", "ptt"}
    label, symbol : str
        The name as it stands in a sentence, and the symbol of the parameter: a, α or ε.
    value, error : float
        The parameter and its standard error. They describe the material only if the model fits.
    misfit : float
        The RMS difference from the measured G33*, as a fraction of its size.
    fits : bool
        Whether the noise explains that difference.
    used : ndarray of bool
        The points of the sweep that were fitted.

    Examples
    --------
    >>> from napari_smel import read, validate
    >>> best = validate(read("examples/maos.csv")[0], linear=read("examples/linear.csv")[0]).models[0]
    >>> best.name, best.fits, best.g33([1.0, 2.0]).shape
    ('giesekus', True, (2,))
    """

    name: str
    label: str = field(repr=False)
    symbol: str = field(repr=False)
    value: float
    error: float
    misfit: float
    fits: bool
    used: Mask = field(repr=False)
    _tau: Floats = field(repr=False)
    _g: Floats = field(repr=False)

    def g33(self, omega: ArrayLike) -> Complexes:
        """The model's G33* at any frequencies."""
        (model,) = (model for model in MODELS if model.name == self.name)
        return _polynomial(np.array(model.terms(outer(omega, self._tau))) @ self._g, self.value)


def fit_models(report: Report) -> tuple[ModelFit, ...] | None:
    """Fit every model, and return the best first. `why_no_models` explains a None."""
    if why_no_models(report) or not report.g33 or not report.linear:
        return None
    problem = _JointFit(report, report.g33, report.linear)
    scored = sorted((problem.fit(model) for model in MODELS), key=lambda pair: pair[0])
    failing = sorted((fit for _, fit in scored if not fit.fits), key=lambda fit: fit.misfit)
    return (*(fit for _, fit in scored if fit.fits), *failing)


def why_no_models(report: Report) -> str:
    """Say what the model fits lack, with the remedy. The text is empty if they lack nothing."""
    start = "No model is fitted"
    if not report.g33:
        return f"{start}: that needs G33′ and G33″, beside G′ and G″."
    if not report.linear:
        return f"{start}: that needs G′ and G″. Add these columns, or pair a linear sweep with this one."
    if not report.g33.trusted:
        return f"{start}, since G33 is {report.g33.verdict} and has no trusted range."
    if not report.linear.trusted:
        return f"{start}, since G* has no trusted range. Pair another linear sweep with this one."
    if np.unique(report.sweep.omega[_usable(report)]).size < LEAST_FREQUENCIES:
        return (
            f"{start}: that needs G* from ω to 3ω at {LEAST_FREQUENCIES} trusted frequencies of G33, and "
            f"G* is known from {frequencies(*report.linear.trusted)}. Pair a linear sweep that covers more."
        )
    return ""


def models_line(report: Report) -> str:
    """Say which models fit, with their parameters, and which do not."""
    if not report.models:
        return ""
    omega = report.sweep.omega[report.models[0].used]
    where = f"G33 from {frequencies(omega[0], omega[-1])}"
    fitting = [f"{fit.label} with {_with_error(fit)}" for fit in report.models if fit.fits]
    failing = ", ".join(f"{fit.label} by {percent(fit.misfit)}" for fit in report.models if not fit.fits)
    if not fitting:
        text = f"None of the three models fits {where}. They miss it: {failing}."
    elif len(fitting) == 1:
        text = f"One model fits {where}: {fitting[0]}. The others miss it: {failing}."
    else:
        text = f"More than one model fits {where}: best {', then '.join(fitting)}."
        text += f" The other misses it: {failing}." if failing else ""
    return f"{text} {_on_the_sign(report)}".strip()


def models_record(report: Report) -> list[dict[str, Any]]:
    """Return the fits as they stand in the JSON."""
    keys = ("name", "value", "error", "misfit", "fits")
    return [
        {key: getattr(fit, key) for key in keys} | {"range": report.sweep.omega[fit.used][[0, -1]]}
        for fit in report.models or ()
    ]


def _usable(report: Report) -> Mask:
    """G33 at ω depends on G* from ω to 3ω, which is not extrapolated."""
    assert report.g33 is not None
    assert report.linear is not None
    sweep, known = report.sweep, report.linear.fit.covers
    use = trusted_points(sweep, "g33", report.g33) & (sweep.moduli["g33"] != 0)
    return use & known(sweep.omega) & known(3 * sweep.omega)


def _polynomial(terms: np.ndarray, value: float) -> np.ndarray:
    """Return value × terms[0] + value² × terms[1] + …"""
    return np.sum([value**power * term for power, term in enumerate(terms, start=1)], axis=0)


class _JointFit:
    """The rows of G* and of G33*, each over its standard error, that all the models are fitted to."""

    def __init__(self, report: Report, g33: EvidenceResult, linear: EvidenceResult) -> None:
        self.used = _usable(report)
        self.omega, self.measured = report.sweep.omega[self.used], report.sweep.moduli["g33"][self.used]
        self.envelope = g33.noise_at(self.omega)[0]
        bias = 0.0 if report.g33_bias is None else np.nan_to_num(report.g33_bias[self.used])
        systematic = np.tile(np.hypot(LEAST_ERROR, bias) * self.envelope, 2)
        self.deviation = np.hypot(stack(errors_of_parts(report.sweep, "g33", g33)[self.used]), systematic)
        self.y = stack(self.measured) / self.deviation

        points = linear.fit
        envelope, noise = linear.noise_at(points.omega)
        self.linear_omega = points.omega
        self.linear_deviation = stack(share_of_noise(points.modulus, envelope * noise))
        tau = relaxation_times(points.omega, REACH, MODES_PER_DECADE)
        self.tau = np.concatenate([[tau[0] / FAR], tau, [tau[-1] * FAR]])
        self.linear_rows = self._linear_rows(self.tau)
        self.linear_y = stack(points.modulus) / self.linear_deviation
        self.linear_g, self.linear_chi2 = non_negative_fit(self.linear_rows, self.linear_y)

    def _linear_rows(self, tau: Floats) -> Floats:
        return stack(maxwell(np.outer(self.linear_omega, tau))) / self.linear_deviation[:, None]

    def _g33_rows(self, model: Model, tau: Floats) -> Floats:
        terms = model.terms(np.outer(self.omega, tau))
        return np.array([stack(term) for term in terms]) / self.deviation[:, None]

    def fit(self, model: Model) -> tuple[float, ModelFit]:
        """Return a score, which is least for the best model, and the fit of a model."""
        rows = self._g33_rows(model, self.tau)
        y = np.concatenate([self.linear_y, self.y])

        def solve(value: float) -> tuple[Floats, float]:
            return non_negative_fit(np.vstack([self.linear_rows, _polynomial(rows, value)]), y)

        low, high, step = self._bracket(model, rows @ self.linear_g)
        search = {"bounds": (low, high), "method": "bounded", "options": {"xatol": step / 10}}
        value = float(minimize_scalar(lambda value: solve(value)[1], **search).x)
        g, least = solve(value)
        error = step
        for _ in range(2):  # the rise of χ² is read about two standard errors to either side
            rise = (solve(value - 2 * error)[1] + solve(value + 2 * error)[1]) / 2 - least
            error *= 2 / np.sqrt(max(rise, 0.1))
        chi2, freedom = least - self.linear_chi2, self.y.size - 1
        error = float(error * np.sqrt(max(chi2 / freedom, 1)))
        fits = bool(chi2 < chdtri(freedom, SIGNIFICANCE))

        def design(tau: Floats, value: float) -> Floats:
            return np.vstack([self._linear_rows(tau), _polynomial(self._g33_rows(model, tau), value)])

        few = fewest_modes(design, y, self.tau[g > 0], g[g > 0], value)
        value = float(np.clip(few.value, *model.bounds))
        miss = (_polynomial(self._g33_rows(model, few.tau), value) @ few.g - self.y) * self.deviation
        misfit = float(np.sqrt(np.mean(np.abs(unstack(miss) / self.envelope) ** 2)))
        names = (model.name, model.label, model.symbol)
        return few.score, ModelFit(*names, value, error, misfit, fits, self.used, few.tau, few.g)

    def _bracket(self, model: Model, terms: Floats) -> tuple[float, float, float]:
        """Return bounds around the parameter and a guess of its error, from the spectrum of G* alone."""
        step = 1 / max(float(np.linalg.norm(terms[0])), 1e-12)
        reach = 4 * step * float(np.linalg.norm(self.y))
        lowest, highest = max(model.bounds[0], -reach), min(model.bounds[1], reach)
        trials = np.linspace(lowest, highest, 201)
        curves = trials[:, None] ** np.arange(1, len(terms) + 1) @ terms
        start = float(trials[np.sum((curves - self.y) ** 2, axis=1).argmin()])
        margin = abs(start) / 2 + 10 * step
        return max(start - margin, model.bounds[0]), min(start + margin, model.bounds[1]), min(step, highest)


def _with_error(fit: ModelFit) -> str:
    """Round the parameter to the place of its error's first digit, or second if the first is small."""
    place = -int(np.floor(np.log10(fit.error / 3)))
    return f"{fit.symbol} = {short(round(fit.value, place), 6)} ± {short(round(fit.error, place))}"


def _on_the_sign(report: Report) -> str:
    """Warn of a phase referred to a cosine. It reverses the sign of G33, which Kramers-Kronig cannot see."""
    (separable,) = (fit for fit in report.models or () if fit.name == "separable")
    if separable.value < 2 * separable.error or not _softens(report):
        return ""
    return (
        "G33 has the sign of a stiffening material (a > 0), yet G1* softens with the amplitude. "
        "If the phases refer to a strain γ₀ cos ωt, reverse the sign of G33′ and G33″."
    )


def _softens(report: Report) -> bool:
    """Whether |G1*| falls with the amplitude, by the measured G31 or else against a paired linear sweep."""
    sweep, fit = report.sweep, report.linear_fit
    assert fit is not None
    if (use := sweep.usable("g31") & fit.covers(sweep.omega)).any():
        along = (sweep.moduli["g31"][use] * fit(sweep.omega[use])[0].conj()).real
        return bool(np.mean(along < 0) > 0.75)
    if report.paired and (use := sweep.usable("linear") & fit.covers(sweep.omega)).any():
        ratio = np.abs(sweep.moduli["linear"][use] / fit(sweep.omega[use])[0])
        return bool(np.median(ratio) < 1 - SOFTENING)
    return False

"""The one-parameter models, against constitutive equations that were solved without the package."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from napari_smel import Sweep, validate
from napari_smel.core.analyses.model_fits import models_line, why_no_models
from napari_smel.core.models.constitutive import MODELS
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings
from napari_smel.io.saved.summary import summary_row

import simulate
from balance import Fluid
from helpers import FLUID, OMEGA, close, noisy

WIDER = np.logspace(-1.5, 2, 29)
TAU, G = np.array([2.0, 0.2]), np.array([50.0, 120.0])


def judged(fluid, g33=None):
    g33 = fluid.g33(OMEGA) if g33 is None else g33
    linear = Sweep(WIDER, linear=noisy(fluid.linear(WIDER), 0.01, 1))
    return judge(Sweep(OMEGA, g33=noisy(g33, 0.01)), Settings(), linear)


@pytest.mark.parametrize("omega", [0.3, 1.0, 3.0])
@pytest.mark.parametrize(
    ("name", "value", "equation"),
    [
        ("separable", -1 / 6, simulate.corotational),
        ("giesekus", 0.1, partial(simulate.giesekus, alpha=0.1)),
        ("giesekus", 0.8, partial(simulate.giesekus, alpha=0.8)),
        ("ptt", 0.25, partial(simulate.ptt, epsilon=0.25)),
    ],
)
def test_each_formula_matches_time_integration(name, value, equation, omega):
    (model,) = (model for model in MODELS if model.name == name)
    g33 = sum(value**power * term for power, term in enumerate(model.terms(omega), start=1))
    close(g33, simulate.steady_harmonics(equation, omega, 0.02)[1] / 0.02**2, 5e-3)


@pytest.mark.parametrize(("name", "value"), [("separable", -1 / 6), ("giesekus", 0.4), ("ptt", 0.3)])
def test_the_right_model_comes_first_with_its_parameter_and_curve(name, value):
    fluid = Fluid(name, value, TAU, G)
    report = judged(fluid)
    best, between = report.models[0], np.array([0.25, 1.1, 7.0])
    assert (best.name, best.fits, report.models[-1].fits) == (name, True, False)
    assert abs(best.value - value) < 2 * best.error < 0.04 * abs(value)
    assert 0.005 < best.misfit < 0.02
    close(best.g33(between), fluid.g33(between), 0.03)
    row = summary_row(report.to_dict())
    assert (row["model"].split()[0], float(row["model_value"])) == (name, best.value)


def test_none_fits_a_fluid_whose_modes_follow_different_models():
    parts = Fluid("separable", -1 / 6, TAU[:1], G[:1]), Fluid("ptt", 0.9, TAU[1:], G[1:])
    report = judged(Fluid("ptt", 0, TAU, G), sum(part.g33(OMEGA) for part in parts))
    assert models_line(report).startswith("None of the three models fits G33 from 0.1 to 10 rad/s.")
    assert summary_row(report.to_dict())["model"] == "none"


def test_only_sound_points_with_a_known_linear_modulus_are_fitted():
    spiked = FLUID.g33 * np.where(np.arange(25) == 8, 3, 1)
    report = validate(Sweep(OMEGA, g33=spiked, linear=FLUID.linear, excluded=np.arange(25) == 3))
    assert np.flatnonzero(~report.models[0].used).tolist() == [3, 8, *range(19, 25)]
    assert report.models[0].value == pytest.approx(0.2, abs=0.002)
    assert "Giesekus with α = 0.2" in repr(report)


@pytest.mark.parametrize(
    ("columns", "lack"),
    [
        ({"g33": FLUID.g33}, "that needs G′ and G″"),
        ({"g33": FLUID.g33.conj(), "linear": FLUID.linear}, "G33 is inconsistent"),
        ({"g33": FLUID.g33, "linear": FLUID.linear.conj()}, "G* has no trusted range"),
    ],
)
def test_what_the_fits_lack_is_said(columns, lack):
    report = judge(Sweep(OMEGA, **columns), Settings())
    assert report.models is None
    assert lack in why_no_models(report)


@pytest.mark.parametrize(("of_g33", "of_g31", "is_warned"), [(-1, 1, True), (1, 1, False), (-1, -1, False)])
def test_a_stiffening_g33_beside_softening_suggests_the_cosine(of_g33, of_g31, is_warned):
    sweep = replace(FLUID, g33=of_g33 * FLUID.g33, g31=of_g31 * FLUID.g31)
    assert ("cos ωt" in models_line(judge(sweep, Settings()))) == is_warned

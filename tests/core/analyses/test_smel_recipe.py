"""SMEL against its recipe, written out here from the paper and docs/method.md."""

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA
from sklearn.linear_model import LassoCV

from napari_smel import smel_test

from helpers import close, noisy


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("folds", ["blocks", "interleaved"])
def test_the_grid_the_weights_and_the_folds(folds):
    g33 = noisy(exact.g33(OMEGA), 0.05)
    g33.real[12] = 0
    tau = np.logspace(-2, 2, 40)
    kernel = exact.g33_of_modes(OMEGA, tau, np.eye(40))
    data = np.concatenate([g33.real, g33.imag])
    weights = np.where(data == 0, 0.001 * abs(g33[12]), np.abs(data)) ** -0.5
    features, target = np.vstack([kernel.real, kernel.imag]) * weights[:, None], data * weights
    fold = np.arange(42) // 14 if folds == "blocks" else np.arange(42) % 21 % 3
    splits = [(np.flatnonzero(fold != n), np.flatnonzero(fold == n)) for n in range(3)]
    model = LassoCV(cv=splits, fit_intercept=False).fit(features, target)

    result = smel_test(OMEGA, g33, folds=folds)
    close([result.alpha, result.r2], [model.alpha_, model.score(features, target)], 1e-5)
    close(result.tau, tau[model.coef_ != 0])
    close(result.g, model.coef_[model.coef_ != 0], 1e-4)


def test_reaching_the_threshold_is_enough():
    g33 = exact.g33(OMEGA)
    r2 = smel_test(OMEGA, g33).r2
    assert smel_test(OMEGA, g33, threshold=r2).passed
    assert not smel_test(OMEGA, g33, threshold=r2 + 1e-9).passed

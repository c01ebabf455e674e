import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, special

from manprint.fits.regression import least_squares, regress
from tests.helpers import outside_data

SCORES = np.array([84.0, 90, 95, 99, 104, 108, 113, 121, 125, 131])


def certified(dataset):
    return pd.read_csv(outside_data("nist", "certified.csv")).query("dataset == @dataset").set_index("quantity")


def test_straight_line_matches_nists_norris():
    data, expected = pd.read_csv(outside_data("nist", "norris.csv")), certified("norris")
    line = regress(data.y.to_numpy(), data.x.to_numpy(), "linear")
    assert [line.intercept, line.slope, line.r**2] == pytest.approx(
        expected.value[["B0", "B1", "r_squared"]].tolist(), rel=1e-11
    )
    assert np.sqrt(np.diag(line.covariance)) == pytest.approx(expected.standard_error[["B0", "B1"]].tolist(), rel=1e-11)


def test_least_squares_matches_nists_longley():
    data, expected = pd.read_csv(outside_data("nist", "longley.csv")), certified("longley").filter(like="B", axis=0)
    result = least_squares(data.pop("y").to_numpy(float), data.to_numpy(float))
    assert result.params == pytest.approx(expected.value.tolist(), rel=1e-9)
    assert result.bse == pytest.approx(expected.standard_error.tolist(), rel=1e-7)


@pytest.mark.parametrize(
    ("file", "response", "predictor", "expected"),
    [
        ("trials/sleepstudy.csv", "Reaction", "Days", (251.405, 10.467, 0.2865)),
        ("asvab/nlsy79_asvab.csv", "Mechanic", "AFQT", (8.1377007, 0.1146429, 0.3900755)),
    ],
)
def test_straight_line_on_public_data(file, response, predictor, expected):
    data = pd.read_csv(outside_data(file))
    line = regress(data[response].to_numpy(float), data[predictor].to_numpy(float), "linear")
    assert (line.intercept, line.slope, line.r**2) == pytest.approx(expected, rel=2e-4)


def test_influences_are_hc3():
    values = np.random.default_rng(0).normal(SCORES / 10)
    influences = regress(values, SCORES, "linear").influences
    assert influences.T @ influences == pytest.approx(0.9 * sm.OLS(values, sm.add_constant(SCORES)).fit().cov_HC3)


@pytest.mark.parametrize(("form", "inverse"), [("logit", special.expit), ("log", np.exp)])
def test_curves_solve_their_equations_and_have_the_jackknifes_error(form, inverse):
    values = inverse(np.random.default_rng(1).normal(0.04 * (SCORES - 100), 0.2))

    def slope_by_root_finding(kept):
        design = np.column_stack([np.ones(10), SCORES - 100])[kept]
        return optimize.fsolve(lambda beta: design.T @ (values[kept] - inverse(design @ beta)), [0, 0])[1]

    curve = regress(values, SCORES, form)
    assert curve.slope == pytest.approx(slope_by_root_finding(np.arange(10)), rel=1e-6)
    assert curve.band(SCORES, 0.9)[0].mean() == pytest.approx(values.mean())
    left_out = np.array([slope_by_root_finding(np.arange(10) != soldier) for soldier in range(10)])
    assert np.sqrt(curve.covariance[1, 1]) == pytest.approx(np.sqrt(9 * left_out.var()), rel=0.05)


@pytest.mark.parametrize(
    ("values", "scores", "status"),
    [
        ([0] * 4 + [1] * 6, SCORES, "separated"),
        ([1] * 4 + [0.5] + [0] * 5, SCORES, "separated"),
        ([0.9] + [1] * 9, SCORES, "separated"),
        ([1] * 10, SCORES, "constant"),
        ([0.2, 0.4], SCORES[:2], "too few"),
        ([0.2, 0.4, 0.5], [100, 100, 100], "too few"),
        ([0.2, 0.4, 0.5, 0.7], [100, 100, 100, 120], "failed"),
    ],
)
def test_a_fit_that_cannot_be_trusted_says_so_and_has_no_slope(values, scores, status):
    curve = regress(np.array(values, dtype=float), np.array(scores, dtype=float), "logit")
    assert curve.status == status
    assert np.isnan(curve.slope)

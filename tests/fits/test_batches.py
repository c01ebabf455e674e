"""The batched regressions against statsmodels, one at a time."""

from collections import Counter

import numpy as np
import pytest
from scipy import special
from statsmodels.stats.multitest import multipletests

from manprint.fits import batches
from manprint.fits.batches import Points, false_discovery_rates, regress_all
from manprint.fits.regression import regress

SCORES = np.array([84.0, 90, 95, 99, 104, 108, 113, 121, 125, 131])
AWKWARD = [
    ([0] * 4 + [1] * 6, SCORES),
    ([1] * 4 + [0.5] + [0] * 5, SCORES),
    ([0.9] + [1] * 9, SCORES),
    ([1, 0.9] + [1] * 8, SCORES),
    ([0] * 9 + [0.4], SCORES),
    ([0, 0, 0, 0.01, 0, 0.99, 1, 1, 1, 1], SCORES),
    ([1] * 10, SCORES),
    ([0] * 10, SCORES),
    ([0.3] * 9 + [0.3 + 1e-14], SCORES),
    ([0.2, 0.6, 0.2], [90, 100, 110]),
    ([0.2, 0.4], [90, 100]),
    ([0.2, 0.4, 0.5], [0.1, 0.1, 0.1]),
    ([0.2, 0.4, 0.5, 0.7], [100, 100, 100, 120]),
    ([0.2, 0.4, 0.5, 0.7, 0.6], [1, 2, 3, 4, 3000]),
    (SCORES / 200, SCORES),
    (special.expit(SCORES / 20 - 5), SCORES),
    (np.exp(-SCORES / 50), SCORES),
    (np.cos(SCORES) ** 2 * 1e-7, SCORES),
    (np.cos(SCORES) ** 2, SCORES * 1e6),
    (np.cos(SCORES) ** 2, SCORES + 20_000),
]


def random_points(count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        scores = rng.normal(105, 14, rng.choice([3, 4, 6, 12, 30])).round(rng.choice([0, -1]))
        line, trials = rng.normal(rng.normal(0, 0.1) * (scores - 100) + rng.normal(1, 1.5), 0.3), rng.choice([1, 4, 15])
        shares, times = rng.binomial(trials, special.expit(line)) / trials, np.exp(line) * 10.0 ** rng.integers(-5, 5)
        yield from (Points(shares, scores, form) for form in ("linear", "logit", "log"))
        yield from (Points(times, scores, form) for form in ("linear", "log"))


def assert_as_statsmodels(wanted):
    statuses = Counter()
    for points, ours in zip(wanted, regress_all(wanted), strict=True):
        theirs = regress(*points)
        assert (ours.status, ours.reason, ours.n, ours.form) == (theirs.status, theirs.reason, theirs.n, theirs.form)
        statuses[ours.status] += 1
        if ours.status == "ok":
            errors = np.sqrt(np.diag(theirs.covariance)) + 1e-300
            figures = np.array([(each.intercept, each.slope) for each in (ours, theirs)]) / errors
            assert figures[0] == pytest.approx(figures[1], rel=1e-8, abs=1e-8), points
            assert ours.influences / errors == pytest.approx(theirs.influences / errors, abs=1e-7, nan_ok=True), points
            assert ours.covariance == pytest.approx(theirs.covariance, rel=1e-6, abs=1e-9 * errors.prod()), points
            assert (ours.r, ours.is_exact) == (pytest.approx(theirs.r, abs=1e-7), theirs.is_exact), points
    return statuses


def test_random_studies_equal_statsmodels():
    statuses = assert_as_statsmodels(list(random_points(150)))
    assert set(statuses) >= {"ok", "separated", "constant", "failed"}


@pytest.mark.parametrize("form", ["linear", "logit", "log"])
def test_awkward_cases_equal_statsmodels(form):
    assert_as_statsmodels(
        [Points(np.array(values, float), np.array(scores, float), form) for values, scores in AWKWARD]
    )


def test_an_ordinary_fit_needs_no_statsmodels_and_does_not_depend_on_its_neighbours(monkeypatch):
    values = special.expit(np.random.default_rng(1).normal(SCORES / 30 - 3, 0.5, (20, 10)))
    wanted = [Points(each, SCORES, form) for each in values for form in ("linear", "logit", "log")]
    monkeypatch.delattr(batches, "regress")
    assert [each.slope for each in regress_all(wanted)] == [regress_all([points])[0].slope for points in wanted]


@pytest.mark.parametrize("count", [1, 2, 50])
def test_adjusted_p_values_equal_statsmodels(count):
    p_values = (np.random.default_rng(count).random(count) ** 3).round(2)
    assert false_discovery_rates(p_values).tolist() == multipletests(p_values, method="fdr_bh")[1].tolist()

"""Against SciPy, brute force and simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from manprint.measures.reliability import repairs
from manprint.measures.reliability.counts import mean_between_interval, plan_lasting, shortest_plan
from manprint.measures.reliability.growth import Histories, alike_p
from manprint.measures.reliability.lives import NoFitError, fit_life


@pytest.mark.parametrize("exposure", [100, 321, 322, 1000, 4567, 2e5])
def test_a_plan_allows_just_the_failures_that_the_bound_would_pass(exposure):
    passing = [count for count in range(1100) if mean_between_interval(exposure, count, 0.6).low >= 200]
    plan = plan_lasting(exposure, 200, 0.2)
    assert (plan and plan.allowed_failures) == max(passing, default=None)


def test_no_plan_tells_a_goal_from_a_threshold_beside_it():
    assert shortest_plan(200, 200.01, 0.2, 0.2) is None


def test_the_power_law_with_unequal_ends_is_the_likeliest():
    rng, ends = np.random.default_rng(1), np.array([100.0, 400, 900])
    systems = np.repeat([0, 1, 2], [4, 9, 16])
    ages = ends[systems] * rng.random(29) ** (1 / 0.7)

    def misfit(point):
        scale, shape = np.exp(point)
        return scale * (ends**shape).sum() - np.log(scale * shape * ages ** (shape - 1)).sum()

    best = optimize.minimize(misfit, [0, 0], method="Nelder-Mead", tol=1e-10)
    law = Histories(ages, systems, ends).power_law()
    assert (law.scale, law.shape) == approx(np.exp(best.x), rel=1e-5)


def test_failures_at_the_very_end_have_no_power_law():
    assert Histories(np.full(5, 9.0), np.zeros(5, int), np.array([9.0])).power_law() is None


def test_a_constant_rate_raises_false_alarms_at_the_stated_level():
    rng, ends, p_values = np.random.default_rng(2), np.array([20.0, 50, 200, 400, 900]), []
    for _ in range(2000):
        counts = rng.poisson(ends / 100)
        systems = np.repeat(np.arange(5), counts)
        seen = Histories(ends[systems] * rng.random(len(systems)), systems, ends)
        p_values.append([seen.chi_square_p, seen.laplace_p, alike_p(counts, ends)])
    assert (np.array(p_values) < 0.05).mean(axis=0) == approx([0.05] * 3, abs=0.017)


@pytest.mark.parametrize("share", [None, 0.5, 0.9])
def test_upper_limits_hold_when_a_few_maintainers_do_every_repair(share, monkeypatch):
    monkeypatch.setattr(repairs, "_DRAWS", 2000)
    rng, who = np.random.default_rng(3), np.repeat(np.arange(6), [20, 12, 8, 4, 3, 1])
    truth = np.exp(0.25 if share is None else stats.norm.ppf(share) * 0.5**0.5)
    samples = np.exp(rng.normal(0, 0.5, (500, 6))[:, who] + rng.normal(0, 0.5, (500, len(who))))
    aware, unaware = (
        np.mean([repairs.RepairTimes(hours, codes).interval(share, 0.8).high < truth for hours in samples])
        for codes in (who, np.arange(len(who)))
    )
    assert 0.05 < aware < 0.13 < 0.2 < unaware


@pytest.mark.parametrize(("family", "peer"), [("weibull", stats.gumbel_l), ("lognormal", stats.norm)])
def test_a_life_agrees_with_scipy_and_its_errors_with_repeated_samples(family, peer):
    rng = np.random.default_rng(4)
    samples = np.exp(peer.rvs(6, 0.5, (100, 80), random_state=rng))
    fits = [fit_life(family, np.minimum(ages, 450), ages < 450) for ages in samples]
    censored = stats.CensoredData.right_censored(np.log(np.minimum(samples[0], 450)), samples[0] >= 450)
    assert (fits[0].log_location.value, fits[0].log_spread.value) == approx(peer.fit(censored), abs=1e-3)
    tenths = [fit.age_by_which(0.1) for fit in fits]
    stated = np.sqrt(np.mean([each.independent_variance for each in tenths]))
    assert stated == approx(np.std([each.value for each in tenths]), rel=0.2)


@pytest.mark.parametrize(("ages", "why"), [([1.0, 2, 3, 4], "at least 5"), ([500.0] * 8, "same age")])
def test_a_life_is_refused(ages, why):
    with pytest.raises(NoFitError, match=why):
        fit_life("weibull", np.array(ages), np.ones(len(ages), bool))

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from manprint.measures.intervals import symmetric_interval
from manprint.measures.measured import weighted_mean
from manprint.measures.observations import Observations
from tests.synthetic import SETTINGS

RNG = np.random.default_rng(0)
FIRST = RNG.normal(5, 1, 12)
ROWS = pd.DataFrame({"participant": list("abcdefghijkl"), "first": FIRST, "second": FIRST + RNG.normal(1, 0.3, 12)})
OBSERVATIONS = Observations(SETTINGS, {}, pd.Index(ROWS.participant))
MEANS = [OBSERVATIONS.mean(ROWS, column, column) for column in ("first", "second")]


def test_a_difference_on_the_same_soldiers_is_the_paired_t_interval():
    interval = symmetric_interval(MEANS[1] - MEANS[0], 0.95)
    assert (interval.low, interval.high) == pytest.approx(stats.ttest_rel(ROWS["second"], FIRST).confidence_interval())


def test_a_ratio_has_the_survey_samplers_variance():
    ratio = MEANS[1] / MEANS[0]
    assert ratio.soldier_variance == pytest.approx(
        (stats.sem(ROWS["second"] - ratio.value * FIRST) / FIRST.mean()) ** 2
    )


def test_a_weighted_mean_of_means_is_the_mean_of_the_weighted_values():
    mixed = weighted_mean(MEANS, [np.float64(3), 1])
    values = 0.75 * FIRST + 0.25 * ROWS["second"]
    assert (mixed.value, mixed.soldier_variance) == pytest.approx((values.mean(), stats.sem(values) ** 2))

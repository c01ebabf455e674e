import numpy as np
import pytest
from scipy import stats

from manprint.configuration.validation import validate
from manprint.configuration.yaml_files import parse_yaml
from manprint.errors import InputError
from manprint.study.population import Population

LEVELS = np.array([0.01, 0.25, 0.6, 0.99])


def population(text):
    return validate(Population, parse_yaml(text, "model.yaml"))


def test_a_cut_score_truncates_the_normal():
    cut = population("{composite: st, cut_score: 110}")
    assert cut.share_eligible == pytest.approx(stats.norm.sf(0.5))
    assert cut.scores(LEVELS) == pytest.approx(stats.truncnorm(0.5, np.inf, 100, 20).ppf(LEVELS))


def test_a_mix_of_categories_stays_inside_them():
    scores = population("categories: {I: 0.25, IIIB: 0.75}").typical_scores().round()
    assert np.mean(scores >= 93) == 0.25
    assert np.mean((scores >= 31) & (scores <= 49)) == 0.75


def test_afqt_is_a_percentile():
    assert population("{composite: AFQT, cut_score: 50}").share_eligible == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{mean: 100}", "say which score"),
        ("categories: {I: 0.5}", "add up to 0.5"),
        ("categories: {IIIC: 1}", "did you mean"),
        ("{composite: ST, cut_score: 400}", "nobody"),
    ],
)
def test_an_impossible_population_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        population(text)

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from manprint.configuration.validation import validate
from manprint.configuration.yaml_files import parse_yaml
from manprint.errors import InputError
from manprint.measures.ratings import paired_change, rank_correlation, typical_score, unpaired_change
from manprint.study.scales import scales_of
from manprint.study.settings import StudySettings

SCALES = scales_of({})
SUS, BEDFORD = SCALES["sus"], SCALES["bedford"]
SKIP = np.nan


def declared(text):
    return scales_of(validate(StudySettings, parse_yaml(f"name: x\nscales: {text}", "study.yaml")).scales)


def score(scale, answers, weights=None):
    return scale.scores(np.array([answers], float), weights and np.array([weights]))[0]


@pytest.mark.parametrize(
    ("name", "answers", "weights", "expected"),
    [
        ("sus", [5, 4, 2, 1, 2, 3, 2, 4, 5, 2], None, 55),
        ("sus", [SKIP, 4, 2, 1, 2, 3, 2, 4, 5, 2], None, 50),
        ("sus", [5, 1, 5, 1, 5, *[SKIP] * 5], None, SKIP),
        ("umux_lite", [6, 7], None, 91.67),
        ("umux_lite", [6, SKIP], None, SKIP),
        ("tlx", [55, 10, 40, 30, 60, 35], None, 38.33),
        ("tlx", [55, 10, 40, 30, 60, 35], [4, 0, 3, 2, 5, 1], 49.0),
        ("bedford", [4], None, 4),
    ],
)
def test_the_reference_examples(name, answers, weights, expected):
    assert score(SCALES[name], answers, weights) == pytest.approx(expected, abs=0.005, nan_ok=True)


def test_a_study_declares_its_own_scale_or_changes_a_standard_one():
    scales = declared(
        "{trust: {items: [a, b, c], range: [1, 7], reversed: b, score: sum, skipped: mean}, SUS: {range: [0, 4]}}"
    )
    assert score(scales["trust"], [7, 2, 5]) == 7 + 6 + 5
    assert score(scales["trust"], [7, 2, SKIP]) == 7 + 6 + 6.5
    assert score(scales["sus"], [4, 3, 1, 0, 1, 2, 1, 3, 4, 1]) == 55


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{own: {range: [1, 5]}}", "list the scale's items"),
        ("{own: {items: 3, range: [5, 1]}}", "lowest answer and then the highest"),
        ("{own: {items: 3, range: [1, 5], reversed: [4]}}", "no item '4'"),
        ("{own: {items: 3, range: [1, 5], words: {often: 6}}}", "outside the range"),
        ("{sus: {items: 8}}", "SUS has 10 items"),
    ],
)
def test_an_impossible_scale_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        declared(text)


def near_the_top(rng, name, attitude, spread):
    """4,000 tests of 8 soldiers, whose answers scatter about an attitude of their own."""
    scale = SCALES[name]
    low, high = scale.range
    liking = rng.normal(attitude, spread, (32_000, 1)) + rng.normal(0, 0.6, (32_000, len(scale.items)))
    answers = np.clip(liking.round(), low, high)
    return scale.scores(np.where(np.isin(scale.items, scale.reversed), low + high - answers, answers)).reshape(-1, 8)


@pytest.mark.parametrize(
    ("name", "attitude", "spread"), [("sus", 4.6, 0.5), ("sus", 5, 0.6), ("sus", 5.3, 0.7), ("umux_lite", 6.4, 0.8)]
)
def test_intervals_of_eight_soldiers_near_the_top_cover_and_stay_on_the_scale(name, attitude, spread):
    tests = near_the_top(np.random.default_rng(1), name, attitude, spread)
    intervals = [typical_score(scores, SCALES[name]).interval(0.9) for scores in tests]
    assert tests.mean() > 85
    assert all(0 <= each.low < each.high <= 100 for each in intervals)
    assert 0.86 <= np.mean([each.low <= tests.mean() <= each.high for each in intervals]) <= 0.97


def test_soldiers_who_agree_do_not_make_a_score_exact():
    perfect, nearly, alike = (
        typical_score(np.array(scores), SUS).interval(0.9) for scores in ([100.0] * 8, [100] * 7 + [97.5], [75.0] * 8)
    )
    assert nearly.low <= perfect.low < 95
    assert alike.low < 70 < 80 < alike.high


def test_a_median_has_the_interval_of_the_sign_test():
    ratings = np.array([2.0, 3, 3, 4, 5, 6, 7, 9, 9, 10, 1])
    estimate, expected = typical_score(ratings, BEDFORD), stats.quantile_test(ratings).confidence_interval(0.9)
    assert (estimate.value, estimate.interval(0.9).low, estimate.interval(0.9).high) == (5, *expected)
    few = typical_score(ratings[:4], BEDFORD).interval(0.9)
    assert (few.low, few.high) == (1, 10)


def test_changes_and_correlations_agree_with_scipy():
    before, after = np.array([[50, 62.5, 40, 55, 47.5, 60], [55, 60, 52.5, 65, 50, 70]])
    _, paired = paired_change(after - before, SUS, 0.9)
    assert (paired.low, paired.high) == pytest.approx(stats.ttest_rel(after, before).confidence_interval(0.9))
    _, apart = unpaired_change(typical_score(before, SUS), typical_score(after, SUS), 0.9)
    welch = stats.ttest_ind(after, before, equal_var=False).confidence_interval(0.9)
    assert (apart.low, apart.high) == pytest.approx(welch, abs=1)
    correlation, _ = rank_correlation(pd.DataFrame({"a": before, "b": after}), 0.9)
    assert correlation == pytest.approx(stats.spearmanr(before, after).statistic)

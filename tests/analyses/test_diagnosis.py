"""High drivers, manpower, training and the fitness of the sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS

from manprint import analyses
from manprint.measures.measured import Measured
from tests.analyses.studies import HOURS, evidence_of, example, notes, rates, repairs, trials
from tests.helpers import one_row
from tests.synthetic import TRUTH


def test_each_gain_is_what_making_the_fix_gives():
    evidence = example("field-test")
    rows, whole = analyses.rank_drivers(evidence)["high_drivers"], evidence.performance.availability

    def a_m_with(old, **changes):
        return replace(
            whole, activities=[replace(each, **changes) if each is old else each for each in whole.activities]
        ).a_m

    for each in whole.activities:
        fixed = a_m_with(each, hours=Measured(0.0), p_m=Measured(0.0))
        assert one_row(rows, item=each.label)["value"] == pytest.approx(fixed.value)
        for step, hours in each.steps.items():
            quicker = a_m_with(each, hours=each.hours - hours)
            assert one_row(rows, item=f"{each.label}/{step}")["value"] == pytest.approx(quicker.value)
    for task in evidence.tables["task_performance"].itertuples():
        row = one_row(rows, condition=task.condition, item=task.task)
        assert row["value"] == pytest.approx(row["baseline"] / task.p_success)
    assert ((rows["ci_low"] <= rows["gain"]) & (rows["gain"] < rows["ci_high"])).all()
    assert rows.dropna(subset="overall_rank").sort_values("overall_rank")["gain"].is_monotonic_decreasing
    assert one_row(rows, overall_rank=1)["item"] == "Load keys"


def test_manpower_holds_the_synthetic_truth():
    rows = analyses.predict_manpower(example("field-test").asking(manpower={"composites": "ST", "scores": 100}))
    row = rows["manpower_predictions"].iloc[0]
    assert abs(row["a_m"] - TRUTH.a_m(100)) < row["ci_high"] - row["ci_low"] < 0.1


@pytest.fixture(scope="module")
def shop():
    """Skill follows ST. EL is nearly ST, and GT runs the other way."""
    scores, noise = np.arange(80, 128, 4), np.resize([1, -1, -1, 1], 12)
    sheets = {
        "corrective_maintenance": repairs((scores - 30 + noise), 200 - scores, out_of=100),
        "maintenance_rates": rates(Jam=10),
        "personnel": {
            "participant": [f"M{n}" for n in range(12)],
            "ST": scores,
            "EL": scores - noise,
            "GT": 204 - scores,
        },
    }
    return evidence_of(sheets, availability=HOURS)


def test_only_a_composite_that_tells_the_same_story_stands_in(shop):
    rows = analyses.predict_manpower(shop)["composite_substitutes"].query("composite == 'ST'")
    assert rows.set_index("substitute")["stands_in"].to_dict() == {"EL": "yes", "GT": "no"}


def test_a_line_that_leaves_its_range_is_held_there_and_flagged(shop):
    rows = analyses.predict_manpower(shop.asking(manpower={"composites": "ST", "scores": [100, 150]}))
    usual, extreme = (row for _, row in rows["manpower_predictions"].iterrows())
    assert usual["a_m"] == pytest.approx((200 + 0.7 * (750 - 10 * 100 / 60)) / 1000) and not usual["extrapolated"]
    assert extreme["p_m"] == 0 and extreme["extrapolated"] and "stops" in extreme["note"] and extreme["ci_high"] <= 0.95


def test_training_agrees_with_statsmodels_both_ways():
    evidence = example("field-test")
    tables = analyses.predict_training(evidence.asking(training={"composites": "ST", "course_hours": 55}))
    trained = evidence.study.tables["personnel"].dropna(subset="training_hours")
    line = OLS(trained["training_hours"], np.vander(trained["st"], 2)).fit()

    def band(scores):
        return line.get_prediction(np.vander(np.array(scores, float), 2)).summary_frame(0.1)

    needs, course = tables["training_needs"], tables["course_scores"].iloc[0]
    ours = needs[["hours", "ci_low", "ci_high", "soldier_ci_low", "soldier_ci_high"]]
    assert np.allclose(ours, band(needs["score"]).drop(columns="mean_se"))
    at = band(course[["score", "ci_low", "ci_high"]])
    assert [at["mean"][0], at["mean_ci_lower"][1], at["mean_ci_upper"][2]] == pytest.approx([55] * 3)
    assert course["share_eligible"] == pytest.approx(stats.norm.sf(course["score"], 100, 20))


@pytest.mark.parametrize("soldiers", [3, 4, 6])
def test_a_correlation_has_fishers_interval(soldiers):
    scores, hours = [90, 95, 104, 110, 118, 125][:soldiers], [60, 49, 55, 47, 50, 38][:soldiers]
    personnel = {"participant": list("ABCDEF"[:soldiers]), "ST": scores, "training_hours": hours}
    row = one_row(analyses.predict_training(evidence_of({"personnel": personnel}))["training_correlations"])
    assert (row["ci_low"], row["ci_high"]) == pytest.approx(stats.pearsonr(scores, hours).confidence_interval(0.9))


@pytest.mark.parametrize(("hours", "has_score"), [([40, 50, 38, 41], True), ([30, 40, 45, 60], False)])
def test_a_course_has_no_bounded_score_unless_hours_clearly_fall(hours, has_score):
    personnel = {"participant": list("abcd"), "ST": [90, 100, 110, 120], "training_hours": hours}
    asked = evidence_of({"personnel": personnel}).asking(training={"course_hours": 42})
    row = analyses.predict_training(asked)["course_scores"].iloc[0]
    assert pd.notna(row["score"]) == has_score and pd.isna(row["ci_low"]) and row["interval_note"].startswith("No ")


def test_a_bright_sample_with_one_outlier_is_caught():
    personnel = {"participant": [f"S{n}" for n in range(8)], "ST": np.arange(105, 137, 4)}
    evidence = evidence_of({"operator_trials": trials([90, 88, 91, 92, 89, 90, 90, 20], 100), "personnel": personnel})
    asked = evidence.asking([{"name": "R", "measure": "e", "at_least": 0.4}])
    tables = analyses.check_sample(asked)
    coverage = tables["sample_coverage"].iloc[0]
    assert not coverage["spans"] and coverage["share_below"] == pytest.approx(stats.norm.cdf(105, 100, 20))
    results = tables["soldier_influence"].query("measure == 'e'")
    outlier = one_row(results, drives=True)
    assert (outlier["participant"], outlier["value"]) == ("S7", pytest.approx(0.45))
    assert outlier["overturns"] == "“R” would be met" and "without 'S7'" in notes(tables)
    elite = asked.asking(recruits={"composite": "ST", "mean": 119, "sd": 10})
    assert analyses.check_sample(elite)["sample_coverage"]["spans"].all()

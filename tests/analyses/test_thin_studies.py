"""Studies too small or too even to show a spread must not pass for exact."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from manprint import analyses
from tests.analyses.studies import HOURS, evidence_of, notes, rates, repairs, trials
from tests.helpers import one_row


def judged(evidence, **requirement):
    return analyses.judge_requirements(evidence.asking([{"name": "R", **requirement}]))["requirements"].iloc[0]


def shop(sheet, **counts):
    return evidence_of({"corrective_maintenance": sheet, "maintenance_rates": rates(**counts)}, availability=HOURS)


@pytest.mark.parametrize("minutes", [0, 5])
@pytest.mark.parametrize("asked", [{"measure": "mean_time_s", "task": "Aim"}, {"measure": "task_time/day/Aim"}])
def test_two_soldiers_with_the_same_time_settle_nothing(minutes, asked):
    row = judged(evidence_of({"operator_trials": trials([9, 7], time=minutes)}), at_most=301, **asked)
    assert row["verdict"] == "inconclusive" and math.isnan(row["ci_low"])
    assert row["reason"].count("No interval") == 1 and "every participant took the same" in row["reason"]


def test_maintenance_that_was_never_recorded_is_not_exactly_zero():
    row = judged(shop(repairs([9, 7, 8], [30, 40, 50]), Jam=4), measure="tpm", at_most=10)
    assert (row["estimate"], row["verdict"]) == (0, "inconclusive")


def test_a_limit_that_nobody_exceeded_is_not_shown_to_cost_nothing():
    evidence = evidence_of({"operator_trials": trials([9, 7, 8], time=1)}, analyses={"time_limits": {"Aim": 5}})
    row = one_row(analyses.apply_time_limits(evidence)["time_standards"], measure="e")
    assert row["change"] == 0 and math.isnan(row["ci_low"]) and "same for every participant" in row["interval_note"]


def test_with_no_failures_a_m_allows_for_the_repair_of_the_next():
    sheet = repairs([5, 7, 6, 8], [30, 40, 50, 60])
    evidence, tested = shop(sheet, Jam=0), one_row(shop(sheet, Jam=1).tables["availability"])
    row = one_row(evidence.tables["availability"])
    assert (row.p_m, row.p_m_ci_low, row.p_m_ci_high) == pytest.approx((0, 0, tested.p_m_ci_high))
    assert (row.a_m, row.ci_low) == pytest.approx(
        (0.95, 0.95 - np.hypot(0.75 * tested.p_m_ci_high, 0.95 - row.a_o_ci_low))
    )
    assert one_row(evidence.tables["fitted_parameters"], name="p_m").ci_high == pytest.approx(tested.p_m_ci_high)
    assert judged(evidence, measure="a_m", at_least=0.9)["verdict"] == "inconclusive"
    assert judged(evidence, measure="a_m", at_least=0.3)["provisional"]
    assert "repairs needs a count above zero" in notes(analyses.rank_drivers(evidence))
    sized = analyses.size_test(evidence.asking([{"name": "R", "measure": "a_m", "at_least": 0.9}]))
    assert sized["test_sizes"].empty and "a count above zero" in notes(sized)


def test_a_faultless_repair_of_no_time_may_still_have_errors_to_remove():
    drivers = analyses.rank_drivers(shop(repairs([1] * 4, [0] * 4, out_of=1), Jam=3))["high_drivers"]
    row = one_row(drivers, kind="failure mode")
    assert (row["ci_low"], row["ci_high"]) == pytest.approx((0, 0.75 * stats.beta.ppf(0.95, 1, 4)))


def test_three_soldiers_who_lie_on_the_curve_feed_no_prediction():
    personnel = {"participant": ["S0", "S1", "S2"], "ST": [90, 100, 110]}
    tables = evidence_of({"operator_trials": trials([1, 2, 3], out_of=4), "personnel": personnel}).tables
    line, curve = (one_row(tables["regressions"], response="p_soldier", model=form) for form in ("linear", "logit"))
    assert line.slope == pytest.approx(0.025) and "every point lies on the line" in line.note
    assert curve.status == "failed"
    assert one_row(tables["fitted_parameters"], name="p_soldier/ST/slope").sampling == "unusable"


def test_a_repair_lent_by_another_condition_makes_a_verdict_provisional():
    times = [30, 40, 50]
    sheets = [repairs([9, 8, 9], times, mode=mode, condition="shop") for mode in ("Jam", "Leak")]
    evidence = shop(pd.concat([*sheets, repairs([8, 8, 9], times, condition="field")]), Jam=4, Leak=2)
    assert not judged(evidence, measure="a_m", condition="shop", at_least=0.3)["provisional"]
    assert not judged(evidence, measure="p_m", activity="Jam", condition="field", at_most=0.9)["provisional"]
    for asked in ({"measure": "a_m", "at_least": 0.3}, {"measure": "p_m", "activity": "Leak", "at_most": 0.9}):
        assert judged(evidence, condition="field", **asked)["provisional"]


def test_a_search_under_a_condition_that_lacks_a_task_is_provisional():
    sheet = pd.concat([trials([9, 8, 9]), trials([7, 8, 9], task="Fire"), trials([9, 7, 8], condition="fog")])
    evidence = evidence_of({"operator_trials": sheet}, materiel={"day": 1, "fog": 1}).asking(
        [{"name": "R", "measure": "e", "condition": "fog", "at_least": 0.5}],
        searches={"requirement": "R", "task": "Aim", "step": 0.2},
    )
    row = one_row(analyses.search_settings(evidence)["searches"])
    assert row["provisional"] and "Leaves out 'Fire'" in row["reason"]


def test_a_search_on_one_soldier_does_not_blame_a_summary():
    evidence = evidence_of({"operator_trials": pd.concat([trials([9]), trials([7], task="Fire")])}).asking(
        [{"name": "R", "measure": "e", "at_least": 0.2}], searches={"requirement": "R", "task": "Aim", "step": 0.2}
    )
    assert "one participant" in one_row(analyses.search_settings(evidence)["searches"])["reason"]

import math
from dataclasses import replace
from types import SimpleNamespace

import pytest
from scipy import stats

from manprint.analyses import search_settings
from manprint.analyses.search_plans import SearchPlan, Varied
from manprint.analyses.searches import _explore, _relapses
from manprint.analyses.verdicts import verdict
from manprint.measures.intervals import Interval
from manprint.study.analyses import Requirement
from tests.analyses.studies import evidence_of, example, trials
from tests.analyses.test_verdicts import MISSION
from tests.helpers import model_from, one_row


def searched(evidence, requirement, recruits=(), **search):
    asked = evidence.asking([{"name": "R", **requirement}], searches={"requirement": "R", **search}, recruits=recruits)
    tables = search_settings(asked)
    return tables["searches"].iloc[0], tables["search_points"]


def test_the_cut_score_is_the_first_that_meets_the_requirement():
    recruits = {"composite": "ST", "mean": 95, "sd": 15}
    row, points = searched(example("manpack"), {"measure": "a_m", "at_least": 0.7}, recruits, cut_score="st")
    assert (
        one_row(points, setting=row["answer"])["ci_low"] >= 0.7 > one_row(points, setting=row["answer"] - 1)["ci_low"]
    )
    assert row["share_eligible"] == pytest.approx(stats.norm.sf(row["answer"], 95, 15))
    assert row["break_even_ci_low"] < row["break_even"] < row["break_even_ci_high"] <= row["answer"]
    assert list(points["confidence_met"] >= points["confidence_needed"]) == list(points["verdict"] == "met")
    assert row["provisional"]


def test_it_says_so_when_nothing_in_range_will_do():
    row, _ = searched(example("manpack"), {"measure": "a_m", "at_least": 0.99}, cut_score="ST")
    assert row["status"] == "none" and math.isnan(row["answer"])
    assert row["reason"].startswith("No ST cut score from 60 to 140 meets")


def test_it_says_so_when_anything_in_range_will_do():
    row, _ = searched(example("manpack"), {"measure": "a_m", "at_least": 0.2}, cut_score="ST")
    assert (row["status"], row["answer"]) == ("always", 60)


def test_a_task_breaks_even_where_the_product_says():
    evidence = example("field-test")
    e = one_row(evidence.tables["effectiveness"], condition="night")["e"]
    tested = one_row(evidence.tables["task_performance"], condition="night", task="Load keys")["p_success"]
    row, _ = searched(evidence, {"measure": "e", "condition": "night", "at_least": 0.45}, task="load keys")
    assert row["break_even"] == pytest.approx(0.45 * tested / e, abs=0.002)
    assert row["break_even"] < row["answer"] <= 1


def test_a_task_may_have_dots_in_its_name():
    evidence = evidence_of({"operator_trials": trials([9, 7, 8], task="Step 1.2")})
    row, _ = searched(evidence, {"measure": "e", "at_least": 0.3025}, task="step 1.2")
    assert row["answer"] == 0.61


def test_the_range_stops_where_the_recruits_run_out():
    recruits = {"composite": "ST", "mean": 85, "sd": 8}
    _, points = searched(example("manpack"), {"measure": "a_m", "at_least": 0.99}, recruits, cut_score="ST")
    assert points["setting"].max() == math.floor(stats.norm.ppf(0.99, 85, 8))


def test_a_repair_time_is_searched_from_above():
    row, points = searched(example("field-test"), {"measure": "a_m", "at_least": 0.8}, repair="No output")
    assert "highest repair time" in row["reason"]
    assert list(points["verdict"] == "met") == list(points["setting"] <= row["answer"])


@pytest.mark.parametrize(("bound", "answer"), [("at_least", 0.022), ("at_most", 0.023)])
def test_any_setting_of_any_model_finds_the_closed_form(bound, answer):
    evidence = evidence_of(models=[model_from(MISSION)])
    search = {"setting": "machines.0.components.hardware.failure_rate", "between": [0, 0.1]}
    row, _ = searched(evidence, {"model": "model", "measure": "point_availability", bound: 0.8}, **search)
    assert -math.log(0.8) / 10 == pytest.approx(0.0223, abs=1e-4) and row["answer"] == answer


@pytest.mark.parametrize("peak", range(0, 101, 9))
def test_a_narrow_window_is_found_wherever_it_lies(peak):
    requirement = Requirement(name="R", measure="e", at_least=0.5)
    plan = SearchPlan("S", requirement, 0, None, {}, Varied("cut score", "ST", "", (0.0, 100.0)), 1.0)

    def solve(index):
        interval = replace(Interval(high=1), low=0.525 - abs(index - peak) / 100)
        return SimpleNamespace(setting=index, estimate=0.6, interval=interval, verdict=verdict(requirement, interval))

    points = _explore(plan, solve)
    assert next(each.setting for each in points if each.verdict == "met") == max(peak - 2, 0)
    assert len(points) < 20
    assert bool(list(_relapses(points))) == (peak < 98)

"""Times with no outcomes, and repairs with no steps."""

import math

import pandas as pd
import pytest

from manprint.fits.stage import fit
from manprint.measures.stage import measure
from manprint.study.settings import StudySettings
from tests.helpers import one_row
from tests.synthetic import study_of

HOURS = {"total_hours": 20, "operating_hours": 10, "aldt_hours": 0, "rows_are_failures": True}
REPAIR = {"equipment": "Laser", "failure_mode": "No return"}


def tables_of(sheets, **settings):
    study = study_of(sheets, StudySettings(name="Test", materiel={"day": 1}, **settings))
    return measure(study) | fit(study)


def timed(*minutes, **columns):
    people = [f"S{number}" for number in range(len(minutes))]
    return pd.DataFrame({"participant": people, "task": "Align", "condition": "day", "time": minutes} | columns)


def repairs(**columns):
    return {"corrective_maintenance": pd.DataFrame({"participant": ["1", "1", "2"], **REPAIR, **columns})}


@pytest.mark.parametrize("sheet", ["operator_trials", "operator_summary"])
def test_times_alone_give_mean_times_and_no_e(sheet):
    tables = tables_of({sheet: timed(30, 50)})
    row = one_row(tables["task_performance"])
    assert (row.mean_time_s, row.participants) == (2400, 2) and math.isnan(row.p_success)
    assert tables["effectiveness"].empty
    assert tables["measure_notes"].message.str.contains("need outcomes").any()
    assert one_row(tables["fitted_parameters"], name="task_time/day/Align").estimate == pytest.approx(2 / 3)


def test_a_trial_with_no_outcome_counts_for_its_time_alone():
    sheet = pd.concat([timed(1, 1, success=[True, False]), timed(3, 3), timed(5, 5, task="Range")])
    tables = tables_of({"operator_trials": sheet})
    assert one_row(tables["task_performance"], task="Align")[["trials", "mean_time_s"]].tolist() == [2, 120]
    assert one_row(tables["effectiveness"]).p_soldier == 0.5
    assert tables["measure_notes"].message.str.contains("leaves out 'Range'").any()


def test_the_baseline_lends_its_success_to_a_task_that_was_only_timed():
    sheet = pd.concat([timed(1, 1, success=[True, False]), timed(3, 5, condition="night")])
    row = one_row(
        tables_of({"operator_trials": sheet}, baseline_condition="day")["task_performance"], condition="night"
    )
    assert (row.p_success, row.mean_time_s, row.basis) == (0.5, 240, "day")


@pytest.mark.parametrize(
    "times",
    [
        {"time": [60, 120, 150]},
        {"time": [60, None, None], "fault_location": [None, 20, 50], "checkout": [None, 100, 100]},
    ],
)
def test_a_repair_may_give_its_whole_time(times):
    tables = tables_of(repairs(operates=True, **times), availability=HOURS)
    assert one_row(tables["availability"]).tcm == pytest.approx(3 * (90 + 150) / 2 / 60)
    log_mean = one_row(tables["fitted_parameters"], name="repair_time/Laser/No return/log_mean").estimate
    assert log_mean == pytest.approx(math.log(1 * 2 * 2.5) / 3)


def test_repairs_with_no_outcomes_give_times_and_say_what_a_m_needs():
    tables = tables_of(repairs(time=[60, 120, 150]), availability=HOURS)
    assert one_row(tables["corrective_performance"]).cm_hours == 2
    assert one_row(tables["measure_notes"], subject="availability").message.endswith("whether each repair worked.")

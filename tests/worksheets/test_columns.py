"""What a column, or a setting, settles about its cells."""

from datetime import date

import pytest

from tests.worksheets.studies import MINUTES, TRIALS, logged, only_problem, problems_of, tables_of


def summary(header, cells):
    rows = "".join(f"Radio;Mode {number};{cell}\n" for number, cell in enumerate(cells))
    return {"corrective_summary": f"equipment;failure_mode;{header}\n{rows}"}


def dated(*dates):
    return {"operator_trials": "participant,task,success,date\n" + "".join(f"01,Load,YES,{day}\n" for day in dates)}


@pytest.mark.parametrize(
    ("header", "cells", "setting", "expected"),
    [
        ("p_success", ["0,85", "50%", "1"], "", [0.85, 0.5, 1]),
        ("p_success", ["85", "0", "100"], "", [0.85, 0, 1]),
        ("Operates", ["0.85", "1"], "", [0.85, 1]),
        ("% Success", ["0.85", "1"], "", [0.85, 1]),
        ("Pm (%)", ["26.3", "0.5"], "", [0.737, 0.995]),
        ("p_success", ["85", "1"], "reading: {shares: percent}", [0.85, 0.01]),
    ],
)
def test_per_cent_or_fraction(tmp_path, header, cells, setting, expected):
    tables = tables_of(tmp_path, summary(header, cells), MINUTES + setting)
    assert tables["corrective_summary"]["p_success"].tolist() == expected


@pytest.mark.parametrize(
    ("header", "cells", "blamed"),
    [
        ("p_success", ["0.8", "0.9", "85"], "85"),
        ("p_success", ["85", "90", "1"], "1"),
        ("p_success", ["1.2"], "1.2"),
        ("Pm (%)", ["0.5"], "0.5"),
    ],
)
def test_share_that_could_be_either_is_refused(tmp_path, header, cells, blamed):
    problem = only_problem(tmp_path, summary(header, cells))
    assert (problem.value, "reading.shares" in problem.message) == (blamed, True)


def test_day_and_month_are_not_guessed(tmp_path):
    assert "reading.date_order" in only_problem(tmp_path, dated("01/02/86", "03/02/86")).message
    tables = tables_of(tmp_path, dated("01/02/86"), MINUTES + "reading: {date_order: month-day-year}")
    assert tables["operator_trials"]["date"].tolist() == [date(1986, 1, 2)]


def test_order_of_day_and_month_follows_from_the_column(tmp_path):
    tables = tables_of(tmp_path, dated("01/02/86", "21/02/86"))
    assert tables["operator_trials"]["date"].tolist() == [date(1986, 2, 1), date(1986, 2, 21)]
    assert logged(tables, "day-month-year")


def test_column_with_both_orders_settles_nothing(tmp_path):
    assert only_problem(tmp_path, dated("01/02/86", "21/02/86", "02/21/86")).row == 2


def test_time_with_no_unit_is_one_problem_for_the_column(tmp_path):
    problem = only_problem(tmp_path, {"operator_trials": TRIALS}, "name: Test")
    assert (problem.row, problem.column, "time_unit" in problem.message) == (2, "time", True)


def test_header_settles_a_clock(tmp_path):
    tables = tables_of(tmp_path, {"operator_trials": "participant,task,success,Time (mm:ss)\n01,Load,YES,1:30"})
    assert tables["operator_trials"]["time_s"].tolist() == [90]


def test_every_problem_is_listed_at_once_with_its_place(tmp_path):
    files = {
        "operator_trials": "Title\nParticipant,Task,Success,Time\n01,Load,maybe,-1\n\n09,,YES,soon\n",
        "operator_summary": "task,trials,successes\nSend,7.5,2\n",
        "personnel": "participant,AFQT\n01,120\n",
    }
    problems = problems_of(tmp_path, files, MINUTES + "confidence: 90\n")
    assert [(one.file.removeprefix("worksheets/"), one.row, one.column, one.value) for one in problems] == [
        ("study.yaml", 3, "confidence", "90"),
        ("operator_summary.csv", 2, "trials", "7.5"),
        ("operator_trials.csv", 3, "Success", "maybe"),
        ("operator_trials.csv", 3, "Time", "-1"),
        ("operator_trials.csv", 5, "Task", ""),
        ("operator_trials.csv", 5, "Time", "soon"),
        ("operator_trials.csv", 5, "Participant", "09"),
        ("personnel.csv", 2, "AFQT", "120"),
    ]


@pytest.mark.parametrize("settings", ["name: [", "name: Test\ntime_unit: furlongs"], ids=["syntax", "value"])
def test_broken_study_file_adds_no_false_problems(tmp_path, settings):
    problems = problems_of(tmp_path, {"operator_trials": TRIALS.replace("NO", "maybe")}, settings)
    assert [problem.file for problem in problems] == ["study.yaml", "worksheets/operator_trials.csv"]

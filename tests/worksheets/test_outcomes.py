"""Words for outcomes, and times at which a trial was stopped."""

import pytest

from manprint.worksheets.values.words import unknown_outcomes
from tests.worksheets.studies import logged, problems_of, tables_of, values


def with_outcomes(words):
    return {"operator_trials": "participant,task,success\n" + "".join(f"01,Load,{word}\n" for word in words.split())}


@pytest.mark.parametrize(
    ("words", "word", "readings"),
    [
        ("Y N P P", "P", "pass or partial"),
        ("pass fail p", "p", "pass or partial"),
        ("1 0 T", "T", "true or timed out"),
        ("Y T", "T", "true or timed out"),
        ("Y N F", "F", "fail or finished"),
    ],
)
def test_initial_beside_another_word_for_its_meaning_is_refused(tmp_path, words, word, readings):
    (problem,) = problems_of(tmp_path, with_outcomes(words))
    assert (problem.value, readings in problem.message, "values" in problem.message) == (word, True, True)
    assert unknown_outcomes(words.split()) == [word]


@pytest.mark.parametrize(
    ("words", "successes"), [("P F P", [1, 0, 1]), ("t f", [1, 0]), ("P P", [1, 1]), ("success F", [1, 0])]
)
def test_initials_that_stand_alone_are_read_aloud(tmp_path, words, successes):
    tables = tables_of(tmp_path, with_outcomes(words))
    assert (tables["operator_trials"]["success"].tolist(), logged(tables, " as ", "warning")) == (successes, True)
    assert unknown_outcomes(words.split()) == []


def test_lower_limit_is_a_stopped_trial(tmp_path):
    times = [">90", "> 90 s", ">=1:30", "≥1.5 min", "90+", "90", "60+30"]
    trials = "participant,task,success,time (s)\n" + "".join(f"01,Load,NO,{time}\n" for time in times)
    read = tables_of(tmp_path, {"operator_trials": trials}, "name: Test\nreading: {clock: 'minutes:seconds'}")
    assert read["operator_trials"]["time_s"].tolist() == [90] * 7
    assert read["operator_trials"]["timed_out"].fillna(False).tolist() == [True] * 5 + [False] * 2


def test_lower_limit_in_a_step_stops_the_repair(tmp_path):
    repairs = "participant,equipment,failure mode,PT,FLT,operates\n01,Radio,Dead,2,>30,NO\n"
    read = tables_of(tmp_path, {"corrective_maintenance": repairs})["corrective_maintenance"]
    assert values(read, "fault_location_s", "timed_out") == [(1800, True)]


@pytest.mark.parametrize(
    "files",
    [
        {"operator_trials": "participant,task,success,time,timed_out\n01,Load,NO,>90,no\n"},
        {"operator_summary": "task,p_success,time\nLoad,0.5,>90\n"},
    ],
)
def test_lower_limit_that_cannot_be_a_stopped_trial_is_refused(tmp_path, files):
    (problem,) = problems_of(tmp_path, files)
    assert (problem.row, "lower limit" in problem.message) == (2, True)

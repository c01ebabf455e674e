"""Synthetic files in the shapes that survey tools, experiment programs and maintenance logs export."""

import datetime as dt

import pytest

from tests.worksheets.studies import logged, problems_of, recipe, tables_of, trial_values, values
from tests.worksheets.test_readings import completed, draft_of

BY_ROW = "set: {participant: '{row}'}"


def test_words_between_the_task_and_a_known_column_belong_to_the_column(tmp_path):
    files = {"a": "participant,Task 1 Path Outcome,Task 1: Sure?,Task 1 Time,Task 2 Path Outcome,Task 2 Time\n"}
    files["a"] += "01,Y,5,1,N,2\n"
    settings = completed(draft_of(tmp_path, files), {"Path Outcome": "success"})
    assert 'wide: "Task {task} {column}"' in settings
    tables = tables_of(tmp_path, files, settings)
    assert trial_values(tables) == [("01", "1", True, 60), ("01", "2", False, 120)]
    assert not logged(tables, "", "warning")


def test_task_whose_name_begins_with_that_of_another(tmp_path):
    files = {"a": "participant,Load success,Load time,Load gun success\n01,Y,1,N\n"}
    tables = tables_of(tmp_path, files, recipe("wide: '{task} {column}'"))
    assert trial_values(tables) == [("01", "Load", True, 60), ("01", "Load gun", False, None)]


def test_id_of_a_task_is_not_the_participant(tmp_path):
    files = {"a": "participant,T1Time,T1ID,T2Time,T2ID\n01,1,7,2,8\n"}
    trials = tables_of(tmp_path, files, recipe("wide: 'T{task}{column}'"))["operator_trials"]
    assert values(trials, "participant", "time_s") == [("01", 60), ("01", 120)]


def test_wide_times_beside_stamps_and_words_that_resemble_them(tmp_path):
    files = {"a": "participant,a_begin,a_start,a_end,a_time,b_time\n01,yes,09:00,09:05,1,2\n"}
    assert tables_of(tmp_path, files, recipe("wide: '{task}_{column}'"))["operator_trials"]["time_s"].tolist() == [
        60,
        120,
    ]


def test_each_row_of_each_file_is_another_person(tmp_path):
    files = {"a": "t1_time,t2_time\n1,2\n3,4\n", "b": "t1_time,t2_time\n5,6\n"}
    trials = tables_of(tmp_path, files, recipe(f"wide: 't{{task}}_{{column}}', {BY_ROW}", "*.csv"))["operator_trials"]
    assert trials["participant"].tolist() == ["1-2", "1-2", "1-3", "1-3", "2-2", "2-2"]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("target1.started,target2.started,resp1.corr,resp1.rt,resp2.corr,resp2.rt", "resp{task}.{column}"),
        ("Q1_answer,Q1_Page Submit,Q2_answer,Q2_Page Submit", "Q{task}_{column}"),
        (
            "Before you start this task please write down the time,After you end this task please write down the time",
            None,
        ),
    ],
)
def test_draft_finds_the_columns_that_are_measured(tmp_path, header, pattern):
    draft = draft_of(tmp_path, {"a": f"participant,{header}\n01{',2' * len(header.split(','))}\n"})
    assert (f' wide: "{pattern}"' if pattern else " #wide:") in draft


@pytest.mark.parametrize(
    ("remark", "is_quoted"),
    [("Smith failed", False), ("Smith gave up", False), ("Task failed", True), ("Partly completed", True)],
)
def test_draft_quotes_no_remark_that_begins_with_a_name(tmp_path, remark, is_quoted):
    assert (remark in draft_of(tmp_path, {"a": f"ID,how it went\n1,passed\n2,{remark}\n"})) == is_quoted


def test_draft_of_a_log_of_repairs(tmp_path):
    files = {"a": "Machine Name,Fault text,Technician,Downtime (hrs)\nPump,Leak,Ann Lee,2\nPump,Leak,Bo Ray,3.5\n"}
    draft = draft_of(tmp_path, files)
    assert "number from 2 to 3.5, 2 distinct; perhaps time" in draft
    choices = {"Machine Name": "equipment", "Fault text": "failure_mode", "Technician": "participant"}
    tables = tables_of(tmp_path, files, completed(draft, choices | {"Downtime (hrs)": "time"}))
    assert values(tables["corrective_maintenance"], "participant", "time_s") == [
        ("person 1", 7200),
        ("person 2", 12_600),
    ]


def test_draft_says_what_it_has_taken_columns_for_and_serves_files_whose_words_differ(tmp_path):
    draft = draft_of(tmp_path, {"a1": "ID,outcome\n1,ok\n", "a2": "ID,outcome\n2,gave up\n"})
    assert (draft.count("as: "), "#ID: participant" in draft, "gave up: TODO" in draft) == (1, True, True)


def test_dates_as_programs_write_them(tmp_path):
    dates = [
        "2021_Apr_09_1838",
        "2021-04-09_18h38.15.123",
        "2021/04/09 6:57:24 PM GMT+2",
        "Fri Apr 09 2021 16:25:06 GMT-0500 (Central Daylight Time)",
    ]
    files = {"a": "participant,task,success,date\n" + "".join(f"01,Load,Y,{date}\n" for date in dates)}
    assert tables_of(tmp_path, files)["operator_trials"]["date"].tolist() == [dt.date(2021, 4, 9)] * 4
    assert "`other`" in problems_of(tmp_path, {"a": files["a"] + "01,Load,Y,Friday\n"})[0].message


def test_finish_that_a_spreadsheet_carried_past_midnight(tmp_path):
    files = {"a": "participant,task,success,start,end\n01,Fill,Y,22:55:00,1900-01-01 01:05:00\n"}
    assert tables_of(tmp_path, files)["operator_trials"]["time_s"].tolist() == [130 * 60]


def test_participants_typed_as_first_names_can_be_numbered_without_editing(tmp_path):
    files = {"Ravi_run.csv": "participant,expName,task,success\nRavi,stroop,stroop 1,Y\n"}
    trials = tables_of(tmp_path, files, recipe("columns: {participant: name}", "*.csv"))["operator_trials"]
    assert values(trials, "participant", "exp_name", "source_file") == [
        ("person 1", "stroop", "worksheets/[name]_run.csv")
    ]


def test_where_a_respondent_was_is_left_out(tmp_path):
    files = {"a": "participant,task,success,LocationLatitude,LocationLongitude\n01,Load,Y,37.86,-122.25\n"}
    assert tables_of(tmp_path, files)["operator_trials"].filter(like="location").columns.empty


def test_row_that_misses_keep_by_a_full_stop_is_not_dropped_in_silence(tmp_path):
    files = {"a": "participant,task,success,block\n01,Load,Y,main test\n02,Load,N,Main test.\n03,Load,N,pretest\n"}
    tables = tables_of(tmp_path, files, recipe("keep: {block: [main test, essai à blanc]}"))
    assert (len(tables["operator_trials"]), logged(tables, "row 3: skipped, though", "warning")) == (1, True)

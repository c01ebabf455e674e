"""Files as tests leave them behind, read through `reading.files`."""

import datetime as dt

import pytest

from manprint.errors import InputError
from tests.worksheets.studies import (
    MINUTES,
    TRIAL_VALUES,
    TRIALS,
    Merged,
    Styled,
    logged,
    only_problem,
    recipe,
    tables_of,
    trial_values,
    values,
    warnings_of,
    xlsx,
)

REPAIR = "participant,equipment,failure mode"


AS_THE_CLEAN_FILE = {
    "columns and words": (
        "who,job,result,spent\n01,Load,direct success,90\n02,Load,Indirect  failure,120\n",
        "columns: {who: participant, job: task, result: success, spent: time (s)}, "
        "values: {success: {direct success: yes, indirect failure: no}}",
    ),
    "words by the file's header, with a pattern": (
        "participant,task,result,time\n01,Load,Completed,1.5\n02,Load,Not completed,2\n",
        "values: {result: {'not *': false, completed: true}}",
    ),
    "codes, swapped": (
        "participant,task,success (0=yes),time\n01,Load,0.0,1.5\n02,Load,1.0,2\n",
        "values: {success: {0: yes, 1: no}}",
    ),
    "a blank that means no": (TRIALS.replace("NO", ""), "values: {success: {'': no}}"),
    "rows to keep": (
        "block,participant,task,success,time\npractice,01,Load,?,x\nTest,01,Load,Y,1.5\n2,02,Load,N,2\n",
        "keep: {block: [test, 2]}, columns: {block: ignore}",
    ),
    "rows to keep, below a blank that repeats": (
        "participant,task,success,time,block\n01,Aim,Y,9,a\n,Load,Y,1.5,b\n02,Aim,Y,9,a\n,Load,N,2,b\n",
        "keep: {block: b}, fill_down: true",
    ),
    "a column that the file lacks": ("participant,success,time\n01,Y,1.5\n02,N,2\n", "set: {task: Load}"),
    "its own unit": (TRIALS.replace("1.5", "90000").replace(",2", ",120000"), "time_unit: milliseconds"),
    "its own clock": (TRIALS.replace("1.5", "1:30").replace(",2", ",2:00"), "clock: 'minutes:seconds'"),
    "its own decimal mark": (TRIALS.replace("1.5", '"1,500"'), "decimal: comma"),
    "no header": (
        "01,Load,YES,1.5\n02,Load,NO,2\n",
        "header_rows: [], columns: {A: participant, B: task, C: success, D: time}",
    ),
    "rows to skip": (TRIALS.replace("\n01", "\nWho?,What?,Did it work?,How long?\n01"), "skip_rows: 2"),
    "its own delimiter": (TRIALS.replace(",", "~"), "delimiter: '~'"),
    "a header longer than most": (TRIALS.replace("success", "x" * 150), f"columns: {{{'x' * 150}: success}}"),
    "Qualtrics, by its codes": (
        "Q1,Q2,Q3,Q4,Duration (in seconds)\nWho?,What?,Done?,How long?,Duration (in seconds)\n"
        '"{""ImportId"":""QID1""}",,,,\n'
        "01,Load,Y,1.5,400\n02,Load,N,2,500\n",
        "columns: {Q1: participant, Q2: task, Done?: success, Q4: time}",
    ),
    "SurveyMonkey": (
        "Respondent ID,Which task?,Did it work?,Minutes\n,Response,Response,Open-Ended Response\n"
        "01,Load,Y,1.5\n02,Load,N,2\n",
        "columns: {Which task?: task, Did it work?: success}",
    ),
    "stamps": (
        "participant,task,success,in,out\n01,Load,Y,1000,91000\n02,Load,N,5000,125000\n",
        "columns: {in: started (ms), out: finished (ms)}",
    ),
    "a column for each task": (
        "participant,Load ok,Load min\n01,Y,1.5\n02,N,2\n",
        "wide: {'{task} ok': success, '{task} min': time}",
    ),
}


@pytest.mark.parametrize("case", AS_THE_CLEAN_FILE)
def test_reads_as_the_clean_file(tmp_path, case):
    text, settings = AS_THE_CLEAN_FILE[case]
    tables = tables_of(tmp_path, {"a": text}, recipe(settings))
    assert (trial_values(tables), warnings_of(tables)) == (TRIAL_VALUES, [])


def test_the_narrower_recipe_wins_and_both_beat_the_study(tmp_path):
    settings = """reading:
      clock: minutes:seconds
      columns: {a: time}
      files:
        "book.xlsx/slow": {clock: "hours:minutes", columns: {b: time}}
        "*.xlsx": {set: {task: Load}}
        "book.xlsx/old": {as: ignore}"""
    rows = [["participant", "success", "a", "b"], ["01", "Y", "1:30", "2:00"]]
    tables = tables_of(tmp_path, {"book.xlsx": xlsx(dict.fromkeys(["fast", "slow", "old"], rows))}, MINUTES + settings)
    assert values(tables["operator_trials"], "source_sheet", "time_s") == [("fast", 90), ("slow", 7200)]


def test_fields_from_the_names_of_files_and_sheets(tmp_path):
    files = {f"sub-{who}_run_1.csv": "rt,corr,pause\n,,3.5\n0.9,1,\n1.2,0,\n" for who in ("01", "02")}
    files["book.xlsx"] = xlsx({f"P{who}": [["task", "success"], ["Aim", 1]] for who in ("03", "04")})
    settings = """reading:
      files:
        "sub-*.csv": {from_name: "sub-{participant}_*", set: {task: Aim}, columns: {rt: time (s), corr: success}}
        book.xlsx: {from_name: "P{participant}"}"""
    trials = tables_of(tmp_path, files, MINUTES + settings)["operator_trials"]
    assert values(trials, "participant", "time_s", "source_row") == [
        *[("03", None, 2), ("04", None, 2)],
        *[("01", 0.9, 3), ("01", 1.2, 4), ("02", 0.9, 3), ("02", 1.2, 4)],
    ]


WIDE = [("01", "1", True, 30), ("01", "2", True, 50), ("02", "1", True, 35), ("02", "2", False, 70)]
WIDE_ROWS = "\n01,1,30,1,50\n02,1,35,0,70\n"


@pytest.mark.parametrize(
    ("header", "settings"),
    [
        ("participant,task1_success,task1_time,task2_success,task2_time", "wide: 'task{task}_{column}'"),
        (
            "ID,task1_done,task1_secs,Task2_Done,task2_secs",
            "wide: 'task{task}_{column}', columns: {done: success, secs: time (s)}",
        ),
        ("participant_id,1_success,1_time_s,2_success,2_time_s", "wide: '{task}_{column}'"),
        ("participant,success1,time1,success2,time2", "wide: '{column}{task}'"),
        ("participant,Success [1],Time [1],Success [2],Time [2]", "wide: '{column} [{task}]'"),
        (
            ",Task 1,,Task 2,\nparticipant,success,time,success,time",
            "wide: 'Task {task} {column}', header_rows: [1, 2]",
        ),
        ("participant,1,,2,\n,success,time,success,time", "wide: '{task}_{column}'"),
    ],
)
def test_wide(tmp_path, header, settings):
    tables = tables_of(tmp_path, {"a": header + WIDE_ROWS}, recipe(settings + ", time_unit: seconds"))
    assert (trial_values(tables), warnings_of(tables)) == (WIDE, [])


def test_wide_under_merged_titles_with_columns_for_the_whole_row(tmp_path):
    rows = [
        ["Radio test"],
        [Merged("Participant", rows=2), Merged("Set up", columns=2), None, Merged("Send", columns=2)],
        [None, "Success", "Time (s)", "Success", "Time (s)", "Condition"],
        ["01", "Y", 30, "N", 50, "day"],
        ["02", None, None, "Y", 70, "night"],
    ]
    trials = tables_of(tmp_path, {"a.xlsx": xlsx({"s": rows})}, recipe("wide: '{task} {column}'", "a.xlsx"))
    assert values(trials["operator_trials"], "task", "condition", "time_s", "source_row") == [
        ("Set up", "day", 30, 4),
        ("Send", "day", 50, 4),
        ("Send", "night", 70, 5),
    ]


def test_wide_by_trial_leaves_other_columns_whole(tmp_path):
    text = "participant,task,age_years,1_time,1_errors,2_time,2_errors\n01,Load,19,1,0,2,3\n"
    trials = tables_of(tmp_path, {"a": text}, recipe("wide: '{trial}_{column}'"))["operator_trials"]
    assert values(trials, "trial", "time_s", "age_years", "errors") == [(1, 60, "19", "0"), (2, 120, "19", "3")]


def test_outcomes_that_read_like_headers_stay_data(tmp_path):
    files = {"01": "t1_success,t2_success\nsuccess,correct\nfinished,success\n"}
    settings = "from_name: '{participant}', wide: 't{task}_{column}', values: {success: {finished: no}}"
    trials = tables_of(tmp_path, files, recipe(settings, "01"))["operator_trials"]
    assert trials["success"].tolist() == [True, True, False, True]


def test_a_bad_cell_of_a_wide_sheet_is_blamed_where_it_stands(tmp_path):
    text = "participant,t1_success,t2_success\n01,Y,Y\n02,N,maybe\n"
    problem = only_problem(tmp_path, {"a": text}, recipe("wide: 't{task}_{column}'"))
    assert (problem.row, problem.column, problem.value) == (3, "t2_success", "maybe")


@pytest.mark.parametrize(
    ("start", "end", "seconds"),
    [
        ("2024-03-04 09:00", "2024-03-04 10:30", 5400),
        ("2024-03-04T23:59:30.5Z", "2024-03-05T01:00:00+01:00", 29.5),
        ("03/04/2024 11:30 PM", "03/14/2024 12:15 AM", 9 * 86_400 + 2700),
        ("21 APR 86 14:00", "22 APR 86", 36_000),
        ("21 APR 86 1400", "211430Z APR 86", 1800),
        ("2021_Apr_09_1838", "Fri Apr 09 2021 18:40:06 GMT+0000 (Greenwich Mean Time)", 126),
        ("2024-03-04 09:00", "45355.4375", 5400),
        ("09:00", "10:30", 5400),
        ("9:00:05 am", "1:00:00 p.m.", 14_395),
        ("23:50", "00:20:00", 1800),
        ("0:10.5", "1:30.0", 79.5),
        ("10", "12.5", 150),
        (dt.datetime(2024, 3, 4, 22), dt.datetime(2024, 3, 5), 7200),
        (Styled(9 / 24, "h:mm"), Styled(10.5 / 24, "h:mm"), 5400),
    ],
    ids=str,
)
def test_time_from_two_stamps(tmp_path, start, end, seconds):
    rows = [
        ["Started", "Finished", "participant", "equipment", "maintenance type"],
        [start, end, "01", "Laser", "Clean"],
    ]
    book = xlsx({"s": rows}, default_date_format="yyyy-mm-dd hh:mm")
    assert tables_of(tmp_path, {"a.xlsx": book})["preventive_maintenance"]["time_s"].tolist() == [seconds]


@pytest.mark.parametrize(
    ("stamps", "settings", "seconds"),
    [
        ("1:10,2:30", "clock: 'minutes:seconds'", 80),
        ("0930,1015", "columns: {started: 'started (hh:mm)', finished: 'finished (hh:mm)'}", 2700),
        ("45355.25,45355.5", "time_unit: days", 21_600),
        ("01/02/24 9:00,02/02/24 9:00", "date_order: day-month-year", 86_400),
    ],
)
def test_stamps_with_two_readings_need_a_setting(tmp_path, stamps, settings, seconds):
    files = {"a": f"participant,task,success,started,finished\n01,Load,Y,{stamps}\n"}
    with pytest.raises(InputError, match="could be"):
        tables_of(tmp_path, files)
    assert tables_of(tmp_path, files, recipe(settings))["operator_trials"]["time_s"].tolist() == [seconds]


def test_columns_that_are_only_named_like_stamps_stay_text(tmp_path):
    files = {
        "a": "participant,task,success,Start,Finished\n01,Load,Y,cold,1\n",
        "b": TRIALS.replace("time", "time,start,end"),
    }
    files["b"] = files["b"].replace("1.5", "1.5,9:00,9:30").replace(",2\n", ",2,9:00,9:30\n")
    trials = tables_of(tmp_path, files)["operator_trials"]
    assert values(trials, "time_s", "start") == [(None, "cold"), (90, "9:00"), (120, "9:00")]


def test_a_repair_needs_neither_steps_nor_an_outcome(tmp_path):
    files = {
        "a": f"{REPAIR},Repair time (min),operates\n01,Laser,Dead,90,YES\n",
        "b": f"{REPAIR},time\n02,Laser,Dead,150\n",
        "c": f"{REPAIR},checkout,cleanup,total time,operates\n03,Laser,Dead,1,2,3,Y\n04,Laser,Dead,,,5,N\n",
    }
    assert values(tables_of(tmp_path, files)["corrective_maintenance"], "time_s", "checkout_s", "operates") == [
        (5400, None, True),
        (9000, None, None),
        (None, 60, True),
        (300, None, False),
    ]


def test_times_need_no_outcomes(tmp_path):
    tables = tables_of(tmp_path, {"a": "participant,task,time\n01,Load,1\n01,Load,2\n02,Load,\n"})
    assert trial_values(tables) == [("01", "Load", None, 60), ("01", "Load", None, 120)]
    assert logged(tables, "row 4: skipped")


def test_a_crew_stands_for_a_participant(tmp_path):
    trials = tables_of(tmp_path, {"a": "crew,task,success\nA1,Load,Y\n"})["operator_trials"]
    assert values(trials, "participant", "crew") == [("A1", "A1")]


def test_identities_are_masked_after_a_recipe(tmp_path):
    files = {"Ann Lee.csv": "block,buddy,t1_success,t1_notes\nx,Bo Diddley,Y,\ny,,N,Diddley helped Ann Lee\n"}
    settings = "from_name: '{participant}', wide: 't{task}_{column}', keep: {block: y}, columns: {buddy: name}"
    tables = tables_of(tmp_path, files, recipe(settings, "*.csv"))
    assert values(tables["operator_trials"], "participant", "notes") == [("person 1", "[name] helped [name]")]
    assert not any(word in frame.to_csv() for frame in tables.values() for word in ("Lee", "Diddley"))


def test_code_names_may_be_those_of_one_file(tmp_path):
    files = {"a": TRIALS.replace("01", "Red Fox"), "b": TRIALS.replace("01", "Ann Lee")}
    trials = tables_of(tmp_path, files, recipe("participants_are_codes: true"))["operator_trials"]
    assert trials["participant"].tolist() == ["Red Fox", "02", "person 1", "02"]


@pytest.mark.parametrize(
    ("settings", "place", "cause"),
    [
        ("as: operator_trails", "reading.files.a.csv.as", "did you mean 'operator_trials'"),
        ("colums: {a: time}", "reading.files.a.csv.colums", "did you mean 'columns'"),
        ("columns: {a: tiem}", "reading.files.a.csv.columns.a", "did you mean 'time'"),
        ("values: {success: {P: TODO}}", "reading.files.a.csv.values.success.P", "left this open"),
        ("wide: task_column", "reading.files.a.csv.wide", "such as {task}"),
        ("wide: 'task{task}_{column}'", None, "fits no header"),
        ("from_name: 'sub-{participant}'", None, "does not fit"),
        ("keep: {tsak: Load}", None, "did you mean 'task'"),
        ("set: {task: Aim}", "task", "gives another task"),
        ("set: {conditon: day}", "conditon", "did you mean 'condition'"),
        ("columns: {time: started}", "time", "both `started` and `finished`"),
    ],
)
def test_a_slip_in_a_recipe_is_refused(tmp_path, settings, place, cause):
    problem = only_problem(tmp_path, {"a": TRIALS}, recipe(settings))
    assert (problem.column, cause in problem.message) == (place, True)


@pytest.mark.parametrize(
    ("settings", "name", "cause"),
    [
        ("clock: 'hours:minutes'", "b.csv", "matches no file"),
        ("columns: {spnt: time}", "a.csv", "heads no column"),
        ("values: {result: {a: yes}}", "a.csv", "is no column"),
        ("keep: {task: [Load, Aim]}", "a.csv", "'Aim', which no row has"),
    ],
)
def test_a_line_that_applies_to_nothing_gets_a_warning(tmp_path, settings, name, cause):
    (warning,) = warnings_of(tables_of(tmp_path, {"a": TRIALS}, recipe(settings, name)))
    assert cause in warning

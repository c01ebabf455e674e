"""Headers, and the rows round the data."""

import pytest

from manprint.worksheets.layout.fields import STEPS
from manprint.worksheets.layout.headings import Headers
from manprint.worksheets.registry import FORMS
from tests.worksheets.studies import (
    MINUTES,
    TRIAL_VALUES,
    TRIALS,
    logged,
    only_problem,
    problems_of,
    tables_of,
    trial_values,
    values,
)

HEADER, FIRST, SECOND = TRIALS.splitlines()
LAYOUTS = {
    "titles and blank rows": ["Radio test,,,", "Subject: trials,,,", "", ",,,", HEADER, "", FIRST, ",,,", SECOND],
    "repeated header and title": ["Radio test", HEADER, FIRST, "Page 2", "Radio test", HEADER.upper(), SECOND],
    "header repeated in another order": [HEADER, FIRST, "time (s),success,task,participant", "120,NO,Load,02"],
    "totals": [HEADER, FIRST, "01 Total,,1,1.5", SECOND, ",Average,0.5,1.75", "TOTAL,,1,3.5"],
    "totals with no label": [HEADER, FIRST, SECOND, ",,1,3.5"],
    "remarks below": [HEADER, FIRST, "# checked, twice", SECOND, "", "*Use NA when not performed", "End of report"],
    "rule of dashes": [HEADER, "---,---,---,---", FIRST, SECOND],
    "blank first column": ["," + row for row in (HEADER, FIRST, SECOND)],
    "row of units": [HEADER, ",,(Y/N),(sec)", "01,Load,YES,90", "02,Load,NO,120"],
    "column of units": [HEADER + ",Unit", "01,Load,YES,90,s", "02,Load,NO,2,min"],
    "ditto marks": [HEADER, FIRST, "02,ditto,NO,2"],
    "titles that give a column": [
        "Task: Load",
        "Test Participant:,01",
        "success,time",
        "YES,1.5",
        "Participant: 02",
        "NO,2",
    ],
    "trial that did not take place": [HEADER, FIRST, "01,Load,NA,", SECOND],
    "form A, with the time of day": [
        "1. Test Participant,3. Task,8. Time,TASK SUCCESSFULLY COMPLETED,Task Completion Time",
        "01,Load,14:30,YES,1.5",
        "02,Load,15:00,NO,2",
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_reads_as_the_clean_file(tmp_path, layout):
    assert trial_values(tables_of(tmp_path, {"data": "\n".join(LAYOUTS[layout])})) == TRIAL_VALUES


@pytest.mark.parametrize(
    ("form", "header", "field", "unit"),
    [
        ("operator_trials", "  test_PARTICIPANT ", "participant", None),
        ("operator_trials", "Soldier #", "participant", None),
        ("operator_trials", "Test Conditions:", "condition", None),
        ("operator_trials", "Success Y/N", "success", None),
        ("operator_trials", "Time (sec)", "time", "seconds"),
        ("operator_trials", "Time\n[min.]", "time", "minutes"),
        ("operator_trials", "time_s", "time", "seconds"),
        ("operator_trials", "timeInHours", "time", "hours"),
        ("operator_trials", "Times", "time", None),
        ("operator_trials", "Time (mm:ss)", "time", "minutes:seconds"),
        ("operator_trials", "Time (hh:mm:ss)", "time", "clock"),
        ("corrective_maintenance", "3. a. Equipment Item", "equipment", None),
        ("corrective_maintenance", "Adjustment/Calibration Time (ACT)", "adjustment", None),
        ("corrective_maintenance", "Does the equipment operate after maintenance?", "operates", None),
        ("preventive_maintenance", "Type of Maintenance", "maintenance_type", None),
        ("preventive_maintenance", "Maintenance Completion Time", "time", None),
        ("operator_summary", "Number of successes", "successes", None),
        ("operator_summary", "AVERAGE % SUCCESSES", "p_success", "percent"),
        ("operator_summary", "Success (%)", "p_success", "percent"),
        ("corrective_summary", "Number of Times Equipment Operated After Maintenance", "successes", None),
        ("corrective_summary", "HOURS CMij", "time", "hours"),
        ("personnel", "ASVAB Skilled Technical (ST)", "st", None),
        ("personnel", "Training (hrs)", "training_hours", "hours"),
        ("maintenance_rates", "FAILURE MODE (j)", "activity", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_header(form, header, field, unit):
    match = Headers(FORMS, {}).match(next(each for each in FORMS if each.name == form), header)
    assert (match.field.name, match.unit, match.unknown_unit) == (field, unit, None)


def test_form_l_with_its_abbreviations_under_one_unit(tmp_path):
    text = """\
        CRITICAL EQUIPMENT (i),FAILURE MODE (j),MINUTES,,,,,,
        ,,PT,FLT,IOT,FCT,ACT,CT,CUT
        CDU,LED,1,2,3,12+8,NA,-,7
        ,TCM=,,,,,,,33
    """
    summary = tables_of(tmp_path, {"corrective_summary": text}, "name: Test")["corrective_summary"]
    assert values(summary, "failure_mode", *(step.column for step in STEPS)) == [
        ("LED", 60, 120, 180, 1200, None, None, 420)
    ]


def test_headers_and_sheets_mapped_in_the_study(tmp_path):
    reading = """reading:
      columns: {Wer: participant, Aufgabe: task, Erfolg: success, Zeit: time (s), Geheim: ignore, Task: other}
      sheets: {"alt*": ignore, daten.csv: operator_trials}"""
    text = "Wer;Aufgabe;Erfolg;Zeit;Geheim;Task\n01;Load;ja;90;x;a\n02;Load;nein;120;x;b\n"
    tables = tables_of(tmp_path, {"daten": text, "alt 1": TRIALS}, MINUTES + reading)
    assert trial_values(tables) == TRIAL_VALUES
    assert list(tables["operator_trials"])[-1] == "task_2"


def test_mapping_to_nothing_is_blamed_on_its_line(tmp_path):
    problem = only_problem(tmp_path, {}, MINUTES + "reading:\n  columns:\n    Zeit: tiem")
    assert (problem.row, "did you mean 'time'" in problem.message) == (5, True)


def test_own_columns_are_kept_as_text_under_safe_names(tmp_path):
    text = "participant,task,success,Run ID,Wind (m/s),source_row,2nd try,Unit\n01,Load,YES,007,None,x,y,B Co\n"
    trials = tables_of(tmp_path, {"operator_trials": text})["operator_trials"]
    assert trials.iloc[0, -5:].to_dict() == {
        "run_id_2": "007",
        "wind_m_s": "None",
        "source_row_2": "x",
        "column_2nd_try": "y",
        "unit": "B Co",
    }


def test_labels_that_resemble_totals_stay_data(tmp_path):
    files = {
        "operator_trials": "participant,task,success\nSD,Total check,YES\n01,Count,NO\n01,None,1\nNA,Sum,0\n",
        "operator_summary": "task,p_success\nCount rounds,0.5\nMax range,0.6\nAverage,0.55\n",
    }
    tables = tables_of(tmp_path, files)
    assert tables["operator_trials"]["task"].tolist() == ["Total check", "Count", "None", "Sum"]
    assert tables["operator_summary"]["task"].tolist() == ["Count rounds", "Max range"]


def test_blank_repeats_the_cell_above_only_if_the_study_says_so(tmp_path):
    files = {"operator_trials": TRIALS.replace("02,Load", "02,")}
    assert "reading.fill_down" in only_problem(tmp_path, files).message
    assert trial_values(tables_of(tmp_path, files, MINUTES + "reading: {fill_down: true}")) == TRIAL_VALUES


REFUSED = {
    "missing column": (TRIALS.replace("success", "verdict"), "reading.columns"),
    "header sorted into the data": (f"{FIRST}\n{HEADER}\n{SECOND}", "above the header"),
    "no header": (f"{FIRST}\n{SECOND}", "no header row"),
    "column twice": (f"{HEADER},Time (s)\n{FIRST},90", "is also time"),
    "misspelt optional column": (f"{HEADER},conditon\n{FIRST},night", "did you mean 'condition'"),
    "unknown unit": (TRIALS.replace("time", "time (frames)"), "not a unit of time"),
    "title against the study": ("All times in seconds\n" + TRIALS, "a title says seconds"),
    "heading between rows": (f"{HEADER}\n{FIRST}\nNight trials\n{SECOND}", "Condition: night"),
    "times of day": (f"{HEADER},date\n01,Load,YES,14:30:00,21 APR 86", "times of day"),
    "time with no outcome": (f"{HEADER}\n01,Load,NA,2", "no outcome"),
    "reversed flags": ("participant,task,success (0=yes)\n01,Load,0", "reverses"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_doubtful_layout_is_refused_with_its_cause(tmp_path, case):
    text, cause = REFUSED[case]
    assert cause in only_problem(tmp_path, {"operator_trials": text}).message


def test_sheet_that_is_nearly_a_worksheet_is_skipped_aloud(tmp_path):
    tables = tables_of(tmp_path, {"schedule": "participant,task,date\n01,Load,21 APR 86\n"})
    assert logged(tables, "resembles operator_trials but has no column success", "warning")


def test_row_cut_short_is_not_taken_for_a_remark(tmp_path):
    assert {problem.column for problem in problems_of(tmp_path, {"operator_trials": TRIALS + "03"})} == {
        "task",
        "success",
    }


def test_a_row_with_an_outcome_is_data_though_its_cells_read_like_headers(tmp_path):
    sheet = "participant,task,condition,success,terrain,attempt\nE,Aim,day,N,mud,first\nF,Aim,day,N,mud,first\n"
    assert tables_of(tmp_path, {"more": sheet})["operator_trials"]["participant"].tolist() == ["E", "F"]


def test_a_later_header_that_differs_is_never_taken_in_silence(tmp_path):
    tables = tables_of(tmp_path, {"operator_trials": TRIALS + "task,participant,time,success\nLoad,03,1,YES\n"})
    assert len(tables["operator_trials"]) == 3
    assert tables["intake_log"].query("level == 'warning'")["message"].str.contains("header of a new table").any()

"""Messy sheets in which a row or a value could be lost or misread without a word."""

import numpy as np
import pytest

from tests.worksheets.studies import (
    MINUTES,
    TRIALS,
    WORKBOOKS,
    Styled,
    only_problem,
    tables_of,
    values,
    warnings_of,
    xlsx,
)

DAY_AND_NIGHT = MINUTES + "baseline_condition: day\nmateriel: {day: 0.9, night: 0.8}\n"
FILL_DOWN = MINUTES + "reading: {fill_down: true}"
HEADER = "participant,task,condition,success,time\n"
REPAIRS = "participant,equipment,failure_mode,{},fault_correction,operates\n01,Radio,Dead,{},10,YES\n"
MINUTES_A_DAY = 1440


def trials(times):
    return HEADER + "".join(f"{row // 5},Load,day,YES,{time}\n" for row, time in enumerate(times))


def in_workbook(times, write=xlsx):
    rows = [["participant", "task", "success", "time (min)"], *(["01", "Load", "YES", time] for time in times)]
    return write({"operator_trials": rows})


def test_title_fills_a_column_that_was_left_blank(tmp_path):
    text = HEADER + "01,Load,,Y,1\nCondition: night\n01,Load,,N,2\n02,Load,Night,N,2\n"
    conditions = tables_of(tmp_path, {"a": text}, DAY_AND_NIGHT)["operator_trials"]["condition"]
    assert conditions.tolist() == ["day", "night", "night"]


def test_title_does_not_overrule_a_column(tmp_path):
    text = "Condition: night\n" + HEADER + "01,Load,day,Y,1\n"
    assert tables_of(tmp_path, {"a": text}, DAY_AND_NIGHT)["operator_trials"]["condition"].tolist() == ["day"]


@pytest.mark.parametrize("rows", ["NIGHT TRIALS\n{}", "{}*** Night ***\n", "{}night\n", "Light: night\n{}"])
def test_title_that_hints_at_a_condition_is_not_passed_over_for_the_baseline(tmp_path, rows):
    text = rows.format(HEADER + "01,Load,,Y,1\n") + "02,Load,,Y,1\n"
    assert "suggests 'night'" in only_problem(tmp_path, {"a": text}, DAY_AND_NIGHT).message


def test_comment_or_footnote_hints_at_nothing(tmp_path):
    text = "# typed at night\n" + HEADER + "01,Load,,Y,1\n*Night trials are to follow\n"
    assert tables_of(tmp_path, {"a": text}, DAY_AND_NIGHT)["operator_trials"]["condition"].tolist() == ["day"]


@pytest.mark.parametrize("title", ["Times in seconds", "Time (sec)", "Units: seconds", "(in seconds)"])
def test_unit_in_a_title_just_above_the_header_is_read(tmp_path, title):
    files = {"a": f"{title}\n{TRIALS}"}
    assert tables_of(tmp_path, files, "name: Test")["operator_trials"]["time_s"].tolist() == [1.5, 2]
    assert "a title says seconds" in only_problem(tmp_path, files).message


@pytest.mark.parametrize("last", [",Average", "01,Mean", ",All tasks", ",Mean of all tasks", ",Total (all)"])
def test_average_of_the_tasks_is_not_a_further_task(tmp_path, last):
    text = f"participant,task,p_success\n,Load,0.5\n,Mean well,0.7\n{last},0.6\n"
    assert tables_of(tmp_path, {"operator_summary": text})["operator_summary"]["task"].tolist() == ["Load", "Mean well"]


def test_findings_that_begin_like_footnotes_are_kept(tmp_path):
    found = ["* Display is dim", "#2 latch sticks", "Page 4 of the manual is wrong", "Unclassified keys are accepted"]
    text = "\n".join(["finding", *found, "# checked", "Page 1 of 2", "UNCLASSIFIED"])
    assert tables_of(tmp_path, {"findings": text})["findings"]["finding"].tolist() == found


@pytest.mark.parametrize("mark", ['"', "''", '-"-', "“", "do.", "Same as above"])
def test_ditto_repeats_any_label(tmp_path, mark):
    rows = [["participant", "task", "success", "design", "site"], [1, "Load", 1, "A", "B"], [2, mark, 1, mark, mark]]
    frame = tables_of(tmp_path, {"a.xlsx": xlsx({"s": rows})})["operator_trials"]
    assert values(frame, "task", "design", "site") == [("Load", "A", "B")] * 2


def test_first_row_is_not_taken_for_units(tmp_path):
    personnel = tables_of(tmp_path, {"personnel": "participant,AFQT\nMS,NA\nAB,50\n"})["personnel"]
    assert personnel["participant"].tolist() == ["MS", "AB"]


def test_trial_whose_first_cell_ends_in_a_colon_is_kept(tmp_path):
    text = "notes,participant,task,success\n,01,Load,Y\nLate:,02,Load,N\n"
    assert len(tables_of(tmp_path, {"a": text})["operator_trials"]) == 2


REFUSED = {
    "days of training": ({"personnel": "participant,training_hours\n01,3 days\n"}, "no fixed length"),
    "ditto below nothing": ({"a": HEADER + "01,ditto,day,Y,1\n"}, "no row above"),
    "period in brackets": ({"rates": "equipment,activity,count (monthly)\nRadio,Dead,5\n"}, "'monthly' in the"),
    "scale in brackets": ({"rates": "equipment,activity,count,miles (1000s)\nRadio,Dead,5,9\n"}, "'1000s' in the"),
    "time made a date": ({"a.xlsx": in_workbook([Styled(46024, "d-mmm")])}, "this is a date"),
    "name for a code": ({"a": HEADER + "Ann Lee,Load,day,Y,1\n", "b": "participant,ST\n01,99\n"}, "holds a name"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused(tmp_path, case):
    files, cause = REFUSED[case]
    assert cause in only_problem(tmp_path, files).message


TIMES = list(range(11, 31))
WARNED = {
    "file with no header": ({"a": TRIALS, "day2": "03,Load,YES,1\n"}, MINUTES, "give it a header row"),
    "title against the header": ({"a": "Times in seconds\n" + TRIALS.replace("time", "min")}, MINUTES, "title says"),
    "failure mode like a statistic": (
        {"corrective_summary": "equipment,failure_mode,time\nRadio,Dead,5\n,Min voltage alarm,7\n"},
        FILL_DOWN,
        "row 3: skipped as totals",
    ),
    "initials like a statistic": ({"personnel": "participant,ST\nAB,99\nSD,107\n"}, MINUTES, "row 3: skipped"),
    "step under another name": ({"a": REPAIRS.format("diagnosis", 40)}, MINUTES, "not counted as a time"),
    "trials side by side": ({"a": "participant,task,success,success 2\n01,Load,Y,N\n"}, MINUTES, "each trial a row"),
    "cell left out": ({"personnel": "participant,GT,ST\n1,99,98\n2,97\n3,96,95\n"}, MINUTES, "row 3: there are fewer"),
    "AFQT as a fraction": ({"personnel": "participant,AFQT\n01,0.65\n"}, MINUTES, "from 1 to 99"),
    "sheet misspelt": ({"draft": TRIALS}, MINUTES + "reading: {sheets: {drafts: ignore}}", "matches no file"),
    "header misspelt": ({"a": TRIALS}, MINUTES + "reading: {columns: {Budy: name}}", "heads no column"),
    "seconds among minutes": ({"a": trials([2, 3, 150, 1, 2])}, MINUTES, "row 4: over 25 times"),
    "one long repair": (
        {
            "a": REPAIRS.format("checkout", 300)
            + "".join(f"01,Radio,{mode},YES\n" for mode in ["Dead,3,10"] * 3 + ["Bent,200,10"] * 4)
        },
        MINUTES,
        "column 'checkout', row 2: over 25 times",
    ),
    "copy, then edited": ({"a": trials(TIMES), "b": trials([9, *TIMES[1:]])}, MINUTES, "rows 3 to 21: 19 rows dup"),
    "copy, then annotated": (
        {"a": trials(TIMES), "b": trials(TIMES).replace("time", "time,notes").replace(",11", ",11,late")},
        MINUTES,
        "19 rows duplicate those of worksheets/a.csv, from row 3",
    ),
    "rows pasted twice": ({"a": trials(TIMES) + trials(TIMES[:6]).removeprefix(HEADER)}, MINUTES, "rows 22 to 27"),
}


@pytest.mark.parametrize("case", WARNED)
def test_warned(tmp_path, case):
    files, settings, cause = WARNED[case]
    (warning,) = warnings_of(tables_of(tmp_path, files, settings))
    assert cause in warning


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_clock_cells_that_never_have_seconds_are_queried(tmp_path, kind):
    typed = [Styled(minutes / MINUTES_A_DAY, "hh:mm:ss AM/PM") for minutes in (90, 45)]  # 1:30 and 0:45 in LibreOffice
    files = {f"a.{kind}": in_workbook(typed, WORKBOOKS[kind])}
    (warning,) = warnings_of(tables_of(tmp_path, files, MINUTES + "reading: {clock: 'minutes:seconds'}"))
    assert "rows 2, 3: read as hours and minutes" in warning
    assert not warnings_of(tables_of(tmp_path, files, MINUTES + "reading: {clock: 'hours:minutes'}"))
    files = {f"a.{kind}": in_workbook([*typed, Styled(1.5 / MINUTES_A_DAY, "hh:mm:ss")], WORKBOOKS[kind])}
    assert not warnings_of(tables_of(tmp_path, files))


def test_sound_sheets_raise_no_doubt(tmp_path):
    days = np.random.default_rng(1).integers(1, 6, (4, 200))  # whole minutes, which often repeat
    files = {f"day {day}": trials(times) for day, times in enumerate(days)} | {
        "repairs": REPAIRS.format("trial number", 1),
        "rates": "equipment,activity,failures (per month)\nRadio,Dead,5\nTotal,,5\n",
        "todo.txt": "Ask for the scores\n",
        "legend": "Y,done\nN,not done\n",
        "draft": TRIALS,
    }
    settings = MINUTES + "reading: {sheets: {'dra*': ignore}, columns: {Trial Number: other}}"
    assert not warnings_of(tables_of(tmp_path, files, settings))

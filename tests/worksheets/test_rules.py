"""What must hold across rows and sheets."""

import pytest

from manprint.tables.worksheets import TABLES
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
    xlsx,
)

HOURS = MINUTES + "availability: {total_hours: 900, operating_hours: 90, aldt_hours: 9, usage: {Miles: 500}}\n"
DAY_AND_NIGHT = MINUTES + "materiel: {Day: 0.9, Night: 0.8}\n"
REPAIRS = {"corrective_maintenance": "participant,equipment,failure_mode,checkout,operates\n01,Radio,Dead,5,YES\n"}
RATES = "equipment,activity,count,per_hours,per_usage,usage_unit\n"


def under(*conditions, data_set=""):
    rows = "".join(f"01,Load,{condition},YES,{data_set}\n" for condition in conditions)
    return "participant,task,condition,success,data_set\n" + rows


def rated(*rows):
    return REPAIRS | {"maintenance_rates": RATES + "\n".join(rows)}


def summed(*rows):
    return {"operator_summary": "participant,task,trials,successes,p_success,design\n" + "\n".join(rows)}


def test_study_with_no_worksheets_has_every_table_empty(tmp_path):
    tables = tables_of(tmp_path, {})
    assert sorted(tables) == sorted(table.name for table in TABLES)
    assert all(tables[table.name].equals(table.frame()) for table in TABLES)


def test_case_spaces_and_dropped_zeros_make_no_new_thing(tmp_path):
    files = {
        "operator_trials": "participant,task,success\n2,Set up,1\n2.0,SET  UP,1\n"
        "p7,Set up,0\nP7,setup,0\nP7,Set up,1\n",
        "personnel": "participant,ST\n02,100\nP7,90\n",
    }
    tables = tables_of(tmp_path, files)
    assert set(values(tables["operator_trials"], "participant", "task")) == {("02", "Set up"), ("P7", "Set up")}
    assert logged(tables, "participant '2' as '02'")


def test_near_duplicates_get_a_warning_and_distinct_names_do_not(tmp_path):
    tasks = [
        "Initialise",
        "Initialize",
        "Task A",
        "Task B",
        "Load",
        "Unload",
        "Step 1.2",
        "Step 12",
        "Set-up",
        "Set up",
    ]
    text = "participant,task,success\n" + "".join(f"01,{task},YES\n" for task in tasks)
    log = tables_of(tmp_path, {"operator_trials": text})["intake_log"]
    warned = log["message"][log["level"] == "warning"].str.partition(" are counted")[0]
    assert set(warned) == {"'Initialise', 'Initialize'", "'Set-up', 'Set up'"}


def test_file_delivered_twice_counts_once_in_any_format(tmp_path):
    again = xlsx({"Sheet1": [["Task", "Participant", "Time (s)", "Success"], ["load", 2, 120, 0], ["Load", 1, 90, 1]]})
    tables = tables_of(tmp_path, {"operator_trials": TRIALS, "operator_trials (1).xlsx": again})
    assert trial_values(tables) == TRIAL_VALUES
    assert logged(tables, "same rows as worksheets/operator_trials.csv", "warning")


def test_earlier_version_and_other_unit_get_warnings(tmp_path):
    rows = ["participant,task,success,time", *(f"01,Load,YES,{time}" for time in range(1, 8))]
    tables = tables_of(tmp_path, {"a": "\n".join(rows[:-1]), "b": "\n".join(rows), "c": f"{rows[0]}\n01,Load,NO,240"})
    assert len(tables["operator_trials"]) == 14
    assert logged(tables, "6 rows duplicate", "warning")
    assert logged(tables, "check the unit", "warning")


@pytest.mark.parametrize(
    ("conditions", "settings", "expected"),
    [
        (["", "NIGHT"], DAY_AND_NIGHT + "baseline_condition: day", ["Day", "Night"]),
        ([""], MINUTES + "materiel: {Day: 0.9}", ["Day"]),
        ([""], MINUTES, ["all"]),
    ],
)
def test_blank_condition_is_filled_and_the_study_spells_it(tmp_path, conditions, settings, expected):
    tables = tables_of(tmp_path, {"operator_trials": under(*conditions)}, settings)
    assert tables["operator_trials"]["condition"].tolist() == expected
    assert logged(tables, "no condition is given")


def test_personnel_on_several_sheets_is_merged_and_categories_follow_afqt(tmp_path):
    files = {
        "personnel": "participant,mos,afqt,mental category\n01,11B,64,\n02,,65,\n03,,40,3\n04,,,3\n05,,20,II\n",
        "scores": "participant,ST,AFQT\n1,110,64\n6,90,9\n",
    }
    tables = tables_of(tmp_path, files)
    assert values(tables["personnel"], "participant", "mos", "st", "mental_category") == [
        ("01", "11B", 110, "IIIA"),
        ("02", None, None, "II"),
        ("03", None, None, "IIIB"),
        ("04", None, None, None),
        ("05", None, None, "II"),
        ("6", None, 90, "V"),
    ]
    assert logged(tables, "row 6: the mental category is not that of the AFQT score", "warning")


def test_summary_rate_comes_from_the_counts(tmp_path):
    files = summed("01,Load,3,2,0.67,", "01,Load,4,1,,", "All,Load,,,0.5,", "02,Load,,,0.4,X", "02,Load,,,0.6,Y")
    assert values(tables_of(tmp_path, files)["operator_summary"], "participant", "p_success") == [
        ("01", 2 / 3),
        ("01", 0.25),
        (None, 0.5),
        ("02", 0.4),
        ("02", 0.6),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("count,per_miles", "3,1000", (None, 1000, "Miles")),
        ("count,Per operating hours", "3,100", (None, 100, "operating_hours")),
        ("count,per_usage,usage_unit", "3,10,mile", (None, 10, "Miles")),
        ("count,per days", "3,7", (168, None, None)),
        ("Failures per 1000 miles", "3", (None, 1000, "Miles")),
        ("Rate (per week)", "3", (168, None, None)),
    ],
)
def test_period_of_a_rate(tmp_path, header, cells, expected):
    files = REPAIRS | {"maintenance_rates": f"equipment,activity,{header}\nradio,dead,{cells}\n"}
    rates = tables_of(tmp_path, files, HOURS)["maintenance_rates"]
    assert values(rates, "activity", "count", "per_hours", "per_usage", "usage_unit") == [("Dead", 3, *expected)]


ACCEPTED = {
    "side data": (
        {"a": under("Day"), "b": under("Dusk", data_set="x").replace("01", "99"), "personnel": "participant,ST\n01,99"},
        DAY_AND_NIGHT,
    ),
    "repairs with no rates at all": (REPAIRS, HOURS),
    "rows that are the failures": (rated("Radio,Loose,0,,,"), HOURS.replace("}}", "}, rows_are_failures: true}")),
    "usage with no availability": (rated("Radio,Dead,1,,10,rounds"), MINUTES),
    "two counts of one activity": (rated("Radio,Dead,1,100,,", "Radio,Dead,2,50,,"), HOURS),
}


@pytest.mark.parametrize("case", ACCEPTED)
def test_accepted(tmp_path, case):
    files, settings = ACCEPTED[case]
    tables = tables_of(tmp_path, files, settings)
    rows_typed = sum(len(text.strip().splitlines()) - 1 for text in files.values())
    assert sum(len(rows) for name, rows in tables.items() if not name.startswith("intake_")) == rows_typed


SERVICE = {"preventive_maintenance": "participant,equipment,maintenance_type,operates\n01,Radio,Dead,YES\n"}
REFUSED = {
    "unknown participant": ({"a": TRIALS, "personnel": "participant,ST\n01,99"}, MINUTES, "personnel record"),
    "conflict in personnel": ({"personnel": "participant,ST\n01,99\n1,98"}, MINUTES, "has 99 in row 2"),
    "no materiel figure": ({"a": under("Day", "Nigth")}, DAY_AND_NIGHT, "did you mean 'Night'"),
    "blank among conditions": ({"a": under("Day", "Night", "")}, DAY_AND_NIGHT, "baseline_condition"),
    "no condition, several figures": ({"a": TRIALS}, DAY_AND_NIGHT, "baseline_condition"),
    "condition in the file's name": (
        {"a": under("Day"), "night": TRIALS},
        DAY_AND_NIGHT + "baseline_condition: Day",
        "suggests",
    ),
    "baseline not tested": ({"a": under("Night")}, DAY_AND_NIGHT + "baseline_condition: Day", "no operator data"),
    "condition twice": ({}, MINUTES + "materiel: {day: 0.9, Day: 0.8}", "same condition"),
    "activity with no rate": (rated("Radio,Loose,0,,,"), HOURS, "no row in maintenance_rates for 'Radio / Dead'"),
    "rate with no time": (rated("Radio,Dead,1,,,", "Radio,Loose,2,,,"), HOURS, "no maintenance row"),
    "corrective and preventive": (REPAIRS | SERVICE, HOURS, "also a failure mode"),
    "unknown usage": (rated("Radio,Dead,1,,10,rounds"), HOURS, "availability.usage"),
    "usage with no unit": (rated("Radio,Dead,1,,10,"), HOURS, "needs its unit"),
    "two periods": (rated("Radio,Dead,1,5,10,miles"), HOURS, "keep one"),
    "zero period": (rated("Radio,Dead,1,0,,"), HOURS, "cannot be zero"),
    "kinds of period": (rated("Radio,Dead,1,,,", "Radio,Dead,1,50,,"), HOURS, "one kind of period"),
    "rate against counts": (summed("01,Load,10,6,0.7,"), MINUTES, "even after rounding"),
    "more successes than trials": (summed("01,Load,3,4,,"), MINUTES, "more successes"),
    "successes with no trials": (summed("01,Load,,4,,"), MINUTES, "number of trials"),
    "repeat with no count": (summed("01,Load,4,2,,", "01,Load,,,0.5,"), MINUTES, "same thing"),
    "summary beside trials": (summed("01,Load,,,0.5,") | {"a": TRIALS}, MINUTES, "trials too"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused_with_its_row_and_cause(tmp_path, case):
    files, settings, cause = REFUSED[case]
    problem = only_problem(tmp_path, files, settings)
    assert cause in problem.message
    assert problem.row and problem.column


def test_unreadable_personnel_does_not_make_everybody_unknown(tmp_path):
    files = {"a": TRIALS, "personnel": "participant,ST\n01,99", "more.xlsx": b"PK\x03\x04"}
    assert [problem.file for problem in problems_of(tmp_path, files)] == ["worksheets/more.xlsx"]

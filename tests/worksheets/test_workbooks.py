"""xlsx, xls, ods and Parquet."""

import datetime as dt
import io

import openpyxl
import pandas as pd
import pytest

from tests.worksheets.studies import (
    MINUTES,
    TRIAL_VALUES,
    WORKBOOKS,
    Formula,
    Merged,
    Styled,
    logged,
    only_problem,
    tables_of,
    trial_values,
    values,
    xlsx,
)

HEADER = ["participant", "task", "success", "time"]
each_format = pytest.mark.parametrize("ending", WORKBOOKS)


def with_times(ending, *times):
    return {f"test.{ending}": WORKBOOKS[ending]({"Operator trials": [HEADER, *([1, "Load", 1, one] for one in times)]})}


@each_format
def test_many_sheets_with_formulas_and_merged_cells(tmp_path, ending):
    sheets = {
        "Cover": [["Radio test"], ["April", 1986]],
        "Day 1": [
            [Merged("Operator performance", columns=5)],
            [],
            [*HEADER, "date"],
            ["01", Merged("Load", rows=2), True, Formula("=3/2", 1.5), dt.date(1986, 4, 21)],
            [2, None, False, 2],
        ],
        "Operator summary": [["task", "p_success"], ["Send", Styled(0.005, "0.0%")]],
        "Personnel": [["participant", "ST"], [1, 101], ["02", 99]],
    }
    tables = tables_of(tmp_path, {f"test.{ending}": WORKBOOKS[ending](sheets)})
    assert trial_values(tables) == TRIAL_VALUES
    assert values(tables["operator_trials"], "source_sheet", "source_row", "date") == [
        ("Day 1", 4, dt.date(1986, 4, 21)),
        ("Day 1", 5, None),
    ]
    assert tables["operator_summary"]["p_success"].tolist() == [0.005]
    assert logged(tables, "not a worksheet")


@each_format
def test_time_date_time_and_elapsed_cells(tmp_path, ending):
    cells = {
        Styled(90 / 86_400, "h:mm:ss"): 90,
        Styled(90.5 / 86_400, "mm:ss.0"): 90.5,
        Styled(1, "h:mm:ss"): 86_400,
        Styled(1.1, "[h]:mm:ss"): 95_040,
        Styled(1.1, "m/d/yyyy h:mm:ss"): 95_040,
        Styled(61.5, "[h]:mm:ss"): 61.5 * 86_400,
    }
    assert tables_of(tmp_path, with_times(ending, *cells))["operator_trials"]["time_s"].tolist() == list(cells.values())


@each_format
def test_cell_that_shows_hours_and_minutes_is_as_ambiguous_as_it_looks(tmp_path, ending):
    files = with_times(ending, Styled(1.5 / 24, "h:mm"))
    problem = only_problem(tmp_path, files)
    assert (problem.value, "reading.clock" in problem.message) == ("1:30", True)
    tables = tables_of(tmp_path, files, MINUTES + "reading: {clock: 'minutes:seconds'}")
    assert tables["operator_trials"]["time_s"].tolist() == [90]


@pytest.mark.parametrize("ending", ["xlsx", "xls"])
def test_unit_that_only_the_number_format_shows(tmp_path, ending):
    files = with_times(ending, Styled(90, '0 "sec"'), Styled(2, "0.00"))
    assert tables_of(tmp_path, files)["operator_trials"]["time_s"].tolist() == [90, 120]


def test_minutes_that_excel_turned_into_days_are_refused(tmp_path):
    files = with_times("xlsx", Styled(1.5 / 24, "h:mm"), Styled(25.5 / 24, "[h]:mm:ss"))
    assert only_problem(tmp_path, files, MINUTES + "reading: {clock: 'minutes:seconds'}").value == "25:30:00"


@each_format
def test_error_cell_is_not_taken_for_a_blank(tmp_path, ending):
    problem = only_problem(tmp_path, with_times(ending, Formula("=1/0", "#DIV/0!")))
    assert (problem.sheet, problem.row, problem.column, problem.value) == ("Operator trials", 2, "time", "#DIV/0!")


def test_formula_that_was_never_calculated_is_not_taken_for_zero_or_blank(tmp_path):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (HEADER, [1, "Load", 1, "=A2*3"], [1, "Load", 1, "=12+8"]):
        book.active.append(row)
    book.save(stream)
    for files in ({"test.xlsx": stream.getvalue()}, with_times("xlsx", Formula("=A2*3"), Formula("=12+8"))):
        problem = only_problem(tmp_path, files)
        assert (problem.row, "no saved result" in problem.message) == (2, True)


def test_time_merged_across_steps_counts_once_and_tall_rows_are_not_doubled(tmp_path):
    rows = [
        ["participant", "equipment", "failure mode", "PT", "FLT", "operates"],
        [*(Merged(one, rows=2) for one in ("01", "Radio", "Dead")), Merged("20", 2, 2), None, Merged("YES", rows=2)],
        [],
        ["02", "Radio", "Dead", 1, 2, "NO"],
    ]
    repairs = tables_of(tmp_path, {"test.xlsx": xlsx({"Repairs": rows})})["corrective_maintenance"]
    assert values(repairs, "preparation_s", "fault_location_s") == [(1200, None), (60, 120)]


def test_workbook_that_counts_days_from_1904(tmp_path):
    rows = [[*HEADER, "date"], [1, "Load", 1, Styled(1.1, "h:mm:ss"), dt.date(1986, 4, 21)]]
    trials = tables_of(tmp_path, {"test.xlsx": xlsx({"Trials": rows}, date_1904=True)})["operator_trials"]
    assert values(trials, "time_s", "date") == [(95_040, dt.date(1986, 4, 21))]


def test_hidden_sheet_is_skipped_aloud(tmp_path):
    sheets = {"New": [HEADER, ["01", "Load", 1, 1]], "Old": [HEADER, ["01", "Load", 0, 9]]}
    tables = tables_of(tmp_path, {"test.xlsx": xlsx(sheets, hidden=["Old"])})
    assert (trial_values(tables), logged(tables, "hidden", "warning")) == ([("01", "Load", True, 60)], True)


def test_parquet_with_its_own_types(tmp_path):
    trials = pd.DataFrame(
        {
            "participant": ["01", "02"],
            "task": pd.Categorical(["Load", "Load"]),
            "success": [True, False],
            "time": pd.to_timedelta([90, 120], unit="s"),
            "date": pd.to_datetime(["1986-04-21 14:30", None]),
        },
        index=[5, 9],
    )
    tables = tables_of(tmp_path, {"operator_trials.parquet": trials.to_parquet()})
    assert trial_values(tables) == TRIAL_VALUES
    assert values(tables["operator_trials"], "date", "source_row") == [(dt.date(1986, 4, 21), 1), (None, 2)]

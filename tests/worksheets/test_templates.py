"""The blank study."""

import datetime as dt
import re

import openpyxl
import pytest

from manprint.errors import InputError
from manprint.tables.worksheets import WORKSHEETS
from manprint.worksheets.intake import read_study
from manprint.worksheets.templates import WORKBOOK, write_blank_study
from tests.worksheets.studies import values

ENTRIES = {
    **{"participant": "01", "task": "Load", "condition": "day", "equipment": "Radio", "failure_mode": "Dead"},
    **{"maintenance_type": "Clean", "activity": "Dead", "success": "YES", "operates": "NO", "time (min)": 1.5},
    **{"checkout (min)": "12+8", "ST": 110, "count": 3, "trials": 4, "successes": 3, "finding": "Stiff latch"},
    **{"system": "R1", "class": "SA", "charged_to": "crew", "hours": 20},
    **{f"sus{item}": 2 + 2 * (item % 2) for item in range(1, 11)},
    "date": dt.date(1986, 4, 21),
}


def test_blank_study_reads_with_no_rows_and_nothing_to_say(tmp_path):
    write_blank_study(folder := tmp_path / "It's #1: {new}")
    study = read_study(folder)
    assert study.settings.name == folder.name
    assert list((folder / "worksheets").iterdir()) == [folder / WORKBOOK]
    assert all(study.tables[table.name].empty for table in WORKSHEETS)
    assert study.tables["intake_log"].empty


def test_every_setting_in_the_comments_is_valid(tmp_path):
    write_blank_study(tmp_path)
    settings = tmp_path / "study.yaml"
    settings.write_text(re.sub(r"(?m)^#(?= *[a-z_.]+:| *- )", "", settings.read_text()))
    assert read_study(tmp_path).settings.reading.clock == "minutes:seconds"


def test_filled_forms_read_back(tmp_path):
    write_blank_study(tmp_path)
    book = openpyxl.load_workbook(tmp_path / WORKBOOK)
    for table in WORKSHEETS:
        book[table.name].append([ENTRIES.get(header.value) for header in book[table.name][1]])
    repairs = book["corrective_maintenance"]
    next(cell for header, cell in zip(repairs[1], repairs[2], strict=True) if header.value == "time (min)").value = None
    book["maintenance_rates"].append(["Radio", "Clean", 1, 168])
    book["lists"].append(["Load", "day", "Radio", "Dead", "Clean"])
    choices = {str(rule.sqref)[0]: rule.formula1 for rule in book["operator_trials"].data_validations.dataValidation}
    book.save(tmp_path / WORKBOOK)

    tables = read_study(tmp_path).tables
    assert choices["D"] == '"YES,NO,NA"'
    assert not any(tables[table.name].empty for table in WORKSHEETS)
    assert all(list(tables[table.name]) == list(table.frame()) for table in WORKSHEETS)
    assert values(tables["operator_trials"], "participant", "time_s", "date") == [("01", 90, ENTRIES["date"])]
    assert values(tables["corrective_maintenance"], "checkout_s", "operates") == [(1200, False)]
    assert values(tables["preventive_summary"], "p_success", "time_s") == [(0.75, 90)]
    assert tables["intake_log"].empty


def test_times_are_text_so_that_a_spreadsheet_leaves_them_as_typed(tmp_path):
    write_blank_study(tmp_path)
    sheet = openpyxl.load_workbook(tmp_path / WORKBOOK)["operator_trials"]
    (time,) = (cell.column for cell in sheet[1] if cell.value == "time (min)")
    assert [each.number_format for each in sheet.column_dimensions.values() if each.min <= time <= each.max] == ["@"]


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "study.yaml").write_text("name: Mine")
    with pytest.raises(InputError, match="exists already"):
        write_blank_study(tmp_path)
    assert (tmp_path / "study.yaml").read_text() == "name: Mine"

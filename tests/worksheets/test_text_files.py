"""CSV and its relatives."""

import pytest

from tests.worksheets.studies import (
    MINUTES,
    TRIAL_VALUES,
    TRIALS,
    logged,
    only_problem,
    tables_of,
    trial_values,
    values,
)

FORMS = {
    "utf-8 with mark": TRIALS.encode("utf-8-sig"),
    "utf-16": TRIALS.replace(",", "\t").encode("utf-16"),
    "utf-16 without mark": TRIALS.encode("utf-16-be"),
    "semicolons and decimal commas": TRIALS.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": TRIALS.replace("1.5", '"1,5"').encode(),
    "windows line ends": TRIALS.replace("\n", "\r\n").encode(),
    "old mac line ends": TRIALS.replace("\n", "\r").encode(),
    "sep line": ("sep=|\r\n" + TRIALS.replace(",", "|")).encode(),
    "spaces and quotes": TRIALS.replace(",", ", ").replace("Load", '"Load"').rstrip().encode(),
    "trailing delimiters": TRIALS.replace("\n", ",,\n").encode(),
    "padding": TRIALS.replace("Load", "Load\0\0").encode(),
    "guarded zeros": TRIALS.replace("01", '="01"').replace("02", "'02").encode(),
    "title with more commas than the data": ("One, two, three, four, five\n" + TRIALS.replace(",", ";")).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_reads_as_the_clean_file(tmp_path, form):
    assert trial_values(tables_of(tmp_path, {"operator_trials": FORMS[form]})) == TRIAL_VALUES


@pytest.mark.parametrize(("task", "code_page"), [("Réglage – façade", "cp1252"), ("Настройка радиостанции", "cp1251")])
def test_windows_code_page_is_guessed_aloud(tmp_path, task, code_page):
    tables = tables_of(tmp_path, {"operator_trials": TRIALS.replace("Load", task).encode(code_page)})
    assert set(tables["operator_trials"]["task"]) == {task}
    assert logged(tables, "reading.encoding", "warning")


def test_rows_pasted_together_from_two_encodings(tmp_path):
    text = TRIALS.replace("Load", "Réglage").encode() + "03,Réglage,NO,1".encode("cp1252")
    assert tables_of(tmp_path, {"operator_trials": text})["operator_trials"]["task"].tolist() == ["Réglage"] * 3


def test_stated_code_page(tmp_path):
    files = {"operator_trials": TRIALS.replace("Load", "Ladění").encode("cp1250")}
    tables = tables_of(tmp_path, files, MINUTES + "reading: {encoding: cp1250}")
    assert set(tables["operator_trials"]["task"]) == {"Ladění"}


@pytest.mark.parametrize("last_row", ["09,Load,NO,2,", "09,Load,NO,2"], ids=["regular", "ragged"])
def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path, last_row):
    rows = ["Title", "", "participant,task,success,time,notes", *["01,Load,YES,1,"] * 300]
    rows += ['02,Load,YES,1,"two\r\nlines, é"', "", last_row]
    trials = tables_of(tmp_path, {"operator_trials": "\r\n".join(rows).encode()})["operator_trials"]
    assert values(trials.tail(2), "source_row", "notes") == [(304, "two\nlines, é"), (306, None)]


def test_finely_measured_times_in_a_long_file(tmp_path):
    times = [round(1 + number / 7919, 4) for number in range(45_000)]
    rows = [f"01,Load,YES,{time}" for time in times] + ["participant,task,success,time", "01,Load,YES,3 s"]
    trials = tables_of(tmp_path, {"operator_trials": "\n".join([rows[-2], *rows])})["operator_trials"]
    assert trials["time_s"].tolist() == pytest.approx([60 * time for time in times] + [3])


@pytest.mark.parametrize(
    "rows",
    [["01,Load,YES,1,5,slow"], ["01,Load,YES,1,5,"], ["01,Load,YES,1,slow, then fast"]],
    ids=["decimal comma", "decimal comma before a blank", "comma in a note"],
)
def test_row_whose_cells_slipped_is_refused(tmp_path, rows):
    text = "\n".join(["participant,task,success,time,notes", "02,Load,NO,2,", *rows])
    problem = only_problem(tmp_path, {"operator_trials": text})
    assert (problem.row, "more cells than the header" in problem.message) == (3, True)


@pytest.mark.parametrize("notes", [('"he said', "", ""), ('"', '"', "")], ids=["unclosed", "ditto marks"])
def test_quotation_mark_that_swallows_rows_is_refused(tmp_path, notes):
    text = "participant,task,success,notes\n" + "".join(f"01,Load,YES,{note}\n" for note in notes)
    problem = only_problem(tmp_path, {"operator_trials": text})
    assert (problem.row, "quotation mark" in problem.message) == (2, True)


def test_lock_files_and_other_documents_are_logged_and_skipped(tmp_path):
    files = {"day 1/operator_trials.CSV": TRIALS, "~$trials.xlsx": b"\x05owner", "plan.pdf": b"%PDF", "more.zip": b"PK"}
    tables = tables_of(tmp_path, files | {"readme.txt": "Typed in April, by two of us.\n", "empty.csv": ""})
    assert trial_values(tables) == TRIAL_VALUES
    log = tables["intake_log"]
    assert dict(values(log[log["message"].str.startswith("skipped")], "file", "level")) == {
        "worksheets/~$trials.xlsx": "info",
        "worksheets/plan.pdf": "info",
        "worksheets/readme.txt": "info",
        "worksheets/more.zip": "warning",
        "worksheets/empty.csv": "warning",
    }


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", bytes(range(256))),
        ("a.csv", TRIALS.encode("utf-16")[:-1]),
        ("a.xlsx", b"PK\x03\x04 cut short"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0 with a password"),
        ("a.xls", b"<html><table>"),
        ("a.parquet", b"PAR1 cut short"),
    ],
    ids=["binary", "half a character", "xlsx", "encrypted", "html", "parquet"],
)
def test_damaged_file_is_named(tmp_path, name, content):
    assert only_problem(tmp_path, {name: content}).file == f"worksheets/{name}"

"""What other programs open is read, and what is no workbook is named for what it is."""

import io

import pytest
from python_calamine import CalamineWorkbook

from tests.worksheets.packages import parts_of, replaced, xlsb, zipped
from tests.worksheets.studies import TRIAL_VALUES, Styled, logged, ods, only_problem, tables_of, trial_values, xls, xlsx

ROWS = [["participant", "task", "success", "time"], ["01", "Load", True, 1.5], ["02", "Load", False, 2]]
TIMED = [ROWS[0], [*ROWS[1][:3], Styled(90 / 86_400, "h:mm:ss")], ROWS[2]]
WORKBOOK = xlsx({"Trials": TIMED})
STRICT = ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("workbook.xml", "workbook2.xml"),
        ("styles.xml", "looks.xml"),
        ("sharedStrings.xml", "texts.xml"),
        ("xl/", "book/"),
        ("xl/worksheets/sheet1", "xl/Worksheets/Sheet1"),
        ("xl/worksheets/", "xl\\worksheets\\"),
        ('Target="worksheets', 'Target="/xl/worksheets'),
        ("<worksheet ", "<!DOCTYPE worksheet><worksheet "),
        ('<dimension ref="A1:D3"/>', '<dimension ref="A1"/>'),
        ('<row r="2"', "<row"),
        ('<row r="2"', '<row r="2.0"'),
        ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="F:G"/></mergeCells>'),
        (' r="B2"', ""),
        (' r="D3"', ' r="D3" t=""'),
        STRICT,
    ],
)
def test_irregular_workbook_is_read_in_full(tmp_path, old, new):
    tables = tables_of(tmp_path, {"trials.xlsx": replaced(WORKBOOK, old, new)})
    assert (trial_values(tables), logged(tables, "", "warning")) == (TRIAL_VALUES, False)


def test_workbook_that_only_calamine_opens_is_read_with_a_warning(tmp_path):
    tables = tables_of(tmp_path, {"trials.xlsx": replaced(WORKBOOK, "<pageMargins", "<x:pageMargins")})
    assert (trial_values(tables), logged(tables, "only its values", "warning")) == (TRIAL_VALUES, True)


@pytest.mark.parametrize("styles", [{}, {"xl/styles.xml": b""}, {"xl/styles.xml": b"<styleSheet><fonts"}])
def test_lost_formats_are_not_lost_in_silence(tmp_path, styles):
    parts = {name: part for name, part in parts_of(WORKBOOK).items() if name != "xl/styles.xml"} | styles
    assert logged(tables_of(tmp_path, {"trials.xlsx": zipped(parts)}), "number formats could not be read", "warning")


def test_binary_workbook(tmp_path):
    with CalamineWorkbook.from_filelike(io.BytesIO(xlsb(ROWS))) as peer:
        assert peer.get_sheet_by_index(0).to_python() == ROWS
    assert trial_values(tables_of(tmp_path, {"trials.xlsb": xlsb(TIMED)})) == TRIAL_VALUES
    assert only_problem(tmp_path, {"trials.xlsb": xlsb([*ROWS, ["03", "Load", True, "#DIV/0!"]])}).value == "#DIV/0!"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("trials.xls", WORKBOOK),
        ("trials.xlsx", b"\r\n" + WORKBOOK),
        ("trials.xlsx", xls({"Trials": TIMED})),
        ("trials.xlsx", xlsb(TIMED)),
        ("trials.csv", ods({"Trials": TIMED})),
        ("trials.fods", parts_of(ods({"Trials": TIMED}))["content.xml"].replace(b"document-content", b"document")),
        ("trials.xls", "participant\ttask\tsuccess\ttime\tnotes\n01\tLoad\tY\t1.5\t<1 m\n02\tLoad\tN\t2\t\n"),
        ("trials.txt", "participant  task success time\n01  Load Y 1.5\n02  Load N 2\n"),
        ("trials.csv", '"participant,task,success,time"\n"01,Load,Y,1.5"\n"02,Load,N,2"\n'),
    ],
    ids=["xlsx", "after a blank line", "xls", "xlsb", "ods", "flat ods", "text", "spaces", "saved as one column"],
)
def test_file_is_opened_by_its_content(tmp_path, name, content):
    assert trial_values(tables_of(tmp_path, {name: content})) == TRIAL_VALUES


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("<html><body><table><tr><td>participant</td></tr></table></body></html>", "HTML"),
        ("\ufeff\r\n<TABLE border=1><TR><TD>participant".encode("utf-16-le"), "HTML"),
        ('<?xml version="1.0"?><!DOCTYPE html><html>', "HTML"),
        ("MIME-Version: 1.0\nContent-Type: multipart/related\n\n<html>", "MHTML"),
        ('<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "Spreadsheet 2003"),
        (zipped({"trials.csv": "participant"}), "zip archive"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=["html", "a bare table", "xhtml", "mhtml", "xml", "zip", "encrypted"],
)
def test_other_file_under_the_name_of_a_workbook(tmp_path, content, kind):
    message = only_problem(tmp_path, {"trials.xls": content}).message
    assert kind in message
    assert "damaged" not in message


def test_empty_workbook(tmp_path):
    assert "is empty" in only_problem(tmp_path, {"trials.xlsx": b""}).message


def test_skipped_file_that_holds_a_table_gets_a_warning(tmp_path):
    files = {"a.xlsx": WORKBOOK, "day2.md": "| task |\n|---|---|\n", "readme.md": "Notes", ".day3.csv": "a,b"}
    log = tables_of(tmp_path, files)["intake_log"]
    assert set(log.loc[log["level"] == "warning", "file"]) == {"worksheets/day2.md", "worksheets/.day3.csv"}

"""Rows that are hidden or struck through are read, and a warning says so."""

import io

import pytest
import xlsxwriter
import xlwt

from tests.worksheets.packages import parts_of, xlsb, zipped
from tests.worksheets.studies import logged, ods, recipe, tables_of

ROWS = [["participant", "task", "success"], *([f"0{number}", "Load", "YES"] for number in range(1, 5))]
HIDDEN, STRUCK = 2, 4


def marked_xlsx():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for position, row in enumerate(ROWS):
            sheet.write_row(position, 0, row, struck if position == STRUCK else None)
        for position in (HIDDEN, len(ROWS)):
            sheet.set_row(position, options={"hidden": True})
    return stream.getvalue()


def marked_xls():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Trials")
    for position, row in enumerate(ROWS):
        for column, cell in enumerate(row):
            sheet.write(position, column, cell, xlwt.easyxf(f"font: struck_out {position == STRUCK}"))
    sheet.row(HIDDEN).hidden = True
    book.save(stream)
    return stream.getvalue()


def marked_ods():
    style = '<style xmlns="s" name="void"><text-properties text-line-through-style="solid"/></style>'
    rows = parts_of(ods({"Trials": ROWS}))["content.xml"].decode().split("<table:table-row")
    rows[0] = rows[0].replace("<office:body>", f"{style}<office:body>")
    rows[HIDDEN + 1] = ' table:visibility="filter"' + rows[HIDDEN + 1]
    rows[STRUCK + 1] = rows[STRUCK + 1].replace("<table:table-cell", '<table:table-cell table:style-name="void"', 1)
    return zipped({"content.xml": "<table:table-row".join(rows)})


WRITERS = {"xlsx": marked_xlsx, "xls": marked_xls, "ods": marked_ods, "xlsb": lambda: xlsb(ROWS, [HIDDEN], [STRUCK])}


@pytest.mark.parametrize("ending", WRITERS)
def test_marked_rows_are_read_and_listed(tmp_path, ending):
    tables = tables_of(tmp_path, {f"trials.{ending}": WRITERS[ending]()})
    assert len(tables["operator_trials"]) == 4
    assert logged(tables, "row 3: hidden or filtered out", "warning")
    assert logged(tables, "row 5: struck through", "warning")


def test_marks_outlast_a_recipe_and_skipped_rows_need_no_warning(tmp_path):
    settings = "header_rows: [], skip_rows: [1, 3], columns: {A: participant, B: task, C: success}"
    tables = tables_of(tmp_path, {"a.xlsx": marked_xlsx()}, recipe(settings, "a.xlsx"))
    assert len(tables["operator_trials"]) == 3
    assert (logged(tables, "hidden"), logged(tables, "row 5: struck through", "warning")) == (False, True)

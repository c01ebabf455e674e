"""Workbooks of Excel 97 to 2003, through xlrd, the one reader that reports their errors and number formats."""

import io
from pathlib import Path

import xlrd

from manprint.worksheets import limits
from manprint.worksheets.formats.spreadsheet import (
    LONGEST_ELAPSED_DAYS,
    WorkbookSheet,
    date_text,
    number_text,
    style_of,
)


def read_xls(path: Path) -> list[WorkbookSheet]:
    # xlrd prints its remarks, which can quote cells, to standard output unless given somewhere else.
    book = xlrd.open_workbook(path, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
    limits.check_workbook_cells(sum(sheet.nrows * sheet.ncols for sheet in book.sheets()))
    return [
        WorkbookSheet(
            sheet.name,
            [[_text(cell, book) for cell in row] for row in sheet.get_rows()],
            [((top, left), (below - 1, beyond - 1)) for top, below, left, beyond in sheet.merged_cells],
            hidden=sheet.visibility != 0,
        )
        for sheet in book.sheets()
    ]


def _text(cell: xlrd.sheet.Cell, book: xlrd.Book) -> str:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    style = style_of((number_format and number_format.format_str) or "")
    if style == "date" and cell.value >= LONGEST_ELAPSED_DAYS:
        return date_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
    return number_text(cell.value, style)

"""Workbooks of Excel 2 to 2003, through xlrd, the one reader that reports their errors and number formats."""

import io
from pathlib import Path

import xlrd

from manprint.worksheets.formats.number_formats import DAY_ZERO, DAY_ZERO_1904, number_format
from manprint.worksheets.formats.spreadsheet import CellStyle, Workbook, WorkbookSheet


def read_xls(path: Path) -> Workbook:
    workbook = Workbook()
    try:
        book = _opened(path)
    except (LookupError, UnicodeError):
        book = _opened(path, "cp1252")
        workbook.warnings.append("its code page is unknown and was read as cp1252; check any accented letters")
    styles = [_style(book, style) for style in book.xf_list]
    for source in book.sheets():
        _read_sheet(book, source, styles, workbook.add_sheet(source.name, hidden=source.visibility != 0))
    return workbook


def _opened(path: Path, code_page: str | None = None) -> xlrd.Book:
    return xlrd.open_workbook(
        path,
        logfile=io.StringIO(),  # its remarks can quote cells, and would go to standard output
        formatting_info=True,
        ragged_rows=True,
        encoding_override=code_page,
        ignore_workbook_corruption=True,  # a slip in the container's bookkeeping, which many exporters make
    )


def _style(book: xlrd.Book, style: xlrd.formatting.XF) -> CellStyle:
    listed = book.format_map.get(style.format_key)
    return CellStyle(number_format(style.format_key, listed and listed.format_str), _strikes(book, style.font_index))


def _strikes(book: xlrd.Book, font: int) -> bool:
    return font < len(book.font_list) and bool(book.font_list[font].struck_out)


def _read_sheet(book: xlrd.Book, source: xlrd.sheet.Sheet, styles: list[CellStyle], sheet: WorkbookSheet) -> None:
    for row in range(source.nrows):
        for column, (kind, value) in enumerate(zip(source.row_types(row), source.row_values(row), strict=True)):
            if value != "":
                style = styles[source.cell_xf_index(row, column)]
                text = value if kind == xlrd.XL_CELL_TEXT else _text(kind, value, style, book)
                sheet.put(row, column, text, is_struck=style.is_struck)
    sheet.merged = [((top, left), (below - 1, beyond - 1)) for top, below, left, beyond in source.merged_cells]
    sheet.hidden_rows = {row for row, about in source.rowinfo_map.items() if about.hidden}
    sheet.struck_rows |= {
        row for (row, _), runs in source.rich_text_runlist_map.items() if any(_strikes(book, font) for _, font in runs)
    }


def _text(kind: int, value: float, style: CellStyle, book: xlrd.Book) -> str:
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#N/A")
    return style.numbers.text(value, DAY_ZERO_1904 if book.datemode else DAY_ZERO)

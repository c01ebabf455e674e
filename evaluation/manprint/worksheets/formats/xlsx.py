"""Excel workbooks, read from their XML.

Calamine shows an error or an uncalculated formula as a blank, and hides number formats, hidden rows and fonts.
"""

import re
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from string import digits
from xml.etree.ElementTree import Element, ParseError

from manprint.worksheets.formats.excel import ExcelBook
from manprint.worksheets.formats.number_formats import DAY_ZERO, DAY_ZERO_1904, number_format
from manprint.worksheets.formats.package import Package, attributes, local_name
from manprint.worksheets.formats.shown import formula_text
from manprint.worksheets.formats.spreadsheet import CellStyle, Workbook, WorkbookSheet
from manprint.worksheets.values.durations import SECONDS, iso_seconds

_TRUE = ("1", "true")
_ADDRESS = re.compile(r"[A-Za-z]+\$?[1-9]\d*")
_ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_")


def read_xlsx(package: Package, main: str) -> Workbook:
    book = ExcelBook(package, main)
    listed, awaits_calculation = [], False
    for tag, element in package.elements(main):
        if tag == "sheet":
            listed.append(attributes(element))
        elif tag == "workbookPr" and element.get("date1904") in _TRUE:
            book.day_zero = DAY_ZERO_1904
        elif tag == "calcPr":
            awaits_calculation = element.get("fullCalcOnLoad") in _TRUE
    with suppress(ParseError):  # a cell that needs a style then brings a warning
        _read_styles(book)
    _read_strings(book)
    cells = _CellReader(book)
    for about in listed:
        is_hidden = about.get("state", "visible") != "visible"
        if opened := book.open_sheet(about["name"], about.get("id", ""), hidden=is_hidden):
            cells.read_sheet(*opened)
    if awaits_calculation and not cells.has_results:
        for sheet, row, column, formula in cells.zero_formulas:
            sheet.put(row, column, formula_text(formula))
    return book.workbook


def _read_styles(book: ExcelBook) -> None:
    part = book.table_part("styles")
    lists = {
        tag: list(element)
        for tag, element in (book.package.elements(part) if part else ())
        if tag in ("numFmts", "fonts", "cellXfs")
    }
    codes = {one.get("numFmtId"): one.get("formatCode") for one in lists.get("numFmts", [])}
    struck = {str(index) for index, font in enumerate(lists.get("fonts", [])) if _has_strike(font)}
    for style in lists.get("cellXfs", []):
        number = style.get("numFmtId") or "0"
        book.styles.append(CellStyle(number_format(int(number), codes.get(number)), style.get("fontId") in struck))


def _read_strings(book: ExcelBook) -> None:
    part = book.table_part("sharedstrings")
    for tag, element in book.package.elements(part) if part else ():
        if tag == "si":
            text, is_struck = _rich_text(element)
            if is_struck:
                book.struck_strings.add(len(book.strings))
            book.strings.append(text)
            element.clear()


def _has_strike(font: Element) -> bool:
    return any(local_name(part.tag) == "strike" and part.get("val", "1") in _TRUE for part in font.iter())


def _rich_text(element: Element) -> tuple[str, bool]:
    """The text without its phonetic guide, and whether some of it is struck through."""
    runs = [part for part in element if local_name(part.tag) == "r"]
    text = "".join(part.text or "" for run in (element, *runs) for part in run if local_name(part.tag) == "t")
    return _unescaped(text), any(map(_has_strike, runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


class _CellReader:
    def __init__(self, book: ExcelBook) -> None:
        self._book = book
        self.has_results = False
        # Programs that cannot calculate store 0 as every formula's result.
        self.zero_formulas: list[tuple[WorkbookSheet, int, int, str]] = []

    def read_sheet(self, sheet: WorkbookSheet, part: str) -> None:
        row = -1
        for tag, element in self._book.package.elements(part):
            if tag == "row":
                row, column, number = int(float(element.get("r") or row + 2)) - 1, -1, None
                for cell in element:
                    if not (address := cell.get("r")):
                        column += 1
                    elif address[len(letters := address.rstrip(digits)) :] == number:
                        column = _column(letters)
                    else:
                        (row, column), number = _position(address), address[len(letters) :]
                    if len(cell):
                        self._read_cell(cell, sheet, row, column)
                if element.get("hidden") in _TRUE or element.get("ht") in ("0", "0.0"):
                    sheet.hidden_rows.add(row)
                element.clear()
            elif tag == "mergeCell" and len(corners := _ADDRESS.findall(element.get("ref", ""))) == 2:
                sheet.merged.append((_position(corners[0]), _position(corners[1])))

    def _read_cell(self, cell: Element, sheet: WorkbookSheet, row: int, column: int) -> None:
        value, formula, inline = "", None, None
        for part in cell:
            match local_name(part.tag):
                case "v":
                    value = part.text or ""
                case "f":
                    formula = part.text or ""
                case "is":
                    inline = part
        kind, style = cell.get("t") or "n", self._book.style(int(cell.get("s") or 0))
        is_struck = False
        if inline is not None:
            text, is_struck = _rich_text(inline)
        elif not value:
            text = "" if formula is None or kind == "str" else formula_text(formula)
        elif kind == "s":
            text, is_struck = self._book.string(int(value))
        else:
            text = self._value_text(kind, value, style)
        if formula is not None and value == "0":
            self.zero_formulas.append((sheet, row, column, formula))
        elif formula is not None and value:
            self.has_results = True
        sheet.put(row, column, text, is_struck=is_struck or style.is_struck)

    def _value_text(self, kind: str, value: str, style: CellStyle) -> str:
        try:
            if kind == "n":
                return style.numbers.text(float(value), self._book.day_zero)
            if kind == "d":
                return _iso_text(value, style)
        except (ValueError, OverflowError):  # text that its writer did not mark as text
            return value
        if kind == "b":
            return "TRUE" if value.lower() in _TRUE else "FALSE"
        return _unescaped(value)


def _iso_text(value: str, style: CellStyle) -> str:
    """Strict files write dates, times and durations out."""
    if (seconds := iso_seconds(value)) is None:
        stamp = value if "-" in value[:5] else f"{DAY_ZERO.date()}T{value.removeprefix('T')}"
        seconds = (datetime.fromisoformat(stamp).replace(tzinfo=None) - DAY_ZERO).total_seconds()
    numbers = style.numbers if style.numbers.shows_time else number_format(22)
    return numbers.text(seconds / SECONDS["days"], DAY_ZERO)


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip(digits)
    row = int(address[len(letters) :]) - 1
    if row < 0 or not letters:
        raise ValueError("no such cell")
    return row, _column(letters)


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    column = 0
    for letter in letters.replace("$", "").upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1

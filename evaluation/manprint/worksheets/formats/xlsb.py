"""Excel's binary workbooks, read from their records ([MS-XLSB]), since calamine hides formats, fonts and errors."""

import struct
from collections.abc import Iterator
from enum import IntEnum

from xlrd import error_text_from_code

from manprint.worksheets.formats.excel import ExcelBook
from manprint.worksheets.formats.number_formats import DAY_ZERO_1904, number_format
from manprint.worksheets.formats.package import Package
from manprint.worksheets.formats.spreadsheet import CellStyle, Workbook, WorkbookSheet


class _Record(IntEnum):
    ROW = 0
    STRING_ITEM = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    WORKBOOK_PROPERTIES = 153
    SHEET = 156
    MERGED_CELLS = 176
    BEGIN_CELL_STYLES = 617


_FULL_CELLS = {
    **{1: "blank", 2: "packed", 3: "error", 4: "boolean", 5: "number", 6: "text", 7: "shared", 62: "rich"},
    **{8: "text", 9: "number", 10: "boolean", 11: "error"},  # the results of formulas
}
# These leave out their column, which is the next one.
_SHORT_CELLS = {12: "blank", 13: "packed", 14: "error", 15: "boolean", 16: "number", 17: "text", 18: "shared"}
_NO_TEXT = 0xFFFFFFFF
_HIDDEN_ROW, _STRUCK_FONT = 0x10, 0x08


def read_xlsb(package: Package, main: str) -> Workbook:
    book = ExcelBook(package, main)
    struck_fonts = _read_styles(book)
    for kind, body in _records(package, book.table_part("sharedstrings")):
        if kind == _Record.STRING_ITEM:
            text, fonts = _rich_text(body)
            if not struck_fonts.isdisjoint(fonts):
                book.struck_strings.add(len(book.strings))
            book.strings.append(text)
    for kind, body in _records(package, main):
        if kind == _Record.WORKBOOK_PROPERTIES and body[0] & 1:
            book.day_zero = DAY_ZERO_1904
        elif kind == _Record.SHEET:
            link_id, end = _text(body, 8)
            if opened := book.open_sheet(_text(body, end)[0], link_id, hidden=_whole(body, 0) != 0):
                _read_sheet(book, *opened)
    return book.workbook


def _read_styles(book: ExcelBook) -> set[int]:
    """Returns the fonts that strike through."""
    codes: dict[int, str] = {}
    is_struck: list[bool] = []
    is_for_cells = False
    for kind, body in _records(book.package, book.table_part("styles")):
        is_for_cells |= kind == _Record.BEGIN_CELL_STYLES
        if kind == _Record.FORMAT:
            codes[_whole(body, 0, 2)] = _text(body, 2)[0]
        elif kind == _Record.FONT:
            is_struck.append(bool(body[2] & _STRUCK_FONT))
        elif kind == _Record.STYLE and is_for_cells:
            number, font = struct.unpack_from("<HH", body, 2)
            book.styles.append(CellStyle(number_format(number, codes.get(number)), any(is_struck[font : font + 1])))
    return {font for font, struck in enumerate(is_struck) if struck}


def _read_sheet(book: ExcelBook, sheet: WorkbookSheet, part: str) -> None:
    row, column = 0, -1
    for kind, body in _records(book.package, part):
        if kind == _Record.ROW:
            row, column = _whole(body, 0), -1
            if body[11] & _HIDDEN_ROW:
                sheet.hidden_rows.add(row)
        elif kind == _Record.MERGED_CELLS:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            sheet.merged.append(((top, left), (bottom, right)))
        elif content := _FULL_CELLS.get(kind) or _SHORT_CELLS.get(kind):
            column, cell = (_whole(body, 0), body[4:]) if kind in _FULL_CELLS else (column + 1, body)
            style = book.style(_whole(cell, 0, 3))
            text, is_struck = _content(book, content, cell[4:], style)
            sheet.put(row, column, text, is_struck=is_struck or style.is_struck)


def _content(book: ExcelBook, content: str, value: bytes, style: CellStyle) -> tuple[str, bool]:
    match content:
        case "shared":
            return book.string(_whole(value, 0))
        case "packed" | "number":
            number = _unpacked(value) if content == "packed" else struct.unpack_from("<d", value)[0]
            return style.numbers.text(number, book.day_zero), False
        case "text" | "rich":
            return _text(value, int(content == "rich"))[0], False
        case "boolean":
            return "TRUE" if value[0] else "FALSE", False
        case "error":
            return error_text_from_code.get(value[0], "#N/A"), False
    return "", False


def _unpacked(value: bytes) -> float:
    """Thirty bits of an integer or of a float, and two that say which and whether it is in hundredths."""
    (bits,) = struct.unpack_from("<i", value)
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)


def _records(package: Package, part: str | None) -> Iterator[tuple[int, bytes]]:
    if part is None:
        return
    with package.open(part) as stream:
        content = stream.read()
    at = 0
    while at < len(content):
        kind, at = _seven_bits_a_byte(content, at)
        size, at = _seven_bits_a_byte(content, at)
        if at + size > len(content):
            raise ValueError("the last record is cut short")
        yield kind, content[at : at + size]
        at += size


def _seven_bits_a_byte(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for count in range(4):
        number |= (content[at + count] & 0x7F) << 7 * count
        if content[at + count] < 0x80:
            break
    return number, at + count + 1


def _whole(body: bytes, at: int, size: int = 4) -> int:
    return int.from_bytes(body[at : at + size], "little")


def _text(body: bytes, at: int) -> tuple[str, int]:
    """With the place where it ends."""
    length = _whole(body, at)
    end = at + 4 + (0 if length == _NO_TEXT else 2 * length)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _rich_text(body: bytes) -> tuple[str, list[int]]:
    """With the fonts of its runs."""
    text, end = _text(body, 1)
    runs = body[end + 4 : end + 4 + 4 * _whole(body, end)] if body[0] & 1 else b""
    return text, [font for _, font in struct.iter_unpack("<HH", runs)]

"""OpenDocument spreadsheets. They are read from their XML, since calamine omits their merged cells and errors."""

import re
import zipfile
from datetime import datetime
from xml.etree.ElementTree import Element

from manprint.worksheets import limits
from manprint.worksheets.formats.spreadsheet import (
    LONGEST_ELAPSED_DAYS,
    WorkbookSheet,
    attributes,
    clock_text,
    date_text,
    elements,
    formula_text,
    local_name,
    number_text,
    unit_shown,
)
from manprint.worksheets.values.durations import iso_seconds

CONTENT_PART = "content.xml"
_DAY_ZERO = datetime(1899, 12, 30)
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_TWO_PART_CLOCK = re.compile(r"(\d+):(\d\d)")


def read_ods(archive: zipfile.ZipFile) -> list[WorkbookSheet]:
    sheets: list[WorkbookSheet] = []
    hidden_styles = set()
    builder = _SheetBuilder(cells_before=0)
    for tag, element in elements(archive, CONTENT_PART):
        if tag == "table-row":
            builder.add_row(element)
            element.clear()
        elif tag == "style" and any(attributes(part).get("display") == "false" for part in element):
            hidden_styles.add(attributes(element).get("name"))
        elif tag == "table":
            about = attributes(element)
            builder.sheet.name, builder.sheet.hidden = about.get("name", ""), about.get("style-name") in hidden_styles
            sheets.append(builder.sheet)
            builder = _SheetBuilder(builder.cells_before + builder.width * len(builder.sheet.rows))
    return sheets


class _SheetBuilder:
    """Blank rows and cells are stored as runs that reach the sheet's edge, so they are written out only on need."""

    def __init__(self, cells_before: int) -> None:
        self.sheet = WorkbookSheet("", [])
        self.cells_before = cells_before
        self.width = 0
        self._row = 0

    def add_row(self, element: Element) -> None:
        repeats = int(attributes(element).get("number-rows-repeated", 1))
        texts: list[str] = []
        column = 0
        for cell in element:
            about = attributes(cell)
            copies = int(about.get("number-columns-repeated", 1))
            if local_name(cell.tag) == "table-cell" and (text := _text(cell, about)):
                self.width = max(self.width, column + copies)
                limits.check_workbook_cells(self.cells_before + self.width * (self._row + repeats))
                texts += [""] * (column - len(texts)) + [text] * copies
                if (span := int(about.get("number-rows-spanned", 1))) > 1:
                    last = self._row + span - 1
                    self.sheet.merged += [((self._row, at), (last, at)) for at in range(column, column + copies)]
            column += copies
        if texts:
            self.sheet.rows += [[] for _ in range(self._row - len(self.sheet.rows))]
            self.sheet.rows += [list(texts) for _ in range(repeats)]
        self._row += repeats


def _text(cell: Element, about: dict[str, str]) -> str:
    shown = "\n".join(_paragraph(part) for part in cell if local_name(part.tag) == "p")
    kind = about.get("value-type")
    if kind in ("float", "currency", "percentage"):
        return number_text(float(about["value"]), "percent" if kind == "percentage" else unit_shown(shown))
    if kind == "boolean":
        return about["boolean-value"].upper()
    if kind == "time":
        seconds = iso_seconds(about["time-value"])
        parts = _TWO_PART_CLOCK.fullmatch(shown)
        shows_hours_and_minutes = parts and seconds == int(parts[1]) * 3600 + int(parts[2]) * 60
        return shown if seconds is None else clock_text(seconds, shows_seconds=not shows_hours_and_minutes)
    if kind == "date":
        moment = datetime.fromisoformat(about["date-value"]).replace(tzinfo=None)
        elapsed = moment - _DAY_ZERO
        return clock_text(elapsed.total_seconds()) if elapsed.days < LONGEST_ELAPSED_DAYS else date_text(moment)
    if "formula" in about and kind is None and not len(cell):
        return formula_text(about["formula"])
    return shown or about.get("string-value", "")


def _paragraph(element: Element) -> str:
    inner = (_SPACING.get(local_name(part.tag), "") + _paragraph(part) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(inner)

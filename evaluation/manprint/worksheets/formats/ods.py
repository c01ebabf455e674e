"""OpenDocument spreadsheets. They are read from their XML, since calamine omits their merged cells and errors."""

import re
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element

from manprint.worksheets.formats.number_formats import DAY_ZERO, number_format
from manprint.worksheets.formats.package import Elements, attributes, local_name
from manprint.worksheets.formats.shown import formula_text, number_text, reconciled
from manprint.worksheets.formats.spreadsheet import Workbook, WorkbookSheet
from manprint.worksheets.values.durations import SECONDS, iso_seconds
from manprint.worksheets.values.words import with_both_readings

_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_CLOCK_CODES = {"hours": "h", "minutes": "mm", "seconds": "ss", "day": "d", "month": "mmm", "year": "yy"}
_MOST_PARENTS = 20


def read_ods(elements: Elements) -> Workbook:
    """From the elements of its styles, then of its content."""
    workbook, styles = Workbook(), _Styles()
    builder = None
    for tag, element in elements:
        if tag in ("table-column", "table-row", "table"):
            builder = builder or _SheetBuilder(workbook.add_sheet(""), styles)
            if tag == "table-column":
                builder.add_column(attributes(element))
            elif tag == "table-row":
                builder.add_row(element)
                element.clear()
            else:
                builder.finish(element)
                builder = None
        elif tag == "null-date":
            styles.day_zero = datetime.fromisoformat(attributes(element).get("date-value", "1899-12-30"))
        elif tag == "style" or tag.endswith("-style"):
            styles.add(tag, element)
    return workbook


class _Styles:
    def __init__(self) -> None:
        self.day_zero = DAY_ZERO
        self._settings: dict[str, dict[str, str]] = {}
        self._clock_codes: dict[str, str] = {}
        self._scaled: set[str] = set()

    def add(self, tag: str, element: Element) -> None:
        name = attributes(element).get("name", "")
        settings = {key: value for part in element.iter() for key, value in attributes(part).items()}
        if tag == "style":
            self._settings[name] = settings
        elif tag in ("time-style", "date-style"):
            codes = [code for part in element if (code := _CLOCK_CODES.get(local_name(part.tag)))]
            if codes and settings.get("truncate-on-overflow") == "false":
                codes[0] = f"[{codes[0]}]"
            self._clock_codes[name] = ":".join(codes)
        elif float(settings.get("display-factor", 1)) != 1:
            self._scaled.add(name)

    def setting(self, name: str | None, key: str) -> str | None:
        for _ in range(_MOST_PARENTS):
            settings = self._settings.get(name or "")
            if settings is None or key in settings:
                return (settings and settings[key]) or None
            name = settings.get("parent-style-name")
        return None

    def strikes(self, name: str | None) -> bool:
        return self.setting(name, "text-line-through-style") not in (None, "none")

    def clock_code(self, name: str | None) -> str | None:
        """The style's format of dates or times, as Excel would write one that shows the same parts."""
        return self._clock_codes.get(self.setting(name, "data-style-name") or "")

    def scales(self, name: str | None) -> bool:
        return self.setting(name, "data-style-name") in self._scaled


class _SheetBuilder:
    """Blank rows and cells are stored as runs that reach the sheet's edge, so they are written out only on need."""

    def __init__(self, sheet: WorkbookSheet, styles: _Styles) -> None:
        self._sheet, self._styles = sheet, styles
        self._row = 0
        self._column_style = cache(self._find_column_style)
        self._strikes = cache(styles.strikes)
        self._column_styles: list[tuple[int, str | None]] = []
        """Each run of columns: the position past its end, and the style of its cells that name none."""

    def add_column(self, about: dict[str, str]) -> None:
        start = self._column_styles[-1][0] if self._column_styles else 0
        end = start + int(about.get("number-columns-repeated", 1))
        self._column_styles.append((end, about.get("default-cell-style-name")))

    def add_row(self, element: Element) -> None:
        row = attributes(element)
        rows = range(self._row, self._row + int(row.get("number-rows-repeated", 1)))
        column = 0
        for cell in element:
            about = attributes(cell)
            columns = range(column, column + int(about.get("number-columns-repeated", 1)))
            if local_name(cell.tag) == "table-cell" and (len(cell) or "value-type" in about or "formula" in about):
                style = about.get("style-name") or row.get("default-cell-style-name") or self._column_style(column)
                self._add_cell(cell, about, style, rows, columns)
            column = columns.stop
        if row.get("visibility", "visible") != "visible" and rows.start < len(self._sheet.rows):
            self._sheet.hidden_rows.update(rows)
        self._row = rows.stop

    def finish(self, table: Element) -> None:
        about = attributes(table)
        self._sheet.name = about.get("name", "")
        self._sheet.hidden = self._styles.setting(about.get("style-name"), "display") == "false"

    def _find_column_style(self, column: int) -> str | None:
        return next((style for end, style in self._column_styles if column < end), None)

    def _add_cell(self, cell: Element, about: dict[str, str], style: str | None, rows: range, columns: range) -> None:
        if len(cell) == 1 and not len(cell[0]):  # the usual cell: one plain paragraph
            shown, is_struck = cell[0].text or "", self._strikes(style)
        else:
            paragraphs = [part for part in cell if local_name(part.tag) == "p"]
            spans = (attributes(span).get("style-name") for paragraph in paragraphs for span in paragraph)
            shown, is_struck = "\n".join(map(_paragraph, paragraphs)), any(map(self._strikes, (style, *spans)))
        if not (text := self._text(shown, about, style)):
            return
        if len(rows) > 1 or len(columns) > 1:  # before they are written out, in case they pass the limit
            self._sheet.reach(rows.stop, columns.stop)
        for column in columns:
            for row in rows:
                self._sheet.put(row, column, text, is_struck=is_struck)
            if (span := int(about.get("number-rows-spanned", 1))) > 1:
                self._sheet.merged.append(((rows.start, column), (rows.start + span - 1, column)))

    def _text(self, shown: str, about: dict[str, str], style: str | None) -> str:
        match about.get("value-type"):
            case "percentage":
                return f"{float(about['value']) * 100:.15g}%"
            case "float" | "currency":
                return self._number_text(float(about["value"]), shown, style)
            case "boolean":
                return about["boolean-value"].upper()
            case "time" if (seconds := iso_seconds(about["time-value"])) is not None:
                return self._time_text(seconds, self._styles.clock_code(style) or _likely_code(shown, seconds))
            case "date":
                elapsed = datetime.fromisoformat(about["date-value"]).replace(tzinfo=None) - self._styles.day_zero
                if elapsed.days < 0:
                    return about["date-value"]
                return self._time_text(elapsed.total_seconds(), self._styles.clock_code(style) or "d h:mm:ss")
            case None if "formula" in about and not shown:
                return formula_text(about["formula"])
        return shown or about.get("string-value", "")

    def _number_text(self, value: float, shown: str, style: str | None) -> str:
        if shown == (stored := number_text(value)):
            return stored
        if code := self._styles.clock_code(style):
            return self._time_text(value * SECONDS["days"], code)
        if self._styles.scales(style) and value:  # 90.000 for 90000 would pass for a separator of thousands
            return with_both_readings(shown, stored)
        return reconciled(value, shown)

    def _time_text(self, seconds: float, code: str) -> str:
        return number_format(0, code).text(seconds / SECONDS["days"], self._styles.day_zero)


def _likely_code(shown: str, seconds: float) -> str:
    """For a time whose file gives no format."""
    parts = re.fullmatch(r"(\d+):(\d\d)", shown)
    return "[h]:mm" if parts and seconds == int(parts[1]) * 3600 + int(parts[2]) * 60 else "[h]:mm:ss"


def _paragraph(element: Element) -> str:
    inner = (_SPACING.get(local_name(part.tag), "") + _paragraph(part) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(inner)

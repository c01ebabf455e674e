"""Excel workbooks.

Calamine reads the values, but shows an error or an uncalculated formula as a blank, hides number formats and sets
aside memory for the whole rectangle in use. So each sheet's XML is surveyed first.
"""

import posixpath
import zipfile
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from manprint.worksheets import limits
from manprint.worksheets.formats.spreadsheet import (
    LONGEST_ELAPSED_DAYS,
    Style,
    WorkbookSheet,
    attributes,
    date_text,
    elements,
    formula_text,
    local_name,
    number_text,
    style_of,
)

WORKBOOK_PART = "xl/workbook.xml"
_BUILT_IN_STYLES: dict[str, Style] = {
    **dict.fromkeys(("9", "10"), "percent"),
    **dict.fromkeys(("14", "15", "16", "17", "22"), "date"),
    **dict.fromkeys(("18", "20"), "hours:minutes"),
    **dict.fromkeys(("19", "21", "45", "46", "47"), "clock"),
}


@dataclass
class _Survey:
    """One sheet's extent, and the cells whose text calamine would get wrong, by (row, column)."""

    height: int = 0
    width: int = 0
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    zero_formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    has_results: bool = False

    def note(self, cell: Element, at: tuple[int, int], style: Style) -> None:
        parts = {local_name(part.tag): part.text or "" for part in cell}
        kind, value = cell.get("t", "n"), parts.get("v", "")
        self.height, self.width = max(self.height, at[0] + 1), max(self.width, at[1] + 1)
        if "f" in parts and value == "0":
            self.zero_formulas[at] = formula_text(parts["f"])
        elif "f" in parts and value:
            self.has_results = True
        if kind == "e":
            self.texts[at] = value
        elif "f" in parts and not value and kind != "str":
            self.texts[at] = formula_text(parts["f"])
        elif kind == "n" and value and style != "plain" and (style != "date" or float(value) < LONGEST_ELAPSED_DAYS):
            self.texts[at] = number_text(float(value), style)


def read_xlsx(path: Path, archive: zipfile.ZipFile) -> list[WorkbookSheet]:
    parts, awaits_calculation = _sheet_parts(archive)
    styles = _styles(archive)
    surveys = {name: _survey(archive, part, styles) for name, part in parts.items()}
    limits.check_workbook_cells(sum(survey.height * survey.width for survey in surveys.values()))
    if awaits_calculation and not any(survey.has_results for survey in surveys.values()):
        for survey in surveys.values():  # programs that cannot calculate store 0 as every formula's result
            survey.texts |= survey.zero_formulas
    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
        return [
            _sheet(workbook, about.name, surveys[about.name], hidden=about.visible != SheetVisibleEnum.Visible)
            for about in workbook.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]


def _sheet(workbook: CalamineWorkbook, name: str, survey: _Survey, *, hidden: bool) -> WorkbookSheet:
    sheet = workbook.get_sheet_by_name(name)
    rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(survey.height - len(rows))]
    for (row, column), text in survey.texts.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    return WorkbookSheet(name, rows, sheet.merged_cell_ranges or [], hidden)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    return date_text(value) if isinstance(value, datetime) else str(value)


def _sheet_parts(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each sheet's part of the archive, and whether the workbook asks to be calculated when opened."""
    members = {name.lower(): name for name in archive.namelist()}
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for _, link in elements(archive, "xl/_rels/workbook.xml.rels")
    }
    parts, awaits_calculation = {}, False
    for tag, element in elements(archive, WORKBOOK_PART):
        if tag == "sheet" and (target := targets.get(attributes(element)["id"], "").lower()) in members:
            parts[element.attrib["name"]] = members[target]
        elif tag == "calcPr":
            awaits_calculation = element.get("fullCalcOnLoad") in ("1", "true")
    return parts, awaits_calculation


def _styles(archive: zipfile.ZipFile) -> dict[str, Style]:
    """The style of number that each cell format shows."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    formats = dict(_BUILT_IN_STYLES)
    for tag, element in elements(archive, "xl/styles.xml"):
        if tag == "numFmts":
            formats |= {one.attrib["numFmtId"]: style_of(one.get("formatCode", "")) for one in element}
        elif tag == "cellXfs":
            return {str(index): formats.get(one.get("numFmtId", ""), "plain") for index, one in enumerate(element)}
    return {}


def _survey(archive: zipfile.ZipFile, part: str, styles: dict[str, Style]) -> _Survey:
    survey, row = _Survey(), -1
    for tag, element in elements(archive, part):
        if tag != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            row, column = _position(address) if (address := cell.get("r")) else (row, column + 1)
            if len(cell):
                survey.note(cell, (row, column), styles.get(cell.get("s", "0"), "plain"))
        element.clear()
    return survey


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]) - 1, column - 1

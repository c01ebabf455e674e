"""What the workbook formats share: sheets of text, with their merged cells and marked rows."""

from dataclasses import dataclass, field
from typing import NamedTuple

from manprint.worksheets import limits
from manprint.worksheets.cells import Cells, Grid, transposed
from manprint.worksheets.formats.number_formats import NumberFormat, number_format
from manprint.worksheets.journal import Journal, Place

Span = tuple[tuple[int, int], tuple[int, int]]
"""The first and last (row, column) of merged cells, counted from 0."""

FORMATS_LOST = (
    "its number formats could not be read, so a time may have been taken for a number of days; "
    "check the times, or open it and save it as .xlsx"
)


class CellStyle(NamedTuple):
    numbers: NumberFormat = number_format(0)
    is_struck: bool = False


@dataclass
class WorkbookSheet:
    name: str
    hidden: bool = False
    rows: list[list[str]] = field(default_factory=list)
    width: int = 0
    merged: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    cells_before: int = 0
    """Those of the workbook's earlier sheets, which count towards its limit."""

    def put(self, row: int, column: int, text: str, *, is_struck: bool = False) -> None:
        if not text:
            return
        if row >= len(self.rows) or column >= self.width:
            self.reach(row + 1, column + 1)
        cells = self.rows[row]
        if column == len(cells):
            cells.append(text)
        elif column < len(cells):
            cells[column] = text
        else:
            cells += [""] * (column - len(cells)) + [text]
        if is_struck:
            self.struck_rows.add(row)

    def reach(self, height: int, width: int) -> None:
        self.width = max(self.width, width)
        limits.check_workbook_cells(self.cells_before + max(height, len(self.rows)) * self.width)
        while len(self.rows) < height:
            self.rows.append([])


@dataclass
class Workbook:
    sheets: list[WorkbookSheet] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What could not be read of it."""

    def add_sheet(self, name: str, *, hidden: bool = False) -> WorkbookSheet:
        before = sum(last.cells_before + len(last.rows) * last.width for last in self.sheets[-1:])
        self.sheets.append(WorkbookSheet(name, hidden, cells_before=before))
        return self.sheets[-1]


def grids_of(workbook: Workbook, file: str, journal: Journal) -> list[Grid]:
    for warning in dict.fromkeys(workbook.warnings):
        journal.warn(Place(file), warning)
    grids = []
    for sheet in workbook.sheets:
        place = Place(file, sheet.name)
        if filled := _fill_merged(sheet):
            journal.log(place, f"gave the value of a merged cell to the rows that it spans ({filled:,} in all)")
        columns = [Cells.of(column) for column in transposed(sheet.rows)]
        hidden, struck = (frozenset(row + 1 for row in rows) for rows in (sheet.hidden_rows, sheet.struck_rows))
        grids.append(Grid(place, columns, hidden=sheet.hidden, hidden_rows=hidden, struck_rows=struck))
    return grids


def _fill_merged(sheet: WorkbookSheet) -> int:
    """Downwards only, since a time merged across two steps was spent once, and never into an empty row."""
    in_use = [any(row) for row in sheet.rows]
    filled = 0
    for (top, left), (bottom, _) in sheet.merged:
        text = "".join(sheet.rows[top][left : left + 1]) if top < len(sheet.rows) else ""
        for position in range(top + 1, min(bottom + 1, len(sheet.rows))):
            if text and in_use[position]:
                sheet.put(position, left, text)
                filled += 1
    return filled

"""What Excel's two zipped formats share: a main part that lists the sheets, and tables that their cells refer to."""

from dataclasses import dataclass, field
from datetime import datetime

from manprint.worksheets.formats.number_formats import DAY_ZERO
from manprint.worksheets.formats.package import Package
from manprint.worksheets.formats.spreadsheet import FORMATS_LOST, CellStyle, Workbook, WorkbookSheet
from manprint.worksheets.limits import FileError

_NOT_WORKSHEETS = ("chartsheet", "dialogsheet", "xlmacrosheet", "xlintlmacrosheet")
_NO_STYLE = CellStyle()


@dataclass
class ExcelBook:
    package: Package
    main: str
    workbook: Workbook = field(default_factory=Workbook)
    day_zero: datetime = DAY_ZERO
    styles: list[CellStyle] = field(default_factory=list)
    strings: list[str] = field(default_factory=list)
    struck_strings: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._links = self.package.links(self.main)

    def table_part(self, kind: str) -> str | None:
        return self.package.linked(self.main, kind, f"xl/{kind}.{self.main.rpartition('.')[2]}")

    def open_sheet(self, name: str, link_id: str, *, hidden: bool) -> tuple[WorkbookSheet, str] | None:
        """A new sheet and the part that holds its cells; None for a chart or the like."""
        link = self._links.get(link_id)
        if not link_id or (link and link.kind in _NOT_WORKSHEETS):
            return None
        if link is None or link.part is None:
            self.workbook.warnings.append(f"skipped sheet {name!r}: the workbook lists it, but lacks its cells")
            return None
        return self.workbook.add_sheet(name, hidden=hidden), link.part

    def style(self, index: int) -> CellStyle:
        if index < len(self.styles):
            return self.styles[index]
        if index and FORMATS_LOST not in self.workbook.warnings:
            self.workbook.warnings.append(FORMATS_LOST)
        return _NO_STYLE

    def string(self, index: int) -> tuple[str, bool]:
        """A shared text, and whether some of it is struck through."""
        if not 0 <= index < len(self.strings):
            raise FileError("the workbook lacks the text of some cells, which would show as blank; get another copy")
        return self.strings[index], index in self.struck_strings

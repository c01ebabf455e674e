"""What the workbook formats share: typed cells written as text that can mean only one thing, and merged cells."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import lru_cache
from xml.etree import ElementTree

from defusedxml import ElementTree as defused

from manprint.worksheets import limits
from manprint.worksheets.cells import Cells, Grid, transposed
from manprint.worksheets.journal import Journal, Place
from manprint.worksheets.values.durations import SECONDS, UNITS
from manprint.worksheets.values.words import UNCALCULATED

Style = str
"""How a number is shown: plain, percent, date, clock, hours:minutes, or followed by a unit of `durations.SECONDS`."""
Span = tuple[tuple[int, int], tuple[int, int]]
"""The first and last (row, column) of merged cells, counted from 0."""

LONGEST_ELAPSED_DAYS = 366
"""A date this close to the spreadsheet's day 0 is an elapsed time in a date-time format."""


@dataclass
class WorkbookSheet:
    name: str
    rows: list[list[str]]
    merged: list[Span] = field(default_factory=list)
    hidden: bool = False


def grids_of(sheets: list[WorkbookSheet], file: str, journal: Journal) -> list[Grid]:
    grids = []
    for sheet in sheets:
        place = Place(file, sheet.name)
        if filled := _fill_merged(sheet):
            journal.log(place, f"gave the value of a merged cell to the rows that it spans ({filled:,} in all)")
        grids.append(Grid(place, [Cells.of(column) for column in transposed(sheet.rows)], hidden=sheet.hidden))
    return grids


def _fill_merged(sheet: WorkbookSheet) -> int:
    """Downwards only, since a time merged across two steps was spent once, and never into an empty row."""
    in_use = [any(row) for row in sheet.rows]
    filled = 0
    for (top, left), (bottom, _) in sheet.merged:
        text = "".join(sheet.rows[top][left : left + 1]) if top < len(sheet.rows) else ""
        for position in range(top + 1, min(bottom + 1, len(sheet.rows))):
            if text and in_use[position]:
                row = sheet.rows[position]
                row += [""] * (left + 1 - len(row))
                row[left] = text
                filled += 1
    return filled


@lru_cache(maxsize=1000)
def style_of(number_format: str) -> Style:
    code = re.sub(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|am/pm|a/p|general', "", number_format.lower())
    code = code.split(";")[0]
    if "y" in code or "d" in code or "mmm" in code:
        return "date"
    if "s" in code or "[m" in code:
        return "clock"
    if "h" in code:
        return "hours:minutes" if "m" in code else "clock"
    return "percent" if "%" in code else unit_shown(number_format.split(";")[0])


def unit_shown(text: str) -> Style:
    """A format such as 0.0 "min" is the only place where a cell states its unit."""
    last_word = re.search(r"([a-z]+)\W*$", text.replace("\\", "").lower())
    return UNITS.get(last_word[1], "plain") if last_word else "plain"


def number_text(value: float, style: Style = "plain") -> str:
    """A stored number. Dates are left to the caller, who knows the workbook's day 0."""
    if style == "plain":
        return f"{value:.15g}"
    if style in SECONDS:
        return f"{value:.15g} {style}"
    if style == "percent":
        return f"{value * 100:.15g}%"
    return clock_text(value * SECONDS["days"], shows_seconds=style != "hours:minutes")


def clock_text(seconds: float, *, shows_seconds: bool = True) -> str:
    """Typing 1:30 stores an hour and a half, whatever was meant; such a cell stays as ambiguous as it looks."""
    minutes, microseconds = divmod(round(abs(seconds) * 1e6), 60_000_000)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    if microseconds or shows_seconds:
        text += f":{microseconds / 1e6:09.6f}".rstrip("0").rstrip(".")
    return text


def date_text(moment: datetime) -> str:
    return moment.date().isoformat() if moment.time() == time() else moment.isoformat(" ", "seconds")


def formula_text(formula: str) -> str:
    """A formula that was never calculated. A plain sum such as =12+8 needs no spreadsheet."""
    plain = re.fullmatch(r"(?:of:)?=?([\d.]+(?:\+[\d.]+)*)", formula.replace(" ", ""))
    return plain[1] if plain else UNCALCULATED


def check_unzipped_size(archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    limits.check_limit(size, limits.MOST_UNZIPPED_BYTES, "bytes once unzipped", "save its sheets as CSV")


def elements(archive: zipfile.ZipFile, member: str) -> Iterator[tuple[str, ElementTree.Element]]:
    """Each element of an XML part as it closes, with its tag free of namespace."""
    # Entities can be declared only before the root. With none there, the much faster standard parser is safe.
    with archive.open(member) as stream:
        next(defused.iterparse(stream, ("start",), forbid_dtd=True))
    with archive.open(member) as stream:
        for _, element in ElementTree.iterparse(stream):
            yield local_name(element.tag), element


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def attributes(element: ElementTree.Element) -> dict[str, str]:
    return {local_name(name): value for name, value in element.items()}

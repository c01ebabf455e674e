"""How each sheet was read, in the words that both `manprint check` and the report use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from manprint.report.wording import counted

_BASES = {"recipe": "as study.yaml says", "name": "going by its name", "headers": "going by its headers"}
_ORIGINS = {
    "title": "a title",
    "set": "the recipe",
    "from_name": "the name of the file or sheet",
    "wide": "the wide headers",
}
_FATES = {"unused": "unused, and kept as text", "identity": "left out as identities", "ignored": "ignored"}
_WORK = {"operator": "task", "corrective": "failure mode", "preventive": "maintenance type", "findings": "task"}
_UNITS = ((2 * 86_400, 86_400, "days"), (2 * 3600, 3600, "h"), (120, 60, "min"), (0, 1, "s"))
"""From what length each unit is used, and its own length, in seconds."""
_MOST_HEADERS = 40


class SheetReading(NamedTuple):
    place: str
    taken_for: str
    contents: str
    roles: list[tuple[str, str]]
    """Each column of the worksheet, with where it came from and in which unit."""
    rest: list[str]
    """What became of the other columns."""


def sheet_readings(sheets: Iterable[Any], columns: Iterable[Any]) -> Iterator[SheetReading]:
    """From the rows of `intake_sheets` and `intake_columns`, with None for null."""
    by_sheet = defaultdict(list)
    for column in columns:
        by_sheet[column.file, column.sheet, column.worksheet].append(column)
    for row in sheets:
        place = f"{row.file}, sheet {row.sheet!r}" if row.sheet else row.file
        if row.worksheet is None:
            yield SheetReading(place, "not read", "", [], [])
            continue
        own = by_sheet[row.file, row.sheet, row.worksheet]
        roles = [(column.role, _source(column)) for column in own if column.role]
        yield SheetReading(place, f"{row.worksheet}, {_BASES[row.basis]}", _contents(row), roles, list(_rest(own)))


def _source(column: Any) -> str:
    source = _ORIGINS[column.origin] if column.origin else repr(column.header)
    word = "as" if column.role in ("started", "finished") else "in"
    return f"{source}, {word} {column.unit}" if column.unit else source


def _rest(columns: list[Any]) -> Iterator[str]:
    for fate, words in _FATES.items():
        if headers := [repr(column.header) for column in columns if column.fate == fate]:
            more = len(headers) - _MOST_HEADERS
            yield f"{words}: {', '.join(headers[:_MOST_HEADERS])}" + (f" and {more:,} more" if more > 0 else "")


def _contents(row: Any) -> str:
    work = _WORK.get(row.worksheet.partition("_")[0])
    parts = [
        row.participants and counted(row.participants, "participant"),
        row.tasks and (counted(row.tasks, work) if work else counted(row.tasks, "activity", "activities")),
        row.conditions and counted(row.conditions, "condition"),
        counted(row.rows, "row") + ("" if row.successes is None else f" ({row.successes:,} successful)"),
        row.longest_s is not None and f"times from {_duration(row.shortest_s)} to {_duration(row.longest_s)}",
    ]
    return ", ".join(part for part in parts if part)


def _duration(seconds: float) -> str:
    length, unit = next((length, unit) for least, length, unit in _UNITS if seconds >= least)
    amount = seconds / length
    return f"{amount:,.0f} {unit}" if amount >= 100 else f"{amount:.3g} {unit}"

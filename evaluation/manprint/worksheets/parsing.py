"""From a sheet of text to a sheet of values."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from manprint.names import find_name
from manprint.study.settings import StudySettings
from manprint.vocabulary import SECONDS_PER_HOUR
from manprint.worksheets.cells import categorical
from manprint.worksheets.journal import Journal
from manprint.worksheets.layout import fields
from manprint.worksheets.layout.columns import RawSheet, SheetColumn
from manprint.worksheets.layout.fields import NUMERIC_KINDS, Field, Match
from manprint.worksheets.layout.headings import heading_of, unit_alone
from manprint.worksheets.privacy.masking import Masker
from manprint.worksheets.sheet import FAULTY, Sheet
from manprint.worksheets.values.columns import ColumnReader
from manprint.worksheets.values.durations import SECONDS
from manprint.worksheets.values.numbers import Marks, choose_marks, marks_shown
from manprint.worksheets.values.words import CellError, is_not_applicable, read_mental_category, tidy_label

_WORKING_DAY = (5 * SECONDS_PER_HOUR, 24 * SECONDS_PER_HOUR)
_RESERVED = {"run_id", "p_m", "time_unit"}
_LONGEST_COLUMN_NAME = 60
_NO_DAYS = "a day of training has no fixed length; give hours"
_COUNTING_WORDS = frozenset(
    ("trial", "attempt", "run", "day", "session", "order", "row", "number", "no", "id", "serial")
)


def parse_sheet(raw: RawSheet, settings: StudySettings, masker: Masker, journal: Journal) -> Sheet:
    parser = _Parser(raw, settings, journal, _marks(raw, settings, journal))
    values = {"source_row": raw.rows}
    headers = {}
    faulty, unscored = np.zeros(len(raw.rows), bool), np.zeros(len(raw.rows), bool)
    row_units = parser.row_units()
    for column in raw.fields.values():
        if column.match is None or column.match.field is fields.TIME_UNIT:
            continue
        known, reader = column.match.field, parser.reader(column)
        values[known.column] = parser.values(column.match, reader, row_units)
        headers[known.column] = column.header
        if raw.form.requires(known):
            is_missing = pd.isna(values[known.column]) & ~reader.refused
            if known is raw.form.outcome:
                unscored = is_missing & column.cells.filled
            reader.refuse(is_missing & ~(unscored if known is raw.form.outcome else np.False_), _needed(known))
        faulty |= reader.refused
    rows = pd.DataFrame(values | {FAULTY: faulty}, copy=False)
    sheet = Sheet(raw.place, raw.form, rows, headers, journal, free_titles=raw.free_titles)
    sheet.matches = {name: column.match for name, column in raw.fields.items() if column.match}
    _add_extras(sheet, raw, masker)
    _drop_unscored(sheet, unscored)
    return sheet


@dataclass(frozen=True)
class _Parser:
    raw: RawSheet
    settings: StudySettings
    journal: Journal
    marks: Marks

    def reader(self, column: SheetColumn) -> ColumnReader:
        return ColumnReader(column.cells, self.raw.report(self.journal, column), self.marks, self.settings.reading)

    def values(self, match: Match, reader: ColumnReader, row_units: np.ndarray | None) -> np.ndarray | pd.Categorical:
        known = match.field
        if known.kind in ("time", "hours"):
            return self._durations(match, reader, row_units)
        if known.kind == "share":
            return reader.shares(header_says_percent=match.unit == "percent", often_small=known.name == "p_m")
        if known.kind == "amount":
            return reader.amounts(r" ?(?:%|st|nd|rd|th)$" if known.name == "afqt" else "$")
        if known.kind == "flag":
            return self._flags(reader)
        if known.kind in ("count", "date"):
            return reader.counts() if known.kind == "count" else reader.dates()
        if known.kind == "note":
            return reader.cells.prose()
        if known.kind == "category":
            labels = reader.each(read_mental_category)
        else:
            labels = reader.each(tidy_label, skip=lambda text: self._is_blank_label(text, known))
        return categorical(reader.cells.codes, [labels.get(code) or None for code in range(len(reader.cells.texts))])

    def row_units(self) -> np.ndarray | None:
        """Each row's unit of time in seconds, where a column gives it."""
        if (column := self.raw.fields.get("time_unit")) is None:
            return None
        units = np.full(len(column.cells.texts), np.nan)
        for code, seconds in self.reader(column).each(_unit_seconds).items():
            units[code] = seconds
        return units[column.cells.codes]

    def _is_blank_label(self, text: str, known: Field) -> bool:
        """NA may be somebody's initials, or a condition that study.yaml names."""
        if text.isalpha() and (self.raw.form.requires(known) or find_name(text, self.settings.materiel)):
            return False
        is_everybody = known is fields.PARTICIPANT and self.raw.form.sums_up is not None
        return is_not_applicable(text) or (is_everybody and bool(re.fullmatch(r"(?i)all(?: \w+s)?|everyone", text)))

    def _flags(self, reader: ColumnReader) -> np.ndarray:
        values = reader.flags()
        if re.search(r"(?i)\b0 ?[=:] ?(?:y|pass|succ|go)|\b1 ?[=:] ?(?:n|fail)", reader.report.header or ""):
            reader.refuse(reader.cells.matching("^[01]$"), "the header reverses 1 and 0; type YES or NO", once=True)
        return values

    def _durations(self, match: Match, reader: ColumnReader, row_units: np.ndarray | None) -> np.ndarray:
        is_hours = match.field.kind == "hours"
        unit, no_unit = ("hours", "") if is_hours and match.unit is None else self._unit(match, reader)
        if match.unknown_unit:
            unit, no_unit = None, f"{match.unknown_unit!r} in the header is not a unit of time; use s, min or h"
        elif match.field.name == "training_hours" and unit == "days":
            unit, no_unit = None, _NO_DAYS
        if match.field.name == "training_hours":
            reader.refuse(reader.cells.matching(r"\d ?d(?:ays?)?\b"), _NO_DAYS)
        unit_seconds: float | np.ndarray = SECONDS.get(unit or "", np.nan)
        if row_units is not None:
            unit_seconds = np.where(np.isnan(row_units), unit_seconds, row_units)
        seconds = reader.seconds(unit_seconds, match.unit, no_unit)
        if self.raw.delimiter is None and "hours:minutes" not in (match.unit, self.settings.reading.clock):
            _query_clocks_without_seconds(reader, match)
        if match.field.name == "time" and match.rank > 1 and match.unit is None and "date" in self.raw.fields:
            _refuse_times_of_day(reader, seconds)
        return (seconds / SECONDS_PER_HOUR).round(12) if is_hours else seconds

    def _unit(self, match: Match, reader: ColumnReader) -> tuple[str | None, str]:
        """The unit of a bare number, and what to say if there is none."""
        study, title = self.settings.time_unit, self.raw.title_unit
        put_in_header = "put the unit in the header, as in `Time (min)`"
        if match.unit in SECONDS:
            if title and title != match.unit:
                message = f"bare numbers were read in {match.unit}, as the header says, though a title says {title}"
                reader.report.warn(reader.cells.matching(r"^[\d.,+ ]+$"), message)
            return match.unit, ""
        if match.unit:
            return None, "the header calls for a clock, and this is a bare number; give it a unit, as in 90 s"
        if title and study and title != study:
            return None, f"a title says {title} and time_unit in study.yaml says {study}; {put_in_header}"
        if title and not study:
            reader.report.log(reader.cells.filled, f"bare numbers are in {title}, as a title says")
        return study or title, f"the time has no unit; set time_unit in study.yaml, or {put_in_header}"


def _marks(raw: RawSheet, settings: StudySettings, journal: Journal) -> Marks:
    numeric = [one.cells for one in raw.fields.values() if one.match and one.match.field.kind in NUMERIC_KINDS]
    shown = marks_shown(numeric)
    if len(shown) > 1 and raw.delimiter:
        journal.warn(raw.place, "the sheet has both decimal points and decimal commas; 1,5 was read as 1.5")
    elif "comma" in shown:
        journal.log(raw.place, "read commas in numbers as decimal marks")
    return choose_marks(shown, raw.delimiter, settings.reading.decimal)


def _needed(known: Field) -> str:
    if known.kind == "flag":
        return "every row needs YES or NO here; type NA for a trial that did not take place"
    hint = "; if a blank repeats the cell above, set reading.fill_down in study.yaml" if known.kind == "label" else ""
    return f"every row needs its {known.name.replace('_', ' ')}{hint}"


def _unit_seconds(text: str) -> float:
    if (unit := unit_alone(text)) not in SECONDS:
        raise CellError("expected a unit of time: s, min or h")
    return SECONDS[unit]


def _refuse_times_of_day(reader: ColumnReader, seconds: np.ndarray) -> None:
    """On the handbook's forms, the item "Time" beside the date is the time of day."""
    given = ~np.isnan(seconds)
    in_working_day = (seconds >= _WORKING_DAY[0]) & (seconds < _WORKING_DAY[1])
    is_clock = (in_working_day & reader.cells.matching(":")) | reader.cells.matching(r"^(?:[01]\d|2[0-3])[0-5]\d$")
    if given.any() and is_clock[given].all() and reader.cells.texts_matching(":|^0").any():
        message = "these look like times of day; under reading.columns, map the column to `other`, or to `time`"
        reader.refuse(given, message, once=True)


def _query_clocks_without_seconds(reader: ColumnReader, match: Match) -> None:
    """LibreOffice stores a typed 1:30 as 1:30:00, and shows it so. Only the seconds that never appear give it away."""
    if match.unit == "clock" or match.field.kind == "hours" or not reader.cells.contains(":00"):
        return
    has_no_seconds = reader.cells.matching(r"^\d+:\d\d:00$")
    if not (reader.cells.matching(r"^\d+:\d\d:") & ~has_no_seconds).any():
        message = (
            "read as hours and minutes, which is what a spreadsheet makes of a typed 1:30. If 90 s was meant, "
            "type 0:01:30; if not, set reading.clock in study.yaml to hours:minutes"
        )
        reader.report.warn(has_no_seconds & ~reader.refused & reader.cells.matching("[1-9]"), message)


def _drop_unscored(sheet: Sheet, unscored: np.ndarray) -> None:
    """NA for the outcome marks a trial that did not take place, unless the row has times."""
    if sheet.form.outcome is None or not unscored.any():
        return
    flag = sheet.form.outcome.column
    is_timed = sheet.is_timed
    sheet.report(flag).refuse(
        unscored & is_timed, "the row has a time but no outcome; type YES or NO, or delete the row"
    )
    sheet.report(flag).warn(unscored & ~is_timed, "skipped: with no outcome and no time, the trial did not take place")
    sheet.drop(unscored & ~is_timed)


def _add_extras(sheet: Sheet, raw: RawSheet, masker: Masker) -> None:
    taken = _RESERVED | {column.name for column in raw.form.table.columns}
    for column in raw.extras:
        if not column.cells.filled.any():
            continue
        name = base = _column_name(masker.text(column.header))
        for number in range(2, len(taken) + 3):
            if name not in taken:
                break
            name = f"{base}_{number}"
        taken.add(name)
        sheet.rows[name] = column.cells.prose()
        sheet.headers[name] = column.header
        sheet.extras.append(name)
    if sheet.extras:
        sheet.journal.log(sheet.place, f"kept as text, outside every measure: {', '.join(sheet.extras)}")
    _warn_of_unread_times(sheet, raw)
    _warn_of_further_trials(sheet)


def _warn_of_unread_times(sheet: Sheet, raw: RawSheet) -> None:
    absent = [known.name for known in raw.form.fields if known.kind == "time" and known.name not in raw.fields]
    has_times = any(known.kind == "time" and known.name in raw.fields for known in raw.form.fields)
    if not absent or (has_times and absent == ["time"]):
        return
    has_steps = any(step.name in raw.fields for step in fields.STEPS)
    for name in sheet.extras:
        heading = heading_of(sheet.headers[name])
        figure = r"\d+(?:$|[.,:+]\d)" if _COUNTING_WORDS.isdisjoint(heading.words) else r"\d+[.,:]\d"
        is_numeric = sheet.rows[name].cat.categories.str.match(figure).any()
        if "time" in heading.words or heading.without_unit_word().unit or (has_steps and is_numeric):
            advice = f"if it is {' or '.join(absent)}, map it under reading.columns in study.yaml"
            sheet.journal.warn(sheet.place, f"column {sheet.headers[name]!r} is not counted as a time; {advice}")


def _warn_of_further_trials(sheet: Sheet) -> None:
    """Trials typed side by side, under Success and Success 2."""
    outcomes = [sheet.form.outcome] if sheet.form.outcome else []
    for name in sheet.extras:
        key = heading_of(sheet.headers[name]).key
        if key[-1:].isdigit() and any(known.rank(key.rstrip("0123456789")) is not None for known in outcomes):
            sheet.journal.warn(sheet.place, f"column {sheet.headers[name]!r} is not counted; give each trial a row")


def _column_name(header: str) -> str:
    letters = "".join(part for part in unicodedata.normalize("NFKD", header) if not unicodedata.combining(part))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", letters).lower())
    name = "_".join(words)[:_LONGEST_COLUMN_NAME]
    return name if name[:1].isalpha() else f"column_{name}".rstrip("_")

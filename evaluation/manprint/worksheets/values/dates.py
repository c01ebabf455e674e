"""Dates in the usual spellings. Day and month are never told apart by guessing."""

import re
from datetime import date, timedelta

from manprint.study.reading import DateOrder
from manprint.worksheets.values.words import plain

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, len(name))
}
_MONTH = "(?:" + "|".join(sorted(_MONTH_NUMBERS, key=len, reverse=True)) + ")"
_DAY, _YEAR, _GAP = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"'?(?P<year>\d{4}|\d{2})", r"[-/., _]"
_SPELLINGS = (
    r"(?P<year>\d{4}|3[2-9]|[4-9]\d)[-/. ](?P<month>\d{1,2})[-/. ](?P<day>\d{1,2})",
    r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    rf"(?P<year>\d{{4}}){_GAP}*(?P<month>{_MONTH}){_GAP}*{_DAY}",
    rf"{_DAY}(?: of)?{_GAP}*(?P<month>{_MONTH}){_GAP}*{_YEAR}",
    rf"(?P<day>\d\d)\d{{4}}[a-z] ?(?P<month>{_MONTH}) ?{_YEAR}",  # a date-time group: 211430Z APR 86
    rf"(?P<month>{_MONTH}){_GAP}*{_DAY}{_GAP}+{_YEAR}",
    rf"(?P<first>\d{{1,2}})[-/.] ?(?P<second>\d{{1,2}})[-/.] ?{_YEAR}",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* )?"
_TIME_OF_DAY = (
    r"(?:(?:,? |t|_)(?:\d{1,2}[:h]\d\d(?:[:.]\d\d(?:\.\d+)?)?|\d{4})(?: ?[ap]m)?"
    r" ?(?:z|utc|[a-z]{2,3}t)? ?(?:[-+]\d\d?(?::?\d\d)?)?(?: \([a-z ]+\))?)?"
)
_PATTERNS = [re.compile(_WEEKDAY + spelling + _TIME_OF_DAY) for spelling in _SPELLINGS]
DATE_IN_TEXT = re.compile(
    r"(?<!\d)(?:" + "|".join(re.sub(r"\?P<\w+>", "?:", spelling) for spelling in _SPELLINGS) + r")(?!\d)", re.IGNORECASE
)
DAY_NUMBER = r"^[2-6]\d{4}(?:\.\d+)?$"
"""A date whose cell has lost its format: Excel's count of days, from 1954 to 2091."""
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_FIRST_YEAR_OF_TWO_DIGITS = 1969
_YEARS = range(1900, 2200)


def date_readings(text: str) -> dict[DateOrder | None, date]:
    """Every date that the text could be, by the order that gives it; by None where the order plays no part."""
    text = plain(text)
    if re.match(DAY_NUMBER, text):
        return {None: _EXCEL_DAY_ZERO + timedelta(int(float(text)))}
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _PATTERNS)), None)
    if found is None:
        return {}
    parts = found.groupdict()
    readings: dict[DateOrder | None, date | None]
    if "first" not in parts:
        readings = {None: _date(parts["year"], parts["month"], parts["day"])}
    elif int(parts["first"]) == int(parts["second"]):
        readings = {None: _date(parts["year"], parts["first"], parts["second"])}
    else:
        readings = {
            "day-month-year": _date(parts["year"], parts["second"], parts["first"]),
            "month-day-year": _date(parts["year"], parts["first"], parts["second"]),
        }
    return {order: day for order, day in readings.items() if day}


def _date(year: str, month: str, day: str) -> date | None:
    full_year = int(year)
    if len(year) == 2:
        full_year = _FIRST_YEAR_OF_TWO_DIGITS + (full_year - _FIRST_YEAR_OF_TWO_DIGITS) % 100
    try:
        return date(full_year, _MONTH_NUMBERS.get(month) or int(month), int(day)) if full_year in _YEARS else None
    except ValueError:
        return None

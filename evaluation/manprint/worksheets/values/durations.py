"""Durations: 90, 90 s, 1.5 min, 1 min 30 s, 0:01:30, and sums such as 12+8 for a repeated step."""

import math
import re
from typing import NamedTuple

from manprint.study.reading import Clock
from manprint.worksheets.values.numbers import NUMBER, Marks, read_number
from manprint.worksheets.values.words import AmbiguousCellError, CellError, plain

SECONDS = {"milliseconds": 0.001, "seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86_400.0}
UNITS = {
    spelling: unit
    for unit, spellings in {
        "milliseconds": "ms msec msecs millisecond milliseconds",
        "seconds": "s sec secs second seconds",
        "minutes": "m min mins minute minutes",
        "hours": "h hr hrs hour hours",
        "days": "d day days",
    }.items()
    for spelling in spellings.split()
}
"""Each spelling of a unit, with the unit."""

LOWER_LIMIT = r"^(?:[>＞]=?|[≥≧⩾])\s*([.,]?\d.*)$|^([.,]?\d.*?)\s*\+$"
"""A time at which the trial was stopped unfinished, as in >90 or 90+. One of the two groups is the time."""

_CLOCK_BY_UNIT: dict[str | None, Clock] = {"minutes": "minutes:seconds", "hours": "hours:minutes"}
_BARE = re.compile(NUMBER)
_AMOUNT = re.compile(rf"({NUMBER}) ?([a-z]+)\.?(?:,? ?(?:and )?)")
_CLOCK = re.compile(
    r"(?:(?P<days>\d+) ?d(?:ays?)?,? |1899-12-30[ t])?(?P<first>\d+):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?"
    r"(?P<fraction>[.,]\d+)? ?(?P<unit>[a-z]+)?"
)
_ISO = re.compile(r"(-?)p(?=.)(?:(\d+)d)?(?:t(?=.)(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?)?")
_EXPECTED = "expected a time such as 90, 90 s, 1.5 min, 0:01:30 or 12+8, or NA"
_LONGEST_TEXT = 200


class Duration(NamedTuple):
    amount: float
    unit_seconds: float = math.nan
    """NaN for a bare number, whose unit is the column's."""

    @property
    def is_bare(self) -> bool:
        return math.isnan(self.unit_seconds)


def read_duration(text: str, marks: Marks, clock: Clock | None) -> Duration:
    if len(text) > _LONGEST_TEXT:
        raise CellError(_EXPECTED)
    if re.match(LOWER_LIMIT, text):
        raise CellError("this is only a lower limit, which cannot stand in this column; give the time, or NA")
    entries, equals, total = plain(text).removeprefix("=").removeprefix("+").partition("=")
    terms = [_term(term.strip(), marks, clock) for term in re.split(r"(?<!\de)\+", entries)]
    if not equals:
        return _added(terms, ends_in_clock=":" in entries)
    *terms, stated = _in_one_unit([*terms, _term(total.strip(), marks, clock)], ends_in_clock=":" in total)
    if not math.isclose(sum(term.amount for term in terms), stated.amount, rel_tol=1e-6):
        raise CellError("the entries do not add up to the sum after the = sign")
    return stated


def iso_seconds(text: str) -> float | None:
    """The seconds in an ISO 8601 duration such as PT1M30S."""
    if not (parts := _ISO.fullmatch(text.lower())):
        return None
    try:
        amounts = [float(amount or 0) for amount in parts.groups()[1:]]
    except ValueError:
        return None
    units = ("days", "hours", "minutes", "seconds")
    return (-1 if parts[1] else 1) * sum(amount * SECONDS[unit] for amount, unit in zip(amounts, units, strict=True))


def _added(terms: list[Duration], *, ends_in_clock: bool) -> Duration:
    terms = _in_one_unit(terms, ends_in_clock=ends_in_clock)
    return Duration(sum(term.amount for term in terms), terms[0].unit_seconds)


def _in_one_unit(terms: list[Duration], *, ends_in_clock: bool) -> list[Duration]:
    bare = [term.is_bare for term in terms]
    if all(bare):
        return terms
    if not any(bare):
        return [Duration(term.amount * term.unit_seconds, 1.0) for term in terms]
    if all(bare[:-1]) and not ends_in_clock:  # 12+8 min
        return [Duration(term.amount, terms[-1].unit_seconds) for term in terms]
    raise CellError("some entries have a unit and some do not; give each its unit")


def _term(text: str, marks: Marks, clock: Clock | None) -> Duration:
    if re.match(r"-\s?[\d.,p]", text):
        raise CellError("a time cannot be negative")
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        raise CellError("this is a date, as a spreadsheet makes of 1/2 or 3-4; format the cell as text and retype it")
    if _BARE.fullmatch(text):
        return Duration(read_number(text, marks))
    if parts := _CLOCK.fullmatch(text):
        return Duration(_clock_seconds(parts, clock), 1.0)
    if (seconds := iso_seconds(text)) is not None:
        return Duration(seconds, 1.0)
    text = re.sub(r"""["”]|''|′′""", "s", text)
    text = re.sub(r"['’′](?!\d{3})", "min", text)
    amounts = _AMOUNT.findall(text)
    if not amounts or _AMOUNT.sub("", text) or any(unit not in UNITS for _, unit in amounts):
        raise CellError(_EXPECTED)
    parts_read = [Duration(read_number(amount, marks), SECONDS[UNITS[unit]]) for amount, unit in amounts]
    units = [part.unit_seconds for part in parts_read]
    if units != sorted(set(units), reverse=True):
        raise CellError("join the entries of a repeated step with +, as in 12+8")
    return Duration(sum(part.amount * (part.unit_seconds / units[-1]) for part in parts_read), units[-1])


def _clock_seconds(parts: re.Match[str], clock: Clock | None) -> float:
    first, second = float(parts["first"]), float(parts["second"])
    fraction = float("0." + (parts["fraction"] or ".0")[1:])
    unit = UNITS.get(parts["unit"])
    if parts["unit"] == "am" and first == 12 and parts["third"]:  # how Excel shows a time under an hour
        first = 0
    elif parts["unit"] and unit not in _CLOCK_BY_UNIT:
        raise CellError(_EXPECTED)
    days = float(parts["days"] or 0) * SECONDS["days"]
    if parts["third"]:
        return days + first * 3600 + second * 60 + float(parts["third"]) + fraction
    if parts.start("first"):
        clock = "hours:minutes"
    elif parts["fraction"] and unit is None:
        clock = "minutes:seconds"
    clock = _CLOCK_BY_UNIT.get(unit, clock)
    if clock is None and (first or second):
        raise AmbiguousCellError(
            "this could be minutes:seconds or hours:minutes; set reading.clock in study.yaml to one of them"
        )
    return days + (first * 60 + second + fraction) * (60 if clock == "hours:minutes" else 1)

"""A stored number and what its cell shows, written as one text that is read as a typed one would be."""

import re
from datetime import datetime, time

from manprint.worksheets.values.durations import UNITS
from manprint.worksheets.values.words import UNCALCULATED, is_flag, with_both_readings

LONGEST_ELAPSED_DAYS = 366
"""A date this close to the spreadsheet's day 0 is an elapsed time in a date-time format."""

_UNITS_SHOWN = UNITS | {
    spelling: unit
    for unit, spellings in {
        "seconds": "sek sekunden seg segundos secondes secondi сек 秒 초",
        "minutes": "mn minuten minutos minuti мин 分 分钟 分鐘 분",
        "hours": "std stunden horas heures ore ч 時間 小时 小時 시간",
        "%": "%",
    }.items()
    for spelling in spellings.split()
}
_SIGNS_AFTER_TIME = ("+", "'", "′", '"', "″", "''")
_FIGURE = re.compile(r"(?P<before>\D*?)(?P<figure>(?:(?<!\w)[.,])?\d(?:.*\d)?)(?P<after>\D*)", re.DOTALL)
_DECIMAL = re.compile(r"\d+\.\d+")
_ONE_NUMBER = re.compile(r"[.,]?\d+(?:[.,]\d+|[\s'’]\d{3})*")
_ROUNDED = re.compile(r"[\d.,]+e[-+]?\d+|(?:\d+\s+)?\d+/\d+", re.IGNORECASE)
_MEANINGFUL = re.compile(r"[^\W\d_]|[<>≤≥]")


def number_text(value: float) -> str:
    return f"{value:.15g}"


def reconciled(value: float, shown: str, decimal_marks: str = ".,") -> str:
    """The stored number where the format only rounds or adorns it; what is shown where that says more, as 1.10, 007,
    P01 and 01:30 do; and both where they are different values."""
    stored, shown = number_text(value), shown.strip()
    if shown == stored or (_DECIMAL.fullmatch(shown) and float(shown) != float(stored) and _rounds_to(value, shown)):
        return stored  # as below, but much faster
    if not (parts := _FIGURE.fullmatch(shown)):
        if is_flag(shown):
            return shown
        is_zero_with_unit = value == 0 and _unit(shown)
        return with_both_readings(shown, stored) if _MEANINGFUL.search(shown) and not is_zero_with_unit else stored
    figure = parts["figure"]
    if value < 0:
        return stored
    if parts["before"] == ":":
        return f"0{shown}"
    if _ONE_NUMBER.fullmatch(figure):
        readings = (_with_point(figure, mark) for mark in decimal_marks)
        if (digits := next((one for one in readings if one and _rounds_to(value, one)), None)) is None:
            return with_both_readings(shown, stored)
        if float(digits) == float(stored) and digits[0] != ".":
            stored = re.sub(r"\.0*$", "", digits)
    elif not _ROUNDED.fullmatch(figure) or not _is_fraction_of(value, figure):
        return shown
    if _MEANINGFUL.search(parts["before"]) or parts["after"].strip() in _SIGNS_AFTER_TIME:
        return (parts["before"] + stored + parts["after"]).strip()
    unit = _unit(parts["after"])
    return stored if unit is None else f"{stored}%" if unit == "%" else f"{stored} {unit}"


def _with_point(figure: str, mark: str) -> str | None:
    """The figure without separators of thousands, if `mark` can be its decimal mark."""
    whole, point, decimals = figure.partition(mark)
    if not re.fullmatch(r"\d*|\d+(?:\D\d{2,3})*\D\d{3}", whole) or (point and not decimals.isdigit()):
        return None
    return re.sub(r"\D", "", whole) + (f".{decimals}" if point else "")


def _rounds_to(value: float, digits: str) -> bool:
    return abs(value - float(digits)) <= 0.5000001 * 10.0 ** -len(digits.partition(".")[2]) + value * 1e-14


def _is_fraction_of(value: float, figure: str) -> bool:
    """1 1/2 for 1.5, as against 01/30 for 130."""
    if "/" not in figure:
        return True
    *whole, above, below = map(int, re.findall(r"\d+", figure))
    return below > 0 and abs(sum(whole) + above / below - value) <= 0.5


def _unit(after: str) -> str | None:
    """A format such as 0.0 "min" is the only place where a cell states its unit."""
    last_word = re.search(r"([^\W\d_]+|%)[^\w%]*$", after.lower())
    return _UNITS_SHOWN.get(last_word[1]) if last_word else None


def clock_text(seconds: float, *, shows_seconds: bool = True) -> str:
    """Typing 1:30 stores an hour and a half, whatever was meant; such a cell stays as ambiguous as it looks."""
    minutes, microseconds = divmod(round(abs(seconds) * 1e6), 60_000_000)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    if microseconds or shows_seconds:
        text += f":{microseconds / 1e6:09.6f}".rstrip("0").rstrip(".")
    return text


def date_text(moment: datetime) -> str:
    if moment.time() == time():
        return moment.date().isoformat()
    return moment.isoformat(" ", "milliseconds" if moment.microsecond >= 1000 else "seconds")


def formula_text(formula: str) -> str:
    """A formula that was never calculated. A plain sum such as =12+8 needs no spreadsheet."""
    plain = re.fullmatch(r"(?:of:)?=?([\d.]+(?:\+[\d.]+)*)", formula.replace(" ", ""))
    return plain[1] if plain else UNCALCULATED

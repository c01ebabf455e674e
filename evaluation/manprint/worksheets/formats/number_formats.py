"""Excel's number formats: what a stored number shows, written as text that hides no second reading."""

import operator
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

from manprint.worksheets.formats.shown import LONGEST_ELAPSED_DAYS, clock_text, date_text, number_text, reconciled
from manprint.worksheets.values.durations import SECONDS
from manprint.worksheets.values.words import with_both_readings

DAY_ZERO, DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# ECMA-376, 18.8.30: the formats that a file names by number alone, each by one that reads alike. Those from 27 to 36
# and from 50 to 58 are East Asian, and those from 59 are Thai. 34, 35, 55 and 56 are clocks in Chinese and dates in
# Japanese and Korean, which the size of the number tells apart.
_BUILT_IN = {
    number: code
    for code, numbers in {
        "0.00": (2, 4, 39, 40, 60, 62),
        "0%": (9, 10, 67, 68),
        "d/m/yy": (14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58, 71, 72, 73, 74, 81),
        "d/m/yy h:mm": (22, 77),
        "h:mm": (18, 20, 32, 34, 55, 75),
        "h:mm:ss": (19, 21, 33, 35, 56, 76),
        "mm:ss": (45, 47, 78, 80),
        "[h]:mm:ss": (46, 79),
    }.items()
    for number in numbers
}
_THAI = str.maketrans("วดปชนท", "dmyhms")
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|[_*].|(?P<elapsed>\[(?:h+|m+|s+|ช+)\])'
    r"|\[(?P<test>[<>=]+) *(?P<bound>-?\d*\.?\d+)\]|\[[^\]]*\]"
    r"|(?P<general>general|standard|g/(?:標準|通用格式|표준)|@)|am/pm|a/p|(?P<sign>e[-+](?=[0#])|.)",
    re.IGNORECASE | re.DOTALL,
)
_TESTS = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt},
    **{">=": operator.ge, "=": operator.eq, "<>": operator.ne},
}
_LITERAL = "'"


@dataclass(frozen=True)
class _Section:
    """The part of a format that serves some of the numbers, such as the negative ones."""

    pieces: tuple[str, ...]
    shape: str
    """A character for each piece: a sign of the format language, G for General, or _LITERAL."""
    condition: tuple[str, float] | None
    is_elapsed: bool

    def serves(self, value: float) -> bool:
        return self.condition is None or _TESTS[self.condition[0]](value, self.condition[1])

    def text(self, value: float, day_zero: datetime) -> str:
        if self.is_time:
            return self._time_text(value, day_zero)
        if "%" in self.shape:
            return f"{value * 100:.15g}%"
        if self._plain_decimals is not None:  # as below, but much faster
            shown = f"{value:.{self._plain_decimals}f}"
            return shown if value % 1 and float(shown) == value else number_text(value)
        if "E" in self.shape or re.search(r"[?#0]/[?#\d]", self.shape):  # an exponent or a fraction only rounds
            return reconciled(value, number_text(value) + self._after_digits, ".")
        return reconciled(value, self._shown(value), ".")

    @cached_property
    def _plain_decimals(self) -> int | None:
        """The number of decimals in a format such as 0.00, which adds nothing else."""
        found = re.fullmatch(r"(?:#,##)?0(?:\.(0+))?", self.shape)
        return len(found[1] or "") if found else None

    @cached_property
    def is_time(self) -> bool:
        """In `0.0 hrs` the letters are a unit, though they lack their quotation marks."""
        has_digits = re.search(r"[0#?G]", re.sub(r"s\]?[.,']0+", "s", self.shape))
        return not has_digits and re.search("[ymdhs]", self.shape) is not None

    @cached_property
    def _after_digits(self) -> str:
        return "".join(self.pieces[len(re.sub(r"[^0-9#?]*$", "", self.shape)) :])

    def _time_text(self, days: float, day_zero: datetime) -> str:
        has_hours, has_seconds = "h" in self.shape, "s" in self.shape
        if has_hours and has_seconds and days < 1:  # as below, but much faster
            return clock_text(days * SECONDS["days"])
        is_clock = has_hours or has_seconds or self.is_elapsed
        has_date = "y" in self.shape or "d" in self.shape or "mmm" in self.shape or not is_clock
        if days >= LONGEST_ELAPSED_DAYS and not self.is_elapsed:
            return _date_text(days, day_zero)
        if days >= 1 and not is_clock and re.search("[ym]", self.shape):
            return with_both_readings(_date_text(days, day_zero), number_text(days))
        seconds = round(days * SECONDS["days"], 6)
        stored = clock_text(seconds, shows_seconds=has_date or has_seconds or not (has_hours and "m" in self.shape))
        if has_date or self.is_elapsed:
            return stored
        largest = SECONDS["days" if has_hours else "hours" if "m" in self.shape else "minutes"]
        # A clock that has run past 24 hours is usual. A whole number of days is a number typed into a clock's cell.
        hides_some = days > 1 and days % 1 == 0 if has_hours else seconds >= largest
        return with_both_readings(clock_text(seconds % largest), stored) if hides_some else stored

    @cached_property
    def _layout(self) -> tuple[list[int], list[int], int, list[str]]:
        """The places of the whole digits and of the decimals, the divisor, and what stands around them."""
        point = self.shape.find(".") if "." in self.shape else len(self.shape)
        places = [at for at, sign in enumerate(self.shape) if sign in "0#?"]
        thousands = sum(map(len, re.findall(r"(?<=[0#?]),+(?![0#?,])|(?<=[0#?]\.),+", self.shape)))
        around = [
            "" if sign in "0#?," and places else piece for sign, piece in zip(self.shape, self.pieces, strict=True)
        ]
        return [at for at in places if at < point], [at for at in places if at > point], 1000**thousands, around

    def _shown(self, value: float) -> str:
        """Without separators of thousands."""
        if "G" in self.shape:
            at = self.shape.index("G")
            return "".join((*self.pieces[:at], number_text(value), *self.pieces[at + 1 :]))
        whole_places, decimal_places, divisor, around = self._layout
        shown = list(around)
        whole, _, decimals = f"{abs(value) / divisor:.{len(decimal_places)}f}".partition(".")
        whole = whole.lstrip("0")
        for at in reversed(whole_places):
            digits, whole = (whole, "") if at == whole_places[0] else (whole[-1:], whole[:-1])
            shown[at] = digits or ("0" if self.shape[at] == "0" else "")
        needed = len(decimals.rstrip("0"))
        for count, at in enumerate(decimal_places):
            shown[at] = decimals[count] if count < needed or self.shape[at] == "0" else ""
        if decimal_places and not whole_places:
            shown[self.shape.index(".")] = f"{whole}."
        return "".join(shown)


class NumberFormat:
    def __init__(self, code: str) -> None:
        sections = _sections(code)[:3]
        self._is_general = all(section.shape in ("G", "") for section in sections)
        self._sections = sections
        self.shows_time = sections[0].is_time
        self._has_conditions = any(section.condition for section in sections)

    def text(self, value: float, day_zero: datetime) -> str:
        if self._is_general:
            return number_text(value)
        if self._has_conditions:
            section = next((one for one in self._sections if one.serves(value)), None)
        else:
            at = 1 if value < 0 else 2 if value == 0 else 0
            section = self._sections[at if at < len(self._sections) else 0]
        return section.text(value, day_zero) if section else number_text(value)


@lru_cache(maxsize=1000)
def number_format(number: int, code: str | None = None) -> NumberFormat:
    """The format with this number, whose code the file gives unless it is built in."""
    return NumberFormat(code or _BUILT_IN.get(number, "General"))


def _sections(code: str) -> list[_Section]:
    sections = []
    pieces: list[str] = []
    shape, condition, is_elapsed = "", None, False
    for token in [*_TOKEN.finditer(code), None]:
        if token is None or token["sign"] == ";":
            sections.append(_Section(tuple(pieces), shape, condition, is_elapsed))
            pieces, shape, condition, is_elapsed = [], "", None, False
        elif token["test"] in _TESTS:
            condition = (token["test"], float(token["bound"]))
        elif token.lastgroup and not token["test"]:
            piece = token[token.lastgroup]
            pieces.append(piece)
            is_elapsed |= token.lastgroup == "elapsed"
            shape += _sign(token.lastgroup, piece)
    return sections


def _sign(kind: str, piece: str) -> str:
    if kind == "general":
        return "G"
    if kind in ("quoted", "escaped"):
        return _LITERAL
    return "E" if kind == "sign" and len(piece) > 1 else (piece.strip("[") or piece).lower()[0].translate(_THAI)


def _date_text(days: float, day_zero: datetime) -> str:
    try:
        return date_text(day_zero + timedelta(milliseconds=round(days * SECONDS["days"] * 1000)))
    except OverflowError:
        return "###"  # as a spreadsheet shows it

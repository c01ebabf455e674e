"""Numbers with a decimal point or comma, with or without separators between thousands."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from manprint.study.reading import DecimalMark
from manprint.worksheets.cells import Cells
from manprint.worksheets.values.words import AmbiguousCellError, CellError, plain

NUMBER = r"(?:\d[\d.,]*(?:[ '’]\d{3}(?!\d)[\d.,]*)*|[.,]\d+)(?:e[-+]?\d+)?"
"""What might be a number in plain text; `read_number` decides."""
LARGEST = 1e15

_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_SIMPLE = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?")
_TWO_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<gap>[., '’])\d{3}(?:(?P=gap)\d{3})*)(?:(?!(?P=gap))[.,](?P<part>\d*))?"
)


@dataclass(frozen=True)
class Marks:
    """Whether the mark in 1.234 and in 1,234 is a decimal mark, in one sheet. None where nothing tells."""

    point_is_decimal: bool | None = True
    comma_is_decimal: bool | None = None

    def is_decimal(self, mark: str) -> bool | None:
        return self.point_is_decimal if mark == "." else self.comma_is_decimal


def two_way(mark: str) -> str:
    """A pattern that finds numbers such as 1,234, whose mark could be either kind."""
    return rf"(?:^|[^\d.,:])[1-9]\d{{0,2}}[{mark}]\d{{3}}(?:$|[^\d.,e])"


def marks_shown(columns: Iterable[Cells]) -> set[DecimalMark]:
    """The marks that some cell uses in a way that can only be decimal."""
    shown: set[DecimalMark] = set()
    for cells in columns:
        for name, mark in _MARKS.items():
            other = "," if mark == "." else "."
            decimal = (
                rf"\d[{mark}](?:\d{{1,2}}|\d{{4,}})(?:$|[^\d.,])|(?:(?:^|[^\d.,])0?|\d{{4}}|[{other}]\d{{3}})[{mark}]\d"
            )
            if name not in shown and cells.contains(mark) and cells.any_match(decimal):
                shown.add(name)
    return shown


def choose_marks(shown: set[DecimalMark], delimiter: str | None, setting: DecimalMark | None) -> Marks:
    """What the sheet shows comes first, since one study's files may come from several countries."""
    if delimiter is None:  # stored numbers were written with a point, which says nothing about typed ones
        return Marks(True, True if "comma" in shown else setting and setting == "comma")
    mark = next(iter(shown)) if len(shown) == 1 else setting
    comma_is_decimal = mark and mark == "comma"
    if not shown and (delimiter == "," or (delimiter != ";" and mark is None)):
        return Marks(True, comma_is_decimal)
    return Marks(mark and mark == "point", comma_is_decimal)


def read_number(text: str, marks: Marks) -> float:
    """A number that is not negative."""
    text = plain(text).removeprefix("+")
    value = _magnitude(text.removeprefix("-"), marks)
    if text.startswith("-") and value:
        raise CellError("cannot be negative")
    if value > LARGEST:
        raise CellError("is too large to be meant")
    return value


def _magnitude(text: str, marks: Marks) -> float:
    is_decimal: bool | None = True
    if either := _TWO_WAY.fullmatch(text):
        is_decimal = marks.is_decimal(either[1])
    if is_decimal is None:
        raise AmbiguousCellError(
            "the mark could separate decimals or thousands; set reading.decimal in study.yaml to point or comma"
        )
    if is_decimal and _SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped['whole'].replace(grouped['gap'], '')}.{grouped['part'] or 0}")
    raise CellError("expected a number")


def plain_numbers(cells: Cells, marks: Marks) -> np.ndarray:
    """For each distinct text, its value if it is a bare number beyond doubt, else NaN. This is the fast path."""
    if marks.is_decimal(".") and len(cells.texts) and cells.are_bare_numbers(longest=14):
        return cells.texts.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    is_plain = cells.texts_matching(r"^[0-9]{1,14}(?:[.,][0-9]+)?$")
    has_commas = cells.contains(",")
    for mark in ".," if has_commas else ".":
        if not marks.is_decimal(mark):
            is_plain &= ~cells.texts_matching(two_way(mark))
    texts = cells.texts.filter(is_plain)
    values = np.full(len(is_plain), np.nan)
    values[is_plain] = (pc.replace_substring(texts, ",", ".") if has_commas else texts).cast(pa.float64()).to_numpy()
    return values

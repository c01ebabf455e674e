"""Rows as an aligned table, CSV or JSON. Whatever users typed stays text."""

import csv
import datetime
import decimal
import itertools
import json
import math
import re
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, TextIO

from rich.cells import cell_len

Row = Sequence[Any]
MOST_TABLE_ROWS = 10_000
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def visible(text: str, keep: str = "") -> str:
    """With control characters written out, so that they cannot steer a terminal."""
    return _CONTROL.sub(lambda match: match[0] if match[0] in keep else ascii(match[0])[1:-1], text)


def write_rows(columns: Sequence[str], rows: Iterable[Row], form: Format, stream: TextIO) -> None:
    {Format.TABLE: _write_table, Format.CSV: _write_csv, Format.JSON: _write_json}[form](columns, rows, stream)


def _write_table(columns: Sequence[str], rows: Iterable[Row], stream: TextIO) -> None:
    remaining = iter(rows)
    shown = list(itertools.islice(remaining, MOST_TABLE_ROWS))
    numeric = [any(_is_number(row[at]) for row in shown) for at in range(len(columns))]
    header, *body = ([_for_reading(value) for value in row] for row in (columns, *shown))
    widths = [max(map(cell_len, column)) for column in zip(header, *body, strict=True)]
    for cells in (header, ["-" * width for width in widths], *body):
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True)]
        parts = (gap + cell if right else cell + gap for cell, gap, right in zip(cells, gaps, numeric, strict=True))
        print("  ".join(parts).rstrip(), file=stream)
    if next(remaining, None) is not None:
        print(f"These are the first {MOST_TABLE_ROWS:,} rows; --format csv gives them all.", file=stream)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | decimal.Decimal) and not isinstance(value, bool)


def _for_reading(value: Any) -> str:
    if isinstance(value, float) and math.isfinite(value):
        text = f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
        # Near certainty, the shortfall is what matters, so three of its digits are kept.
        return f"{value:.{2 - math.floor(math.log10(1 - value))}f}".rstrip("0") if 1e-12 < 1 - value < 1e-4 else text
    return visible(_as_text(value))


def _as_text(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return json.dumps(_for_json(value), ensure_ascii=False) if isinstance(value, bool | list | dict) else str(value)


def _write_csv(columns: Sequence[str], rows: Iterable[Row], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows([_for_spreadsheet(value) for value in row] for row in itertools.chain([columns], rows))


def _for_spreadsheet(value: Any) -> str:
    text = _as_text(value)
    if _is_number(value) or _PLAIN_NUMBER.fullmatch(text):
        return text
    return ("'" if _FORMULA.match(text) else "") + visible(text, keep="\t\n")


def _write_json(columns: Sequence[str], rows: Iterable[Row], stream: TextIO) -> None:
    keys: list[str] = []
    for column in columns:
        choices = itertools.chain([column], (f"{column}_{copy}" for copy in itertools.count(1)))
        keys.append(next(key for key in choices if key not in keys))
    stream.write("[")
    for position, row in enumerate(rows):
        record = dict(zip(keys, map(_for_json, row), strict=True))
        stream.write(("," if position else "") + "\n  " + json.dumps(record, allow_nan=False))
    stream.write("\n]\n")


def _for_json(value: Any) -> Any:
    if isinstance(value, float | decimal.Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)

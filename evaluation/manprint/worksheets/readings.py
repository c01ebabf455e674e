"""How each sheet was read, as the tables that `manprint check` and the report show."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from manprint.tables import Tables
from manprint.tables.worksheets.intake import INTAKE_COLUMNS, INTAKE_SHEETS
from manprint.worksheets.cells import label_counts
from manprint.worksheets.journal import Place, shortened
from manprint.worksheets.layout.raw import RawSheet, SheetColumn
from manprint.worksheets.privacy.masking import Masker
from manprint.worksheets.sheet import Sheet

Row = dict[str, Any]
_WORK = ("task", "failure_mode", "maintenance_type", "activity")


def reading_tables(read: dict[Sheet, RawSheet], unread: list[Place], masker: Masker) -> Tables:
    """The blocks of one sheet that are of one worksheet count as one."""
    blocks: dict[tuple[Place, str | None], list[Sheet]] = {(place, None): [] for place in unread}
    for sheet in read:
        blocks.setdefault((sheet.place, sheet.form.name), []).append(sheet)
    sheets, columns = [], []
    for (place, worksheet), own in sorted(blocks.items(), key=lambda block: block[0][0].file):
        where = {
            "file": masker.label(place.file),
            "sheet": place.sheet and masker.label(place.sheet),
            "worksheet": worksheet,
        }
        sheets.append(where | ({"basis": read[own[0]].basis, **_contents(own)} if own else {}))
        found = {tuple(row.values()): row for sheet in own for row in _columns(sheet, read[sheet], masker)}
        columns += [where | row for row in found.values()]
    return {INTAKE_SHEETS.name: INTAKE_SHEETS.frame(sheets), INTAKE_COLUMNS.name: INTAKE_COLUMNS.frame(columns)}


def _contents(sheets: list[Sheet]) -> Row:
    def distinct(*columns: str) -> int | None:
        own = (sheet.labels(name) for sheet in sheets for name in columns if name not in sheet.extras)
        return len({label for column in own for label in label_counts(column)}) or None

    times = np.concatenate([_whole_times(sheet) for sheet in sheets])
    outcome = sheets[0].form.outcome
    scored = [sheet.numbers(outcome.column) for sheet in sheets if outcome and outcome.column in sheet.rows]
    is_sound = all(sheet.is_sound.all() for sheet in sheets)
    return {
        "rows": sum(len(sheet.rows) for sheet in sheets),
        "participants": distinct("participant"),
        "tasks": distinct(*_WORK),
        "conditions": distinct("condition"),
        "successes": sum(np.count_nonzero(own == 1) for own in scored) if scored and is_sound else None,
        "shortest_s": np.fmin.reduce(times, initial=np.nan),
        "longest_s": np.fmax.reduce(times, initial=np.nan),
    }


def _whole_times(sheet: Sheet) -> np.ndarray:
    steps = [name for name in sheet.time_columns if name != "time_s"]
    whole = sheet.numbers("time_s")
    return np.where(np.isnan(whole), sheet.rows[steps].sum(axis="columns", min_count=1), whole) if steps else whole


def _columns(sheet: Sheet, raw: RawSheet, masker: Masker) -> Iterator[Row]:
    def row(column: SheetColumn, fate: str, role: str | None = None) -> Row:
        header = None if column.origin and role else shortened(masker.text(column.header))
        unit = sheet.units.get(role or "")
        return {
            "header": header,
            "origin": column.origin,
            "fate": fate,
            "role": role,
            "unit": unit and masker.message(unit),
        }

    order = {known.name: index for index, known in enumerate(raw.form.fields)}
    for name in sorted(raw.fields, key=lambda name: order.get(name, len(order))):
        if raw.fields[name].cells.filled.any():
            yield row(raw.fields[name], "read", name)
    typed = {column.header for column in raw.fields.values()}
    by_rule = {
        header: name for name, header in sheet.headers.items() if name not in sheet.extras and header not in typed
    }
    for column in raw.extras:
        if column.cells.filled.any():
            role = by_rule.get(column.header)
            yield row(column, "read" if role else "unused", role)
    yield from (
        row(column, "identity") for column in raw.private if column.private != "staff" and column.cells.filled.any()
    )
    yield from (row(column, "ignored") for column in raw.ignored)

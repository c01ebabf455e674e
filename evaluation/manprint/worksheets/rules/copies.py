"""Data that came twice."""

import zlib
from collections import defaultdict
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from manprint.worksheets.sheet import FAULTY, Sheet

_ROWS_THAT_SHOW_A_COPY = 5
_SHARE_BY_CHANCE = 0.02
_MOST_ROWS_COMPARED = 50_000
"""More than people type or paste. Among more, runs would repeat by chance."""
_BOTH_COUNTED = "both are counted, so remove one if it is a copy or an earlier version"
_Hashes = Callable[[Sheet], np.ndarray]


def without_copies(sheets: list[Sheet]) -> list[Sheet]:
    """Leaves out a sheet with the same values as another, in whatever format or order. The shorter file name stays."""
    by_form = defaultdict(list)
    for sheet in sorted(sheets, key=lambda sheet: len(sheet.place.file)):
        by_form[sheet.form].append(sheet)
    copies: set[Sheet] = set()
    hashes = cache(_row_hashes)
    for group in by_form.values():
        sound = [sheet for sheet in group if len(sheet.rows) and sheet.is_sound.all()]
        copies.update(_copies(sound, hashes) if len(sound) > 1 else ())
        kept = [sheet for sheet in sound if sheet not in copies and len(sheet.rows) >= _ROWS_THAT_SHOW_A_COPY]
        repeating = _warn_of_repeated_runs([sheet for sheet in kept if sheet.time_columns], hashes)
        _warn_of_same_openings([sheet for sheet in kept if sheet not in repeating], hashes)
    return [sheet for sheet in sheets if sheet not in copies]


def _copies(sheets: list[Sheet], hashes: _Hashes) -> list[Sheet]:
    copies = []
    originals: dict[bytes, Sheet] = {}
    for sheet in sheets:
        original = originals.setdefault(np.sort(hashes(sheet)).tobytes(), sheet)
        if original.place != sheet.place:
            advice = "if they are further trials, tell them apart by a column such as date"
            sheet.journal.warn(
                sheet.place, f"skipped as a duplicate: it has the same rows as {original.place}; {advice}"
            )
            copies.append(sheet)
    return copies


def _warn_of_same_openings(sheets: list[Sheet], hashes: _Hashes) -> None:
    """An earlier version of a sheet, with or without times."""
    openings: dict[bytes, Sheet] = {}
    for sheet in sheets if len(sheets) > 1 else []:
        other = openings.setdefault(hashes(sheet)[:_ROWS_THAT_SHOW_A_COPY].tobytes(), sheet)
        if other is not sheet:
            shared = min(len(sheet.rows), len(other.rows))
            same = int((hashes(sheet)[:shared] == hashes(other)[:shared]).sum())
            sheet.journal.warn(sheet.place, f"{same:,} rows duplicate those of {other.place}; {_BOTH_COUNTED}")


def _warn_of_repeated_runs(sheets: list[Sheet], hashes: _Hashes) -> set[Sheet]:
    """A sheet copied and then edited, or rows pasted twice. Unlike outcomes, times do not repeat in runs by chance."""
    repeating = set()
    first_seen: dict[bytes, tuple[Sheet, int]] = {}
    for sheet in sheets if sum(len(sheet.rows) for sheet in sheets) <= _MOST_ROWS_COMPARED else []:
        runs = sliding_window_view(hashes(sheet), _ROWS_THAT_SHOW_A_COPY)
        is_repeat, sources = np.zeros(len(sheet.rows), bool), []
        for start in _varied_runs(sheet).tolist():
            other, other_start = first_seen.setdefault(runs[start].tobytes(), (sheet, start))
            if (other, other_start) != (sheet, start):
                is_repeat[start : start + _ROWS_THAT_SHOW_A_COPY] = True
                sources.append((other, other_start))
        if is_repeat.mean() > _SHARE_BY_CHANCE:
            other, start = sources[0]
            where = f"{other.place}, from row {other.rows['source_row'].iloc[start]}"
            sheet.report().warn(is_repeat, f"{is_repeat.sum():,} rows duplicate those of {where}; {_BOTH_COUNTED}")
            repeating.add(sheet)
    return repeating


def _varied_runs(sheet: Sheet) -> np.ndarray:
    """Where each run starts whose rows differ enough in their times to tell a copy."""
    totals = sheet.rows[sheet.time_columns].sum(axis="columns").to_numpy()
    steps = np.diff(np.sort(sliding_window_view(totals, _ROWS_THAT_SHOW_A_COPY)))
    return np.flatnonzero((steps > 0).sum(axis=1) >= _ROWS_THAT_SHOW_A_COPY - 2)


def _row_hashes(sheet: Sheet) -> np.ndarray:
    """A blank cell adds nothing, so a note added to one row leaves the others as they were."""
    hashes = np.zeros(len(sheet.rows), np.uint64)
    for name, column in sheet.rows.items():
        if name not in ("source_row", FAULTY):
            cells = pd.util.hash_array(column.values, categorize=False) ^ np.uint64(zlib.crc32(name.encode()))
            hashes += pd.util.hash_array(cells) * ~column.array.isna()
    return hashes

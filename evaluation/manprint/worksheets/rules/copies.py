"""Data that came twice, and files whose times seem to be in different units."""

from collections import defaultdict

import numpy as np
import pandas as pd

from manprint.worksheets.layout import forms
from manprint.worksheets.sheet import FAULTY, Sheet

_ROWS_THAT_SHOW_A_COPY = 5
_SUSPECT_RATIO = 25


def without_copies(sheets: list[Sheet]) -> list[Sheet]:
    """Leaves out a sheet with the same values as another, in whatever format or order. The shorter file name stays."""
    by_form = defaultdict(list)
    for sheet in sorted(sheets, key=lambda sheet: len(sheet.place.file)):
        by_form[sheet.form].append(sheet)
    copies = {copy for group in by_form.values() if len(group) > 1 for copy in _copies(group)}
    return [sheet for sheet in sheets if sheet not in copies]


def _copies(sheets: list[Sheet]) -> list[Sheet]:
    copies = []
    originals: dict[bytes, Sheet] = {}
    openings: dict[bytes, tuple[Sheet, np.ndarray]] = {}
    for sheet in sheets:
        if not len(sheet.rows) or not sheet.is_sound.all():
            continue
        hashes = _row_hashes(sheet)
        original = originals.setdefault(np.sort(hashes).tobytes(), sheet)
        if original.place != sheet.place:
            advice = "if they are further trials, tell them apart by a column such as date"
            sheet.journal.warn(
                sheet.place, f"skipped as a duplicate: it has the same rows as {original.place}; {advice}"
            )
            copies.append(sheet)
        elif len(hashes) >= _ROWS_THAT_SHOW_A_COPY:
            other, others = openings.setdefault(hashes[:_ROWS_THAT_SHOW_A_COPY].tobytes(), (sheet, hashes))
            if other is not sheet:
                shared = min(len(hashes), len(others))
                same = int((hashes[:shared] == others[:shared]).sum())
                advice = "both are counted, so remove one if it is an earlier version"
                sheet.journal.warn(sheet.place, f"{same:,} rows duplicate those of {other.place}; {advice}")
    return copies


def _row_hashes(sheet: Sheet) -> np.ndarray:
    names = sorted(name for name in sheet.rows if name not in ("source_row", FAULTY) and sheet.has(name).any())
    hashes = pd.util.hash_pandas_object(sheet.rows[names], index=False).to_numpy() if names else 0
    return hashes + np.full(len(sheet.rows), pd.util.hash_array(np.array(["|".join(names)], object))[0])


def warn_of_mixed_units(sheets: list[Sheet]) -> None:
    """Seconds typed where the study expects minutes show as one task taking 60 times longer in one file."""
    timed = [sheet for sheet in sheets if sheet.form is forms.OPERATOR_TRIALS and "time_s" in sheet.rows]
    first_seen: dict[str, tuple[Sheet, float]] = {}
    for sheet in timed if len(timed) > 1 else []:
        medians = sheet.rows.groupby("task", observed=True)["time_s"].median()
        for task, median in medians[medians > 0].items():
            other, usual = first_seen.setdefault(task, (sheet, median))
            if max(median / usual, usual / median) > _SUSPECT_RATIO:
                message = f"task {task!r} takes about {median:.3g} s here and {usual:.3g} s in {other.place}"
                sheet.journal.warn(sheet.place, f"{message}; check the unit of each")
                break

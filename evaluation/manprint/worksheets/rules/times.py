"""Times that were read, but that somebody should look at."""

import numpy as np

from manprint.worksheets.sheet import Sheet

_SUSPECT_RATIO = 25
_FEWEST_FOR_A_MEDIAN = 4
_SAMPLE = 20_000
"""Rows enough for the medians, so that a million cost no more."""


def warn_of_long_times(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        for column in sheet.time_columns:
            _warn_of_long_times(sheet, column)


def _warn_of_long_times(sheet: Sheet, column: str) -> None:
    """Seconds in a column of minutes, or a 3 that the cell's clock format has made three days."""
    times, keys = sheet.numbers(column), sheet.form.key_names[1:]
    if not (times > _SUSPECT_RATIO * times.min(where=times > 0, initial=np.inf)).any():
        return
    sample = sheet.rows[[*keys, column]].iloc[:: len(times) // _SAMPLE + 1]
    usual = sample[sample[column] > 0].groupby(keys, observed=True)[column].agg(["median", "count"])
    limit = (_SUSPECT_RATIO * usual["median"][usual["count"] >= _FEWEST_FOR_A_MEDIAN]).rename("limit")
    if (is_long := times > limit.min()).any():
        is_long[is_long] = times[is_long] > sheet.rows.loc[is_long, keys].join(limit, on=keys)["limit"].to_numpy()
    work = sheet.form.key_names[-1].replace("_", " ")
    message = f"over {_SUSPECT_RATIO} times the usual time for the {work}; check the unit and the cell's format"
    sheet.report(column).warn(is_long, message)


def warn_of_mixed_units(sheets: list[Sheet]) -> None:
    """Seconds typed where the study expects minutes show as one task taking 60 times longer in one file."""
    timed = [sheet for sheet in sheets if "time_s" in sheet.rows]
    first_seen: dict[str, tuple[Sheet, float]] = {}
    for sheet in timed if len(timed) > 1 else []:
        medians = sheet.rows.groupby("task", observed=True)["time_s"].median()
        for task, median in medians[medians > 0].items():
            other, usual = first_seen.setdefault(task, (sheet, median))
            if max(median / usual, usual / median) > _SUSPECT_RATIO:
                message = f"task {task!r} takes about {median:.3g} s here and {usual:.3g} s in {other.place}"
                sheet.journal.warn(sheet.place, f"{message}; check the unit of each")
                break

"""Times that were read, but that somebody should look at."""

import numpy as np

from manprint.worksheets.layout import forms
from manprint.worksheets.sheet import Sheet, of_forms

_SUSPECT_RATIO = 25
_FEWEST_FOR_A_MEDIAN = 4


def query_times(sheets: list[Sheet]) -> None:
    _warn_of_mixed_units(sheets)
    for sheet in of_forms(sheets, forms.OPERATOR_TRIALS, forms.CORRECTIVE_MAINTENANCE, forms.PREVENTIVE_MAINTENANCE):
        for column in sheet.time_columns:
            _warn_of_long_times(sheet, column)
    for sheet in of_forms(sheets, forms.CORRECTIVE_MAINTENANCE):
        sheet.report().warn(~sheet.is_timed & sheet.is_sound, "no step of the repair has a time")


def _warn_of_long_times(sheet: Sheet, column: str) -> None:
    """Seconds in a column of minutes, or a 3 that the cell's clock format has made three days."""
    times = sheet.rows[column].where(lambda seconds: seconds > 0)
    if not times.max() > _SUSPECT_RATIO * times.min():
        return
    alike = times.groupby([sheet.labels(key) for key in sheet.form.key_names[1:]], observed=True)
    is_long = (times > _SUSPECT_RATIO * alike.transform("median")) & (alike.transform("count") >= _FEWEST_FOR_A_MEDIAN)
    work = sheet.form.key_names[-1].replace("_", " ")
    message = f"over {_SUSPECT_RATIO} times the usual time for the {work}; check the unit and the cell's format"
    sheet.report(column).warn(np.asarray(is_long), message)


def _warn_of_mixed_units(sheets: list[Sheet]) -> None:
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

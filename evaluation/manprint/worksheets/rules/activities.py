"""What maintenance and its rates promise of each other. Rows with a data_set are side data, and exempt."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from manprint.names import unknown_name
from manprint.worksheets.layout.fields import EQUIPMENT, FAILURE_MODE, MAINTENANCE_TYPE
from manprint.worksheets.sheet import Sheet
from manprint.worksheets.study_file import Setup


class ActivityName(NamedTuple):
    equipment: str
    name: str

    def __str__(self) -> str:
        return f"{self.equipment} / {self.name}"


class Mention(NamedTuple):
    """The rows of a sheet that are about one activity."""

    activity: ActivityName
    sheet: Sheet
    positions: np.ndarray

    def refuse(self, message: str) -> None:
        rows = np.zeros(len(self.sheet.rows), bool)
        rows[self.positions] = True
        self.sheet.report(self.sheet.form.key_names[-1]).refuse_once(rows, message)


def check_kinds_of_activity(sheets: list[Sheet]) -> None:
    corrective = {mention.activity: mention.sheet for mention in _mentions(sheets, FAILURE_MODE.name)}
    for mention in _mentions(sheets, MAINTENANCE_TYPE.name):
        if other := corrective.get(mention.activity):
            mention.refuse(f"{mention.activity} is also a failure mode, in {other.place}; give the two different names")


def check_rates(sheets: list[Sheet], setup: Setup) -> None:
    rates = list(_mentions(sheets, "activity"))
    work = list(_mentions(sheets, FAILURE_MODE.name, MAINTENANCE_TYPE.name))
    if not rates or not setup.knows("availability"):
        return
    rated = {mention.activity for mention in rates}
    if setup.settings.availability and setup.settings.availability.rows_are_failures:
        rated |= {
            mention.activity for mention in _mentions(sheets, FAILURE_MODE.name) if not mention.sheet.form.sums_up
        }
    log = [sheet for sheet in sheets if sheet.form.name in ("incidents", "exposure") and len(sheet.rows)]
    # A log counts the failures, so only preventive maintenance then needs a rate.
    for mention in _mentions(sheets, MAINTENANCE_TYPE.name) if log else work:
        if mention.activity not in rated:
            cause = unknown_name("row in maintenance_rates for", str(mention.activity), sorted(map(str, rated)))
            mention.refuse(f"{cause} (a count of 0 says that it never occurred)")
    observed = {mention.activity for mention in work}
    for sheet in log:
        named = pd.DataFrame({name: sheet.labels(name) for name in (EQUIPMENT.name, FAILURE_MODE.name)})
        observed |= {ActivityName(*pair) for pair in named.dropna().drop_duplicates().to_numpy()}
    for mention in rates if work or log else []:
        if mention.activity not in observed and (mention.sheet.numbers("count")[mention.positions] > 0).any():
            what = "maintenance row or summary, and so no time, for"
            mention.refuse(unknown_name(what, str(mention.activity), sorted(map(str, observed))))


def _mentions(sheets: list[Sheet], *activities: str) -> Iterator[Mention]:
    for sheet in sheets:
        keys = sheet.form.key_names[-2:]
        if keys in [[EQUIPMENT.name, name] for name in activities] and all(key in sheet.rows for key in keys):
            main = np.flatnonzero(sheet.is_main)
            groups = sheet.rows[keys].iloc[main].groupby(keys, observed=True, sort=False).indices
            for (equipment, name), positions in groups.items():
                if isinstance(equipment, str) and isinstance(name, str):
                    yield Mention(ActivityName(equipment, name), sheet, main[positions])

"""What one worksheet promises of another. Rows with a data_set are side data, and exempt."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from manprint.names import unknown_name
from manprint.worksheets.cells import label_counts
from manprint.worksheets.layout import forms
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup

_CORRECTIVE = (forms.CORRECTIVE_MAINTENANCE, forms.CORRECTIVE_SUMMARY)
_PREVENTIVE = (forms.PREVENTIVE_MAINTENANCE, forms.PREVENTIVE_SUMMARY)
_MOST_NAMES_LISTED = 200
_IS_NAME = "the cell holds a name, which is not shown here and has no personnel record; type the participant's code"


class Activity(NamedTuple):
    equipment: str
    name: str

    def __str__(self) -> str:
        return f"{self.equipment} / {self.name}"


class Mention(NamedTuple):
    """The rows of a sheet that are about one activity."""

    activity: Activity
    sheet: Sheet
    positions: np.ndarray

    def refuse(self, message: str) -> None:
        rows = np.zeros(len(self.sheet.rows), bool)
        rows[self.positions] = True
        self.sheet.report(self.sheet.form.key_names[-1]).refuse_once(rows, message)


def check_participants(sheets: list[Sheet], aliases: Collection[str]) -> None:
    """`aliases` stand for names, and would puzzle a user who typed something else."""
    personnel = of_forms(sheets, forms.PERSONNEL)
    known = list(dict.fromkeys(name for sheet in personnel for name in label_counts(sheet.labels("participant"))))
    for sheet in sheets if personnel else []:
        if "participant" not in sheet.rows or "participant" in sheet.extras:
            continue
        participants, report = sheet.rows["participant"], sheet.report("participant")
        is_unknown = sheet.has("participant") & sheet.is_main & ~participants.isin(known).to_numpy()
        for name in list(label_counts(participants[is_unknown]))[:_MOST_NAMES_LISTED]:
            rows = is_unknown & (participants == name).to_numpy()
            cause = unknown_name("personnel record for participant", name, known)
            report.refuse(rows, _IS_NAME if name in aliases else cause)
            is_unknown &= ~rows
        report.refuse_once(is_unknown, "there is no personnel record for this participant")


def check_kinds_of_activity(sheets: list[Sheet]) -> None:
    corrective = {mention.activity: mention.sheet for mention in _mentions(sheets, *_CORRECTIVE)}
    for mention in _mentions(sheets, *_PREVENTIVE):
        if other := corrective.get(mention.activity):
            mention.refuse(f"{mention.activity} is also a failure mode, in {other.place}; give the two different names")


def check_rates(sheets: list[Sheet], setup: Setup) -> None:
    rates = list(_mentions(sheets, forms.MAINTENANCE_RATES))
    work = list(_mentions(sheets, *_CORRECTIVE, *_PREVENTIVE))
    if not rates or not setup.knows("availability"):
        return
    rated = {mention.activity for mention in rates}
    if setup.settings.availability and setup.settings.availability.rows_are_failures:
        rated |= {mention.activity for mention in work if mention.sheet.form is forms.CORRECTIVE_MAINTENANCE}
    for mention in work:
        if mention.activity not in rated:
            cause = unknown_name("row in maintenance_rates for", str(mention.activity), sorted(map(str, rated)))
            mention.refuse(f"{cause} (a count of 0 says that it never occurred)")
    observed = {mention.activity for mention in work}
    for mention in rates if work else []:
        if mention.activity not in observed and (mention.sheet.numbers("count")[mention.positions] > 0).any():
            what = "maintenance row or summary, and so no time, for"
            mention.refuse(unknown_name(what, str(mention.activity), sorted(map(str, observed))))


def _mentions(sheets: list[Sheet], *of: forms.Form) -> Iterator[Mention]:
    for sheet in of_forms(sheets, *of):
        keys = sheet.form.key_names[-2:]
        if all(key in sheet.rows for key in keys):
            main = np.flatnonzero(sheet.is_main)
            groups = sheet.rows[keys].iloc[main].groupby(keys, observed=True, sort=False).indices
            for (equipment, name), positions in groups.items():
                if isinstance(equipment, str) and isinstance(name, str):
                    yield Mention(Activity(equipment, name), sheet, main[positions])

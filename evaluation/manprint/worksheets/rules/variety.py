"""Columns with more different values than their role allows, which are likely to be the wrong columns."""

from collections import defaultdict

from manprint.worksheets import limits
from manprint.worksheets.cells import label_counts
from manprint.worksheets.journal import Suggestion
from manprint.worksheets.layout.headings import SUPPLIED
from manprint.worksheets.sheet import Sheet, of_forms

_FEWEST_ROWS = {True: 13, False: 5}
"""That make one row each remarkable, by whether the header is sure. A dozen soldiers may each do a task once."""
_WRONG_COLUMN = "if this is the wrong column, map it to `other` and the right one to"


def within_limits(sheets: list[Sheet]) -> bool:
    """Refuses a study with so many tasks or the like that every later step would run on."""
    found: dict[str, set[str]] = defaultdict(set)
    for sheet in sheets:
        for name, limit in limits.MOST_LABELS.items():
            if name not in sheet.rows or name in sheet.extras:
                continue
            found[name].update(sheet.rows[name].cat.categories)
            count, what = len(found[name]), f"different values of {name}"
            if count <= limit and name == "condition":
                count, limit, what = (
                    count * len(found["task"]),
                    limits.MOST_TASKS_BY_CONDITIONS,
                    "tasks times conditions",
                )
            if count > limit:
                message = f"the study has {count:,} {what}, and the limit is {limit:,}"
                advice = f"{_WRONG_COLUMN} `{name}` under reading.columns"
                sheet.journal.refuse(sheet.place, f"{message}; {advice}", column=sheet.headers.get(name))
                return False
    return True


def warn_of_one_row_each(sheets: list[Sheet]) -> None:
    """Row numbers taken for participants would make every interval too narrow."""
    listed = {name for sheet in sheets if sheet.form.lists_people for name in label_counts(sheet.labels("participant"))}
    for form in dict.fromkeys(sheet.form for sheet in sheets if sheet.form.outcome):
        own = {sheet: set(sheet.labels("participant").cat.categories) for sheet in of_forms(sheets, form)}
        for sheet, people in own.items():
            match = sheet.matches.get("participant")
            if (
                match is None
                or match.rank == SUPPLIED
                or len(people) < len(sheet.rows)
                or len(people) < _FEWEST_ROWS[match.is_sure]
            ):
                continue
            has_others = match.is_sure and any(other is not sheet and people & own[other] for other in own)
            if not has_others and not people <= listed:
                header = sheet.headers["participant"]
                message = f"column {header!r} gives every row its own participant, {len(people):,} in all"
                sheet.journal.warn(sheet.place, f"{message}; {_WRONG_COLUMN} `participant` under reading.columns")
                offer = Suggestion(("columns", header), "other", "if it only numbers the rows", is_optional=True)
                sheet.journal.suggest(sheet.place, offer)

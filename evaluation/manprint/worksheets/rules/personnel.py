"""The personnel form: scores in range, mental categories, and one row for each person."""

import numpy as np
import pandas as pd

from manprint.vocabulary import COMPOSITE_MEAN, COMPOSITE_SD, MENTAL_CATEGORIES
from manprint.worksheets.layout import forms
from manprint.worksheets.sheet import Sheet
from manprint.worksheets.values.words import UNDIVIDED_THIRD_CATEGORY

_USUAL_SCORES = (COMPOSITE_MEAN - 3 * COMPOSITE_SD, COMPOSITE_MEAN + 3 * COMPOSITE_SD)
_DECLARED = [known.column for known in forms.PERSONNEL.others]


def check_scores(sheet: Sheet) -> None:
    afqt, report = sheet.numbers("afqt"), sheet.report("afqt")
    report.refuse(afqt > 100, "AFQT is a percentile, so it cannot be above 100")
    report.warn(afqt < 1, "AFQT runs from 1 to 99; type 65 for 65%, and leave an unknown score blank")
    low, high = _USUAL_SCORES
    for score in forms.SCORES:
        values = sheet.numbers(score.column)
        message = f"composite scores usually lie between {low:g} and {high:g}; leave an unknown score blank"
        sheet.report(score.column).warn((values < low) | (values > high), message)


def merged_personnel(sheets: list[Sheet], rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each person, from `rows`, which are the sheets' rows end to end."""
    rows = rows.assign(mental_category=rows["mental_category"].astype("str"))
    owners = [sheet for sheet in sheets for _ in range(len(sheet.rows))]
    extras = list(dict.fromkeys(name for sheet in sheets for name in sheet.extras))
    if rows["participant"].duplicated().any():
        for column in (*_DECLARED, *extras):
            _report_conflicts(rows, column, owners)
    people = rows.groupby("participant", sort=False, as_index=False).first()
    first_rows = rows.dropna(subset="participant").drop_duplicates("participant")
    people["source_sheet"] = first_rows["source_sheet"].array  # not that of a later row, where the first has none
    people["mental_category"] = _categories(people, [owners[position] for position in first_rows.index])
    return people


def _report_conflicts(rows: pd.DataFrame, column: str, owners: list[Sheet]) -> None:
    given = rows.dropna(subset=["participant", column])
    firsts = given.assign(position=given.index).groupby("participant")["position"].transform("first")
    differs = given[column].to_numpy() != rows[column].to_numpy()[firsts]
    for position, first in firsts[differs].items():
        sheet, row, earlier = owners[position], rows.loc[position], rows.loc[first]
        where = f"row {earlier['source_row']} of {owners[first].place}"
        header, who = sheet.headers.get(column, column), f"participant {row['participant']!r}"
        if column in _DECLARED:
            message = (
                f"{who} has {_shown(earlier[column])} in {where}; if these are two people, give each an identifier"
            )
            sheet.journal.refuse(sheet.place, message, int(row["source_row"]), header, _shown(row[column]))
        else:
            sheet.journal.warn(
                sheet.place, f"row {row['source_row']}: {who} has another {header!r} in {where}, which is kept"
            )


def _shown(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _categories(people: pd.DataFrame, owners: list[Sheet]) -> pd.Series:
    names, lows = zip(*((name, low) for name, (low, _) in reversed(MENTAL_CATEGORIES.items())), strict=True)
    derived = pd.cut(people["afqt"].round(), [-np.inf, *lows[1:], np.inf], right=False, labels=names).astype("str")
    typed = people["mental_category"]
    is_third = typed == UNDIVIDED_THIRD_CATEGORY
    agrees = (
        (typed == derived)
        | (is_third & derived.isin(["IIIA", "IIIB"]))
        | ((typed == "I/II") & derived.isin(["I", "II"]))
    )
    for rows, level, message in (
        (typed.isna() & derived.notna(), "info", "derived the mental category from AFQT"),
        (typed.notna() & derived.notna() & ~agrees, "warning", "the mental category is not that of the AFQT score"),
        (is_third & ~agrees, "warning", "category III is left blank, since only AFQT tells IIIA from IIIB"),
    ):
        for sheet in dict.fromkeys(owners[position] for position in np.flatnonzero(rows)):
            sheet.report().log(sheet.labels("participant").isin(people["participant"][rows]).to_numpy(), message, level)
    return typed.mask(is_third).fillna(derived.mask(is_third & ~agrees))

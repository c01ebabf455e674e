"""The personnel form: scores in range, mental categories, and one row for each person."""

import re

import numpy as np
import pandas as pd

from manprint.names import unknown_name
from manprint.tables.worksheets import handbook as tables
from manprint.vocabulary import APTITUDES, COMPOSITE_MEAN, COMPOSITE_SD, MENTAL_CATEGORIES
from manprint.worksheets.cells import label_counts, relabelled
from manprint.worksheets.layout.fields import PARTICIPANT, PERSON, Field
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup
from manprint.worksheets.values.numbers import Marks, read_number
from manprint.worksheets.values.words import UNDIVIDED_THIRD_CATEGORY, CellError, is_missing, plain

_USUAL_SCORES = (COMPOSITE_MEAN - 3 * COMPOSITE_SD, COMPOSITE_MEAN + 3 * COMPOSITE_SD)
_COMPOSITE_NAMES = {
    "cl": "clerical",
    "co": "combat",
    "el": "electronics?(?:repair)?",
    "fa": "fieldartillery",
    "gm": "generalmaintenance",
    "gt": "generaltechnical",
    "mm": "(?:mechanical|motor)maintenance",
    "of": "operators?(?:and)?food",
    "sc": "surveillance(?:and)?communications?",
    "st": "skilledtechnical",
}
SCORES = tuple(
    Field(code, "amount", (f"(?:asvab)?(?:composite)?(?:{code}|{words})(?:composite)?(?:score)?",))
    for code, words in _COMPOSITE_NAMES.items()
)
_APTITUDES = (
    Field("mos", "label", ("mos|militaryoccupationalspecialt?i?t?y", "pmos|primarymos")),
    Field("afqt", "amount", ("(?:asvab)?(?:afqt|armedforcesqualificationtest)(?:percent(?:ile)?)?(?:score)?",)),
    Field("mental_category", "category", ("(?:mental|afqt|testscore)cat(?:egory)?|tsc", "cat(?:egory)?")),
    Field("training_hours", "hours", ("traininghours|hoursoftraining|training(?:time)?|timetotrain",)),
    *SCORES,
)
_DECLARED = [known.column for known in _APTITUDES]
_MOST_NAMES_LISTED = 200
_IS_NAME = "the cell holds a name, which is not shown here and has no personnel record; type the participant's code"


def _check_scores(sheet: Sheet, setup: Setup) -> None:
    afqt, report = sheet.numbers("afqt"), sheet.report("afqt")
    report.refuse(afqt > 100, "AFQT is a percentile, so it cannot be above 100")
    report.warn(afqt < 1, "AFQT runs from 1 to 99; type 65 for 65%, and leave an unknown score blank")
    low, high = _USUAL_SCORES
    for score in SCORES:
        values = sheet.numbers(score.column)
        message = f"composite scores usually lie between {low:g} and {high:g}; leave an unknown score blank"
        sheet.report(score.column).warn((values < low) | (values > high), message)
    for name in setup.settings.predictors:
        for column in sheet.extras:
            if _letters(name) in (_letters(column), _letters(sheet.headers[column])):
                _read_predictor(sheet, column, name, setup)
                break


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _read_predictor(sheet: Sheet, column: str, name: str, setup: Setup) -> None:
    """It stays one of the user's own columns, which are text, but under its name and in plain numbers."""
    decimal = setup.settings.reading.decimal
    marks = Marks(decimal != "comma", decimal and decimal == "comma")

    def number(text: str) -> str | None:
        sign, digits = re.findall(r"(-?)(.*)", plain(text))[0]
        try:
            return None if is_missing(text) else f"{sign}{read_number(digits, marks):.15g}"
        except CellError as error:
            sheet.report(column).refuse((sheet.rows[column] == text).to_numpy(), f"this is a predictor: {error}")
            return None

    numbers = relabelled(sheet.rows[column], number)
    sheet.rows = sheet.rows.drop(columns=column).assign(**{name: numbers})
    sheet.headers[name], sheet.extras[sheet.extras.index(column)] = sheet.headers[column], name
    sheet.headers[f"predictor {name}"] = sheet.headers[name]  # for the account of how the sheet was read


def _check_study(sheets: list[Sheet], setup: Setup) -> None:
    personnel = of_forms(sheets, PERSONNEL)
    columns = [*(name for sheet in personnel for name in sheet.extras), "training_hours", *APTITUDES]
    for at, name in enumerate(setup.settings.predictors):
        if name not in columns and personnel[0].journal.has_all(PERSONNEL.name):
            message = unknown_name("personnel column of numbers", name, columns)
            personnel[0].journal.problems.append(setup.document.problem(("predictors", at), message, name))
    _check_participants(sheets)


def _check_participants(sheets: list[Sheet]) -> None:
    personnel = of_forms(sheets, PERSONNEL)
    known = list(dict.fromkeys(name for sheet in personnel for name in label_counts(sheet.labels("participant"))))
    for sheet in sheets if personnel[0].journal.has_all(PERSONNEL.name) else []:
        if "participant" not in sheet.rows or "participant" in sheet.extras:
            continue
        participants, report = sheet.rows["participant"], sheet.report("participant")
        is_unknown = sheet.has("participant") & sheet.is_main & ~participants.isin(known).to_numpy()
        for name in list(label_counts(participants[is_unknown]))[:_MOST_NAMES_LISTED]:
            rows = is_unknown & (participants == name).to_numpy()
            cause = unknown_name("personnel record for participant", name, known)
            report.refuse(rows, _IS_NAME if name in sheet.aliases else cause)
            is_unknown &= ~rows
        report.refuse_once(is_unknown, "there is no personnel record for this participant")


def _merged(sheets: list[Sheet], rows: pd.DataFrame) -> pd.DataFrame:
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


PERSONNEL = Form(
    tables.PERSONNEL,
    "personnel",
    (PARTICIPANT,),
    _APTITUDES,
    (PERSON,),
    tuple(field.name for field in _APTITUDES),
    lists_people=True,
    complete=_check_scores,
    check=_check_study,
    merge=_merged,
)

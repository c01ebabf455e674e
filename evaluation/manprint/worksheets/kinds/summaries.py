"""The summary forms: counts against rates, and rows that cannot be pooled."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from manprint.tables.worksheets import handbook as tables
from manprint.vocabulary import REPAIR_STEPS
from manprint.worksheets.kinds import trials as single
from manprint.worksheets.layout.fields import (
    CONTEXT,
    EQUIPMENT,
    FAILURE_MODE,
    MAINTENANCE_TYPE,
    MEAN,
    NUMBER_OF,
    PARTICIPANT,
    PERSON,
    STEPS,
    TASK,
    TIME,
    Field,
)
from manprint.worksheets.layout.forms import Form
from manprint.worksheets.sheet import Sheet, of_forms
from manprint.worksheets.study_file import Setup

Subject = tuple[object, ...]
"""The cells that say what a row is about."""

_SUCCESS = "(?:success(?:es|ful)?|pass(?:es|ed)?|go)"
P_SUCCESS = Field(
    "p_success",
    "share",
    (
        f"p{_SUCCESS}|{MEAN}{_SUCCESS}(?:rate|probability)(?:percent)?|probabilityof{_SUCCESS}|ps",
        f"{MEAN}(?:percent{_SUCCESS}(?:ofequipmentoperationaftermaintenance)?|{_SUCCESS}percent)|psuccesspercent",
        "(?:p|percent)operates|operates(?:rate|percent)",
    ),
)
P_M = Field("p_m", "share", ("pm(?:percent)?|maintenancefailureprobability",))
_SUMMARY = (
    Field("participants", "count", (f"{NUMBER_OF}?(?:participants|soldiers)",)),
    Field("trials", "count", (f"{NUMBER_OF}?(?:trials|attempts|(?:maintenance)?performances|repairs)", "n")),
    Field(
        "successes",
        "count",
        (f"{NUMBER_OF}?{_SUCCESS}", "(?:numberoftimes)?(?:equipment)?operate[sd](?:aftermaintenance)?"),
    ),
    P_SUCCESS,
)
_SUMMED = ("p_success", "trials", "successes", "time")
_CIRCUMSTANCES = ("condition", "data_set", "design", "hazard")


def _complete(sheet: Sheet, setup: Setup) -> None:
    """Fills p_success from p_m or the counts, and refuses rows that contradict themselves."""
    trials, successes, typed = (sheet.numbers(name) for name in ("trials", "successes", "p_success"))
    sound, typed_column = sheet.is_sound, "p_success" if "p_success" in sheet.rows else "p_m"
    complement = (1 - sheet.numbers("p_m")).round(12)
    contradicts = np.abs(typed - complement) > np.maximum(_rounding(typed), _rounding(complement))
    sheet.report("p_m").refuse(contradicts, "p_m is the share that failed, so it and p_success must add up to 1")
    typed = np.where(np.isnan(typed), complement, typed)

    sheet.report("successes").refuse(successes > trials, "there are more successes than trials")
    sheet.report("successes").refuse(
        sound & ~np.isnan(successes) & np.isnan(trials) & np.isnan(typed),
        "a count of successes needs the number of trials; a rate belongs in a column headed p_success",
    )
    counted = successes / np.where((trials > 0) & (successes <= trials), trials, np.nan)
    sheet.report(typed_column).refuse(
        np.abs(counted - typed) > _rounding(typed), "the rate is not successes divided by trials, even after rounding"
    )
    sheet.rows["p_success"] = np.where(np.isnan(counted), typed, counted)
    sheet.rows = sheet.rows.drop(columns="p_m", errors="ignore")

    if sheet.form is CORRECTIVE_SUMMARY:
        _check_corrective_keys(sheet)
    has_result = sheet.has("p_success") | sheet.is_timed
    sheet.report("trials").refuse(sound & has_result & (trials == 0), "a row with results needs at least one trial")
    is_bare = sound & ~has_result & ~(successes > 0)
    sheet.report().warn(is_bare, "skipped: the row has neither a success rate nor a time")
    sheet.drop(is_bare)


def _rounding(shares: np.ndarray) -> np.ndarray:
    """How far a typed share may be from the true one: rounded to one decimal, or cut off after more."""
    allowed = np.full(len(shares), 1e-4)
    for decimals, distance in ((3, 1e-3), (2, 1e-2), (1, 0.05)):
        allowed[np.isclose(shares, shares.round(decimals), rtol=0, atol=1e-9)] = distance
    return allowed + 1e-9


def _check_corrective_keys(sheet: Sheet) -> None:
    sound, has_mode = sheet.is_sound, sheet.has("failure_mode")
    sheet.report("failure_mode").refuse(
        sound & ~has_mode & ~sheet.has("participant"), "a row needs a failure mode, a participant or both"
    )
    sheet.report("equipment").refuse(
        sound & has_mode & ~sheet.has("equipment"),
        "a failure mode needs its equipment; if a blank repeats the cell above, set reading.fill_down in study.yaml",
    )


def _check_repeats(sheets: list[Sheet], form: Form, trial_form: Form) -> None:
    """Rows about one thing are pooled by their numbers of trials, so each needs that number."""
    advice = "give the number of trials so that they can be pooled, or remove one"
    summaries = of_forms(sheets, form)
    if all(sheet.has("trials").all() for sheet in summaries):
        return
    keys = [*form.key_names, *_CIRCUMSTANCES]
    extras = list(dict.fromkeys(name for sheet in summaries for name in sheet.extras))
    subjects = {sheet: _subjects(sheet.rows, [*keys, "date", *extras]) for sheet in summaries}
    given = Counter(claim for sheet in summaries for claims in _claims(sheet, subjects[sheet]) for claim in claims)
    tried = {
        subject
        for sheet in of_forms(sheets, trial_form)
        for subject in _subjects(sheet.rows.filter(keys).drop_duplicates(), keys)
    }
    for sheet in summaries:
        uncounted, report = ~sheet.has("trials") & sheet.is_sound, sheet.report("trials")
        is_repeat = [any(given[claim] > 1 for claim in claims) for claims in _claims(sheet, subjects[sheet])]
        has_trials = [subject[: len(keys)] in tried for subject in subjects[sheet]]
        report.refuse(uncounted & is_repeat, f"another summary row is about the same thing; {advice}")
        report.refuse(uncounted & has_trials, f"{trial_form.name} has this participant's trials too; {advice}")


def _subjects(rows: pd.DataFrame, columns: list[str]) -> list[Subject]:
    cells = (rows[name].tolist() if name in rows else [None] * len(rows) for name in columns)
    return [tuple(None if pd.isna(cell) else cell for cell in row) for row in zip(*cells, strict=True)]


def _claims(sheet: Sheet, subjects: list[Subject]) -> Iterator[list[tuple[Subject, str]]]:
    """What each row gives. A row with only a rate does not repeat one with only a time."""
    for subject, has_rate, has_time in zip(subjects, sheet.has("p_success"), sheet.is_timed, strict=True):
        yield [(subject, measure) for measure, is_given in (("rate", has_rate), ("time", has_time)) if is_given]


def _summary(trial_form: Form, *layout: Any) -> Form:
    def check(sheets: list[Sheet], setup: Setup) -> None:
        _check_repeats(sheets, form, trial_form)

    form: Form = replace(Form(*layout), sums_up=trial_form, complete=_complete, check=check)
    return form


OPERATOR_SUMMARY = _summary(
    single.OPERATOR_TRIALS,
    tables.OPERATOR_SUMMARY,
    "operator.*summar|summaryofoperator",
    (PARTICIPANT, TASK),
    (*_SUMMARY, TIME, *CONTEXT),
    (("task",), _SUMMED),
    ("p_success", "trials"),
)
CORRECTIVE_SUMMARY = _summary(
    single.CORRECTIVE_MAINTENANCE,
    tables.CORRECTIVE_SUMMARY,
    "corrective.*summar|summaryofcorrective",
    (PARTICIPANT, EQUIPMENT, FAILURE_MODE),
    (*STEPS, *_SUMMARY, P_M, TIME.also(f"{MEAN}repairtime|cm(?:ij)?|mttr"), *CONTEXT),
    (("failure_mode", *PERSON), (*_SUMMED, "p_m", *REPAIR_STEPS)),
    ("p_success", "p_m", "trials", *REPAIR_STEPS),
)
PREVENTIVE_SUMMARY = _summary(
    single.PREVENTIVE_MAINTENANCE,
    tables.PREVENTIVE_SUMMARY,
    "prevent(?:at)?ive.*summar|summaryofprevent",
    (PARTICIPANT, EQUIPMENT, MAINTENANCE_TYPE.also("failuremode")),  # as form J misprints it
    (*_SUMMARY, P_M, TIME, *CONTEXT),
    (("equipment",), ("maintenance_type",), (*_SUMMED, "p_m")),
    ("p_success", "p_m", "trials"),
)

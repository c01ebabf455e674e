"""The summary forms: counts against rates, and rows that cannot be pooled."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from manprint.worksheets.layout import forms
from manprint.worksheets.sheet import Sheet, of_forms

Subject = tuple[object, ...]
"""The cells that say what a row is about."""

_TRIAL_FORMS = {
    forms.OPERATOR_SUMMARY: forms.OPERATOR_TRIALS,
    forms.CORRECTIVE_SUMMARY: forms.CORRECTIVE_MAINTENANCE,
    forms.PREVENTIVE_SUMMARY: forms.PREVENTIVE_MAINTENANCE,
}
_CONTEXT = ("condition", "data_set", "design", "hazard")


def complete_summary(sheet: Sheet) -> None:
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

    if sheet.form is forms.CORRECTIVE_SUMMARY:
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


def check_repeats(sheets: list[Sheet]) -> None:
    """Rows about one thing are pooled by their numbers of trials, so each needs that number."""
    advice = "give the number of trials so that they can be pooled, or remove one"
    for form, trial_form in _TRIAL_FORMS.items():
        summaries = of_forms(sheets, form)
        if all(sheet.has("trials").all() for sheet in summaries):
            continue
        keys = [*form.key_names, *_CONTEXT]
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

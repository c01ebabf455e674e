"""The summary forms: counts against rates, and rows that cannot be pooled."""

import numpy as np
import pandas as pd

from manprint.vocabulary import REPAIR_STEPS
from manprint.worksheets.layout import forms
from manprint.worksheets.sheet import Sheet, of_forms

_TRIAL_FORMS = {
    forms.OPERATOR_SUMMARY: forms.OPERATOR_TRIALS,
    forms.CORRECTIVE_SUMMARY: forms.CORRECTIVE_MAINTENANCE,
    forms.PREVENTIVE_SUMMARY: forms.PREVENTIVE_MAINTENANCE,
}
_TIMES = ("time_s", *(f"{step}_s" for step in REPAIR_STEPS))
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
    has_result = sheet.has("p_success") | _has_time(sheet)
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


def _has_time(sheet: Sheet) -> np.ndarray:
    return np.any([sheet.has(name) for name in _TIMES], axis=0)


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
    for form, trial_form in _TRIAL_FORMS.items():
        summaries = of_forms(sheets, form)
        if all(sheet.has("trials").all() for sheet in summaries):
            continue
        keys = [*form.key_names, *_CONTEXT]
        extras = list(dict.fromkeys(name for sheet in summaries for name in sheet.extras))
        rows = pd.concat([_identified(sheet, [*keys, "date", *extras]) for sheet in summaries], ignore_index=True)
        is_repeat = np.zeros(len(rows), bool)
        for gives in np.hstack([[sheet.has("p_success"), _has_time(sheet)] for sheet in summaries]):
            is_repeat[gives] |= rows[gives].duplicated(keep=False).to_numpy()
        trials = [_identified(sheet, keys, distinct=True) for sheet in of_forms(sheets, trial_form)]
        tried = pd.MultiIndex.from_frame(pd.concat([rows[keys].iloc[:0], *trials]))
        has_trials = pd.MultiIndex.from_frame(rows[keys]).isin(tried)
        start = 0
        for sheet in summaries:
            own, start = slice(start, start + len(sheet.rows)), start + len(sheet.rows)
            uncounted, report = ~sheet.has("trials") & sheet.is_sound, sheet.report("trials")
            advice = "give the number of trials so that they can be pooled, or remove one"
            report.refuse(uncounted & is_repeat[own], f"another summary row is about the same thing; {advice}")
            report.refuse(uncounted & has_trials[own], f"{trial_form.name} has this participant's trials too; {advice}")


def _identified(sheet: Sheet, columns: list[str], *, distinct: bool = False) -> pd.DataFrame:
    rows = pd.DataFrame({name: sheet.labels(name) for name in columns})
    return (rows.drop_duplicates() if distinct else rows).astype("str").fillna("")

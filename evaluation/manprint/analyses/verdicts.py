"""Verdicts: where the whole interval lies against each threshold."""

import math
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from manprint.analyses.answers import Analysis, Answers, LackingError, Row
from manprint.analyses.evidence import Evidence
from manprint.analyses.performance import Key
from manprint.analyses.targets import TIMED_E, Target, result_for, targets, untested
from manprint.analyses.time_standards import timed_performance
from manprint.measures.intervals import Interval
from manprint.models.kind import Result
from manprint.models.loading.files import Case, Model
from manprint.models.solving import solve_case
from manprint.study.analyses import Requirement
from manprint.tables import Tables
from manprint.tables.analyses.requirements import REQUIREMENTS, VERDICTS

MET, NOT_MET, INCONCLUSIVE = VERDICTS
_INTERVAL_PREFIXES = {
    "e": "",
    "a_m": "",
    "p_success": "",
    "mean_time_s": "time_",
    "cm_hours": "cm_",
    "pmt_hours": "pmt_",
}


def judge_requirements(evidence: Evidence) -> Tables:
    """`met`, `not met` or `inconclusive` for each requirement. Gives `requirements`.

    A verdict is conclusive only if the whole two-sided interval lies on one side of the threshold. At 90% that is a
    one-sided claim at 95%. A model that has not been solved yet is solved here.
    """
    answers = Answers(evidence, VERDICT)
    if not evidence.study.settings.requirements:
        answers.lack("`requirements` in study.yaml")
    for target in targets(evidence, answers):
        with answers.asked_at("requirements", target.position):
            answers.add(REQUIREMENTS, [_row(evidence, target, answers)])
    return answers.tables()


def sides(requirement: Requirement, low: Any, high: Any) -> tuple[Any, Any]:
    """Whether an interval, or each of an array of them, is wholly on the required side, and wholly on the other."""
    threshold = requirement.threshold
    return (
        (low >= threshold, high < threshold)
        if requirement.bound == "at least"
        else (high <= threshold, low > threshold)
    )


def verdict(requirement: Requirement, interval: Interval) -> str:
    met, not_met = sides(requirement, interval.low, interval.high)
    return MET if met else NOT_MET if not_met else INCONCLUSIVE


def _row(evidence: Evidence, target: Target, answers: Answers) -> Row:
    requirement, confidence = target.requirement, evidence.study.settings.confidence
    try:
        target, estimate, interval = _reading(evidence, target, answers)
        if target.case:
            confidence = target.case.description.confidence or confidence
        reason = _reason(requirement, estimate, interval, confidence)
    except LackingError as needs:
        estimate, interval, reason = math.nan, Interval(), f"There is no estimate yet: it needs {needs}."
    judged = verdict(requirement, interval)
    return {
        "name": requirement.name,
        "measure": target.measure,
        "subject": target.subject,
        "condition": target.condition,
        "model": target.model.name if target.model else requirement.model,
        "bound": requirement.bound,
        "threshold": requirement.threshold,
        "estimate": estimate,
        **interval.columns(),
        "verdict": judged,
        "provisional": judged != INCONCLUSIVE and interval.note is not None,
        "reason": reason,
        "interval_note": interval.note,
    }


def _reading(evidence: Evidence, target: Target, answers: Answers) -> tuple[Target, float, Interval]:
    if target.model and target.case:
        results = _results(evidence, target.model, target.case)
        result = result_for(target.requirement, results, evidence.study.settings.baseline_condition)
        if math.isnan(result.value):
            raise LackingError(f"a value, and the model {target.model.name!r} gives none in this case")
        target = replace(target, measure=result.measure, item=result.entity)
        return target, result.value, Interval(result.ci_low, result.ci_high, result.interval_note)
    if target.row is None:
        raise LackingError(target.needs)
    if target.measure == TIMED_E:
        figure = timed_performance(evidence, answers).figures.get(Key(str(target.condition), "e"))
        estimate, interval = (figure.value, figure.interval) if figure else (math.nan, Interval())
    else:
        estimate, interval = _from_row(target, target.row)
    if math.isnan(estimate):
        is_e = target.measure in ("e", TIMED_E, "p_materiel")
        raise LackingError("`materiel:` in study.yaml" if is_e else "worksheets that record it")
    return target, estimate, replace(interval, note=interval.note or untested(evidence, target))


def _results(evidence: Evidence, model: Model, case: Case) -> list[Result]:
    if "model_results" not in evidence.tables:
        return solve_case(model, case, evidence.execution).results
    rows = evidence.tables["model_results"]
    rows = rows.loc[
        (rows["model"] == model.name) & (rows["case_name"] == case.name), [each.name for each in fields(Result)]
    ]
    if rows.empty:
        raise LackingError(f"the model {model.name!r}, which was not solved")
    return [Result(**row | {"interval_note": _text(row["interval_note"])}) for row in rows.to_dict("records")]


def _text(cell: object) -> str | None:
    return cell if isinstance(cell, str) else None


def _from_row(target: Target, row: pd.Series) -> tuple[float, Interval]:
    """The figure and the interval that the result tables print, so that the verdict agrees with them."""
    if "sampling" in row:
        _, withdrawal, why = row["method"].partition("No interval")
        reason = withdrawal + why or f"No interval: it is taken as exact ({row['method']})."
        return row["estimate"], Interval(row["ci_low"], row["ci_high"], None if pd.notna(row["ci_low"]) else reason)
    measure, note = target.measure, _text(row.get("interval_note"))
    prefix = "" if measure == "p_m" and target.item else _INTERVAL_PREFIXES.get(measure, f"{measure}_")
    low, high = (float(row.get(f"{prefix}{end}", math.nan)) for end in ("ci_low", "ci_high"))
    # The row's note is about its main figure, which may lack an interval that this one has.
    withdrawn = note is not None and note.startswith("No ")
    if math.isnan(low):
        given = f"{prefix}ci_low" in row and withdrawn
        return row[measure], Interval(note=note if given else f"No interval: the results give none for {measure}.")
    return row[measure], Interval(low, high, None if withdrawn else note)


def _reason(requirement: Requirement, estimate: float, interval: Interval, confidence: float) -> str:
    threshold, judged = requirement.threshold, verdict(requirement, interval)
    value, low, high = distinct_from(threshold, estimate, interval.low, interval.high)
    if math.isnan(interval.low):
        return f"The estimate is {value}, but how far it may be off is not known. {interval.note or ''}".strip()
    if interval.low == interval.high:
        found = f"The value is exactly {value}, and {requirement.bound} {threshold:g} is required."
    elif judged == INCONCLUSIVE:
        found = f"The {100 * confidence:g}% interval, {low} to {high}, includes {threshold:g}."
    else:
        side = "above" if interval.low >= threshold else "below"
        found = f"The whole {100 * confidence:g}% interval, {low} to {high}, is {side} {threshold:g}."
    if interval.note is None:
        return found
    return f"{found} {interval.note}" if judged == INCONCLUSIVE else f"{found} Provisional: {interval.note}"


def distinct_from(threshold: float, *values: float) -> list[str]:
    """The values as text, with enough digits that rounding moves none onto the threshold or past it."""
    for digits in range(3, 18):
        rounded = [float(f"{value:.{digits}g}") for value in values]
        if all(
            (a < threshold, a > threshold) == (b < threshold, b > threshold)
            for a, b in zip(values, rounded, strict=True)
        ):
            break
    return [f"{value:.15g}" for value in rounded]


VERDICT = Analysis(
    "verdicts", "Is each requirement met?", (REQUIREMENTS,), judge_requirements, targets, uses_models=True
)

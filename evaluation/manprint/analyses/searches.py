"""Inverse questions: the least demanding value of a setting at which a requirement is met."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from manprint.analyses.answers import Analysis, Answers, Row
from manprint.analyses.evidence import Evidence
from manprint.analyses.search_plans import SearchPlan, plan_searches
from manprint.analyses.targets import case_for, result_for
from manprint.analyses.verdicts import INCONCLUSIVE, MET, distinct_from, verdict
from manprint.measures.intervals import Interval
from manprint.models.solving import solve_case
from manprint.study.population import Population
from manprint.tables import Tables
from manprint.tables.analyses.requirements import SEARCH_POINTS, SEARCHES

_FIRST_PASS = 6


@dataclass(frozen=True)
class _Point:
    setting: float
    estimate: float
    interval: Interval
    verdict: str
    confidence: float
    share_eligible: float | None
    notes: list[str]

    def columns(self) -> dict[str, Any]:
        return {"share_eligible": self.share_eligible, "estimate": self.estimate, **self.interval.columns()}


def search_settings(evidence: Evidence) -> Tables:
    """Answers each of `analyses.searches` by solving cases of a model. Gives `searches` and `search_points`.

    A first pass covers the range evenly. Bisection then finds the step at which the verdict first becomes `met`.
    """
    answers = Answers(evidence, SEARCH)
    if not evidence.study.settings.analyses.searches:
        answers.lack("`analyses.searches` in study.yaml")
    for plan in plan_searches(evidence, answers):
        with answers.asked_at("requirements", plan.position):
            points = _explore(plan, partial(_solve, evidence, plan))
            answers.add(SEARCHES, [_answer(plan, points)])
            answers.add(
                SEARCH_POINTS, (_point_row(plan, each) for each in sorted(points, key=lambda each: each.setting))
            )
    return answers.tables()


def _solve(evidence: Evidence, plan: SearchPlan, index: int) -> _Point:
    case = case_for(plan.requirement, plan.case(index))
    solution = solve_case(plan.model, case, evidence.execution)
    result = result_for(plan.requirement, solution.results, evidence.study.settings.baseline_condition)
    interval = Interval(result.ci_low, result.ci_high, result.interval_note or plan.caveat)
    owner: Any = case.description
    for step in plan.varied.path.split(".")[:-1]:
        owner = owner.get(step) if isinstance(owner, dict) else getattr(owner, step, None)
    share = owner.share_eligible if isinstance(owner, Population) and owner.cut_score is not None else None
    confidence = case.description.confidence or plan.model.confidence
    return _Point(
        plan.value(index),
        result.value,
        interval,
        verdict(plan.requirement, interval),
        confidence,
        share,
        solution.notes,
    )


def _explore(plan: SearchPlan, solve: Callable[[int], _Point]) -> list[_Point]:
    """Every point tried, from the least demanding value to the most."""
    points = {index: solve(index) for index in sorted({round(at) for at in np.linspace(0, plan.last, _FIRST_PASS)})}
    _climb(plan, points, solve)
    rise = points[plan.last].estimate - points[0].estimate
    helps = rise if plan.requirement.bound == "at least" else -rise
    # A higher cut score asks more of the recruits even where it does no good.
    downwards = plan.varied.kind == "repair time" or (plan.varied.kind == "setting" and bool(helps < 0))
    for fails, meets in itertools.pairwise(sorted(points, reverse=downwards)):
        if points[fails].verdict == MET:
            break
        if points[meets].verdict == MET:
            while abs(meets - fails) > 1:
                middle = (meets + fails) // 2
                points[middle] = solve(middle)
                fails, meets = (fails, middle) if points[middle].verdict == MET else (middle, meets)
            break
    return [points[index] for index in sorted(points, reverse=downwards)]


def _climb(plan: SearchPlan, points: dict[int, _Point], solve: Callable[[int], _Point]) -> None:
    """Intervals widen far from the tested scores, so a requirement may be met only between two of the first points."""
    while all(each.verdict != MET for each in points.values()):
        order = sorted(points)
        best = max(range(len(order)), key=lambda at: _nearness(plan, points[order[at]]))
        gaps = {(first + second) // 2 for first, second in itertools.pairwise(order[max(best - 1, 0) : best + 2])}
        nearest = points[order[best]]
        if nearest.verdict != INCONCLUSIVE or math.isnan(nearest.interval.low) or gaps <= points.keys():
            return
        points.update({index: solve(index) for index in sorted(gaps - points.keys())})


def _answer(plan: SearchPlan, points: list[_Point]) -> Row:
    threshold, found = plan.requirement.threshold, next((each for each in points if each.verdict == MET), None)
    shown = found or max(points, key=lambda each: (_nearness(plan, each), each.interval.high - each.interval.low))
    status = "none" if found is None else "always" if all(each.verdict == MET for each in points) else "found"
    by_low = _crossing(points, threshold, lambda each: each.interval.low)
    by_high = _crossing(points, threshold, lambda each: each.interval.high)
    falls = (points[-1].estimate - points[0].estimate) * (points[-1].setting - points[0].setting) < 0
    break_even = Interval(by_low, by_high) if falls else Interval(by_high, by_low)
    return {
        "search": plan.name,
        "requirement": plan.requirement.name,
        "kind": plan.varied.kind,
        "varies": plan.varied.name,
        "model": plan.model.name,
        "status": status,
        "answer": found and found.setting,
        **shown.columns(),
        "share_eligible": found and found.share_eligible,
        "threshold": threshold,
        "break_even": _crossing(points, threshold, lambda each: each.estimate),
        **break_even.columns("break_even_"),
        "provisional": found is not None and found.interval.note is not None,
        "reason": _reason(plan, status, shown, downwards=points[0].setting > points[-1].setting),
        "interval_note": shown.interval.note,
        "note": " ".join([*_relapses(points), *shown.notes]) or None,
    }


def _relapses(points: list[_Point]) -> Iterator[str]:
    beyond = itertools.dropwhile(lambda each: each.verdict != MET, points)
    if values := ", ".join(f"{each.setting:g}" for each in beyond if each.verdict != MET):
        yield f"Asking more does not always keep the verdict: it is no longer `met` at {values}."


def _nearness(plan: SearchPlan, point: _Point) -> float:
    end = point.interval.low if plan.requirement.bound == "at least" else point.interval.high
    value = point.estimate if math.isnan(end) else end
    return -math.inf if math.isnan(value) else value if plan.requirement.bound == "at least" else -value


def _crossing(points: list[_Point], threshold: float, read: Callable[[_Point], float]) -> float:
    """Where the line through the points first passes the threshold; NaN if it never does."""
    for first, second in itertools.pairwise(points):
        before, after = read(first) - threshold, read(second) - threshold
        if before * after <= 0 and before != after:
            return first.setting + (second.setting - first.setting) * before / (before - after)
    return math.nan


def _reason(plan: SearchPlan, status: str, shown: _Point, *, downwards: bool) -> str:
    varied, requirement = plan.varied, plan.requirement
    unit = " hours" if varied.kind == "repair time" and varied.name != "all" else ""
    what = {
        "cut score": f"{varied.name} cut score",
        "task success": f"chance of success at “{varied.name}”",
        "repair time": f"repair time for “{varied.name}”" if unit else "multiple of the tested repair times",
        "setting": f"value of {varied.name}",
    }[varied.kind]
    span, goal = "from {:g} to {:g}".format(*varied.between) + unit, f"“{requirement.name}”"
    if shown.interval.low != shown.interval.high:
        sides = " one-sided" if requirement.one_sided else ""
        goal += f" at {100 * (requirement.one_sided or shown.confidence):g}%{sides} confidence"
    if status == "none":
        value, low, high = distinct_from(requirement.threshold, shown.estimate, shown.interval.low, shown.interval.high)
        reach = (
            f". {shown.interval.note or 'It has no interval.'}"
            if math.isnan(shown.interval.low)
            else f" ({low} to {high})."
        )
        return f"No {what} {span} meets {goal}. The nearest is {shown.setting:g}{unit}, which gives {value}{reach}"
    if status == "always":
        found = f"Every {what} {span} meets {goal}."
    else:
        share = "" if shown.share_eligible is None else f" It leaves {shown.share_eligible:.0%} of recruits."
        found = (
            f"The {'highest' if downwards else 'lowest'} {what} that meets {goal} is {shown.setting:g}{unit}.{share}"
        )
    return f"{found} Provisional: {shown.interval.note}" if shown.interval.note else found


def _point_row(plan: SearchPlan, point: _Point) -> Row:
    needed = (1 + point.confidence) / 2
    own = {"search": plan.name, "setting": point.setting, "verdict": point.verdict, "confidence_needed": needed}
    return own | point.columns() | {"confidence_met": _confidence_met(plan, point, needed)}


def _confidence_met(plan: SearchPlan, point: _Point, needed: float) -> float:
    """Takes the error to be normal on each side, so that it equals `needed` just where the verdict turns."""
    excess = point.estimate - plan.requirement.threshold
    reach = point.estimate - point.interval.low if excess >= 0 else point.interval.high - point.estimate
    if reach <= 0:
        return float(point.verdict == MET)
    above = float(special.ndtr(special.ndtri(needed) * excess / reach))
    return above if plan.requirement.bound == "at least" else 1 - above


SEARCH = Analysis(
    "searches",
    "What would it take to meet a requirement?",
    (SEARCHES, SEARCH_POINTS),
    search_settings,
    plan_searches,
    uses_models=True,
)

"""From a search in study.yaml to the cases of a model."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from manprint.analyses.answers import Answers, LackingError, spelled, spelled_activity
from manprint.analyses.evidence import Evidence
from manprint.analyses.targets import Target, targets, untested
from manprint.errors import InputError, SettingError
from manprint.measures.intervals import joined_notes
from manprint.models.loading.cases import changed
from manprint.models.loading.files import PROJECTION, Case, Model, built_in_projection
from manprint.names import find_name, listed, unknown_name
from manprint.study.analyses import Requirement, Search
from manprint.study.population import Population
from manprint.vocabulary import APTITUDES, WHOLE_TEST

_OPERATOR_MEASURES, _MAINTAINER_MEASURES = ("e", "p_soldier"), ("a_m", "a_o")
_CUT_RANGES = {"AFQT": (1.0, 95.0)}
_COMPOSITE_CUT_RANGE = (60.0, 140.0)
_MOST_VALUES = 10**9
# Only the mean matters here, and periods of many missions settle it in fewer replications.
_QUICK_PROJECTION = {"replications": 2000, "missions": 10_000}


@dataclass(frozen=True)
class Varied:
    kind: str
    name: str
    path: str
    between: tuple[float, float]
    step: float | None = None


@dataclass(frozen=True)
class SearchPlan:
    name: str
    requirement: Requirement
    position: int
    """The requirement's, in study.yaml."""
    model: Model
    changes: dict[str, Any]
    varied: Varied
    step: float
    caveat: str | None = None
    """What the projection takes for granted about the requirement's condition."""

    @property
    def last(self) -> int:
        low, high = self.varied.between
        return math.ceil((high - low) / self.step - 1e-9)

    def value(self, index: int) -> float:
        low, high = self.varied.between
        return min(float(f"{low + index * self.step:.12g}"), high)

    def case(self, index: int) -> Case:
        value = self.value(index)
        try:
            changes = self.changes | {self.varied.path: int(value) if value.is_integer() else value}
            return self.model.case(f"{self.name} = {value:g}", changes)
        except InputError as error:
            causes = "; ".join(
                f"{each.column}: {each.message}" if each.column else each.message for each in error.problems
            )
            raise SettingError(f"the model {self.model.name!r} refuses the case at {value:g}: {causes}") from None
        except ValueError as error:
            raise SettingError(str(error)) from None


def plan_searches(evidence: Evidence, answers: Answers) -> list[SearchPlan]:
    searches, planned = evidence.study.settings.analyses.searches, []
    found = {each.requirement.name: each for each in targets(evidence, answers)} if searches else {}
    names = [each.name for each in evidence.study.settings.requirements]
    for position, search in enumerate(searches):
        with answers.asked_at("analyses", "searches", position, question=f"the search for {search.requirement!r}"):
            if (name := find_name(search.requirement, names)) is None:
                raise SettingError(unknown_name("requirement", search.requirement, names), "requirement")
            if name in found:  # or else the requirement's own problem has been reported
                plan = _plan(evidence, search, found[name])
                answers.claim(plan.name)
                for end in (0, 1, plan.last):
                    plan.case(end)
                planned.append(plan)
    return planned


def _plan(evidence: Evidence, search: Search, target: Target) -> SearchPlan:
    if target.needs:
        raise LackingError(target.needs)
    requirement, model = target.requirement, target.model
    changes = dict(target.case.changes) if target.case else {}
    if model is None:
        model, changes = _projection(evidence, target), dict(_QUICK_PROJECTION)
        requirement = requirement.model_copy(update={"entity": target.condition})
    changes |= search.set
    caveat = untested(evidence, target)
    if search.cut_score:
        varied = _cut_score(evidence, search, search.cut_score, target, model)
        recruits, assumed = _recruits(evidence, search.cut_score)
        caveat = joined_notes(caveat, assumed)
        changes[varied.path.removesuffix(".cut_score")] = recruits.model_dump(exclude_unset=True)
    elif search.setting and search.between:
        varied = Varied("setting", search.setting, search.setting, search.between)
    else:
        varied = _task_or_repair(evidence, search, target, model)
        changes |= _entry_for(varied.path, model, changes)
    if search.between:
        varied = replace(varied, between=search.between, step=varied.step if search.cut_score else None)
    step = search.step or varied.step or _step(*varied.between)
    if (varied.between[1] - varied.between[0]) / step > _MOST_VALUES:
        raise SettingError(f"the range holds more than {_MOST_VALUES:,} steps", "step")
    what = varied.name if varied.kind == "setting" else f"{varied.name} {varied.kind}"
    name = search.name or f"{requirement.name}: {what}"
    return SearchPlan(name, requirement, target.position, model, changes, varied, step, caveat)


def _entry_for(path: str, model: Model, changes: dict[str, Any]) -> dict[str, Any]:
    """A path can step through a name with dots in it only if that name is already in the model."""
    setting, _, name = path.partition(".")
    if "." not in name:
        return {}
    entries = changed(model.document.content, changes).get(setting) or {}
    return {} if find_name(name, entries) else {setting: entries | {name: 0}}


def _step(low: float, high: float) -> float:
    return 1.0 if low.is_integer() and high.is_integer() and high - low > 1 else (high - low) / 100


def _projection(evidence: Evidence, target: Target) -> Model:
    """The built-in one, which is the test as it was run, whatever a study's own projection file changes."""
    measures = (*_OPERATOR_MEASURES, *_MAINTAINER_MEASURES)
    if target.measure not in measures or (target.measure in _MAINTAINER_MEASURES and target.condition != WHOLE_TEST):
        message = (
            f"a search needs a requirement on a model, or on {listed(measures)} (the last two over the whole test)"
        )
        raise SettingError(message, "requirement")
    if target.row is not None and math.isnan(target.row[target.measure]):
        raise LackingError("`materiel:` in study.yaml")
    if (model := built_in_projection(evidence.fitted, evidence.study.settings)) is None:
        raise LackingError("worksheets to project from")
    return model


def _cut_score(evidence: Evidence, search: Search, composite: str, target: Target, model: Model) -> Varied:
    spelled("regression on", composite, evidence.fitted.predictors, "cut_score")
    if search.setting is None and model.kind != PROJECTION:
        raise SettingError("say whose score this is, such as `setting: maintainers`", "setting")
    who = search.setting or ("operators" if find_name(target.measure, _OPERATOR_MEASURES) else "maintainers")
    path = f"{who.removesuffix('.cut_score')}.cut_score"
    low, high, step = *_CUT_RANGES.get(composite, _COMPOSITE_CUT_RANGE), 1.0
    if composite not in APTITUDES:
        low, high = evidence.scores[composite].agg(["min", "max"]).tolist()
        step = min(10.0 ** math.floor(math.log10((high - low) / 10)), 1) if high > low else 1
    # A cut that leaves next to nobody is no answer.
    high = min(high, _recruits(evidence, composite)[0].scores(np.array(0.99)).item() // step * step)
    return Varied("cut score", composite, path, (min(low, high - step), high), step)


def _recruits(evidence: Evidence, composite: str) -> tuple[Population, str | None]:
    """With a sentence on what had to be assumed."""
    if recruits := evidence.study.settings.analyses.recruits_on(composite):
        return recruits, None
    scores = evidence.scores[composite]
    if scores.nunique() < 2:
        raise LackingError(f"soldiers who differ in {composite}")
    assumed = f"Takes recruits to be like the soldiers tested in {composite}; describe them under `analyses.recruits`."
    return Population(composite=composite, mean=scores.mean(), sd=scores.std()), assumed


def _task_or_repair(evidence: Evidence, search: Search, target: Target, model: Model) -> Varied:
    setting, fitted = "task" if search.task is not None else "repair", evidence.fitted
    if model.kind != PROJECTION:
        raise SettingError(f"in a {model.kind} model, name the {setting}'s path with `setting`", setting)
    if not find_name(target.measure, _OPERATOR_MEASURES if setting == "task" else _MAINTAINER_MEASURES):
        raise SettingError(f"no {setting} has any effect on {target.measure}", setting)
    if search.task is not None:
        task = spelled("task", search.task, (str(each.activity) for each in fitted.select("p_success")), "task")
        return Varied("task success", task, f"task_success.{task}", (0.0, 1.0))
    if find_name(str(search.repair), ["all"]):
        return Varied("repair time", "all", "repair_time_factor", (0.0, 3.0), 0.01)
    hours = {f"{each.equipment}/{each.activity}": each.estimate or 1.0 for each in fitted.select("repair_time")}
    mode = spelled_activity(str(search.repair), hours, "repair")
    step = 10.0 ** (math.floor(math.log10(hours[mode])) - 1)
    return Varied("repair time", mode, f"repair_hours.{mode}", (0.0, float(f"{10 * hours[mode]:.2g}")), step)

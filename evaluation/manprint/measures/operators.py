"""Operators' performance and effectiveness (forms E, F and G)."""

import math
from dataclasses import dataclass, field, replace

import pandas as pd

from manprint.measures.intervals import Interval, probability_interval
from manprint.measures.measured import Measured, product
from manprint.measures.observations import Observations, soldier_figures, summary_figure
from manprint.names import find_name
from manprint.study.settings import StudySettings


@dataclass(frozen=True, kw_only=True)
class TaskTimes:
    """One task under one condition, as far as it is known without outcomes."""

    name: str
    time_s: Measured | None
    participants: int | None
    trials: int | None
    soldiers: pd.DataFrame = field(repr=False)
    """Its rows of `soldier_tasks`."""
    borrowed_from: str | None = None
    """The baseline condition, if the task was not tested under this one, or was only timed."""
    timed_under: str | None = None
    """The baseline condition, if the time is lent by it."""


@dataclass(frozen=True, kw_only=True)
class Task(TaskTimes):
    """One task under one condition, with outcomes."""

    p_success: Measured


Tasks = dict[str, dict[str, TaskTimes]]
"""By condition and name."""


@dataclass(frozen=True)
class Effectiveness:
    """One condition. For a what-if, `replace` the tasks."""

    condition: str
    tasks: dict[str, Task]
    p_materiel: float
    """NaN if study.yaml gives no materiel figures."""

    @property
    def p_soldier(self) -> Measured:
        return product(task.p_success for task in self.tasks.values())

    @property
    def e(self) -> Measured:
        return self.p_soldier * self.p_materiel

    def e_interval(self, confidence: float) -> Interval:
        if math.isnan(self.p_materiel):
            return Interval(note="No E: study.yaml gives no materiel figures.")
        return probability_interval(self.p_soldier, confidence).times(self.p_materiel)

    def soldier_products(self) -> pd.Series:
        """Each soldier's own product over the tasks, for those who did them all."""
        rates = [task.soldiers.set_index("participant")["p_success"] for task in self.tasks.values()]
        return pd.concat(rates, axis=1).dropna().prod(axis=1)


def soldier_tasks(observations: Observations) -> pd.DataFrame:
    """participant, condition, task, p_success, time_s, trials and successes."""
    tables = observations.tables
    return soldier_figures(
        tables["operator_trials"], tables["operator_summary"], ["condition", "task"], "success", ["time_s"]
    )


def tasks_by_condition(observations: Observations, soldiers: pd.DataFrame | None = None) -> Tasks:
    """The baseline first. `soldiers` is `soldier_tasks(observations)`, for a caller who has it already."""
    settings = observations.settings
    tested = _tested_tasks(observations, soldier_tasks(observations) if soldiers is None else soldiers)
    if not (baseline := find_name(settings.baseline_condition or "", tested)):
        return tested

    def filled(own: dict[str, TaskTimes]) -> dict[str, TaskTimes]:
        lent = {name: _lent(task, baseline, own.get(name)) for name, task in tested[baseline].items()}
        return lent | {name: task for name, task in own.items() if name not in lent}

    conditions = dict.fromkeys(find_name(name, tested) or name for name in (baseline, *settings.materiel, *tested))
    return {condition: filled(tested.get(condition, {})) for condition in conditions}


def _lent(task: TaskTimes, baseline: str, own: TaskTimes | None) -> TaskTimes:
    if own is None:
        return replace(task, borrowed_from=baseline, timed_under=baseline)
    if isinstance(task, Task) and not isinstance(own, Task):
        return replace(task, borrowed_from=baseline, time_s=own.time_s)
    return own


def effectiveness_by_condition(observations: Observations, tasks: Tasks | None = None) -> dict[str, Effectiveness]:
    """The conditions with outcomes. `tasks` is `tasks_by_condition(observations)`, for a caller who has it already."""
    return {
        condition: Effectiveness(condition, rated, p_materiel(observations.settings, condition))
        for condition, own in (tasks_by_condition(observations) if tasks is None else tasks).items()
        if (rated := {name: task for name, task in own.items() if isinstance(task, Task)})
    }


def p_materiel(settings: StudySettings, condition: str) -> float:
    spelled = find_name(condition, settings.materiel)
    return math.nan if spelled is None else math.prod(settings.materiel[spelled].values())


def _tested_tasks(observations: Observations, soldiers: pd.DataFrame) -> Tasks:
    summaries = observations.tables["operator_summary"]
    summaries = summaries[summaries["participant"].isna()]
    own, summed = (dict(iter(frame.groupby(["condition", "task"], sort=False))) for frame in (soldiers, summaries))
    tested: Tasks = {}
    for condition, name in own | summed:
        rows = own.get((condition, name), soldiers.iloc[:0])
        if task := _task(observations, condition, name, rows, summed.get((condition, name))):
            tested.setdefault(condition, {})[name] = task
    return tested


def _task(
    observations: Observations, condition: str, name: str, soldiers: pd.DataFrame, summary: pd.DataFrame | None
) -> TaskTimes | None:
    label = f"{name} ({condition})"
    rate, time = observations.success_rate(soldiers, label), observations.mean(soldiers, "time_s", label)
    participants: int | None = int(soldiers["p_success" if rate else "time_s"].count())
    trials = whole_count(soldiers["trials"])
    if summary is not None:
        summed_rate, summed_time = (summary_figure(summary, column, label) for column in ("p_success", "time_s"))
        if summed_rate or (summed_time and not rate):
            participants, trials = whole_count(summary["participants"]), whole_count(summary["trials"])
        rate, time = summed_rate or rate, summed_time or time
    timed = TaskTimes(name=name, time_s=time, participants=participants, trials=trials, soldiers=soldiers)
    return Task(**vars(timed), p_success=rate) if rate else timed if time else None


def whole_count(counts: pd.Series) -> int | None:
    """The sum, unless some part of it is unknown."""
    return None if counts.empty or counts.isna().any() else int(counts.sum())

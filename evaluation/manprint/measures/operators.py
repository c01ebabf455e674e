"""Operators' performance and effectiveness (forms E, F and G)."""

import math
from dataclasses import dataclass, field, replace

import pandas as pd

from manprint.measures.intervals import Interval, probability_interval
from manprint.measures.measured import Measured, product
from manprint.measures.observations import Observations, soldier_figures, summary_figure
from manprint.names import find_name
from manprint.study.settings import StudySettings


@dataclass(frozen=True)
class Task:
    """One task under one condition."""

    name: str
    p_success: Measured
    time_s: Measured | None
    participants: int | None
    trials: int | None
    soldiers: pd.DataFrame = field(repr=False)
    """Its rows of `soldier_tasks`."""
    borrowed_from: str | None = None
    """The baseline condition, if the task was not tested under this one."""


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


def effectiveness_by_condition(
    observations: Observations, soldiers: pd.DataFrame | None = None
) -> dict[str, Effectiveness]:
    """The baseline first. `soldiers` is `soldier_tasks(observations)`, for a caller who has it already."""
    settings = observations.settings
    tested = _tested_tasks(observations, soldier_tasks(observations) if soldiers is None else soldiers)
    baseline = find_name(settings.baseline_condition or "", tested)
    lent = {name: replace(task, borrowed_from=baseline) for name, task in tested[baseline].items()} if baseline else {}
    conditions = [baseline, *settings.materiel, *tested] if baseline else list(tested)
    return {
        condition: Effectiveness(condition, lent | tested.get(condition, {}), p_materiel(settings, condition))
        for condition in dict.fromkeys(find_name(name, tested) or name for name in conditions)
    }


def p_materiel(settings: StudySettings, condition: str) -> float:
    spelled = find_name(condition, settings.materiel)
    return math.nan if spelled is None else math.prod(settings.materiel[spelled].values())


def _tested_tasks(observations: Observations, soldiers: pd.DataFrame) -> dict[str, dict[str, Task]]:
    summaries = observations.tables["operator_summary"]
    summaries = summaries[summaries["participant"].isna()]
    own, summed = (dict(iter(frame.groupby(["condition", "task"], sort=False))) for frame in (soldiers, summaries))
    tested: dict[str, dict[str, Task]] = {}
    for condition, name in own | summed:
        rows = own.get((condition, name), soldiers.iloc[:0])
        if task := _task(observations, condition, name, rows, summed.get((condition, name))):
            tested.setdefault(condition, {})[name] = task
    return tested


def _task(
    observations: Observations, condition: str, name: str, soldiers: pd.DataFrame, summary: pd.DataFrame | None
) -> Task | None:
    label = f"{name} ({condition})"
    rate, time = observations.success_rate(soldiers, label), observations.mean(soldiers, "time_s", label)
    participants, trials = int(soldiers["p_success"].count()), whole_count(soldiers["trials"])
    if summary is not None:
        time = summary_figure(summary, "time_s", label) or time
        if summed_rate := summary_figure(summary, "p_success", label):
            counts = whole_count(summary["participants"]), whole_count(summary["trials"])
            return Task(name, summed_rate, time, *counts, soldiers)
    return Task(name, rate, time, participants, trials, soldiers) if rate else None


def whole_count(counts: pd.Series) -> int | None:
    """The sum, unless some part of it is unknown."""
    return None if counts.empty or counts.isna().any() else int(counts.sum())

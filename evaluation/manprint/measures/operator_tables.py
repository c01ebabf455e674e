"""Forms E, F and G as tables."""

from collections.abc import Iterator
from typing import Any

from manprint.measures.intervals import MeasureEstimate, estimate_columns, probability_interval, time_interval
from manprint.measures.observations import Observations
from manprint.measures.operators import (
    Effectiveness,
    Task,
    Tasks,
    TaskTimes,
    effectiveness_by_condition,
    soldier_tasks,
    tasks_by_condition,
)
from manprint.names import find_name, listed
from manprint.tables import Tables
from manprint.tables.measures import EFFECTIVENESS, MATERIEL_PERFORMANCE, SOLDIER_TASK_PERFORMANCE, TASK_PERFORMANCE
from manprint.vocabulary import FEWEST_PARTICIPANTS


def operator_tables(observations: Observations) -> tuple[Tables, list[str]]:
    settings, soldiers = observations.settings, soldier_tasks(observations)
    tasks = tasks_by_condition(observations, soldiers)
    conditions = effectiveness_by_condition(observations, tasks)
    task_rows = [_task_row(name, task, settings.confidence) for name, own in tasks.items() for task in own.values()]
    materiel = [
        {"condition": find_name(condition, conditions) or condition, "materiel_function": name, "p_success": value}
        for condition, functions in settings.materiel.items()
        for name, value in functions.items()
    ]
    tables = {
        SOLDIER_TASK_PERFORMANCE.name: SOLDIER_TASK_PERFORMANCE.frame(
            soldiers.rename(columns={"time_s": "mean_time_s"})
        ),
        TASK_PERFORMANCE.name: TASK_PERFORMANCE.frame(task_rows),
        MATERIEL_PERFORMANCE.name: MATERIEL_PERFORMANCE.frame(materiel),
        EFFECTIVENESS.name: EFFECTIVENESS.frame(
            _condition_row(each, settings.confidence) for each in conditions.values()
        ),
    }
    return tables, list(_notes(observations, conditions, tasks))


def task_estimates(task: TaskTimes) -> dict[str, MeasureEstimate]:
    estimates = {"mean_time_s": MeasureEstimate.of(task.time_s, time_interval)} if task.time_s else {}
    if isinstance(task, Task):
        estimates["p_success"] = MeasureEstimate.of(task.p_success, probability_interval)
    return estimates


def effectiveness_estimates(figures: Effectiveness) -> dict[str, MeasureEstimate]:
    p_soldier = MeasureEstimate.of(figures.p_soldier, probability_interval)
    return {"e": MeasureEstimate(p_soldier.value * figures.p_materiel, figures.e_interval), "p_soldier": p_soldier}


def _task_row(condition: str, task: TaskTimes, confidence: float) -> dict[str, Any]:
    main = task.p_success if isinstance(task, Task) else task.time_s
    return {
        "condition": condition,
        "task": task.name,
        "participants": task.participants,
        "trials": task.trials,
        "basis": task.borrowed_from or ("summary" if main and main.summaries else "participants"),
    } | estimate_columns(task_estimates(task), {"p_success": "", "mean_time_s": "time_"}, confidence)


def _condition_row(figures: Effectiveness, confidence: float) -> dict[str, Any]:
    people = {name for task in figures.tasks.values() for name in task.soldiers["participant"].tolist()}
    return {
        "condition": figures.condition,
        "p_materiel": figures.p_materiel,
        "p_soldier_joint": figures.soldier_products().mean(),
        "participants": len(people) or None,
    } | estimate_columns(effectiveness_estimates(figures), {"e": "", "p_soldier": "p_soldier_"}, confidence)


def _notes(observations: Observations, conditions: dict[str, Effectiveness], tasks: Tasks) -> Iterator[str]:
    settings = observations.settings
    if not conditions:
        needs = "outcomes, in a `success` column" if tasks else "an operator_trials or operator_summary worksheet"
        yield f"There is no P_soldier or E. They need {needs}."
        return
    if not settings.materiel:
        yield "P_soldier is given, but not E. That needs `materiel:` in study.yaml, with a figure for each condition."
    if untested := [name for name in settings.materiel if not find_name(name, conditions)]:
        yield f"There is no E under {listed(untested)}: no task has outcomes there, and there is no baseline_condition."
    every_task = dict.fromkeys(
        name for sheet in ("trials", "summary") for name in observations.tables[f"operator_{sheet}"]["task"].unique()
    )
    for condition, figures in conditions.items():
        if borrowed := [name for name, task in figures.tasks.items() if task.borrowed_from]:
            yield f"Not tested under {condition!r}, so taken from {settings.baseline_condition!r}: {listed(borrowed)}."
        if absent := [name for name in every_task if name not in figures.tasks]:
            yield (
                f"P_soldier under {condition!r} leaves out {listed(absent)}, with no success rate there, and may be "
                "too high. A baseline_condition lends its tasks to the other conditions."
            )
        own = [task for task in figures.tasks.values() if not task.borrowed_from]
        if thin := [task.name for task in own if 0 < (task.participants or 0) < FEWEST_PARTICIPANTS]:
            yield f"Fewer than {FEWEST_PARTICIPANTS} participants did {listed(thin)} under {condition!r}."

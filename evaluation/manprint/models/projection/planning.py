"""From a projection file and the fitted parameters to the numbers that the engine reads."""

import numpy as np

from manprint.fits.parameters import Parameter, parameter_name
from manprint.models.projection.description import Projection
from manprint.models.projection.engine import Action, Maintenance, Missions, Soldiers
from manprint.models.replication.draws import Draws
from manprint.models.settings.tested_time import delay_hours, failure_weights, time_name
from manprint.study.population import Population


def _soldiers(draws: Draws, name: str, population: Population | None) -> Soldiers:
    return draws.curve(name, population).over(population)


def plan_missions(projection: Projection, draws: Draws, condition: str) -> Missions:
    operators = projection.operators or projection.population
    tested = draws.fitted.select("p_success", condition)
    removed = {name: draws.probability(share)[:, None] for name, share in projection.failures_removed.items()}
    left = {name: 1 - float(share[0, 0]) for name, share in removed.items()} | dict.fromkeys(projection.task_success, 0)
    draws.join({task.name: left.get(str(task.activity), 1) for task in tested})

    def success(task: str, parameter: str) -> Soldiers:
        if task in projection.task_success:
            chance = draws.probability(projection.task_success[task])[:, None]
        else:
            chance = _soldiers(draws, parameter, operators)
        return chance + (1 - chance) * removed[task] if task in removed else chance

    tasks = [success(str(task.activity), task.name) for task in tested]
    materiel = draws.fitted.get(parameter_name("p_materiel", condition))
    return Missions(tasks, draws.mean(materiel.name) if materiel else None, projection.missions)


def plan_maintenance(projection: Projection, draws: Draws) -> Maintenance:
    maintainers = projection.maintainers or projection.population
    draws.join(failure_weights(draws))
    total, operating = (draws.mean(name)[0] for name in ("total_hours", "operating_hours"))
    period = draws.of(projection.period_hours or total)
    rates = [*draws.fitted.select("failure_rate"), *draws.fitted.select("preventive_rate")]
    actions = [_action(projection, draws, rate, period, maintainers) for rate in rates]
    p_m = _soldiers(draws, "p_m", maintainers) if projection.p_m is None else draws.probability(projection.p_m)[:, None]
    return Maintenance(actions, p_m, period, operating / total, delay_hours(draws) / total)


def _action(
    projection: Projection, draws: Draws, rate: Parameter, period: np.ndarray, maintainers: Population | None
) -> Action:
    is_failure, label = rate.quantity == "failure_rate", parameter_name(rate.equipment, rate.activity)
    time = time_name(rate)
    if is_failure and label in projection.repair_hours:
        hours: Soldiers | None = draws.of(projection.repair_hours[label])[:, None]
    else:
        hours = _soldiers(draws, time, maintainers) if draws.fitted.get(time) else None
    log_sd = draws.fitted.get(parameter_name(time, "log_sd"))
    # As everywhere, a time with no recorded spread is exponential.
    relative_variance = np.expm1(np.minimum(draws.mean(log_sd.name), 10) ** 2) if log_sd else draws.of(1)
    rate_factor, time_factor = (projection.failure_rate_factor, projection.repair_time_factor) if is_failure else (1, 1)
    expected = draws.mean(rate.name) * draws.of(rate_factor) * period
    return Action(expected, is_failure, hours, draws.of(time_factor), relative_variance)

"""Periods of missions, failures and repairs, vectorised over replications."""

from dataclasses import dataclass

import numpy as np

from manprint.fits.parameters import Parameter, parameter_name
from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.projection.blocks import BLOCK, Block, Soldiers
from manprint.models.projection.description import Projection, has_availability
from manprint.models.replication.batch import run_batch
from manprint.models.replication.draws import Draws
from manprint.models.replication.tally import Output
from manprint.study.population import Population
from manprint.vocabulary import WHOLE_TEST

_LARGEST_COUNT = 1e15
_OPERATORS, _REPAIRERS, _CHECKERS, _MISSIONS, _MATERIEL, _FAILURES, _REPAIRS, _UNNOTICED = range(8)


@dataclass(frozen=True)
class _Missions:
    tasks: list[Soldiers]
    p_materiel: float | None
    count: int

    def simulate(self, block: Block) -> dict[str, Output]:
        p_soldier = np.prod([block.crew_mean(task, _OPERATORS, at) for at, task in enumerate(self.tasks)], axis=0)
        done = block.binomial(self.count, p_soldier, _MISSIONS)
        outputs = {"p_soldier": _share(done / self.count)}
        if self.p_materiel is not None:
            outputs["e"] = _share(block.binomial(done, self.p_materiel, _MATERIEL) / self.count)
        return outputs


@dataclass(frozen=True)
class _Action:
    """A failure mode or a type of preventive maintenance. Arrays are by row of the draws."""

    expected: np.ndarray
    is_failure: bool
    hours: Soldiers | None
    factor: np.ndarray
    relative_variance: np.ndarray


@dataclass(frozen=True)
class _Upkeep:
    actions: list[_Action]
    p_m: Soldiers
    period: np.ndarray
    operating_share: float
    delay_share: float

    def simulate(self, block: Block) -> dict[str, Output]:
        rows = block.rows
        down, done = np.zeros(len(rows)), np.zeros(len(rows))
        for at, action in enumerate(self.actions):
            expected = np.minimum(action.expected, _LARGEST_COUNT)[rows]
            count = block.poisson(expected, _FAILURES, at) if action.is_failure else expected
            done += count
            if action.hours is not None:
                # The sum of the single times, drawn at once from the gamma with its mean and variance.
                mean = block.crew_mean(action.hours, _REPAIRERS, at) * action.factor[rows]
                spread = np.clip(action.relative_variance, 1e-9, 1e9)[rows]
                down += block.gamma(count / spread, _REPAIRS, at) * spread * mean
        # A period with no maintenance still begins in the state that the last action left.
        actions = np.maximum(np.rint(done), 1).astype(np.int64)
        chance = block.crew_mean(self.p_m, _CHECKERS)
        unnoticed = block.binomial(actions, chance, _UNNOTICED) / actions
        standby = 1 - self.operating_share - self.delay_share - down / self.period[rows]
        # Maintenance that outgrows the standby time takes the rest from operating time.
        operating, standby = np.maximum(self.operating_share + np.minimum(standby, 0), 0), np.maximum(standby, 0)
        return {"a_m": _share(operating + (1 - unnoticed) * standby), "a_o": _share(operating + standby)}


@dataclass(frozen=True)
class _Periods:
    part: _Missions | _Upkeep
    seed: int
    soldiers: int

    def __call__(self, indices: np.ndarray, rows: np.ndarray) -> dict[str, Output]:
        return self.part.simulate(Block(self.seed, indices, rows, self.soldiers))


def solve(projection: Projection, solver_context: SolverContext) -> Solution:
    fitted = solver_context.draws.fitted
    parts: list[tuple[str, Draws, _Missions | _Upkeep]] = []
    for condition in fitted.conditions:
        draws = solver_context.draws.fork()
        parts.append((condition, draws, _missions(projection, draws, condition)))
    if has_availability(fitted):
        draws = solver_context.draws.fork()
        parts.append((WHOLE_TEST, draws, _upkeep(projection, draws)))
    results = []
    for entity, draws, part in parts:
        periods = _Periods(part, solver_context.seed, projection.soldiers)
        batch = run_batch(periods, projection.replications, solver_context, chunk=BLOCK)
        results += [
            Result(entity, measure, "simulation", *estimate.at()).qualified(draws)
            for measure, estimate in batch.estimates.items()
        ]
    return Solution(results)


def _share(values: np.ndarray) -> Output:
    return Output(values, percentiles=True, highest=1)


def _soldiers(draws: Draws, name: str, population: Population | None) -> Soldiers:
    return draws.curve(name, population).over(population)


def _missions(projection: Projection, draws: Draws, condition: str) -> _Missions:
    operators = projection.operators or projection.population
    tasks = [
        draws.probability(projection.task_success[str(task.activity)])[:, None]
        if task.activity in projection.task_success
        else _soldiers(draws, task.name, operators)
        for task in draws.fitted.select("p_success", condition)
    ]
    # As in the measured E, a perfect record adds its bound only if no task shows any spread, and then only once.
    perfect = [at for at, task in enumerate(tasks) if (task[0] == 1).all() and (task < 1).any()]
    varied = any(np.ptp(task, axis=0).any() for at, task in enumerate(tasks) if at not in perfect)
    for at in perfect[0 if varied else 1 :]:
        tasks[at] = np.ones((draws.size, 1))
    materiel = draws.fitted.get(parameter_name("p_materiel", condition))
    return _Missions(tasks, materiel.estimate if materiel else None, projection.missions)


def _upkeep(projection: Projection, draws: Draws) -> _Upkeep:
    maintainers = projection.maintainers or projection.population
    total, operating, delays = (draws.mean(name)[0] for name in ("total_hours", "operating_hours", "aldt_hours"))
    period = draws.of(projection.period_hours or total)
    rates = [*draws.fitted.select("failure_rate"), *draws.fitted.select("preventive_rate")]
    actions = [_action(projection, draws, rate, period, maintainers) for rate in rates]
    p_m = _soldiers(draws, "p_m", maintainers) if projection.p_m is None else draws.probability(projection.p_m)[:, None]
    return _Upkeep(actions, p_m, period, operating / total, delays / total)


def _action(
    projection: Projection, draws: Draws, rate: Parameter, period: np.ndarray, maintainers: Population | None
) -> _Action:
    is_failure, label = rate.quantity == "failure_rate", parameter_name(rate.equipment, rate.activity)
    time = parameter_name("repair_time" if is_failure else "preventive_time", label)
    if is_failure and label in projection.repair_hours:
        hours: Soldiers | None = draws.of(projection.repair_hours[label])[:, None]
    else:
        hours = _soldiers(draws, time, maintainers) if draws.fitted.get(time) else None
    log_sd = draws.fitted.get(parameter_name(time, "log_sd"))
    # As everywhere, a time with no recorded spread is exponential.
    relative_variance = np.expm1(np.minimum(draws.mean(log_sd.name), 10) ** 2) if log_sd else draws.of(1)
    rate_factor, time_factor = (projection.failure_rate_factor, projection.repair_time_factor) if is_failure else (1, 1)
    expected = draws.mean(rate.name) * draws.of(rate_factor) * period
    return _Action(expected, is_failure, hours, draws.of(time_factor), relative_variance)

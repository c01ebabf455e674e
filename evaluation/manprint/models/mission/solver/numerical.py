"""The numerical solution: refine the grid until the answer stands still, then repeat it under each parameter draw."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.mission.description.mission import MissionModel
from manprint.models.mission.planning.system import CURVE_STEPS, OutOfReach, System
from manprint.models.mission.solver.equations import Equations, TooFine
from manprint.tables.mission import MISSION_AVAILABILITY

TOLERANCE = 1e-7
"""The grid is refined until no measure changes by more than this."""
_WORST_ERROR = 1e-4
"""Where the finest affordable grid leaves more than this, the method gives up."""
_ERROR_IN_DRAWS = 1e-4
_ROUNDING = 1e-10
_TASKS_PER_CELL = 2
_MOST_CELLS_TO_FIT_STEPS = 20_000

Measures = Callable[[Equations], np.ndarray]
EquationsFor = Callable[[int, int], Equations]
"""By row of the draws and number of cells."""


@dataclass(frozen=True)
class _Settled:
    """Some measures, with their values at the estimates."""

    measures: Measures
    values: np.ndarray
    error: float
    cells_for_draws: int


def solve_numerically(mission: MissionModel, system: System, solver_context: SolverContext, method: str) -> Solution:
    """`method` is `exact` or `whole_limit`."""
    if ageing := system.ageing:
        raise OutOfReach("it needs exponential lives, and this model has a component that ages", *ageing[0])
    if method == "whole_limit" and not np.isfinite(system.time_limits).all():
        raise OutOfReach("it needs a `time_limit` for every task", "method")
    equations = lru_cache(maxsize=6)(partial(Equations, system, whole_limit=method == "whole_limit"))
    parts, notes = _settled_parts(system, equations, mission.q_up_to)
    (mean, *curve), (no_task, se3), *given_tasks = _under_draws(parts, equations, system.rows, solver_context)

    with_tasks = (1 - no_task) * np.nan_to_num(se3)
    measures = {
        "se1": with_tasks + no_task,
        "se2": with_tasks + no_task * mean,
        "se3": se3,
        "availability": mean,
        "point_availability": curve[-1],
    } | {f"q{tasks}": values for each in given_tasks for tasks, values in enumerate(each, 1)}
    results = [
        Result("system", name, method, each[0], *solver_context.interval(each)) for name, each in measures.items()
    ]
    results.append(Result("system", "numerical_error", method, max(part.error for part in parts)))
    points = system.curve_rows(method, [(values[0], *solver_context.interval(values)) for values in curve])
    return Solution(results, {MISSION_AVAILABILITY.name: points}, notes)


def _settled_parts(system: System, equations: EquationsFor, q_up_to: int) -> tuple[list[_Settled], list[str]]:
    """Availability, effectiveness and q_k, each on the grid that it needs; and any note."""
    fitting, peak_tasks = _cells_to_fit_steps(system), system.arrival_rates()[0].max() * system.duration[0]
    parts = [
        _settle(Equations.availability, equations, _grids(0, CURVE_STEPS)),
        _settle(Equations.effectiveness, equations, _grids(peak_tasks, fitting)),
    ]
    try:
        return [*parts, _settle(lambda each: each.given_tasks(q_up_to), equations, _grids(q_up_to, fitting))], []
    except OutOfReach:
        return parts, ["The numerical solution gives no q_k, which would need too fine a grid."]


def _cells_to_fit_steps(system: System) -> int:
    """A number of cells whose edges fall on the steps in the model's tables. A step inside a cell converges slowly."""
    cells, duration = CURVE_STEPS, system.duration[0]
    for time in system.profiles.steps(duration):
        share = Fraction(time / duration).limit_denominator(_MOST_CELLS_TO_FIT_STEPS)
        fitting = math.lcm(cells, share.denominator)
        if math.isclose(share, time / duration, rel_tol=1e-12) and fitting <= _MOST_CELLS_TO_FIT_STEPS:
            cells = fitting
    return cells


def _grids(tasks: float, fitting: int) -> Iterator[int]:
    """Numbers of cells, each at least twice the last. The first is fine enough for this many tasks."""
    cells = CURVE_STEPS
    while True:
        if fitting / 2 < cells < fitting:
            cells = fitting
        if cells * _TASKS_PER_CELL >= min(tasks, 1e12):
            yield cells
        cells *= 2


def _settle(measures: Measures, equations: EquationsFor, grids: Iterator[int]) -> _Settled:
    tried: dict[int, np.ndarray] = {}
    error = np.inf
    for cells in grids:
        try:
            values = measures(equations(0, cells))
        except TooFine:
            break
        error = _distance(values, tried[max(tried)]) if tried else np.inf
        tried[cells] = values
        if error <= TOLERANCE:
            break
    if error > _WORST_ERROR:
        raise OutOfReach("it would need too fine a grid for so many tasks or repairs in one mission", "duration")
    finest = tried[max(tried)]
    enough = min(cells for cells, values in tried.items() if _distance(values, finest) <= _ERROR_IN_DRAWS)
    return _Settled(measures, finest, max(error, _ROUNDING), enough)


def _distance(values: np.ndarray, others: np.ndarray) -> float:
    """A measure that is undefined on both grids has not moved."""
    moved = np.where(np.isnan(values) & np.isnan(others), 0, abs(values - others))
    return float(np.nan_to_num(moved, nan=np.inf).max(initial=0))


def _under_draws(
    parts: list[_Settled], equations: EquationsFor, rows: int, solver_context: SolverContext
) -> list[np.ndarray]:
    """For each part, its values by measure and then by row."""
    values = [[part.values] for part in parts]
    for row in range(1, rows):
        for found, part in zip(values, parts, strict=True):
            try:
                found.append(part.measures(equations(row, part.cells_for_draws)))
            except TooFine:
                raise OutOfReach("it would need too fine a grid under some parameter draws", "duration") from None
        solver_context.execution.progress("draws", row, rows - 1)
    # Only the error of the grid can take a probability past 0 or 1.
    return [np.clip(np.transpose(found), 0, 1) for found in values]

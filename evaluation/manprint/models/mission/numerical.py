"""The numerical solution: refine the grid until the answer stands still, then repeat it under each parameter draw."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from manprint.models.mission.description import Mission
from manprint.models.mission.equations import Equations, TooFine
from manprint.models.mission.system import CURVE_STEPS, OutOfReach, System
from manprint.models.shape import Result, Solution, Solving
from manprint.tables.mission import MISSION_AVAILABILITY

TOLERANCE = 1e-7
"""The grid is refined until no measure changes by more than this."""
_WORST_ERROR = 1e-4
_ERROR_IN_DRAWS = 1e-5
_ROUNDING = 1e-10
_TASKS_PER_CELL = 2

Part = Callable[[Equations], np.ndarray]


@dataclass(frozen=True)
class _Settled:
    """Some measures at the estimates."""

    part: Part
    values: np.ndarray
    error: float
    cells_for_draws: int


def solve_numerically(mission: Mission, system: System, solving: Solving, method: str) -> Solution:
    """`method` is `exact` or `whole_limit`."""
    if ageing := system.ageing:
        raise OutOfReach("it needs exponential lives, and this model has a component that ages", *ageing[0])
    if method == "whole_limit" and not np.isfinite(system.time_limits).all():
        raise OutOfReach("it needs a `time_limit` for every task", "method")

    @lru_cache(maxsize=8)
    def equations(row: int, cells: int) -> Equations:
        return Equations(system, row, cells, whole_limit=method == "whole_limit")

    peak_tasks, notes = system.peak_rate[0] * system.duration[0], []
    parts = [_settle(Equations.availability, equations, 0), _settle(Equations.effectiveness, equations, peak_tasks)]
    try:
        parts.append(_settle(lambda each: each.given_tasks(mission.q_up_to), equations, mission.q_up_to))
    except OutOfReach:
        notes.append(f"The method {method} gives no q_k: they would need too fine a grid.")
    availability, effectiveness, *given_tasks = _under_draws(parts, equations, system.rows, solving)

    mean, curve = availability[0], availability[1:]
    no_task, se3 = effectiveness
    busy_and_good = (1 - no_task) * np.nan_to_num(se3)
    measures = {
        "se1": busy_and_good + no_task,
        "se2": busy_and_good + no_task * mean,
        "se3": se3,
        "availability": mean,
        "point_availability": curve[-1],
    } | {f"q{tasks}": values for each in given_tasks for tasks, values in enumerate(each, 1)}
    results = [
        Result("system", name, method, values[0], *solving.interval(values)) for name, values in measures.items()
    ]
    results.append(Result("system", "numerical_error", method, max(part.error for part in parts)))
    points = system.curve_rows(method, [(values[0], *solving.interval(values)) for values in curve])
    return Solution(results, {MISSION_AVAILABILITY.name: points}, notes)


def _settle(part: Part, equations: Callable[[int, int], Equations], tasks: float) -> _Settled:
    """Halves the cells until the values settle. The first grid is fine enough for this many tasks."""
    cells = CURVE_STEPS * 2 ** math.ceil(math.log2(min(max(tasks / _TASKS_PER_CELL / CURVE_STEPS, 1), 1e9)))
    tried: dict[int, np.ndarray] = {}
    error = np.inf
    while error > TOLERANCE:
        try:
            tried[cells] = part(equations(0, cells))
        except TooFine:
            break
        if cells // 2 in tried:
            error = _distance(tried[cells], tried[cells // 2])
        cells *= 2
    if error > _WORST_ERROR:
        raise OutOfReach("it would need too fine a grid for so many tasks or repairs in one mission", "duration")
    finest = tried[max(tried)]
    enough = min(cells for cells, values in tried.items() if _distance(values, finest) <= _ERROR_IN_DRAWS)
    return _Settled(part, finest, max(error, _ROUNDING), enough)


def _distance(values: np.ndarray, others: np.ndarray) -> float:
    """A measure that is undefined on both grids has not moved."""
    moved = np.where(np.isnan(values) & np.isnan(others), 0, abs(values - others))
    return float(np.nan_to_num(moved, nan=np.inf).max(initial=0))


def _under_draws(
    parts: list[_Settled], equations: Callable[[int, int], Equations], rows: int, solving: Solving
) -> list[np.ndarray]:
    """For each part, its values by measure and then by row."""
    values = [[part.values] for part in parts]
    for row in range(1, rows):
        for found, part in zip(values, parts, strict=True):
            try:
                found.append(part.part(equations(row, part.cells_for_draws)))
            except TooFine:
                raise OutOfReach("it would need too fine a grid under some parameter draws", "duration") from None
        solving.execution.progress("draws", row, rows - 1)
    # Only the error of the grid can take a probability past 0 or 1.
    return [np.clip(np.transpose(found), 0, 1) for found in values]

"""Which methods solve a mission, and their results together."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from manprint.errors import SettingError
from manprint.models.kind import Result, Solution, SolverContext
from manprint.models.mission.description.mission import Method, MissionModel
from manprint.models.mission.planning.system import OutOfReach, System
from manprint.models.mission.solver.numerical import solve_numerically
from manprint.models.mission.solver.simulation import simulate

_SOLVERS: dict[Method, Callable[[MissionModel, System, SolverContext, str], Solution]] = {
    "exact": solve_numerically,
    "simulation": simulate,
    "whole_limit": solve_numerically,
    "as_new": simulate,
}
_USUAL_METHODS: tuple[Method, ...] = ("exact", "simulation")


def solve(mission: MissionModel, solver_context: SolverContext) -> Solution:
    """A method that the file asks for must work. One of the usual two may drop out, with a note."""
    system = System(mission, solver_context.draws)
    results: list[Result] = []
    details: dict[str, list[Any]] = {}
    notes: list[str] = []
    for method in dict.fromkeys(mission.method or _USUAL_METHODS):
        try:
            solution = _SOLVERS[method](mission, system, solver_context, method)
        except OutOfReach as reason:
            if mission.method or (method == _USUAL_METHODS[-1] and not results):
                raise SettingError(f"the method {method} cannot be used: {reason}", *reason.path) from None
            notes.append(f"The method {method} is left out: {reason}.")
            continue
        results += solution.results
        notes += solution.notes
        for table, rows in solution.details.items():
            details.setdefault(table, []).extend(rows)
    return Solution(results, details, list(dict.fromkeys([*notes, *_cautions(mission, results)])))


def _cautions(mission: MissionModel, results: list[Result]) -> Iterator[str]:
    if all(np.isnan(result.value) for result in results if result.measure == "se3"):
        yield "No mission has a task, so se3 and q_k, which are conditional on tasks, are undefined."
    if any(people and people.sd != 0 for people in (mission.operators, mission.maintainers)):
        yield (
            "Every task and repair gets the population's mean performance. To see how missions differ from soldier to "
            "soldier, solve cases at single scores."
        )

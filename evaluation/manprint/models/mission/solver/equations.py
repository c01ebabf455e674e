"""The renewal equation of a mission, on one grid and for one row of the draws.

Let y_j(t) exp(-m(t)) be the chance that every task so far has succeeded and that the system is idle and up in mode j,
where m(t) is the expected number of tasks by t. Then

    y_j' = -(failure rate) y_j + (repairs that end in mode j) + (tasks that end well in mode j),

where a repair is an earlier failure delayed by its repair time, and a task is an earlier good start delayed by its
task time. With W the total of the tasks that end well within the mission, SE1 = exp(-m(T)) (1 + W).
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from manprint.models.kernels.families import EMPIRICAL
from manprint.models.mission.engine.marching import convolved
from manprint.models.mission.engine.quantiles import quantiles
from manprint.models.mission.planning.system import CURVE_STEPS, System
from manprint.models.mission.solver.grid import AT_END, AT_START, CARRIED, DERIVATIVE, ORDER, Grid, Rule
from manprint.models.mission.solver.recurrence import marched

_TAIL = 7.5
"""A distribution is followed as far as the quantiles of this normal score, which leaves out 3e-14."""
_MOST_QUANTILES = 480
_MOST_PRODUCTS = 4e9
_MOST_ENTRIES = 1e7


class TooFine(Exception):
    """A solution on this grid would take too long, or too much memory."""


@dataclass(frozen=True)
class _Starts:
    expected: np.ndarray
    """Expected arrivals in each cell."""
    matrices: np.ndarray
    """By cell, from y to the flow of tasks that are detected and will be accurate, by task type and mode."""


class Equations:
    """Lives must be exponential. With `whole_limit`, a task that meets its limit holds the system for all of it."""

    def __init__(self, system: System, row: int, cells: int, *, whole_limit: bool) -> None:
        self._system, self._row, self._whole_limit = system, row, whole_limit
        self._grid = Grid(system.duration[row], cells)
        self._types, self._modes, _ = system.structure.operators.shape
        self._size = self._modes * ORDER
        if cells * (self._types + 1) * self._size**2 > _MOST_ENTRIES:
            raise TooFine
        distributions = system.distribution_records[row]
        self._failure_rates = 1 / distributions["scale"][system.structure.components["life"]]
        # The panels are refined with the cells, so that the estimated error covers both.
        scores = np.linspace(-_TAIL, _TAIL, min(cells * 2 // 5, _MOST_QUANTILES) + 1)
        self._corners = list(quantiles(distributions, system.observations, special.ndtr(scores)))
        for empirical in np.flatnonzero(distributions["family"] == EMPIRICAL).tolist():
            self._corners[empirical] = system.distributions.observed(empirical)

    def availability(self) -> np.ndarray:
        """The mean, then the point availability at the start and after each step of the curve."""
        up = self._without_tasks.reshape(-1, self._modes, ORDER).sum(axis=1)
        stride = self._grid.cells // CURVE_STEPS
        return np.concatenate([[up[:, 0].mean(), 1.0], up[stride - 1 :: stride] @ AT_END])

    def effectiveness(self) -> np.ndarray:
        """The chance of no task, and SE3."""
        expected, starts = self._starts.expected, self._starts.matrices
        total = expected.sum()
        if total == 0:
            return np.array([1.0, np.nan])
        length = max(len(self._upkeep), len(self._endings))
        to_up = np.linalg.inv(-self._upkeep[0] - self._endings[0] @ starts)
        steps = np.concatenate([to_up, starts @ to_up], axis=1)
        delays = np.concatenate([_padded(self._upkeep, length), _padded(self._endings, length)], axis=2)
        # Each cell is kept multiplied by exp(-m) at its start, so that nothing overflows.
        started = marched(steps, delays, self._new_system(), expected)[:, self._size :]
        no_more = np.exp(-np.cumsum(expected[::-1])[::-1])
        return np.array([np.exp(-total), self._ended(started * no_more[:, None]) / -np.expm1(-total)])

    def given_tasks(self, most: int) -> np.ndarray:
        """q_k for k from 1 to `most`: the same equation, one task at a time."""
        total, up = self._starts.expected.sum(), self._without_tasks
        chances = np.full(most, np.nan)
        if (most - 1) * len(up) * self._endings.size > _MOST_PRODUCTS:
            raise TooFine
        for tasks in range(1, most + 1 if total else 0):
            started = np.einsum("ifs,is->if", self._starts.matrices, up) * tasks / total
            chances[tasks - 1] = self._ended(started)
            if tasks < most:
                up = self._left_alone(convolved(self._endings, started))
        return chances

    @cached_property
    def _without_tasks(self) -> np.ndarray:
        return self._left_alone(self._new_system())

    def _left_alone(self, sources: np.ndarray) -> np.ndarray:
        return marched(np.linalg.inv(-self._upkeep[:1]), self._upkeep, sources, np.zeros(len(sources)))

    def _new_system(self) -> np.ndarray:
        sources = np.zeros((self._grid.cells, self._size))
        sources[0, :ORDER] = AT_START
        return sources

    def _ended(self, started: np.ndarray) -> float:
        """The total of these tasks that end well within the mission."""
        by_then = self._endings[:, ::ORDER].sum(axis=1).cumsum(axis=0)
        cells_left = np.arange(len(started))[::-1]
        return float((by_then[np.minimum(cells_left, len(by_then) - 1)] * started).sum())

    @cached_property
    def _upkeep(self) -> np.ndarray:
        """By delay in cells, the matrices of (repairs - failures - y') times the length of a cell."""
        flows: Counter[tuple[Any, ...]] = Counter()
        for (mode, position), rate in np.ndenumerate(self._failure_rates):
            component = self._system.structure.components[mode, position]
            flows[component["repaired_to"], mode, component["repair"]] += rate
        repairs = {repair: self._grid.delaying(self._longest(Counter([repair]), np.inf)) for _, _, repair in +flows}
        blocks = [(to, mode, self._grid.step * rate * repairs[repair]) for (to, mode, repair), rate in (+flows).items()]
        for mode, rate in enumerate(self._failure_rates.sum(axis=1)):
            blocks.append((mode, mode, np.stack([-DERIVATIVE - self._grid.step * rate * np.eye(ORDER), CARRIED])))
        return _assembled(blocks, self._modes, self._modes)

    @cached_property
    def _endings(self) -> np.ndarray:
        """By delay in cells, from tasks started to those that end in time unbroken, times the length of a cell."""
        blocks = []
        for task_type, mode in np.ndindex(self._types, self._modes):
            limit = self._system.time_limits[self._row, task_type]
            times = self._longest(Counter(self._system.structure.operators[task_type, mode]["task_time"]), limit)
            if self._whole_limit:
                times = times.all_at(min(limit, self._grid.duration))
            unbroken = times.times_by(np.exp(-self._failure_rates[mode].sum() * times.times))
            blocks.append((mode, task_type * self._modes + mode, self._grid.step * self._grid.delaying(unbroken)))
        return _assembled(blocks, self._modes, self._types * self._modes)

    def _longest(self, distributions: Counter[int], limit: float) -> Rule:
        """The distribution of the longest of independent times, up to `limit`."""

        def cdf(times: np.ndarray) -> np.ndarray:
            table = self._system.distributions
            return np.prod([table.cdf(index, times, self._row) ** n for index, n in distributions.items()], axis=0)

        corners = np.concatenate([self._corners[index] for index in distributions])
        return self._grid.over_distribution(cdf, corners, limit)

    @cached_property
    def _starts(self) -> _Starts:
        profiles, structure = self._system.profiles, self._system.structure
        time = self._grid.over_time(profiles.corners(self._row))

        def at(profile: int) -> np.ndarray:
            return profiles.at(profile, time.times, self._row)

        arrivals = time.times_by(at(structure.arrival_rate))
        shares = _shares([at(share) for share in structure.task_types["share"]])
        blocks = []
        for task_type, (kind, share) in enumerate(zip(structure.task_types, shares, strict=True)):
            good = share * at(kind["accuracy"])
            if len(levels := structure.levels[kind["first_level"] : kind["end_level"]]):
                reached = _shares([at(share) for share in levels["share"]])
                good = good * (reached * [at(success) for success in levels["success"]]).sum(axis=0)
            for mode, operators in enumerate(structure.operators[task_type]):
                chances = Counter([*operators["detection"], *operators["accuracy"]])
                handled = good * np.prod([at(chance) ** n for chance, n in chances.items()], axis=0)
                blocks.append(
                    (task_type * self._modes + mode, mode, self._grid.multiplying(arrivals.times_by(handled)))
                )
        return _Starts(self._grid.totals(arrivals), _assembled(blocks, self._types * self._modes, self._modes))


def _shares(stated: list[np.ndarray]) -> np.ndarray:
    """The last takes the rest, so that they add up to 1 under any draw."""
    reached = np.minimum(np.cumsum(stated, axis=0), 1)
    reached[-1] = 1
    reached[1:] -= reached[:-1].copy()
    return reached


def _assembled(blocks: list[tuple[int, int, np.ndarray]], rows: int, columns: int) -> np.ndarray:
    """A stack of matrices from stacks of blocks, each with its row and column. Blocks in one place add up."""
    whole = np.zeros((max(len(block) for _, _, block in blocks), rows, ORDER, columns, ORDER))
    for row, column, block in blocks:
        whole[: len(block), row, :, column, :] += block
    return whole.reshape(len(whole), rows * ORDER, columns * ORDER)


def _padded(stack: np.ndarray, length: int) -> np.ndarray:
    return np.concatenate([stack, np.zeros((length - len(stack), *stack.shape[1:]))])

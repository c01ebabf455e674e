"""Bounds on the probability of a function whose diagram does not fit.

Each step gives two small diagrams: one that implies the true function, and one that the true function implies. One that
grows too large keeps the nodes that matter most, and the rest become false in the first and true in the second.
So the bounds are certain, and hold for any probabilities of the events.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from oxidd.bdd import BDDFunction
from oxidd.util import DDMemoryError

from manprint.models.states.engine.layers import FALSE_ROW, TRUE_ROW, NodeArrays, NodeLimitError, exported
from manprint.models.states.engine.racing import is_plain, new_manager, plain_diagram
from manprint.models.states.planning.modules import Module, Plan
from manprint.models.states.planning.orders import ORDERS
from manprint.models.states.planning.steps import FIRST_INPUT, step_count, steps_of

_ORDERS_TRIED = 3
_FIRST_SIZE = 300
_GROWTH = 3
_MOST_STEPS = 200_000
_MOST_ROOM = 5_000_000
_NARROW_ENOUGH = 1e-3
_LEAST_WORK = 5_000_000
_WORK_OF_A_LAYER = 30


class Bounds(NamedTuple):
    """With a value for each row of the draws."""

    low: np.ndarray
    high: np.ndarray

    @property
    def gap(self) -> float:
        return float(self.high[0] - self.low[0])


def bounds_of(plan: Plan, p_events: np.ndarray, node_limit: int) -> Bounds:
    """`p_events` has a line for each of the plan's events. Raises NodeLimitError if even these do not fit."""
    known = {node: Bounds(line, line) for node, line in zip(plan.events, p_events, strict=True)}
    gates = sum(len(module.gates) for module in plan.modules if not is_plain(module))
    for module in plan.modules:
        if is_plain(module):
            order, nodes = plain_diagram(module)
            known[module.top] = _evaluated(module, order, (nodes, nodes), known)
        else:
            work = max(node_limit // 2, _LEAST_WORK) * len(module.gates) // gates
            known[module.top] = _narrowed(module, known, node_limit, work)
    return known[plan.modules[-1].top]


def _narrowed(module: Module, known: Mapping[int, Bounds], node_limit: int, work: int) -> Bounds:
    """A few orders are tried with small diagrams, and the best with ever larger ones while the work allows."""
    if step_count(module) > _MOST_STEPS:
        raise NodeLimitError
    size = max(2, min(_FIRST_SIZE, math.isqrt(node_limit) // 4))
    waiting = [_Attempt(module, order(module), size, known) for order in list(ORDERS)[:_ORDERS_TRIED]]
    done: dict[_Attempt, Bounds] = {}
    while waiting and (work > 0 or not done):
        attempt = waiting.pop(0)
        with suppress(DDMemoryError, NodeLimitError):
            done[attempt] = bounds = attempt.bounds(
                node_limit, work if done else max(work, _LEAST_WORK // _ORDERS_TRIED)
            )
            if not attempt.work or bounds.gap <= _NARROW_ENOUGH * bounds.low[0]:
                break
        work -= attempt.work
        last = next(reversed(done), None)
        if not waiting and last and last.size == attempt.size and _GROWTH * last.work < work:
            best = min(done, key=lambda each: done[each].gap)
            waiting.append(_Attempt(module, best.order, _GROWTH * last.size, known))
    if not done:
        raise NodeLimitError
    lows, highs = zip(*done.values(), strict=True)
    return Bounds(np.max(lows, axis=0), np.min(highs, axis=0))


def _evaluated(
    module: Module, order: list[int], diagrams: tuple[NodeArrays, NodeArrays], known: Mapping[int, Bounds]
) -> Bounds:
    """The inputs may be known only within bounds themselves."""
    below, above = (nodes.diagram(len(order)) for nodes in diagrams)
    lows, highs = (np.array(ends) for ends in zip(*(known[node] for node in order), strict=True))
    if module.is_coherent:
        return Bounds(below.at_root(lows), above.at_root(highs))
    # With negation an input may act either way, but never moves the result by more than it moves itself.
    slack = (highs - lows).sum(axis=0)
    return Bounds((below.at_root(lows) - slack).clip(0, 1), (above.at_root(lows) + slack).clip(0, 1))


class _Attempt:
    """Both diagrams of a module, with `size` nodes kept at each pruning."""

    def __init__(self, module: Module, order: list[int], size: int, known: Mapping[int, Bounds]) -> None:
        self.order, self.size = order, size
        self.work = 0
        """About the nodes that were gone through to prune them."""
        self._module, self._known = module, known
        self._chances = np.array([known[node].low[0] for node in order])

    def bounds(self, node_limit: int, most_work: int) -> Bounds:
        room = min(node_limit, _MOST_ROOM)
        manager, start = new_manager(self._module, room)
        steps = list(steps_of(self._module, self.order))
        last_use = {value: at for at, step in enumerate(steps) for value in step[1:]}
        values = {number: (each, each) for number, each in enumerate(start)}
        for at, (operator, first, second) in enumerate(steps):
            (low, high), (other_low, other_high) = values[first], values[second]
            if operator == "not":
                low, high = ~high, ~low
            else:
                low, high = (
                    (low & other_low, high & other_high) if operator == "and" else (low | other_low, high | other_high)
                )
                low, high = self._pruned(low, FALSE_ROW, start), self._pruned(high, TRUE_ROW, start)
            values[len(start) + at] = low, high
            for used in (each for each in {first, second} if last_use[each] == at):
                del values[used]
            if manager.approx_num_inner_nodes() > room // 2:
                manager.gc()
            if self.work > most_work:
                raise NodeLimitError
        return _evaluated(self._module, self.order, (exported([low]), exported([high])), self._known)

    def _pruned(self, function: BDDFunction, instead: int, start: list[BDDFunction]) -> BDDFunction:
        if function.node_count() <= 2 * self.size + 2:
            return function
        diagram = exported([function]).diagram(len(self._chances))
        self.work += diagram.rows + _WORK_OF_A_LAYER * len(diagram.layers)
        values = diagram.values(self._chances)
        loss = diagram.derivatives(values, {diagram.root: 1}) * abs(values - instead)
        loss[: diagram.first_node_row] = -1
        is_kept = np.zeros(diagram.rows, dtype=bool)
        is_kept[np.argpartition(loss, -self.size)[-self.size :]] = True
        kept, other = dict(enumerate(start[:FIRST_INPUT])), start[instead]
        for variable, rows, high, low in diagram.layers:
            at = np.flatnonzero(is_kept[rows])
            for row, on_true, on_false in zip(
                (at + rows.start).tolist(), high[at].tolist(), low[at].tolist(), strict=True
            ):
                kept[row] = start[variable].ite(kept.get(on_true, other), kept.get(on_false, other))
        return kept.get(diagram.root, other)

"""Questions about a family of sets of events, answered from its zero-suppressed diagram without listing it."""

import bisect
import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from manprint.models.states.engine.layers import FALSE_ROW, FIRST_EVENT_ROW, TRUE_ROW, Diagram

_PRECISION = 2.0**-54
_ENOUGH_LIKELY_SETS = 54
"""With this many sets above one half, the bound is 1 to the last bit."""


class EventSet(NamedTuple):
    probability: float
    events: tuple[str, ...]


def _sum_of_products(weight: np.ndarray, high: np.ndarray, low: np.ndarray) -> np.ndarray:
    return weight * high + low


def count(family: Diagram) -> int:
    return family.values(np.ones((len(family.events), 1), dtype=object), _sum_of_products)[family.root, 0]


def total_probability(family: Diagram, p_events: np.ndarray) -> float:
    return float(family.at_root(p_events[:, None], _sum_of_products)[0])


def union_bound(family: Diagram, p_events: np.ndarray) -> float:
    """1 - prod(1 - P(set)), through log(1 - x) = -sum(x^k / k): each sum of k-th powers is one pass of the diagram.

    The series is slow for a likely set, so those few are taken out of it and multiplied in directly.
    """
    leading = []
    for each in itertools.islice(most_probable(family, p_events), _ENOUGH_LIKELY_SETS):
        leading.append(each.probability)
        if each.probability <= 0.5:
            break
    likely = np.array([each for each in leading if each > 0.5])
    if len(likely) == _ENOUGH_LIKELY_SETS or 1 in leading:
        return 1.0
    largest_other = max(leading[len(likely) :], default=0)
    powers = np.arange(1, 2 + int(math.log(_PRECISION, largest_other)) if largest_other else 2)
    sums = family.at_root(p_events[:, None] ** powers, _sum_of_products) - (likely[:, None] ** powers).sum(axis=0)
    return abs(float(np.expm1(np.log1p(-likely).sum() - (sums / powers).sum())))


class _Stack(NamedTuple):
    """Rows as a linked list, which the branches of the search share, with the product of their best values."""

    row: int
    rest: "_Stack | None"
    best: float

    def above(self) -> Iterator[int]:
        """The rows above the one at the bottom."""
        stack = self
        while stack.rest:
            yield stack.row
            stack = stack.rest


def most_probable(family: Diagram, p_events: np.ndarray) -> Iterator[EventSet]:
    """The sets, most probable first.

    Each set is completed by always taking the better branch, and the branch not taken waits its turn. So the work
    goes by the number of sets wanted, however many are tied.
    """
    best = family.values(p_events, lambda weight, high, low: np.maximum(weight * high, low))
    starts = [layer.rows.start for layer in family.layers]
    turn = itertools.count()

    def pushed(row: int, rest: _Stack | None) -> _Stack:
        return _Stack(row, rest, best[row] * (rest.best if rest else 1))

    waiting: list[tuple[float, int, _Stack, _Stack | None]] = []
    if family.root != FALSE_ROW:
        waiting.append((0, next(turn), pushed(TRUE_ROW, None), pushed(family.root, None)))
    while waiting:
        _, _, chosen, pending = heapq.heappop(waiting)
        while pending:
            row, pending = pending.row, pending.rest
            if row >= family.first_node_row:
                layer = family.layers[bisect.bisect(starts, row) - 1]
                high, low = layer.high[row - layer.rows.start], layer.low[row - layer.rows.start]
                taken, other = pushed(layer.variable, pushed(high, pending)), pushed(low, pending)
                if low != FALSE_ROW:
                    taken, other = (taken, other) if taken.best > other.best else (other, taken)
                    heapq.heappush(waiting, (-chosen.best * other.best, next(turn), chosen, other))
                pending = taken
            elif row != TRUE_ROW:
                chosen = pushed(row, chosen)
        yield EventSet(
            float(chosen.best), tuple(sorted(family.events[row - FIRST_EVENT_ROW] for row in chosen.above()))
        )

"""Functions of time as one polynomial in each of equal cells, and the matrices that act on their coefficients.

Integrals are taken over panels that end at every jump and corner, so a distribution far narrower than a cell keeps
its exact mass and moments. That is why the grid need not resolve the time limit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from manprint.models.mission.engine.marching import cell_moments

ORDER = 6
"""Coefficients per cell, of the Legendre polynomials that are orthonormal on it."""
_DEGREES = 2 * ORDER
_ROOTS, _FULL_WEIGHTS = legendre.leggauss(_DEGREES)
_NODES, _WEIGHTS = (_ROOTS + 1) / 2, _FULL_WEIGHTS / 2
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_ROOTS, _DEGREES - 1))
"""From a polynomial's values at the nodes to its coefficients."""


def _basis(places: np.ndarray | float) -> np.ndarray:
    return legendre.legvander(2 * np.asarray(places) - 1, ORDER - 1) * np.sqrt(2 * np.arange(ORDER) + 1)


def _overlap(start: float, end: float, shift: float) -> np.ndarray:
    """Integrals from `start` to `end` of each basis function times each one moved later by `shift`."""
    places = start + (end - start) * _NODES
    return (end - start) * np.einsum("n,na,nb->ab", _WEIGHTS, _basis(places), _basis(places - shift))


def _in_moments(matrix_at: Callable[[float], np.ndarray]) -> np.ndarray:
    """A matrix that is a polynomial of a place in the cell, in the form that takes a cell's moments."""
    return _TO_LEGENDRE @ np.stack([matrix_at(place).ravel() for place in _NODES])


def _slopes(degrees: int) -> np.ndarray:
    """By node and degree, the slopes of the Legendre polynomials on a cell of length 1."""
    return 2 * legendre.legvander(_ROOTS, degrees - 2) @ legendre.legder(np.eye(degrees))


AT_START, AT_END = _basis(0.0)[0], _basis(1.0)[0]
DERIVATIVE = (_basis(_NODES).T * _WEIGHTS) @ (_slopes(ORDER) * AT_END) + np.outer(AT_START, AT_START)
"""With CARRIED, a cell's length times y' is DERIVATIVE @ y[cell] - CARRIED @ y[cell - 1] (upwind Galerkin)."""
CARRIED = np.outer(AT_START, AT_END)

_PRODUCT = _in_moments(lambda place: np.outer(_basis(place), _basis(place)))
_SAME_CELL = _in_moments(lambda delay: _overlap(delay, 1, delay))
_NEXT_CELL = _in_moments(lambda delay: _overlap(0, delay, delay - 1))
# Integration by parts: a panel's weights from the distribution function at its end and at its nodes.
_FROM_END = _TO_LEGENDRE.sum(axis=0)
_FROM_NODES = _WEIGHTS[:, None] * (_slopes(_DEGREES) @ _TO_LEGENDRE)


@dataclass(frozen=True)
class Rule:
    """Weights at times, by panel and node, for integrating against a function or a distribution."""

    times: np.ndarray
    weights: np.ndarray

    def times_by(self, factor: np.ndarray | float) -> "Rule":
        return Rule(self.times, self.weights * factor)

    def all_at(self, time: float) -> "Rule":
        """The whole weight moved to one time."""
        return Rule(np.full((1, _DEGREES), time), self.weights.sum() * _WEIGHTS[None])


@dataclass(frozen=True)
class Grid:
    duration: float
    cells: int

    @property
    def step(self) -> float:
        return self.duration / self.cells

    def over_time(self, corners: np.ndarray) -> Rule:
        """The rule for integrating over the mission a function that is smooth between `corners`."""
        edges = self._edges(corners, self.duration)
        widths = np.diff(edges)[:, None]
        return Rule(edges[:-1, None] + widths * _NODES, widths * _WEIGHTS)

    def over_distribution(self, cdf: Callable[[np.ndarray], np.ndarray], corners: np.ndarray, limit: float) -> Rule:
        """The rule for a distribution up to and including `limit`. `corners` has its jumps and spans its range."""
        # The first panel has no width, and holds the chance of a time of zero.
        edges = np.concatenate([[0.0], self._edges(corners, min(limit, corners.max(), self.duration))])
        times = edges[:-1, None] + np.diff(edges)[:, None] * _NODES
        reached = cdf(np.column_stack([times, edges[1:]]))
        reached[1:] -= reached[:-1, -1:].copy()
        return Rule(times, reached[:, -1:] * _FROM_END - reached[:, :-1] @ _FROM_NODES)

    def totals(self, rule: Rule) -> np.ndarray:
        """The rule's weight in each cell."""
        return self._moments(rule, 1)[:, 0]

    def multiplying(self, rule: Rule) -> np.ndarray:
        """By cell, the matrix that multiplies a function by the one in a rule over time."""
        return (self._moments(rule, _DEGREES) @ _PRODUCT).reshape(-1, ORDER, ORDER) / self.step

    def delaying(self, rule: Rule) -> np.ndarray:
        """By number of cells later, the matrix that delays a flow by a time from a rule over a distribution."""
        moments = self._moments(rule, _DEGREES)
        matrices = np.zeros((len(moments) + 1, ORDER * ORDER))
        matrices[:-1] = moments @ _SAME_CELL
        matrices[1:] += moments @ _NEXT_CELL
        return matrices.reshape(-1, ORDER, ORDER)

    def _edges(self, corners: np.ndarray, end: float) -> np.ndarray:
        inner = np.concatenate([np.arange(min(int(end / self.step) + 1, self.cells)) * self.step, corners])
        return np.unique(np.append(inner[inner < end], end))

    def _moments(self, rule: Rule, degrees: int) -> np.ndarray:
        places = rule.times / self.step
        cells = np.minimum(places[:, _DEGREES // 2].astype(np.int64), self.cells - 1)
        return cell_moments(cells, places, rule.weights, degrees)

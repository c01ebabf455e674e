"""The loops of the numerical solution."""

import math

import numpy as np

from manprint.models.kernels.compiling import kernel, kernel_with

FORGOTTEN_TASKS = 70.0
"""A task or repair during which this many tasks were due, and none came, is too unlikely to matter."""
_FORGOTTEN = math.exp(-FORGOTTEN_TASKS)


@kernel
def cell_moments(cells: np.ndarray, places: np.ndarray, weights: np.ndarray, degrees: int) -> np.ndarray:
    """By cell, the weighted sums of Legendre polynomials. Each panel lies in one of `cells`, its nodes at `places`."""
    moments = np.zeros((cells[-1] + 1, degrees))
    for panel in range(len(cells)):
        for node in range(places.shape[1]):
            x = 2.0 * (places[panel, node] - cells[panel]) - 1.0
            earlier, term = 0.0, weights[panel, node]
            for degree in range(degrees):
                moments[cells[panel], degree] += term
                earlier, term = term, ((2 * degree + 1) * x * term - degree * earlier) * (1.0 / (degree + 1))
    return moments


@kernel_with(fastmath={"reassoc", "contract"})
def _add_product(total: np.ndarray, weight: float, matrix: np.ndarray, vector: np.ndarray) -> None:
    for row in range(matrix.shape[0]):
        product = 0.0
        for column in range(matrix.shape[1]):
            product += matrix[row, column] * vector[column]
        total[row] += weight * product


@kernel
def convolved(delays: np.ndarray, values: np.ndarray) -> np.ndarray:
    """In each cell, the sum over d of delays[d] @ values[cell - d]."""
    totals = np.zeros((len(values), delays.shape[1]))
    for cell in range(len(values)):
        for delay in range(min(cell + 1, len(delays))):
            _add_product(totals[cell], 1.0, delays[delay], values[cell - delay])
    return totals


@kernel
def marched(steps: np.ndarray, delays: np.ndarray, sources: np.ndarray, quiet: np.ndarray) -> np.ndarray:
    """Solves value[i] = steps[i] @ (sources[i] + sum over d > 0 of delays[d] @ value[i - d]), cell by cell.

    An earlier value counts only if no task has come since: `quiet` is that chance for each cell. A single step serves
    every cell. `sources` is used up.
    """
    values = np.zeros((len(sources), steps.shape[1]))
    for cell in range(len(sources)):
        known, weight = sources[cell], 1.0
        for delay in range(1, min(cell + 1, len(delays))):
            weight *= quiet[cell - delay]
            if weight < _FORGOTTEN:
                break
            _add_product(known, weight, delays[delay], values[cell - delay])
        _add_product(values[cell], 1.0, steps[cell % len(steps)], known)
    return values

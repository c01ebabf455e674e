"""The loops of the numerical solution."""

import numpy as np

from manprint.models.kernels.compiling import kernel, kernel_with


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
def march_cells(
    steps: np.ndarray, delays: np.ndarray, known: np.ndarray, quiet: np.ndarray, values: np.ndarray
) -> None:
    """Solves a few cells of `recurrence.marched` into `values`. `known` holds what earlier cells give them."""
    for cell in range(len(known)):
        weight = 1.0
        for delay in range(1, min(cell + 1, len(delays))):
            weight *= quiet[cell - delay]
            _add_product(known[cell], weight, delays[delay], values[cell - delay])
        _add_product(values[cell], 1.0, steps[cell % len(steps)], known[cell])

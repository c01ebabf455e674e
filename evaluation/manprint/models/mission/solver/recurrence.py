"""A forward pass in which every cell depends on all the cells before it, in n log² n steps and not n².

The first half is solved, what it gives the second half is added by one FFT, and the second half is solved.
"""

from functools import cache

import numpy as np
from scipy import fft

from manprint.models.mission.engine.marching import march_cells

_DIRECT_CELLS = 200


def marched(steps: np.ndarray, delays: np.ndarray, sources: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Solves value[i] = steps[i] @ (sources[i] + sum over d > 0 of delays[d] @ value[i - d]).

    An earlier value counts only if no task has come since, and `expected` is the mean number in each cell. A single
    step serves every cell.
    """
    known, quiet, values = sources.copy(), np.exp(-expected), np.zeros((len(sources), steps.shape[1]))

    @cache
    def spectrum(reach: int) -> np.ndarray:
        return fft.rfft(delays[: 2 * reach], fft.next_fast_len(2 * reach, real=True), axis=0)

    def hand_on(middle: int, reach: int) -> None:
        before, after = slice(middle - reach, middle), slice(middle, middle + reach)
        size = fft.next_fast_len(2 * reach, real=True)
        # Both weights start from the middle and fall away from it, so rounding stays relative to the values there.
        given = values[before] * np.exp(-expected[before][::-1].cumsum()[::-1, None])
        product = np.einsum("frc,fc->fr", spectrum(reach), fft.rfft(given, size, axis=0))
        arrived = fft.irfft(product, size, axis=0)[reach : 2 * reach]
        known[after] += arrived * np.exp(expected[after] - expected[after].cumsum())[:, None]

    def solve(start: int, end: int) -> None:
        if end - start <= _DIRECT_CELLS or (end - start) % 2:
            own = slice(start, end)
            march_cells(steps[own] if len(steps) > 1 else steps, delays, known[own], quiet[own], values[own])
            return
        middle = (start + end) // 2
        solve(start, middle)
        hand_on(middle, min(middle - start, len(delays)))
        solve(middle, end)

    solve(0, len(sources))
    return values

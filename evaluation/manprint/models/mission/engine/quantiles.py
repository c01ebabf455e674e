"""Quantiles of any family of distribution."""

import numpy as np

from manprint.models.kernels.compiling import kernel
from manprint.models.kernels.laws import draw_time


@kernel
def quantiles(laws: np.ndarray, observations: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The times at these levels, by law."""
    times = np.empty((len(laws), len(levels)))
    for law in range(len(laws)):
        for level in range(len(levels)):
            times[law, level] = draw_time(laws[law], observations, levels[level])
    return times

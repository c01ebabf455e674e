"""Quantiles of any family of distribution."""

import numpy as np

from manprint.models.kernels.compiling import kernel
from manprint.models.kernels.sampling import draw_time


@kernel
def quantiles(distributions: np.ndarray, observations: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The times at these levels, by distribution."""
    times = np.empty((len(distributions), len(levels)))
    for distribution in range(len(distributions)):
        for level in range(len(levels)):
            times[distribution, level] = draw_time(distributions[distribution], observations, levels[level])
    return times

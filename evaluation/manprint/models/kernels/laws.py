"""Distributions as compiled code sees them. Each takes exactly one uniform number, which keeps cases paired."""

import math
from typing import Any

import numpy as np

from manprint.models.kernels.compiling import kernel

FIXED, EXPONENTIAL, NORMAL, LOGNORMAL, UNIFORM, TRIANGULAR, WEIBULL, EMPIRICAL = range(8)

LAW = np.dtype(
    [("family", np.int64), ("location", np.float64), ("scale", np.float64), ("shape", np.float64)], align=True
)
"""A time is location + scale * (the family's standard form with this shape).

The normal's shape is the share cut off below zero, and the triangle's is where its mode lies from 0 to 1. An
empirical law keeps the start of its observations in `location` and their number in `shape`.
"""


@kernel
def draw_time(law: Any, observations: np.ndarray, u: float) -> float:
    """The time at quantile `u` of one LAW record."""
    family, shape = law["family"], law["shape"]
    if family == EXPONENTIAL:
        standard = -math.log(1.0 - u)
    elif family == FIXED:
        return law["location"]
    elif family == LOGNORMAL:
        standard = math.exp(shape * normal_quantile(u))
    elif family == NORMAL:
        return max(law["location"] + law["scale"] * normal_quantile(shape + (1.0 - shape) * u), 0.0)
    elif family == UNIFORM:
        standard = u
    elif family == TRIANGULAR:
        standard = math.sqrt(u * shape) if u < shape else 1.0 - math.sqrt((1.0 - u) * (1.0 - shape))
    elif family == WEIBULL:
        standard = (-math.log(1.0 - u)) ** (1.0 / shape)
    else:
        return law["scale"] * observations[int(law["location"]) + int(u * shape)]
    return law["location"] + law["scale"] * standard


@kernel
def normal_quantile(u: float) -> float:
    """Acklam's rational approximation; the relative error is below 1.2e-9."""
    tail = min(u, 1.0 - u)
    if tail >= 0.02425:
        q = u - 0.5
        return q * _polynomial(_CENTRE_TOP, q * q) / _polynomial(_CENTRE_BOTTOM, q * q)
    q = math.sqrt(-2.0 * math.log(max(tail, 1e-300)))
    value = _polynomial(_TAIL_TOP, q) / _polynomial(_TAIL_BOTTOM, q)
    return value if u < 0.5 else -value


@kernel
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


_CENTRE_TOP = (
    -39.69683028665376,
    220.9460984245205,
    -275.9285104469687,
    138.357751867269,
    -30.66479806614716,
    2.506628277459239,
)
_CENTRE_BOTTOM = (-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1.0)
_TAIL_TOP = (
    -0.007784894002430293,
    -0.3223964580411365,
    -2.400758277161838,
    -2.549732539343734,
    4.374664141464968,
    2.938163982698783,
)
_TAIL_BOTTOM = (0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0)

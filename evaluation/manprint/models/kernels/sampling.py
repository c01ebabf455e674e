"""Distributions as compiled code sees them. Each takes exactly one uniform number, which keeps cases paired."""

import math
from typing import Any

import numpy as np

from manprint.models.kernels.compiling import kernel
from manprint.models.kernels.families import (
    EMPIRICAL,
    EXPONENTIAL,
    FIXED,
    GAMMA,
    LOGNORMAL,
    NORMAL,
    TRIANGULAR,
    UNIFORM,
    WEAROUT,
    WEIBULL,
)

_NEARLY_NORMAL_SHAPE = 1e6
"""Past this the cube root of a gamma is normal to seven places, and the series for it are slow."""


@kernel
def draw_time(distribution: Any, observations: np.ndarray, u: float) -> float:
    """The time at quantile `u` of one DISTRIBUTION record."""
    family, shape = distribution["family"], distribution["shape"]
    if family == EXPONENTIAL:
        standard = -math.log(1.0 - u)
    elif family == FIXED:
        return distribution["location"]
    elif family == LOGNORMAL:
        standard = math.exp(shape * normal_quantile(u))
    elif family == NORMAL:
        return max(distribution["location"] + distribution["scale"] * normal_quantile(shape + (1.0 - shape) * u), 0.0)
    elif family == UNIFORM:
        standard = u
    elif family == TRIANGULAR:
        standard = math.sqrt(u * shape) if u < shape else 1.0 - math.sqrt((1.0 - u) * (1.0 - shape))
    elif family == WEIBULL:
        standard = (-math.log(1.0 - u)) ** (1.0 / shape)
    elif family == WEAROUT:
        return _wearout_time(distribution, u)
    elif family == GAMMA:
        standard = _gamma_quantile(shape, u)
    else:
        return distribution["scale"] * observations[int(distribution["location"]) + int(u * shape)]
    return distribution["location"] + distribution["scale"] * standard


@kernel
def share_by(distribution: Any, observations: np.ndarray, time: float) -> float:
    """The chance that the time is at most `time`: the inverse of `draw_time`."""
    family, shape = distribution["family"], distribution["shape"]
    if family == EMPIRICAL:
        return _observed_by(distribution, observations, time) / shape
    if family == WEAROUT:
        return _wearout_share(distribution, time)
    if distribution["scale"] == 0 or (family == LOGNORMAL and shape == 0):
        return 1.0 if time >= distribution["location"] + distribution["scale"] else 0.0
    z = (time - distribution["location"]) / distribution["scale"]
    if family == NORMAL:
        return _cut_normal_share(z, shape)
    if z <= 0:
        return 0.0
    if family == LOGNORMAL:
        return _cut_normal_share(math.log(z) / shape, 0.0)
    if family == GAMMA:
        return math.exp(_log_gamma_tail(shape, math.log(z), False)) if z < math.inf else 1.0
    if family in (EXPONENTIAL, WEIBULL):
        return -math.expm1(-(z**shape if family == WEIBULL else z))
    if z >= 1 or family == UNIFORM:
        return min(z, 1.0)
    return z * z / shape if z < shape else 1.0 - (1.0 - z) ** 2 / (1.0 - shape)


@kernel
def shares_by(distribution: Any, observations: np.ndarray, times: np.ndarray, shares: np.ndarray) -> None:
    """Fills `shares` with `share_by` of each time."""
    for index in range(len(times)):
        shares[index] = share_by(distribution, observations, times[index])


@kernel
def _observed_by(distribution: Any, observations: np.ndarray, time: float) -> int:
    first = low = int(distribution["location"])
    high = first + int(distribution["shape"])
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if distribution["scale"] * observations[middle] <= time else (low, middle)
    return low - first


@kernel
def _cut_normal_share(z: float, cut: float) -> float:
    return max(0.5 * math.erfc(-z / math.sqrt(2.0)) - cut, 0.0) / (1.0 - cut)


@kernel
def _early_hazards(distribution: Any) -> tuple[float, float, float, float]:
    """The cumulative hazard of burn-in, the rate at its start and at its end, and the rate of normal life."""
    burnt = -math.log1p(-distribution["burn_in_fraction"])
    worn = -math.log1p(-distribution["burn_in_fraction"] - distribution["random_fraction"])
    steady = (worn - burnt) / (distribution["onset"] - distribution["burn_in"])
    average = burnt / distribution["burn_in"] if burnt > 0 else 0.0
    last = min(steady, average)
    return burnt, 2.0 * average - last, last, steady


@kernel
def _wearout_time(distribution: Any, u: float) -> float:
    early = distribution["burn_in_fraction"] + distribution["random_fraction"]
    if u >= early:
        level = distribution["shape"] + (1.0 - distribution["shape"]) * (u - early) / (1.0 - early)
        return max(distribution["location"] + distribution["scale"] * normal_quantile(level), distribution["onset"])
    burnt, first, last, steady = _early_hazards(distribution)
    hazard = -math.log1p(-u)
    if u >= distribution["burn_in_fraction"]:
        return distribution["burn_in"] + (hazard - burnt) / steady
    fall = (first - last) / distribution["burn_in"]
    return 2.0 * hazard / (first + math.sqrt(max(first**2 - 2.0 * fall * hazard, 0.0)))


@kernel
def _wearout_share(distribution: Any, time: float) -> float:
    early = distribution["burn_in_fraction"] + distribution["random_fraction"]
    if time >= distribution["onset"]:
        mean, sd = distribution["location"], distribution["scale"]
        z = (time - mean) / sd if time != mean or sd else math.inf
        return early + (1.0 - early) * _cut_normal_share(z, distribution["shape"])
    if time <= 0:
        return 0.0
    burnt, first, last, steady = _early_hazards(distribution)
    if time >= distribution["burn_in"]:
        return -math.expm1(-burnt - steady * (time - distribution["burn_in"]))
    return -math.expm1(-time * (first - 0.5 * (first - last) * time / distribution["burn_in"]))


@kernel
def _log_gamma_tail(shape: float, log_x: float, upper: bool) -> float:
    """The log of the chance that a standard gamma is below x, or above it: by series, or by continued fraction."""
    x = math.exp(log_x)
    if shape > _NEARLY_NORMAL_SHAPE:
        z = ((x / shape) ** (1.0 / 3.0) - 1.0 + 1.0 / (9.0 * shape)) * 3.0 * math.sqrt(shape)
        return math.log(max(_cut_normal_share(-z if upper else z, 0.0), 1e-320))
    summed_above = x > shape + 1.0
    if summed_above:
        step, base, above, below = 0.0, x + 1.0 - shape, math.inf, 1.0 / (x + 1.0 - shape)
        total = below
        while abs(above * below - 1.0) > 1e-14:
            step, base = step + 1.0, base + 2.0
            above, below = base + step * (shape - step) / above, 1.0 / (base + step * (shape - step) * below)
            total *= above * below
    else:
        step, total = shape, 1.0 / shape
        term = total
        while term > 1e-16 * total:
            step += 1.0
            term *= x / step
            total += term
    tail = min(shape * log_x - x - math.lgamma(shape) + math.log(total), -1e-300)
    return tail if summed_above == upper else math.log(-math.expm1(tail))


@kernel
def _gamma_quantile(shape: float, u: float) -> float:
    """Newton's method from Wilson and Hilferty's cube. Both log tails are concave in log x, so it cannot go astray."""
    if u <= 0:
        return 0.0
    cube = shape * (1.0 - 1.0 / (9.0 * shape) + normal_quantile(u) / (3.0 * math.sqrt(shape))) ** 3
    if shape > _NEARLY_NORMAL_SHAPE:
        return cube
    upper, log_gamma = u > 0.5, math.lgamma(shape)
    wanted = math.log(max(1.0 - u, 1e-300) if upper else u)
    log_x = max(math.log(cube) if cube > 0 else -math.inf, (math.log(u * shape) + log_gamma) / shape)
    for _ in range(100):
        tail = _log_gamma_tail(shape, log_x, upper)
        step = (tail - wanted) * math.exp(tail + log_gamma + math.exp(log_x) - shape * log_x)
        log_x += min(step if upper else -step, 2.0)
        if abs(step) < 1e-7:
            break
    return math.exp(log_x)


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

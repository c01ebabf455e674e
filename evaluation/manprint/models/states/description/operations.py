"""What a calculation can do: the arithmetic, laws of failure and random deviates of Open-PSA, on rows of draws."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from manprint.models.states.description import laws
from manprint.models.states.description.laws import Values

_MANY = 10**6
CHANCES = ("on_demand", "caused_by_test", "detection", "bad_restart", "available_in_test")
POSITIVE = ("scale", "shape", "interval")
"""Settings of the laws. No other may be negative either."""


@dataclass(frozen=True)
class Operation:
    function: Callable[..., Values]
    """Raises ValueError for arguments that make no sense."""
    counts: range | None = None
    """How many arguments it takes in a list. A law takes them by name instead."""
    is_deviate: bool = False
    """A deviate takes a uniform number for each draw first, and gives its mean in row 0."""

    @property
    def settings(self) -> dict[str, bool]:
        """A law's settings, and whether each is required."""
        parameters = inspect.signature(self.function).parameters
        return {name: each.default is each.empty for name, each in parameters.items()}

    def wrong_count(self, count: int) -> str | None:
        if self.counts is None or count in self.counts:
            return None
        wanted = ", ".join(map(str, self.counts[:3])) + " or more" * (len(self.counts) > 3)
        return f"takes {wanted} argument{'s' * (wanted != '1')}, but has {count}"


def _switch(*arguments: Values) -> Values:
    """The value after the first condition that holds, or else the last."""
    conditions = [condition != 0 for condition in arguments[:-1:2]]
    return np.select(conditions, arguments[1::2], arguments[-1]) if conditions else arguments[-1]


def _require(holds: Values, message: str) -> None:
    if not np.all(holds):
        raise ValueError(message)


def _around(mean: Values, drawn: Values) -> Values:
    return np.concatenate([mean[:1], drawn[1:]])


def _uniform(uniforms: Values, low: Values, high: Values) -> Values:
    _require(low <= high, "the low end is above the high end")
    return _around((low + high) / 2, low + (high - low) * uniforms)


def _normal(uniforms: Values, mean: Values, sd: Values) -> Values:
    _require(sd >= 0, "the standard deviation is negative")
    return _around(mean, mean + sd * special.ndtri(uniforms))


def _lognormal(uniforms: Values, *arguments: Values) -> Values:
    """From the mean and SD of the logarithm, or from the mean, the error factor and the level of that factor."""
    if len(arguments) == 2:
        log_mean, log_sd = arguments
        _require(log_sd >= 0, "the standard deviation is negative")
        mean = np.exp(log_mean + log_sd**2 / 2)
    else:
        mean, error_factor, level = arguments
        _require((mean >= 0) & (error_factor >= 1), "the mean should be at least 0, and the error factor at least 1")
        _require((level > 0.5) & (level < 1), "the level should be between 0.5 and 1, such as 0.95")
        log_sd = np.log(error_factor) / special.ndtri(level)
    return _around(mean, mean * np.exp(log_sd * special.ndtri(uniforms) - log_sd**2 / 2))


def _gamma(uniforms: Values, shape: Values, scale: Values) -> Values:
    _require((shape > 0) & (scale > 0), "the shape and the scale should be more than 0")
    return _around(shape * scale, special.gammaincinv(shape, uniforms) * scale)


def _beta(uniforms: Values, alpha: Values, beta: Values) -> Values:
    _require((alpha > 0) & (beta > 0), "both shapes should be more than 0")
    return _around(alpha / (alpha + beta), special.betaincinv(alpha, beta, uniforms))


def _histogram(uniforms: Values, *arguments: Values) -> Values:
    """From the lowest value, and then each bin's upper end and weight."""
    edges, weights = np.array([arguments[0], *arguments[1::2]]), np.array(arguments[2::2])
    widths = np.diff(edges, axis=0)
    _require(widths > 0, "the ends of the bins should rise")
    _require((weights >= 0) & (weights.sum(axis=0) > 0), "no weight should be negative, and some should be positive")
    shares = weights / weights.sum(axis=0)
    filled = np.nan_to_num((uniforms - shares.cumsum(axis=0) + shares) / shares).clip(0, 1)
    return _around((shares * (edges[1:] - widths / 2)).sum(axis=0), edges[0] + (filled * widths).sum(axis=0))


def _folded(function: Any) -> Operation:
    return Operation(lambda *arguments: reduce(function, arguments), range(1, _MANY))


_OF_ONE = {"neg": np.negative, "acos": np.arccos, "asin": np.arcsin, "atan": np.arctan, "not": np.logical_not} | {
    name: getattr(np, name)
    for name in ("abs", "cos", "cosh", "sin", "sinh", "tan", "tanh", "exp", "log", "log10", "sqrt", "ceil", "floor")
}
_OF_TWO: dict[str, Callable[..., Values]] = {
    "mod": lambda number, divisor: np.fmod(np.trunc(number), np.trunc(divisor)),
    "pow": np.power,
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
}
OPERATIONS: dict[str, Operation] = {
    "weibull": Operation(laws.weibull),
    "glm": Operation(laws.glm),
    "periodic_test": Operation(laws.periodic_test),
    "exponential": Operation(laws.exponential),
    "add": _folded(np.add),
    "sub": _folded(np.subtract),
    "mul": _folded(np.multiply),
    "div": _folded(np.divide),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "mean": Operation(lambda *arguments: np.mean(arguments, axis=0), range(1, _MANY)),
    "and": Operation(lambda *arguments: np.all(arguments, axis=0), range(1, _MANY)),
    "or": Operation(lambda *arguments: np.any(arguments, axis=0), range(1, _MANY)),
    "ite": Operation(_switch, range(3, 4)),
    "switch": Operation(_switch, range(1, _MANY, 2)),
    **{name: Operation(function, range(1, 2)) for name, function in _OF_ONE.items()},
    **{name: Operation(function, range(2, 3)) for name, function in _OF_TWO.items()},
    "uniform_deviate": Operation(_uniform, range(2, 3), is_deviate=True),
    "normal_deviate": Operation(_normal, range(2, 3), is_deviate=True),
    "lognormal_deviate": Operation(_lognormal, range(2, 4), is_deviate=True),
    "gamma_deviate": Operation(_gamma, range(2, 3), is_deviate=True),
    "beta_deviate": Operation(_beta, range(2, 3), is_deviate=True),
    "histogram": Operation(_histogram, range(3, _MANY, 2), is_deviate=True),
}

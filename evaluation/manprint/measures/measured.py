"""A figure that carries its own uncertainty through arithmetic.

Soldiers, not trials, are the sample. A mean over soldiers keeps each soldier's influence on it, and sums, products and
ratios pass those influences on by the chain rule. That is the jackknife over soldiers in its linear form, and it pairs
a comparison by itself wherever the same soldiers are on both sides.
"""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

_Terms = Mapping[Any, float]


@dataclass(frozen=True)
class Measured:
    value: float
    soldiers: np.ndarray | None = field(default=None, repr=False)
    """Each participant's influence, scaled so that the squares add up to the variance."""
    degrees_of_freedom: float = math.inf
    """Degrees of freedom of that variance."""
    independent: _Terms = field(default_factory=dict, repr=False)
    """Further standard deviations by their source, such as a failure count."""
    binomial: _Terms = field(default_factory=dict, repr=False)
    """What chance alone would give, by task. The soldiers' variance is never taken to be less."""
    trials: float = math.inf
    """For a probability: the number of independent trials that the data is worth if they all end alike."""
    counted: bool = True
    """False if some rate came without its number of trials."""
    summaries: tuple[str, ...] = ()
    """The parts known only as a summary. With any, there is no interval."""
    lone: tuple[str, ...] = ()
    """The parts that rest on one participant, whose spread is assumed."""

    @property
    def soldier_variance(self) -> float:
        return 0.0 if self.soldiers is None else float(self.soldiers @ self.soldiers)

    @property
    def binomial_variance(self) -> float:
        return sum(each**2 for each in self.binomial.values())

    @property
    def independent_variance(self) -> float:
        return sum(each**2 for each in self.independent.values())

    def correlation(self, other: "Measured") -> float:
        shared = sum(each * other.independent.get(source, 0) for source, each in self.independent.items())
        if self.soldiers is not None and other.soldiers is not None:
            shared += float(self.soldiers @ other.soldiers)
        scale = math.prod(each.soldier_variance + each.independent_variance for each in (self, other))
        return shared / math.sqrt(scale) if scale > 0 else 0.0

    def through(self, value: float, derivative: float) -> "Measured":
        """A function of this figure, given its value and its derivative here."""
        return _combined(value, [(derivative, self)])

    def __add__(self, other: "Measured | float") -> "Measured":
        return total([self, _measured(other)])

    def __neg__(self) -> "Measured":
        return self * -1.0

    def __sub__(self, other: "Measured | float") -> "Measured":
        return self + -other

    def __rsub__(self, other: float) -> "Measured":
        return -self + other

    def __mul__(self, other: "Measured | float") -> "Measured":
        other = _measured(other)
        return _combined(self.value * other.value, [(other.value, self), (self.value, other)])

    def __truediv__(self, other: "Measured | float") -> "Measured":
        other = _measured(other)
        ratio = self.value / other.value
        return _combined(ratio, [(1 / other.value, self), (-ratio / other.value, other)])

    __radd__ = __add__
    __rmul__ = __mul__
    __array_ufunc__ = None  # so that a NumPy number on the left defers to the methods above


def total(figures: Iterable[Measured]) -> Measured:
    parts = [(1.0, figure) for figure in figures]
    return _combined(math.fsum(figure.value for _, figure in parts), parts)


def product(figures: Iterable[Measured]) -> Measured:
    return math.prod(figures, start=Measured(1.0))


def weighted_mean(figures: Iterable[Measured], weights: Iterable[Measured | float]) -> Measured:
    """The weights must not all be zero. A figure of no weight has no say in the interval either."""
    pairs = [(figure, _measured(weight)) for figure, weight in zip(figures, weights, strict=True)]
    pairs = [(figure, weight) for figure, weight in pairs if weight.value]
    whole = total(weight for _, weight in pairs)
    mean = total(figure * weight for figure, weight in pairs) / whole
    thinness = sum((weight.value / whole.value) ** 2 / figure.trials for figure, weight in pairs)
    values = [figure.value for figure, _ in pairs]
    # Rounding must not turn "every trial ended alike" into "nearly".
    value = min(max(mean.value, min(values)), max(values))
    return replace(mean, value=value, trials=1 / thinness if thinness else math.inf)


def _measured(number: Measured | float) -> Measured:
    return number if isinstance(number, Measured) else Measured(float(number))


def _combined(value: float, parts: list[tuple[float, Measured]]) -> Measured:
    sampled = [(slope, part) for slope, part in parts if part.soldiers is not None]
    shares = [slope**2 * part.soldier_variance for slope, part in sampled]
    # Each part's degrees of freedom count by its share of the variance.
    doubt = sum(share / part.degrees_of_freedom for share, (_, part) in zip(shares, sampled, strict=True))
    influences = [slope * part.soldiers for slope, part in sampled if part.soldiers is not None]
    return Measured(
        value,
        np.sum(influences, axis=0) if influences else None,
        sum(shares) / doubt if doubt else min((part.degrees_of_freedom for _, part in parts), default=math.inf),
        _summed((slope, part.independent) for slope, part in parts),
        _summed((slope, part.binomial) for slope, part in parts),
        min((part.trials for _, part in parts), default=math.inf),
        all(part.counted for _, part in parts),
        tuple(dict.fromkeys(name for _, part in parts for name in part.summaries)),
        tuple(dict.fromkeys(name for _, part in parts for name in part.lone)),
    )


def _summed(parts: Iterable[tuple[float, _Terms]]) -> dict[Hashable, float]:
    sums: dict[Hashable, float] = {}
    for slope, terms in parts:
        for source, each in terms.items():
            sums[source] = sums.get(source, 0.0) + slope * each
    return sums

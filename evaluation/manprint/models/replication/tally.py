"""Summaries of replications that merge, so that no process has to hold them all."""

from dataclasses import dataclass

import numpy as np
from scipy import special

_SKETCH_POINTS = 2000


@dataclass(frozen=True)
class Output:
    """One measure over a chunk of replications. The first axis is the replication; any others are entities.

    The estimate is sum(values) / sum(per). Use `per` for a ratio such as up hours per failure, or as 0 where the
    measure is undefined in a replication.
    """

    values: np.ndarray
    per: np.ndarray | None = None
    percentiles: bool = False
    """Keep the 5th and 95th percentiles of single replications. This costs a sort."""
    lowest: float = 0.0
    highest: float = np.inf
    counts_events: bool = False
    """`values` counts successes in `per` independent trials, so none or all of them still has an exact bound."""


@dataclass(frozen=True)
class Estimate:
    """Arrays in the shape of one replication's output."""

    value: np.ndarray
    standard_error: np.ndarray
    """Monte Carlo error alone."""
    ci_low: np.ndarray
    ci_high: np.ndarray
    p05: np.ndarray
    p95: np.ndarray

    def at(self, *index: int) -> tuple[float, ...]:
        """value, ci_low, ci_high, p05 and p95 of one entity."""
        return tuple(float(each[index]) for each in (self.value, self.ci_low, self.ci_high, self.p05, self.p95))


class Tally:
    """Sums of one output at the estimates and, on the same random numbers, under the parameter draws."""

    def __init__(self, base: Output, drawn: Output | None, rows: np.ndarray) -> None:
        self._shape, self._limits = base.values.shape[1:], (base.lowest, base.highest)
        self._counts_events = base.counts_events
        self.replications = len(rows)
        terms = np.stack([*_terms(base), *(_terms(drawn) if drawn else ())])
        self._sums = terms.sum(axis=1)
        self._products = np.einsum("irk,jrk->ijk", terms, terms)
        # By draw: the replications, and the sums of what the draw changed in the numerator and the denominator.
        self._rows, self._counts, self._changes = rows[:0], rows[:0], terms[:2, :0].copy()
        if drawn:
            order = np.argsort(rows, kind="stable")
            self._rows, starts, self._counts = np.unique(rows[order], return_index=True, return_counts=True)
            self._changes = np.add.reduceat((terms[2:] - terms[:2])[:, order], starts, axis=1)
        self._sketches = [_Sketch.of(ratio(terms[0], terms[1]))] if base.percentiles else []

    def merge(self, other: "Tally") -> None:
        self.replications += other.replications
        self._sums += other._sums
        self._products += other._products
        if len(new := np.setdiff1d(other._rows, self._rows, assume_unique=True)):
            places = np.searchsorted(self._rows, new)
            self._rows, self._counts = np.insert(self._rows, places, new), np.insert(self._counts, places, 0)
            self._changes = np.insert(self._changes, places, 0, axis=1)
        places = np.searchsorted(self._rows, other._rows)
        self._counts[places] += other._counts
        self._changes[:, places] += other._changes
        self._sketches += other._sketches
        # Like carries in binary addition, so that each point is thinned only a logarithmic number of times.
        while len(self._sketches) > 1 and self._sketches[-1].replications >= self._sketches[-2].replications:
            self._sketches[-2:] = [_Sketch.joined(self._sketches[-2:]).thinned()]

    def estimate(self, confidence: float) -> Estimate:
        count, tail = self.replications, (1 - confidence) / 2
        value = ratio(self._sums[0], self._sums[1])
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.sqrt(self._variance(self._gradient(0)) / count)
            below = above = special.stdtrit(count - 1, 1 - tail) * error
            if len(self._rows) > 1:
                # Measured from the draws' median: many skewed parameters together pull it away from the estimate.
                levels = [tail, 0.5, 1 - tail]
                low, middle, high = np.quantile(self._values_under_draws(), levels, axis=0, method="hazen")
                below, above = np.hypot(below, middle - low), np.hypot(above, high - middle)
            if self._counts_events:
                bound = 1 - tail ** (1 / self._sums[1])
                below = np.where(value == 1, np.fmax(below, bound), below)
                above = np.where(value == 0, np.fmax(above, bound), above)
        ends = np.clip([value - below, value + above], *self._limits)
        spread = _Sketch.joined(self._sketches).quantiles(np.array([0.05, 0.95])) if self._sketches else ends * np.nan
        return Estimate(*(each.reshape(self._shape) for each in (value, error, *ends, *spread)))

    def _gradient(self, first: int) -> np.ndarray:
        """The weights that turn a replication's terms into its part in one ratio's error."""
        gradient = np.zeros_like(self._sums)
        gradient[first] = self.replications / self._sums[first + 1]
        gradient[first + 1] = -gradient[first] * self._sums[first] / self._sums[first + 1]
        return gradient

    def _variance(self, gradient: np.ndarray) -> np.ndarray:
        mean = (gradient * self._sums).sum(axis=0) / self.replications
        squares = np.einsum("ik,ijk,jk->k", gradient, self._products, gradient)
        return np.maximum(squares - self.replications * mean**2, 0) / (self.replications - 1)

    def _values_under_draws(self) -> np.ndarray:
        """The measure under each draw, with the Monte Carlo share of their spread taken out (one-way ANOVA)."""
        rows, counts = self._rows, self._counts[:, None]
        changes = self._changes / counts
        centre = (changes * counts).sum(axis=1, keepdims=True) / self.replications
        weights = self._gradient(0)[:2]
        between = (counts * ((changes - centre) * weights[:, None]).sum(axis=0) ** 2).sum(axis=0)
        total = self._variance(np.concatenate([-weights, weights])) * (self.replications - 1)
        spare = self.replications - len(rows)
        noise = np.maximum(total - between, 0) / spare * (len(rows) - 1) if spare else 0 * total
        kept = np.sqrt(np.clip(np.nan_to_num(1 - noise / between), 0, 1))
        top, bottom = self._sums[:2, None] / self.replications + centre + kept * (changes - centre)
        return top / np.maximum(bottom, 1e-9 * self._sums[1] / self.replications)


def _terms(output: Output) -> tuple[np.ndarray, np.ndarray]:
    values = np.asarray(output.values, dtype=float)
    per = np.broadcast_to(1.0 if output.per is None else output.per, values.shape)
    return values.reshape(len(values), -1), per.reshape(len(values), -1)


def ratio(top: np.ndarray, bottom: np.ndarray, otherwise: float = np.nan) -> np.ndarray:
    return np.divide(top, bottom, out=np.full(np.shape(top), otherwise), where=bottom != 0)


@dataclass(frozen=True)
class _Sketch:
    """Weighted points per entity. Exact until it holds more than _SKETCH_POINTS."""

    points: np.ndarray
    weights: np.ndarray
    replications: int

    @classmethod
    def of(cls, values: np.ndarray) -> "_Sketch":
        return cls(values, (~np.isnan(values)).astype(np.float32), len(values)).thinned()

    @classmethod
    def joined(cls, sketches: list["_Sketch"]) -> "_Sketch":
        return cls(
            np.concatenate([each.points for each in sketches]),
            np.concatenate([each.weights for each in sketches]),
            sum(each.replications for each in sketches),
        )

    def thinned(self) -> "_Sketch":
        if len(self.points) <= _SKETCH_POINTS:
            return self
        points = self.quantiles((np.arange(_SKETCH_POINTS) + 0.5) / _SKETCH_POINTS)
        weights = np.broadcast_to(self.weights.sum(axis=0, dtype=float) / _SKETCH_POINTS, points.shape)
        return _Sketch(points, weights, self.replications)

    def quantiles(self, levels: np.ndarray) -> np.ndarray:
        order = np.argsort(self.points, axis=0)
        reached = np.take_along_axis(self.weights, order, axis=0).cumsum(axis=0, dtype=float)
        if len(levels) < reached.shape[1]:
            places = np.stack([(reached < level * reached[-1]).sum(axis=0) for level in levels])
        else:
            places = np.stack([np.searchsorted(column, levels * column[-1]) for column in reached.T], axis=1)
        return np.take_along_axis(self.points, np.take_along_axis(order, places, axis=0), axis=0)

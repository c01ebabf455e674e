"""The one way to make an interval from a measured figure."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from scipy import special

from manprint.measures.measured import Measured
from manprint.names import listed

NO_SPREAD = "No interval: it came out the same for every participant, so its spread is not known."
_SAME_TIME = "No interval for the time: every participant took the same, so its spread is not known."


@dataclass(frozen=True)
class Interval:
    """Both ends are NaN where there is no interval, and `note` then says why.

    A note on an interval says what it leaves out, and makes a verdict that rests on it provisional.
    """

    low: float = math.nan
    high: float = math.nan
    note: str | None = None

    def times(self, factor: float) -> "Interval":
        return Interval(self.low * factor, self.high * factor, self.note)

    def unless_flat(self, note: str | None = None) -> "Interval":
        """A few soldiers who happen to agree do not make a figure exact, so an interval of no width is withdrawn."""
        return Interval(note=note) if math.isclose(self.low, self.high, abs_tol=1e-13) else self

    def with_caveats(self, *caveats: str | None) -> "Interval":
        """With these sentences on what it leaves out. One that is missing keeps its reason alone."""
        return self if math.isnan(self.low) else replace(self, note=joined_notes(self.note, *caveats))

    def columns(self, prefix: str = "") -> dict[str, float]:
        return {f"{prefix}ci_low": self.low, f"{prefix}ci_high": self.high}


@dataclass(frozen=True)
class MeasureEstimate:
    """What a verdict needs of a measure: its value, and its two-sided interval at any confidence."""

    value: float
    interval: Callable[[float], Interval]

    @classmethod
    def of(cls, figure: Measured, interval: Callable[[Measured, float], Interval]) -> "MeasureEstimate":
        return cls(figure.value, partial(interval, figure))


def estimate_columns(
    estimates: Mapping[str, MeasureEstimate], prefixes: Mapping[str, str], confidence: float
) -> dict[str, Any]:
    """Each measure of `prefixes` that there is, with its interval. `interval_note` is the first that has a note."""
    intervals = {name: estimates[name].interval(confidence) for name in prefixes if name in estimates}
    row: dict[str, Any] = {"interval_note": next((each.note for each in intervals.values() if each.note), None)}
    for name, interval in intervals.items():
        row |= {name: estimates[name].value, **interval.columns(prefixes[name])}
    return row


def joined_notes(*notes: str | None) -> str | None:
    return " ".join(dict.fromkeys(filter(None, notes))) or None


def margin(figure: Measured, confidence: float) -> float:
    """Half the width of a symmetric interval: Student's t for the soldiers, the normal for the other sources."""
    level = (1 + confidence) / 2
    normal, student = special.ndtri(level), special.stdtrit(min(figure.degrees_of_freedom, 1e9), level)
    sampling = max(student**2 * figure.soldier_variance, normal**2 * figure.binomial_variance)
    return math.sqrt(sampling + normal**2 * figure.independent_variance)


def missing_reason(figure: Measured) -> str | None:
    if figure.summaries:
        return f"No interval: only a summary is known for {listed(figure.summaries)}."
    if figure.lone and figure.soldiers is None:
        return "No interval: one participant cannot show how soldiers differ."
    return None


def _caveat(figure: Measured) -> str | None:
    return f"A wide spread is assumed for {listed(figure.lone)}, seen in one participant." if figure.lone else None


def symmetric_interval(figure: Measured, confidence: float) -> Interval:
    """For a difference, or anything else with no natural limit."""
    if reason := missing_reason(figure):
        return Interval(note=reason)
    half = margin(figure, confidence)
    return Interval(figure.value - half, figure.value + half, _caveat(figure)).unless_flat(NO_SPREAD)


def time_interval(figure: Measured, confidence: float) -> Interval:
    """On the log scale, so that it stays above zero."""
    if reason := missing_reason(figure):
        return Interval(note=reason)
    factor = math.exp(min(margin(figure, confidence) / figure.value, 700)) if figure.value > 0 else 1.0
    return Interval(figure.value / factor, figure.value * factor, _caveat(figure)).unless_flat(_SAME_TIME)


def probability_interval(figure: Measured, confidence: float) -> Interval:
    """On the logit scale. Where every trial ended alike, the exact bound for the effective number of trials."""
    if reason := missing_reason(figure):
        return Interval(note=reason)
    p, bound = figure.value, ((1 - confidence) / 2) ** (1 / figure.trials)
    if p >= 1:
        return Interval(bound, 1.0, _caveat(figure))
    if p <= 0:
        return Interval(0.0, 1 - bound, _caveat(figure))
    half = margin(figure, confidence) / (p * (1 - p))
    low, high = float(special.expit(special.logit(p) - half)), float(special.expit(special.logit(p) + half))
    if figure.counted:
        # A record with a failure in it must not earn a better limit than a perfect one of the same size.
        low, high = min(low, bound), max(high, 1 - bound)
    return Interval(low, high, _caveat(figure))


def counted_total_interval(figure: Measured, confidence: float, one_more: float) -> Interval:
    """For a weighted sum of Poisson counts: a gamma interval with half a further event of size `one_more`.

    For a single count this is Jeffreys' interval, so a count of zero still has an upper limit.
    """
    if reason := missing_reason(figure):
        return Interval(note=reason)
    tail = (1 - confidence) / 2
    mean = figure.value + one_more / 2
    variance = (margin(figure, confidence) / special.ndtri(1 - tail)) ** 2 + one_more**2 / 2
    if variance <= 1e-18 * mean**2:
        return Interval(figure.value, figure.value, _caveat(figure))
    low, high = (float(special.gammaincinv(mean**2 / variance, level)) * variance / mean for level in (tail, 1 - tail))
    return Interval(min(low, figure.value), max(high, figure.value), _caveat(figure))

"""Is the rate of failure constant? Trend tests, the Crow-AMSAA power law and mean cumulative failures."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # which imports `optimize` when it is first used
from scipy import special

from manprint.measures.intervals import Interval

_SHAPES = (1e-3, 1e3)


@dataclass(frozen=True)
class PowerLaw:
    """A system is expected to have had `scale * age ** shape` failures. A shape below 1 is growth."""

    shape: float
    scale: float
    current_mean: float
    """The mean between failures that the longest-watched system has reached."""


@dataclass(frozen=True)
class Histories:
    """When each system failed, and how long each was watched. Ages are above zero."""

    ages: np.ndarray
    systems: np.ndarray
    """Each failure's place in `ends`."""
    ends: np.ndarray

    @cached_property
    def chi_square(self) -> float:
        """With no trend it has two degrees of freedom for each failure."""
        return 2 * float(np.log(self.ends[self.systems] / self.ages).sum())

    @property
    def chi_square_p(self) -> float:
        below = float(special.chdtr(2 * len(self.ages), self.chi_square))
        return 2 * min(below, 1 - below)

    @cached_property
    def laplace(self) -> float:
        """With no trend it is standard normal. It is negative if failures come early."""
        ends = self.ends[self.systems]
        return float((self.ages - ends / 2).sum() / math.sqrt(ends @ ends / 12))

    @property
    def laplace_p(self) -> float:
        return 2 * float(special.ndtr(-abs(self.laplace)))

    @cached_property
    def shape(self) -> float | None:
        """By maximum likelihood; None if the failures all came at the very end."""
        ends, mean_log = np.log(self.ends / self.ends.max()), np.log(self.ages / self.ends.max()).mean()

        def score(shape: float) -> float:
            return 1 / shape + mean_log - np.average(ends, weights=np.exp(shape * ends))

        return scipy.optimize.brentq(score, *_SHAPES) if score(_SHAPES[0]) > 0 > score(_SHAPES[1]) else None

    def power_law(self, *, unbiased: bool = False) -> PowerLaw | None:
        if self.shape is None:
            return None
        failures, longest = len(self.ages), float(self.ends.max())
        shape = self.shape * (failures - unbiased) / failures
        expected = failures / float(((self.ends / longest) ** shape).sum())
        with np.errstate(over="ignore"):
            return PowerLaw(shape, float(expected * np.power(longest, -shape)), longest / (expected * shape))

    def shape_interval(self, confidence: float) -> Interval:
        """Exact if the systems were watched equally long, and a little wide if not."""
        failures, tail = len(self.ages), (1 - confidence) / 2
        low, high = (self.shape or math.nan) * special.gammaincinv(failures, [tail, 1 - tail]) / failures
        return Interval(float(low), float(high))

    def mean_cumulative(self, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nelson's failures per system by these ages, and Lawless and Nadeau's standard errors, by system."""
        order = np.argsort(self.ages)
        ages, systems = self.ages[order], self.systems[order]
        steps = 1 / (len(self.ends) - np.searchsorted(np.sort(self.ends), ages))
        means, shares = (np.concatenate([[0], np.cumsum(each)]) for each in (steps, steps**2))
        watched, seen = (np.searchsorted(ages, each, side="right") for each in (self.ends, at))
        errors = [
            np.linalg.norm(np.bincount(systems[:n], steps[:n], len(self.ends)) - shares[np.minimum(watched, n)])
            for n in seen
        ]
        return means[seen], np.array(errors)


def alike_p(failures: np.ndarray, exposures: np.ndarray) -> float | None:
    """Pearson's test that the systems share one rate, with Haldane's exact variance, since most counts are small."""
    total, shares, others = failures.sum(), exposures / exposures.sum(), len(exposures) - 1
    if not others or total < 2:
        return None
    statistic = ((failures - total * shares) ** 2 / (total * shares)).sum()
    variance = 2 * others + ((1 / shares).sum() - len(shares) ** 2 - 2 * others) / total
    return float(special.gammaincc(others**2 / variance, statistic * others / variance))

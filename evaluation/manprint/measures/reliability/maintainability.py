"""MTTR, the median, MaxTTR and the maintenance ratio of one phase."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from manprint.measures.intervals import Interval, MeasureEstimate, counted_total_interval
from manprint.measures.measured import Measured
from manprint.measures.reliability.log import Phase
from manprint.measures.reliability.repairs import RepairTimes
from manprint.vocabulary import SECONDS_PER_HOUR

REPAIR_MEASURES = ("mttr", "median_ttr", "max_ttr")
_MISFIT_CONFIDENCE = 0.99


@dataclass(frozen=True)
class Maintainability:
    phase: Phase

    @cached_property
    def repairs(self) -> pd.DataFrame:
        return self.phase.failures[self.phase.failures["time_s"] > 0]

    def labour(self, unit: str) -> pd.DataFrame:
        """Work on an incident that was no failure is maintenance all the same."""
        incidents = self.phase.incidents
        return incidents[incidents["man_hours"].notna() & self.phase.has_exposure(unit)]

    def repair_time(self, measure: str) -> MeasureEstimate | None:
        if self.repairs.empty:
            return None
        share = {"mttr": None, "median_ttr": 0.5, "max_ttr": self.phase.settings.max_ttr_share}[measure]
        return MeasureEstimate(
            self._times.value(share),
            lambda confidence: self._times.interval(share, confidence).with_caveats(*self._caveats),
        )

    def maintenance_ratio(self, unit: str) -> MeasureEstimate | None:
        """The number of jobs is Poisson, and their mean labour is known as well as the maintainers agree."""
        if (labour := self.labour(unit)).empty:
            return None
        each = labour["man_hours"].to_numpy() / self.phase.exposure[unit].sum()
        sums = np.bincount(_maintainers(labour), each - each.mean())
        spread = math.sqrt(sums @ sums * len(sums) / max(len(sums) - 1, 1))
        count = {"jobs": each.mean() * math.sqrt(len(each))}
        ratio = Measured(float(each.sum()), np.array([spread]), max(len(sums) - 1, 1), count)
        blank = int(self.phase.failures["man_hours"].isna().sum())
        caveat = f"Leaves out {blank:,} of the failures, which have no man-hours." if blank else None

        def interval(confidence: float) -> Interval:
            # As with exact limits on a count, the upper one allows for a whole further job.
            one_more = float(each @ each / (each.sum() or 1))
            low, high = (counted_total_interval(ratio, confidence, more) for more in (0, 2 * one_more))
            return Interval(low.low, high.high).unless_flat("No interval: no labour is logged.").with_caveats(caveat)

        return MeasureEstimate(ratio.value, interval)

    @cached_property
    def _times(self) -> RepairTimes:
        return RepairTimes(self.repairs["time_s"].to_numpy() / SECONDS_PER_HOUR, _maintainers(self.repairs))

    @cached_property
    def _caveats(self) -> list[str]:
        return list(self._find_caveats())

    def _find_caveats(self) -> Iterator[str]:
        if untimed := len(self.phase.failures) - len(self.repairs):
            yield f"Leaves out {untimed:,} of the failures, which have no repair time above zero."
        if (maintainers := self.repairs["participant"].nunique()) < 2:
            why = "one maintainer cannot show how they differ" if maintainers else "no `participant` says who did each"
            yield f"The repairs are taken as independent, since {why}."
        plain, fitted = float(self._times.hours.mean()), self._times.interval(None, _MISFIT_CONFIDENCE)
        if plain < fitted.low or plain > fitted.high:
            yield f"The repair times are not lognormal: their plain mean is {plain:.3g} hours."


def _maintainers(rows: pd.DataFrame) -> np.ndarray:
    """A job with no name on it is somebody else's, and so is every job if there is but one name."""
    codes, names = pd.factorize(rows["participant"])
    if len(names) < 2:
        return np.arange(len(rows))
    return np.where(codes < 0, len(names) + np.cumsum(codes < 0) - 1, codes)

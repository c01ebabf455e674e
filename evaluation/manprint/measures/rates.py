"""How often each maintenance activity occurs in the test's total time."""

import math
from dataclasses import dataclass

import pandas as pd

from manprint.measures.measured import Measured
from manprint.measures.observations import Observations
from manprint.study.settings import AvailabilitySettings


@dataclass(frozen=True)
class Frequency:
    key: tuple[str, str]
    count: float
    tests_covered: float
    """The period or use behind the count, as a multiple of the whole test."""
    is_observed: bool
    """A whole count of failures, which is Poisson. Schedules and fractional rates are taken as exact."""

    @property
    def in_test(self) -> Measured:
        noise = {self.key: math.sqrt(self.count) / self.tests_covered} if self.is_observed else {}
        return Measured(self.count / self.tests_covered, independent=noise)


def frequencies(observations: Observations) -> dict[tuple[str, str], Frequency]:
    """By equipment and activity. Empty if study.yaml does not give the test's hours."""
    hours, tables = observations.settings.availability, observations.tables
    if hours is None:
        return {}
    repairs = _row_counts(tables["corrective_maintenance"], tables["corrective_summary"], "failure_mode")
    services = _row_counts(tables["preventive_maintenance"], tables["preventive_summary"], "maintenance_type")
    counts = {key: (count, 1.0) for key, count in (services | repairs).items() if hours.rows_are_failures and count}
    for key, rows in tables["maintenance_rates"].groupby(["equipment", "activity"], sort=False):
        counts[key] = float(rows["count"].sum()), _tests_covered(rows, hours)
    return {
        key: Frequency(key, count, covered, key in repairs and count.is_integer())
        for key, (count, covered) in counts.items()
    }


def _tests_covered(rows: pd.DataFrame, hours: AvailabilitySettings) -> float:
    """Rows for the whole test add their counts; rows with periods of their own pool the periods too."""
    usage = rows["usage_unit"].map({"operating_hours": hours.operating_hours} | hours.usage).astype(float)
    covered = (rows["per_hours"] / hours.total_hours).fillna(rows["per_usage"] / usage)
    return float(covered.sum()) if covered.notna().any() else 1.0


def _row_counts(trials: pd.DataFrame, summaries: pd.DataFrame, activity: str) -> dict[tuple[str, str], float]:
    """How many actions the sheets record; 0 where a summary does not say."""
    keys = ["equipment", activity]
    actions = pd.concat(
        [trials[keys].assign(trials=1), summaries.loc[summaries["participant"].notna(), [*keys, "trials"]]]
    )
    own, summed = (
        {key: float(count) for key, count in rows.groupby(keys)["trials"].sum().items()}
        for rows in (actions, summaries[summaries["participant"].isna()])
    )
    return {key: summed.get(key) or own.get(key, 0.0) for key in own | summed}

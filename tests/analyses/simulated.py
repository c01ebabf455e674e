"""Whole tests from the synthetic truth, measured by the product's own code without the trip through worksheets."""

from functools import cache

import numpy as np
import pandas as pd

from manprint.analyses import size_test
from manprint.measures.availability import Availability
from manprint.measures.intervals import probability_interval, time_interval
from manprint.measures.maintenance import Activity
from manprint.measures.measured import product
from manprint.measures.observations import Observations
from manprint.measures.rates import Frequency
from tests.analyses.studies import evidence_of
from tests.synthetic import (
    FAILURES,
    HAZARD_EFFECT,
    HAZARD_SHARE,
    HAZARD_TASK,
    SERVICES,
    SETTINGS,
    TASKS,
    Crew,
    worksheets,
)

CONFIDENCE = SETTINGS.confidence
MEASURES = {
    "e": {"measure": "e", "condition": "day"},
    "a_m": {"measure": "a_m"},
    "mean_time_s": {"measure": "mean_time_s", "condition": "day", "task": HAZARD_TASK},
}


def true_value(measure, truth):
    if measure == "mean_time_s":
        return truth.hours(TASKS[HAZARD_TASK][2]) * 3600
    return truth.e("day") if measure == "e" else truth.a_m()


class FieldTest:
    def __init__(self, rng, truth, soldiers, trials):
        self.rng, self.trials, self.crew = rng, trials, Crew(rng, truth, "S", soldiers)
        self.observations = Observations(SETTINGS, {}, pd.Index(self.crew.names, dtype=object))

    def interval(self, measure):
        if measure == "e":
            return self.e()
        if measure == "a_m":
            return self.availability().a_m_interval(CONFIDENCE)
        rows = self.rows(time=self.crew.minutes(TASKS[HAZARD_TASK][2], self.trials) * 60)
        return time_interval(self.observations.mean(rows, "time", HAZARD_TASK), CONFIDENCE)

    def rows(self, **columns):
        means = {name: values.reshape(-1, self.trials).mean(axis=1) for name, values in columns.items()}
        return pd.DataFrame({"participant": self.observations.participants, "trials": self.trials, **means})

    def e(self):
        tasks = []
        for task, (logit, _, _) in TASKS.items():
            touched = self.rng.random(len(self.crew.names) * self.trials) < HAZARD_SHARE * (task == HAZARD_TASK)
            rows = self.rows(p_success=self.crew.succeeds(task, logit + HAZARD_EFFECT * touched, self.trials))
            tasks.append(self.observations.success_rate(rows, task))
        return probability_interval(product(tasks), CONFIDENCE).times(np.prod(list(SETTINGS.materiel["day"].values())))

    def availability(self):
        activities = [
            self.activity("corrective", Frequency(key, self.rng.poisson(count * covered), covered, True), logit, steps)
            for key, (count, covered, logit, steps) in FAILURES.items()
        ]
        for key, (period, logit, minutes) in SERVICES.items():
            frequency = Frequency(key, 1, period / SETTINGS.availability.total_hours, False)
            activities.append(self.activity("preventive", frequency, logit, [minutes]))
        return Availability(SETTINGS.availability, activities)

    def activity(self, kind, frequency, logit, steps):
        hours = sum(self.crew.minutes(median, self.trials) for median in steps if median) / 60
        rows = self.rows(p_success=self.crew.succeeds(frequency.key, -logit, self.trials), hours=hours)
        hours, p_m = self.observations.mean(rows, "hours", ""), 1 - self.observations.success_rate(rows, "")
        return Activity(kind, *frequency.key, hours, p_m, {}, len(rows), rows, frequency)


@cache
def intervals(measure, truth, soldiers, trials, tests):
    """The lower and the upper ends from this many independent tests."""
    rng = np.random.default_rng([soldiers, trials])
    found = [FieldTest(rng, truth, soldiers, trials).interval(measure) for _ in range(tests)]
    return np.array([[each.low, each.high] for each in found]).T


def pilot(truth, operators=3000, maintainers=2):
    """A test so large that its variances are close to the true ones."""
    sheets = worksheets(1, truth, operators, maintainers, trials=10, repairs=10)
    sheets["maintenance_rates"].loc[: len(FAILURES) - 1, "count"] = [each[0] * each[1] for each in FAILURES.values()]
    del sheets["personnel"]
    return evidence_of(sheets, **SETTINGS.model_dump(include={"materiel", "availability", "baseline_condition"}))


def predicted(evidence, measure, value, thresholds, soldiers, trials):
    """The chance of a conclusive verdict for each threshold."""
    requirements = [{"name": str(each), "at_least": each} | MEASURES[measure] for each in thresholds]
    assumed = {each["name"]: {"true_value": value} for each in requirements}
    asked = evidence.asking(requirements, test_sizing={"soldiers": soldiers, "trials": trials, "assume": assumed})
    return size_test(asked)["test_sizes"]["chance_conclusive"].to_numpy()

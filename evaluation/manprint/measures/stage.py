"""A study's measures, as the tables of the handbook's forms."""

from collections import defaultdict

from manprint.measures.intervals import MeasureEstimate
from manprint.measures.maintenance import activities_by_condition
from manprint.measures.maintenance_tables import (
    activity_estimates,
    availability_by_condition,
    availability_estimates,
    maintenance_tables,
)
from manprint.measures.observations import Observations
from manprint.measures.operator_tables import effectiveness_estimates, operator_tables, task_estimates
from manprint.measures.operators import effectiveness_by_condition, tasks_by_condition
from manprint.study.record import Study
from manprint.tables import Tables
from manprint.tables.measures import MEASURE_NOTES


def measure(study: Study) -> Tables:
    """Every table of `manprint.tables.measures`. Raises InputError if the hours leave a negative standby time."""
    observations = Observations.of(study)
    operators, operator_notes = operator_tables(observations)
    maintainers, maintenance_notes = maintenance_tables(observations, study.document)
    notes = [{"subject": "effectiveness", "message": message} for message in operator_notes]
    notes += [{"subject": "availability", "message": message} for message in maintenance_notes]
    return operators | maintainers | {MEASURE_NOTES.name: MEASURE_NOTES.frame(notes)}


def measure_estimates(observations: Observations) -> dict[tuple[str, str | None], dict[str, MeasureEstimate]]:
    """What stands behind every interval of those tables: by condition and task or activity, then by column."""
    tasks, activities = tasks_by_condition(observations), activities_by_condition(observations)
    found: dict[tuple[str, str | None], dict[str, MeasureEstimate]] = defaultdict(dict)
    for condition, figures in effectiveness_by_condition(observations, tasks).items():
        found[condition, None] |= effectiveness_estimates(figures)
    for condition, availability in availability_by_condition(observations, activities).items():
        found[condition, None] |= availability_estimates(availability)
    for condition, own in tasks.items():
        found |= {(condition, name): task_estimates(task) for name, task in own.items()}
    for condition, done in activities.items():
        found |= {(condition, each.label): activity_estimates(each) for each in done}
    return dict(found)

"""A study's measures, as the tables of the handbook's forms."""

from manprint.measures.maintenance_tables import maintenance_tables
from manprint.measures.observations import Observations
from manprint.measures.operator_tables import operator_tables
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

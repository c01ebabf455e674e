"""Crews with nothing random about them, and ways to read what they did."""

import math

from scipy import stats

from tests.helpers import one_row, solved

# So strong that neither fatigue nor work takes capability below 1, where it would touch adequacy.
EXACT = {
    "competence": 0.9,
    "secondary_competence": 0.6,
    "pace": 1,
    "aspiration": 0.8,
    "stress_threshold": 2.5,
    "capability": 1.5,
    "hours_awake": 0,
}


def crew(members=("a",), traits=None, **settings):
    members = [{"name": each} if isinstance(each, str) else each for each in members]
    return {"kind": "crew", "replications": 2, "traits": EXACT | (traits or {}), "members": members} | settings


def run(members=("a",), traits=None, **settings):
    return solved(crew(members, traits, **settings), threads=1)


def spells(tables, *columns, activity="work"):
    """Rows of the timeline as tuples, with times rounded."""
    timeline = tables["crew_timeline"].round(6)
    columns = columns or ("event", "member", "start_hour", "end_hour")
    return list(timeline[timeline["activity"] == activity][list(columns)].itertuples(index=False, name=None))


def result(tables, measure, entity="crew", case="base"):
    return one_row(tables["model_results"], entity=entity, measure=measure, case_name=case)


def standard_error(row):
    return (row.ci_high - row.ci_low) / 2 / stats.norm.ppf(0.95)


def agrees(row, expected):
    return abs(row.value - expected) <= 4 * standard_error(row)


def adequacy(competence, stress=0.9, capability=1.0, aspiration=0.8):
    """The report's formula in its long form."""
    ec, es, ef, ea = competence, stress, capability, aspiration
    return math.sqrt((3 * es * ec + es * ef + es * ea + 3 * ec * ef + 3 * ec * ea + ef * ea) / 12)

"""Siegel, Wolf and Lautman (1974): the figures that can be checked, and an illustration of its seven parameter sets.

The patrol's mission is made up, so its agreement with the report's directions is no validation.
"""

import math

import pytest

from manprint.models.crew.solver.scores import root_mean_square
from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.models.crew.crews import result, run, standard_error

PATROL = EXAMPLE_MODELS / "patrol-crew.yaml"
TABLE_2_3 = {10: 0.7892, 20: 0.8222, 30: 0.85005, 50: 0.89335, 100: 0.9545, 200: 0.9917}


@pytest.fixture(scope="module")
def patrol():
    return solve_model(read_model(PATROL))


def exceeds(tables, measure, higher, lower):
    """By three standard errors, taken as if the cases did not share random numbers."""
    one, other = (result(tables, measure, case=f"set {number}") for number in (higher, lower))
    return one.value - other.value > 3 * math.hypot(standard_error(one), standard_error(other))


def test_table_2_3_is_learning_at_ten_successes_a_day():
    event = {"name": "drill", "duration": 0.1, "times": 10}
    tables = run(traits={"competence": 0.75, "aspiration": 1}, rules={"acceptance": 0.5}, events=[event], days=200)
    competence = tables["crew_days"].set_index("day")["competence"]
    assert competence[list(TABLE_2_3)].tolist() == pytest.approx(list(TABLE_2_3.values()), abs=0.001)


@pytest.mark.parametrize(
    ("human", "equipment", "printed"),
    [(0.215, 0.139, 0.181), (0.421, 0.136, 0.313), (0.366, 0.163, 0.283), (0.739, 0.131, 0.531), (0.602, 0.166, 0.441)],
)
def test_system_availability_of_tables_3_6_to_3_8(human, equipment, printed):
    assert root_mean_square(human, equipment) == pytest.approx(printed, abs=0.001)


def test_the_cases_are_those_of_table_3_3():
    def parameters(model):
        size = sum(member.count for member in model.members)
        qualified = model.traits.competence.fully_qualified
        return model.rules.workday, qualified, model.traits.pace.mean, *model.sea_state, size

    assert {case.name: parameters(case.description) for case in read_model(PATROL).cases} == {
        "set 1": (18, 0, 1, 9, 14),
        "set 2": (18, 0, 1, 9, 9),
        "set 3": (18, 0, 1, 0, 9),
        "set 4": (12, 0.9, 1, 0, 14),
        "set 5": (12, 0.9, 1, 9, 9),
        "set 6": (12, 0.9, 1, 0, 9),
        "set 7": (18, 0, 1.25, 0, 9),
    }


@pytest.mark.parametrize("measure", ["event_success", "idle_hours", "sleep_hours"])
@pytest.mark.parametrize(("large", "small"), [(1, 2), (4, 6)])
def test_in_the_illustration_a_larger_crew_succeeds_idles_and_sleeps_more(patrol, measure, large, small):
    assert exceeds(patrol, measure, large, small)


@pytest.mark.parametrize(("calm", "rough"), [(3, 2), (6, 5)])
def test_in_the_illustration_rough_seas_lower_adequacy(patrol, calm, rough):
    assert exceeds(patrol, "performance_adequacy", calm, rough)


@pytest.mark.parametrize(("proficient", "unqualified"), [(5, 2), (6, 3)])
def test_in_the_illustration_a_proficient_crew_on_a_short_day_beats_an_unqualified_one_on_a_long_day(
    patrol, proficient, unqualified
):
    assert exceeds(patrol, "event_success", proficient, unqualified)


def test_in_the_illustration_a_slow_crew_fails_more(patrol):
    assert exceeds(patrol, "failed", 7, 3)
    assert exceeds(patrol, "event_success", 3, 7)

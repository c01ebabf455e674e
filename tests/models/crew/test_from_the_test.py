"""Durations, repairs and competence bound to a study's fitted parameters."""

import pytest

from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_STUDIES
from tests.helpers import fitted_example, solved
from tests.models.crew.crews import agrees, result, standard_error


def one_task(task=None, traits=None, **settings):
    event = {"name": "task", "duration": 0.01} | (task or {})
    # Fatigue is rarely above zero at this point, which makes these the test's conditions.
    traits = {"hours_awake": 0} | (traits or {})
    model = {"kind": "crew", "members": [{"name": "a"}], "traits": traits, "events": [event], "replications": 8000}
    return solved(model | settings, fitted_example("field-test"))


@pytest.mark.parametrize("rate", [0.1, 0.5, 0.8, 0.97])
def test_a_success_rate_comes_back_out_of_the_simulation(rate):
    assert agrees(result(one_task(traits={"competence": {"success_rate": rate}}), "event_success"), rate)


def test_so_it_does_for_a_task_with_other_aspirations_and_another_standard():
    traits = {"aspiration": {"distribution": "uniform", "low": 0.5, "high": 1}}
    tables = one_task({"competence": {"success_rate": 0.6}}, traits, rules={"acceptance": 1})
    assert agrees(result(tables, "event_success"), 0.6)


def test_a_fitted_rate_brings_its_uncertainty():
    name = "p_success/day/Load keys"
    estimate = fitted_example("field-test")[name].estimate
    fitted, stated = (
        result(one_task({"competence": {"success_rate": rate}}), "event_success") for rate in (name, estimate)
    )
    assert fitted.value == stated.value
    assert standard_error(fitted) > 4 * standard_error(stated)


def test_aptitude_acts_through_the_regression():
    def success(score):
        rate = {"fitted": "p_soldier/day", "at": {"ST": score}}
        return result(one_task(traits={"competence": {"success_rate": rate}}, replications=1000), "event_success").value

    assert success(115) > success(90) + 0.1


def test_a_fitted_time_is_the_events_duration():
    name = "task_time/day/Set up"
    row = result(one_task({"duration": name, "paced": False}), "work_hours")
    assert row.value == pytest.approx(fitted_example("field-test")[name].estimate, rel=4 * 0.4 / 8000**0.5)
    assert row.ci_high - row.ci_low > 0.05 * row.value


def test_a_rate_used_as_a_level_is_pointed_out():
    notes = one_task(traits={"competence": "p_soldier/day"}, replications=50)["model_notes"]["message"]
    assert any("write it as a `success_rate`" in note for note in notes)


def test_the_field_tests_team_gains_from_a_night_repairer():
    tables = solve_model(read_model(EXAMPLE_STUDIES / "field-test/models/crew.yaml", fitted_example("field-test")))
    tested, trained = (
        result(tables, "equipment_availability", case=case)
        for case in ("as tested", "night operator trained to repair")
    )
    assert trained.ci_low > tested.ci_high

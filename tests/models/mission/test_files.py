"""What a file may say, which methods it gets, and what it takes from a test."""

import pytest

from manprint.errors import InputError
from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_STUDIES
from tests.helpers import fitted_example, one_row
from tests.models.mission.building import component, mission, solution

WEARS_OUT = {"life": {"distribution": "weibull", "shape": 2, "scale": 9}, "repair_rate": 1}


@pytest.mark.parametrize(
    ("content", "place", "message"),
    [
        (mission(duration=0), "duration", "more than 0"),
        (mission(machines=[]), "machines", "at least 1"),
        (mission(arrival_rate=-1), "arrival_rate", "at least 0"),
        (mission(arrival_rate={"decay": 0.1}), "arrival_rate", "`initial` with a `decay`"),
        (mission(arrival_rate=[[0, 1]]), "arrival_rate", "under `table:`"),
        (mission(arrival_rate={"table": [1, 2]}), "table", "[time, value] pairs"),
        (mission(arrival_rate={"table": [[2, 1], [1, 1]]}), "table", "rising order"),
        (mission(arrival_rate={"table": [[0, 1]], "decay": 1}), "arrival_rate", "takes no"),
        (mission(arrival_rate=1e9), "duration", "rates are per hour"),
        (mission(operator={"detection": 1.2}), "detection", "at most 1"),
        (mission(operator={"accuracy": {"table": [[0, 90]]}}), "accuracy", "at most 1"),
        (mission(operator={"accuracy": {"decy": 0.1}}), "decy", "did you mean 'decay'"),
        (mission([{"failure_rate": 1}]), "components", "`repair_rate: 0` makes a failure final"),
        (mission([{"repair_rate": 1}]), "components", "`failure_rate` or `life`"),
        (mission([component() | {"life": 3}]), "life", "not both"),
        (mission([{"life": 0, "repair_time": 0}]), "life", "always zero"),
        (mission([component() | {"repaired_to": "far"}], modes=["good", "fair"]), "repaired_to", "mean 'fair'"),
        (mission(operator={"in_mode": {"fair": {}}}), "in_mode", "list the modes"),
        (mission(modes=["good", "Good"]), "modes", "two modes"),
        (mission(task_types=[{}, {}]), "task_types", "only one entry"),
        (mission(task_types=[{"share": 0.5}, {"share": 0.4}]), "task_types", "add up to 0.9"),
        (mission(task_types=[{"share": 0.5}, {"share": {"table": [[0, 0], [10, 1]]}}, {}]), "task_types", "than 1"),
        (mission(task_types=[{"levels": [{"share": {"decay": 1}, "success": 1}]}]), "levels", "not 1"),
        (mission([WEARS_OUT], method="exact"), "life", "needs exponential lives"),
        (mission(method="whole_limit"), "method", "needs a `time_limit`"),
        (mission(method="exakt"), "method", "'exact'"),
        (mission(operators={"ST": 100}), "operators", "regressions"),
    ],
)
def test_a_bad_file_is_told_where_and_why(content, place, message):
    with pytest.raises(InputError) as raised:
        solution(content)
    (problem,) = raised.value.problems
    assert place in problem.column
    assert message in problem.message


def methods_and_notes(content):
    solved = solution(content)
    return {result.method for result in solved.results}, " ".join(solved.notes)


def test_an_ageing_model_is_never_called_exact():
    methods, notes = methods_and_notes(mission([WEARS_OUT], replications=100))
    assert methods == {"simulation"}
    assert "exact is left out" in notes


def test_a_model_with_too_many_failures_to_simulate_is_still_solved():
    methods, notes = methods_and_notes(mission([component(1e6, 1e8)]))
    assert methods == {"exact"}
    assert "simulation is left out" in notes


def test_long_missions_are_simulated_fewer_times_and_say_so():
    methods, notes = methods_and_notes(mission(operator={"accuracy": 0}, arrival_rate=1e5))
    assert methods == {"simulation"}
    assert "200 were simulated" in notes


@pytest.fixture(scope="module")
def watch():
    model = read_model(EXAMPLE_STUDIES / "field-test" / "models" / "mission.yaml", fitted_example("field-test"))
    return solve_model(model)["model_results"]


def test_both_methods_carry_the_same_uncertainty_from_the_test(watch):
    for measure in ("se1", "availability"):
        rows = (one_row(watch, case_name="ST=100", measure=measure, method=each) for each in ("exact", "simulation"))
        numerical, played = (row[["ci_low", "value", "ci_high"]].to_numpy(dtype=float) for row in rows)
        assert numerical[0] < numerical[1] < numerical[2]
        assert played == pytest.approx(numerical, abs=(numerical[2] - numerical[0]) / 5)


def test_abler_soldiers_do_better(watch):
    values = watch[watch["method"] == "exact"].pivot(index="measure", columns="case_name", values="value")
    assert (values["ST=115"] > values["ST=100"])[["se1", "availability"]].all()


def with_fitted_accuracy(accuracy, **settings):
    content = mission(operator={"accuracy": accuracy}, method="exact", parameter_draws=20, **settings)
    solved = solution(content, fitted_example("field-test"))
    return next(result for result in solved.results if result.measure == "q1"), solved.notes


def test_a_stated_aptitude_is_the_default_of_each_fitted_number():
    name = "p_success/day/Load keys"
    as_tested, _ = with_fitted_accuracy(name)
    at_90, _ = with_fitted_accuracy(name, operators={"ST": 90})
    own, _ = with_fitted_accuracy({"fitted": name, "at": {"ST": 90}}, operators={"ST": 120})
    assert as_tested.value == pytest.approx(fitted_example("field-test")[name].estimate)
    assert repr(at_90) == repr(own)  # NaN is unequal to itself
    assert at_90.value < as_tested.value


def test_a_population_with_a_spread_is_flagged():
    _, notes = with_fitted_accuracy("p_success/day/Load keys", operators={"composite": "ST", "mean": 105, "sd": 5})
    assert any("mean performance" in note for note in notes)

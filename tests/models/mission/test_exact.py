"""The numerical solution against closed forms, transforms, quadrature and a Markov chain."""

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, stats

from manprint.models.mission.solver.recurrence import marched
from tests.models.mission.building import component, exact, exponential, mission, solution


def spaced_apart(tasks, task_time, duration=10):
    """The chance that uniform arrivals leave room for each task, the last included."""
    return np.maximum(1 - tasks * task_time / duration, 0) ** tasks


@pytest.mark.parametrize(
    ("rate", "task_time", "accuracy"),
    [(0.3, 0, 0.9), (0.3, 0.1, 0.9), (0.4, 3.21, 1), (2, 0.4, 1), (60, 1e-5, 0.999), (60, 0.003, 0.9), (1e-9, 1, 0.5)],
)
def test_fixed_task_times_give_the_closed_form_within_the_stated_error(rate, task_time, accuracy):
    operator = {"task_time": task_time, "accuracy": accuracy}
    found = exact(mission(operator=operator, arrival_rate=rate, time_limit=task_time))
    tasks = np.arange(1, 2000)
    q = spaced_apart(tasks, task_time) * accuracy**tasks
    se3 = stats.poisson.pmf(tasks, 10 * rate) @ q / -np.expm1(-10 * rate)
    assert found["numerical_error"] <= 1e-7
    assert [found[name] for name in ("se3", "q1", "q2", "q3")] == pytest.approx(
        [se3, *q[:3]], abs=found["numerical_error"]
    )
    assert found["se3"] == pytest.approx(se3, rel=1e-5)


def test_q_k_holds_for_a_hundred_tasks():
    found = exact(mission(operator={"task_time": 0.001}, q_up_to=100))
    assert [found[f"q{k}"] for k in range(1, 101)] == pytest.approx(spaced_apart(np.arange(1, 101), 0.001), abs=1e-7)


@pytest.mark.parametrize(("duration", "rate", "limit"), [(10, 50, 1e-4), (2000, 0.4, 2e-3), (10, 30, 1e-8)])
def test_hundreds_of_tasks_and_a_tiny_limit_match_the_laplace_transform(duration, rate, limit):
    failure, repair, speed = 0.1 / duration, 2.0, 7 / limit

    def cycle(s):
        task = speed / (speed + failure + s) * -np.expm1(-(speed + failure + s) * limit)
        return rate * task / (s + failure - failure * repair / (s + repair))

    # The other poles die out long before the mission ends.
    pole = optimize.brentq(lambda s: cycle(s) - 1, rate / 2, rate, xtol=1e-15)
    slope = cycle(pole + 1e-20j).imag / 1e-20
    operator = {"task_time": exponential(1 / speed)}
    content = mission([component(failure, repair)], operator, duration=duration, arrival_rate=rate, time_limit=limit)
    assert exact(content)["se1"] == pytest.approx(np.exp((pole - rate) * duration) / (-pole * slope), abs=1e-7)


@pytest.mark.parametrize(
    "rates",
    [
        pytest.param([(0.05, 1)], id="model A"),
        pytest.param([(0.05, 1), (0.2, 0.3)], id="model B"),
        pytest.param([(0.1, 4), (0.05, 1), (0.2, 0.3)], id="model C"),
        pytest.param([(0.1, 4), (0.05, 1), (0.02, 0)], id="model D"),
        pytest.param([(300, 5e4), (0, 0)], id="stiff"),
    ],
)
def test_availability_matches_the_generator_matrix(rates):
    failures, repairs = np.transpose(rates)
    # The last state gathers the time spent up.
    generator = np.diag([-failures.sum(), *-repairs, 0.0])
    generator[0, 1:], generator[1:-1, 0] = [*failures, 1], repairs
    solved = solution(mission([component(*each) for each in rates], method="exact"))
    found = {result.measure: result.value for result in solved.results}
    assert found["availability"] == pytest.approx(linalg.expm(10 * generator)[0, -1] / 10, abs=1e-7)
    assert found["point_availability"] == pytest.approx(linalg.expm(10 * generator)[0, 0], abs=1e-7)
    for point in solved.details["mission_availability"]:
        assert point["availability"] == pytest.approx(linalg.expm(point["time"] * generator)[0, 0], abs=1e-7)


def test_a_fixed_repair_time_gives_the_poisson_sum():
    repairs = np.arange(9)
    up = stats.poisson.pmf(repairs, 0.7 * (10 - 1.234 * repairs)).sum()
    found = exact(mission([{"failure_rate": 0.7, "repair_time": 1.234}]))
    assert found["point_availability"] == pytest.approx(up, abs=1e-7)


@pytest.mark.parametrize(
    ("stated", "distribution"),
    [
        ({"distribution": "lognormal", "median": 0.3, "log_sd": 1.5}, stats.lognorm(1.5, scale=0.3)),
        ({"distribution": "weibull", "shape": 0.6, "scale": 0.2, "location": 0.1}, stats.weibull_min(0.6, 0.1, 0.2)),
        ({"distribution": "normal", "mean": 0.2, "sd": 0.4}, stats.truncnorm(-0.5, np.inf, 0.2, 0.4)),
        ({"distribution": "uniform", "low": 0.1, "high": 0.9}, stats.uniform(0.1, 0.8)),
        ({"distribution": "triangular", "low": 0.1, "mode": 0.3, "high": 0.9}, stats.triang(0.25, 0.1, 0.8)),
    ],
    ids=lambda each: each["distribution"] if isinstance(each, dict) else "",
)
def test_one_task_for_two_machines_matches_quadrature(stated, distribution):
    def longest_of_two_succeeds(time):
        # The arrival time is integrated out: availability exp(-0.4 t) and two detections exp(-0.05 t).
        return (
            2
            * distribution.pdf(time)
            * distribution.cdf(time)
            * np.exp(-0.4 * time)
            * -np.expm1(-0.5 * (10 - time))
            / 5
        )

    expected = integrate.quad(longest_of_two_succeeds, 0, 0.7, points=[0.1, 0.3], epsabs=1e-9)[0]
    content = mission([component(0.2, 0)], {"task_time": stated, "detection": {"decay": 0.05}}, time_limit=0.7)
    content["machines"][0]["count"] = 2
    assert exact(content)["q1"] == pytest.approx(expected, abs=1e-7)


def test_an_observed_time_equal_to_the_limit_is_in_time():
    operator = {"task_time": {"distribution": "empirical", "values": [0, 0.3, 0.3, 0.7, 0.71]}}
    assert exact(mission(operator=operator, time_limit=0.7))["q1"] == pytest.approx((1 + 2 * 0.97 + 0.93) / 5)


def test_modes_task_types_and_changing_rates_match_a_markov_chain():
    good, fair, first_repair, second_repair, dead = range(5)
    task_rates = np.array([[20, 10], [4, 4]])  # by type and mode

    def change(time, chances):
        idle, busy, failures = chances[:2], chances[5:].reshape(2, 2), np.array([0.3, 0.5])
        rate, near = np.interp(time, [2, 6.3], [0.1, 0.6]), 0.8 * np.exp(-0.1 * time)
        done_well = np.outer([near * (0.7 + 0.3 * 0.5), (1 - near) * 0.9], [np.exp(-0.02 * time), 0.8])
        flows = np.zeros(5)
        flows[[good, fair]] = (task_rates * busy).sum(axis=0) - (failures + 0.01) * idle
        flows[[fair, good]] += [2 * chances[first_repair], 0.5 * chances[second_repair]]
        flows[[first_repair, second_repair]] = failures * idle - [2, 0.5] * chances[[first_repair, second_repair]]
        flows[dead] = 0.01 * idle.sum()
        tasks = rate * done_well * idle - (task_rates + failures + 0.01) * busy
        return np.concatenate([flows, tasks.ravel()]) - rate * chances

    chain = integrate.solve_ivp(change, (0, 10), np.eye(9)[good], method="LSODA", rtol=1e-10, atol=1e-12)
    in_fair = {"failure_rate": 0.5, "repair_rate": 0.5, "repaired_to": "good"}
    content = mission(
        [component(0.01, 0), component(0.3, 2) | {"repaired_to": "fair", "in_mode": {"Fair": in_fair}}],
        {
            "accuracy": {"decay": 0.02},
            "task_time": exponential(0.05),
            "in_mode": {"fair": {"accuracy": 0.8, "task_time": exponential(0.1)}},
        },
        modes=["good", "fair"],
        arrival_rate={"table": [[2, 0.1], [6.3, 0.6]]},
        task_types=[
            {"accuracy": 0.9, "task_time": exponential(0.25)},
            {"share": {"initial": 0.8, "decay": 0.1}, "levels": [{"success": 0.5}, {"share": 0.7, "success": 1}]},
        ],
    )
    assert exact(content)["se1"] == pytest.approx(chain.y[:5, -1].sum(), abs=1e-7)


@pytest.mark.parametrize("start", [10 / 3, np.pi])
def test_a_surge_counts_only_while_it_lasts(start):
    rate = {"table": [[start, 0], [start, 3], [start + 1, 3], [start + 1, 0]]}
    found = exact(mission(operator={"task_time": 0.02}, arrival_rate=rate, q_up_to=0))
    tasks = np.arange(50)
    expected = stats.poisson.pmf(tasks, 3) @ (1 - 0.02 * (tasks - 1)) ** tasks
    assert found["se1"] == pytest.approx(expected, abs=2e-7)


def test_holding_for_the_whole_limit_is_a_fixed_time_that_may_be_missed():
    found = exact(mission(operator={"task_time": exponential(0.2)}, time_limit=0.5), "whole_limit")
    assert found["q2"] == pytest.approx(spaced_apart(2, 0.5) * (1 - np.exp(-2.5)) ** 2)


def test_with_no_tasks_the_conditional_measures_are_undefined():
    solved = solution(mission([component(0.1, 0)], arrival_rate=0, replications=1000))
    found = {(result.method, result.measure): result.value for result in solved.results}
    assert found["exact", "se1"] == found["simulation", "se1"] == 1
    assert found["exact", "se2"] == pytest.approx(1 - np.exp(-1))
    assert np.isnan([found[method, name] for method in ("exact", "simulation") for name in ("se3", "q1")]).all()
    assert "undefined" in solved.notes[0]


@pytest.mark.parametrize("task_time", [0.1000001, {"distribution": "exponential", "rate": 0}])
def test_when_no_task_can_be_on_time_only_empty_missions_succeed(task_time):
    found = exact(mission(operator={"task_time": task_time}, time_limit=0.1))
    assert (found["se1"], found["se3"]) == pytest.approx((np.exp(-3), 0))


@pytest.mark.parametrize("reach", [3, 150, 900])
def test_the_fast_forward_pass_equals_the_plain_one(reach):
    random = np.random.default_rng(reach)
    steps, delays = random.random((800, 3, 2)), random.random((reach, 2, 3)) / reach / 2
    sources, expected = random.random((800, 2)), random.random(800) / 50
    plain = np.zeros((800, 3))
    for cell in range(800):
        back = np.arange(1, min(cell + 1, reach))
        quiet = np.exp(-expected[cell - back].cumsum())
        plain[cell] = steps[cell] @ (sources[cell] + np.einsum("d,drc,dc->r", quiet, delays[back], plain[cell - back]))
    assert marched(steps, delays, sources, expected) == pytest.approx(plain, rel=1e-10)

"""The simulation against closed forms, and against the numerical solution on random models."""

import pickle

import numpy as np
import pytest
from scipy import integrate, stats

from manprint.models.replication.execution import Execution
from manprint.models.solving import solve_model
from manprint.tables import CATALOGUE
from manprint.tables.mission import CAUSES
from tests.helpers import model_from, solved
from tests.models.mission.building import assert_near, component, exact, exponential, mission, simulated, solution

VARIANTS = ("plain", "final", "machines", "varying", "times", "repairs", "modes", "types")


class RandomModel:
    def __init__(self, seed, variants):
        self.random, self.variants = np.random.default_rng(seed), variants

    def number(self, low, high):
        return round(float(self.random.uniform(low, high)), 3)

    def profile(self, low, high):
        form = self.random.integers(3) if "varying" in self.variants else 0
        if form == 2:
            times = sorted(self.random.choice([0, 1.5, 1.5, 4, 7, 7, 12], 4, replace=False).tolist())
            return {"table": [[time, self.number(low, high)] for time in times]}
        return {"initial": self.number(low, high), "decay": form * self.number(0, 0.03)}

    def time(self, size, variant):
        if variant not in self.variants:
            return exponential(size * self.number(0.5, 1))
        forms = [
            size * self.number(0.3, 1),
            {"distribution": "lognormal", "mean": size, "sd": size * self.number(0.1, 2)},
            {"distribution": "normal", "mean": size, "sd": size},
            {"distribution": "uniform", "low": size / 4, "high": 3 * size},
            {"distribution": "triangular", "low": 0, "mode": size, "high": 3 * size},
            {"distribution": "weibull", "shape": self.number(0.5, 3), "scale": size},
            {"distribution": "wearout", "mean": size, "sd": size / 5, "random_fraction": 0.3},
            {"distribution": "empirical", "values": [0, size / 3, size, size, 3 * size]},
        ]
        return forms[self.random.integers(len(forms))]

    def reliability(self):
        after = {"repaired_to": str(self.random.choice(["a", "b", "c"]))} if "modes" in self.variants else {}
        return {"failure_rate": self.number(0.01, 0.15), "repair_time": self.time(0.8, "repairs")} | after

    def performance(self):
        chances = {"detection": self.profile(0.9, 1), "accuracy": self.profile(0.8, 1)}
        return chances | {"task_time": self.time(0.2, "times")}

    def with_modes(self, settings):
        return settings() | ({"in_mode": {"b": settings(), "c": settings()}} if "modes" in self.variants else {})

    def machine(self):
        components = [self.with_modes(self.reliability) for _ in range(self.random.integers(1, 4))]
        components += [component(self.number(0.01, 0.05), 0)] * ("final" in self.variants)
        return {"components": components, "operator": self.with_modes(self.performance)}

    def content(self):
        machines = [self.machine() for _ in range(2 if "machines" in self.variants else 1)]
        content = mission(arrival_rate=self.profile(0.1, 0.4), time_limit=self.number(0.25, 0.8), machines=machines)
        if "types" in self.variants:
            levels = [{"share": self.profile(0.5, 0.9), "success": 0.99}, {"success": self.profile(0.2, 0.6)}]
            content["task_types"] = [
                {"share": self.profile(0.2, 0.5), "levels": levels, "time_limit": 0.3},
                {"accuracy": self.profile(0.7, 1), "task_time": self.time(0.3, "times")},
                {"share": 0.2},
            ]
        return content | {"modes": ["a", "b", "c"] if "modes" in self.variants else []}


@pytest.mark.parametrize("repeat", range(5))
@pytest.mark.parametrize("variant", [*VARIANTS, "all"])
def test_the_two_methods_agree_on_random_models(variant, repeat):
    seed = 100 * [*VARIANTS, "all"].index(variant) + repeat
    content = RandomModel(seed, VARIANTS if variant == "all" else [variant]).content() | {"seed": seed}
    numerical, played = exact(content), simulated(content)
    assert numerical.pop("numerical_error") <= 1e-7
    assert len(numerical) == 8
    for measure, value in numerical.items():
        assert_near(played[measure], value)
    assert sum(played[f"failed_{cause}"].value for cause in CAUSES) == pytest.approx(1 - played["se1"].value)


@pytest.mark.parametrize(
    ("cause", "content", "success"),
    [
        ("down", mission([{"life": 6, "repair_time": 1}]), np.exp(-0.3)),
        ("undetected", mission(operator={"detection": {"decay": 0.1}}), np.exp(-3 / np.e)),
        ("inaccurate", mission(operator={"accuracy": {"table": [[0, 1], [10, 0.6]]}}), np.exp(-0.6)),
        ("late", mission(operator={"task_time": 2}, time_limit=1), np.exp(-3)),
    ],
)
def test_a_lone_cause_takes_every_failure(cause, content, success):
    played = simulated(content)
    assert_near(played["se1"], success)
    assert played[f"failed_{cause}"].value == pytest.approx(1 - played["se1"].value)


def test_a_task_of_an_hour_may_meet_another_or_a_failure():
    # Tasks arrive in the first hour alone, so any two overlap. The component fails for good at 1.5 hours.
    rate = {"table": [[1, 0.8], [1, 0]]}
    played = simulated(mission([{"life": 1.5, "repair_rate": 0}], {"task_time": 1}, arrival_rate=rate))
    first_in_second_half = np.exp(-0.4) - np.exp(-0.8)
    assert_near(played["failed_broke"], first_in_second_half)
    assert_near(played["failed_busy"], 1 - np.exp(-0.4) - 0.4 * np.exp(-0.8))


def test_a_task_with_several_faults_is_put_down_to_the_first_in_order():
    operator = {"detection": 0.5, "accuracy": 0.4, "task_time": 2}
    played = simulated(mission(operator=operator, time_limit=1))
    for cause, share in {"undetected": 0.5, "inaccurate": 0.3, "late": 0.2}.items():
        assert_near(played[f"failed_{cause}"], share * (1 - np.exp(-3)))


def test_components_age_only_while_the_system_is_up():
    components = [{"life": 3, "repair_time": 1}, {"life": 4, "repair_time": 2}]
    solved = solution(mission(components, replications=100))
    down = [point["time"] for point in solved.details["mission_availability"] if point["availability"] == 0]
    assert down == pytest.approx([*np.arange(15, 20) / 5, *np.arange(25, 35) / 5, *np.arange(45, 50) / 5])


def test_a_new_mode_restarts_only_the_lives_that_it_changes():
    components = [
        {"life": 2, "repair_time": 1, "repaired_to": "worn", "in_mode": {"worn": {"failure_rate": 0}}},
        {"life": 5, "repair_time": 0.5},
        {"life": 2.5, "repair_rate": 0, "in_mode": {"worn": {"life": 4}}},
    ]
    # Down from 2 to 3, from 6 to 6.5, and from 7.5 on.
    assert simulated(mission(components, modes=["new", "worn"]), missions=100)["availability"].value == pytest.approx(
        0.6
    )


def test_true_ageing_matches_the_integral_over_the_life():
    life = stats.weibull_min(3, scale=8)
    played = simulated(mission([{"life": {"distribution": "weibull", "shape": 3, "scale": 8}, "repair_rate": 0}]))
    no_task_after_failure = integrate.quad(lambda time: life.pdf(time) * np.exp(-0.3 * (10 - time)), 0, 10)[0]
    assert_near(played["se1"], life.sf(10) + no_task_after_failure)
    assert_near(played["availability"], integrate.quad(life.sf, 0, 10)[0] / 10)


def test_as_new_fails_only_when_a_gap_between_tasks_outlasts_the_life():
    def long_gap_from(start):
        return np.exp(-0.3 * 6) - np.exp(-0.3 * (10 - start))

    played = simulated(mission([{"life": 6, "repair_rate": 0}]), "as_new")
    assert_near(played["se1"], 1 - long_gap_from(0) - 0.3 * integrate.quad(long_gap_from, 0, 4)[0])


def test_as_new_is_no_approximation_for_exponential_lives():
    content = mission([component(0.3), component(0.1, 0.2)], {"task_time": 0.2})
    played, numerical = simulated(content, "as_new"), exact(content)
    for measure in ("se1", "se2", "se3", "q2"):
        assert_near(played[measure], numerical[measure])


def test_percentiles_are_of_single_missions():
    availability = simulated(mission([component(0.1, 0)]))["availability"]
    standard_error = np.sqrt(0.05 * 0.95 / 5000) / 0.95
    assert availability.p05 == pytest.approx(-np.log(0.95), abs=4.5 * standard_error)
    assert availability.p95 == 1


def test_intervals_cover_the_exact_value_as_often_as_they_claim():
    content = mission([component(0.2)], {"accuracy": 0.9})
    truth = exact(content)["se2"]
    runs = [simulated(content | {"seed": seed}, missions=200)["se2"] for seed in range(100)]
    covered = np.mean([run.ci_low <= truth <= run.ci_high for run in runs])
    assert covered == pytest.approx(0.683, abs=3.5 * np.sqrt(0.683 * 0.317 / 100))


class Shipped(Execution):
    def map(self, function, items):
        return map(pickle.loads(pickle.dumps(function)), items)


def test_results_do_not_depend_on_where_they_run_and_fit_their_tables():
    content = mission([component()], {"accuracy": 0.9}, replications=12_345)
    alone = solved(content, threads=1)
    for other in (solved(content, threads=3), solve_model(model_from(content), Shipped())):
        assert all(frame.equals(other[name]) for name, frame in alone.items())
    for name in ("model_results", "mission_availability", "mission_causes"):
        CATALOGUE[name].schema().validate(alone[name])
    assert alone["mission_causes"]["share"].sum() == pytest.approx(1)

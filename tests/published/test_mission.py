"""The examples of Abbas (1989), Stochastic Model of Effectiveness for Man-Hardware-Software System."""

from functools import cache

import numpy as np
import pytest
from scipy import integrate

from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.helpers import one_row
from tests.models.mission.building import component, exact, mission

MEASURES = ("availability", "q1", "q2", "se1", "se2", "se3")
# Recomputed from the thesis's equations by a separate grid solution, good to 0.0002. Its tables 3.1 and 3.2 differ.
RECOMPUTED = {
    "mission-one-component": (0.9569, 0.7561, 0.5725, 0.8853, 0.8591, 0.7084),
    "mission-two-components": (0.9174, 0.7242, 0.5287, 0.8716, 0.8215, 0.6737),
}


@cache
def results(name):
    return solve_model(read_model(EXAMPLE_MODELS / f"{name}.yaml"))["model_results"]


def row(name, measure, method, case="base"):
    return one_row(results(name), entity="system", measure=measure, method=method, case_name=case)


def assert_simulation_gives(played, expected):
    standard_error = (played["ci_high"] - played["ci_low"]) / 2 / 1.645
    assert played["value"] == pytest.approx(expected, abs=4.5 * standard_error)


@pytest.mark.parametrize("name", RECOMPUTED)
def test_the_examples_give_the_recomputed_values(name):
    assert [row(name, each, "exact")["value"] for each in MEASURES] == pytest.approx(RECOMPUTED[name], abs=2e-4)


@pytest.mark.parametrize("name", [*RECOMPUTED, "mission-modes", "mission-task-types"])
def test_the_simulation_agrees(name):
    for measure in MEASURES:
        assert_simulation_gives(row(name, measure, "simulation"), row(name, measure, "exact")["value"])


def test_q1_is_the_double_integral_of_section_3_7():
    def succeeds(task_time, arrival):
        available = (1 + 0.05 * np.exp(-1.05 * arrival)) / 1.05
        return available * np.exp(-0.03 * arrival) * 25 * np.exp(-25.05 * task_time) / 10

    q1 = sum(
        integrate.dblquad(succeeds, *span, 0, lambda arrival: min(0.1, 10 - arrival))[0]
        for span in ((0, 9.9), (9.9, 10))
    )
    assert row("mission-one-component", "q1", "exact")["value"] == pytest.approx(q1, abs=1e-9)


def test_the_printed_q1_of_example_1_leaves_out_the_time_limit():
    model = read_model(EXAMPLE_MODELS / "mission-one-component.yaml")
    assert exact(model.document.content | {"time_limit": None})["q1"] == pytest.approx(0.823, abs=1e-3)


def test_equal_on_and_off_rates_give_the_closed_form_of_section_5_3():
    rate, task_time = 0.4, 0.7

    def h(time):
        return (1 + np.exp(-2 * rate * time)) * np.exp(-rate * task_time) / 2

    found = exact(mission([component(rate, rate)], {"task_time": task_time}))
    assert found["q1"] == pytest.approx(integrate.quad(h, 0, 10 - task_time)[0] / 10, abs=1e-9)


def test_holding_machines_for_the_whole_limit_understates_effectiveness():
    cases = ("tight limit", "loose limit")
    exactly, held = (
        np.array([row("mission-two-machines", "se3", method, case)["value"] for case in cases])
        for method in ("exact", "whole_limit")
    )
    assert 0 < (exactly - held)[0] < (exactly - held)[1]


def test_renewal_after_each_task_flatters_wear_and_wrongs_early_failures():
    def true_and_as_new(shape):
        return (row("mission-ageing", "se1", method, f"shape={shape}") for method in ("simulation", "as_new"))

    true, as_new = true_and_as_new(3)
    assert as_new["ci_low"] > true["ci_high"]
    true, as_new = true_and_as_new(0.5)
    assert as_new["ci_high"] < true["ci_low"]

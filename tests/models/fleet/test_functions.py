"""Each function through the mission: whether it is kept, what it is lost to, and its levels over time."""

import math

import numpy as np
import pytest

from tests.models.fleet.fleets import Fleet, assert_near

GUNS = """
    duration: 100
    replications: 300
    timeline_points: 5
    types:
      carrier:
        count: 40
        parts:
          power: {mtbf: 400, ages_when: &always [operating, inoperable]}
          machine gun: {mtbf: 100, ages_when: *always}
          chain gun: {mtbf: 200, ages_when: *always}
        functions:
          lethality:
            up: power and (machine gun or chain gun)
            partial: {machine gun only: machine gun, chain gun only: chain gun}"""
TIMES = np.linspace(0, 100, 2001)
POWER, MACHINE, CHAIN = (np.exp(-TIMES / life) for life in (400, 100, 200))
LETHAL = POWER * (MACHINE + CHAIN - MACHINE * CHAIN)


@pytest.fixture(scope="module")
def guns():
    return Fleet(GUNS)


def test_the_chance_of_keeping_it(guns):
    assert_near(guns.row("functions", scope="type", function="lethality"), LETHAL[-1], "kept")


@pytest.mark.parametrize(
    ("cause", "density"),
    [
        ("power", LETHAL / 400),
        ("machine gun", POWER * (1 - CHAIN) * MACHINE / 100),
        ("chain gun", POWER * (1 - MACHINE) * CHAIN / 200),
    ],
)
def test_what_it_is_lost_to(guns, cause, density):
    row = guns.row("function_losses", function="lethality", cause=cause)
    assert_near(row, np.trapezoid(density, TIMES), "probability", sharpness=0.05)


@pytest.mark.parametrize("time", [25, 100])
def test_its_availability_over_time(guns, time):
    row = guns.row("function_timeline", function="lethality", time=time)
    assert_near(row, LETHAL[20 * time], "availability")
    assert row.green == pytest.approx((POWER * MACHINE * CHAIN)[20 * time], abs=0.02)


@pytest.mark.parametrize(("level", "chance"), [("machine", MACHINE * (1 - CHAIN)), ("chain", CHAIN * (1 - MACHINE))])
def test_its_named_levels(guns, level, chance):
    assert_near(guns.row("partial_levels", scope="type", level=f"{level} gun only"), np.mean(POWER * chance), "share")


def test_a_state_models_yellow_goals_are_its_levels():
    fleet = Fleet("""{duration: 100, types: {a: {parts: {p: {life: 20}, q: {life: 50}, r: {}}, functions: {f: {
        state_model: {events: [p, q, r], gates: {dead: r, blind: p and q, dim: p}, goals: [dead, blind, dim]},
        red: dead, yellow: [blind, dim]}}}}}""")
    assert [fleet.row("partial_levels", scope="type", level=name).share for name in ("dim", "blind")] == [0.3, 0.5]


def test_a_repair_does_not_undo_a_loss_and_an_instant_service_is_none():
    fleet = Fleet("""{duration: 50, replications: 400, damage: {fire: {rate: 0.01, kill: 1}},
        types: {a: {count: 30, damage: fire, parts: {p: {mtbf: 100, repair: 0}},
            preventive: {s: {every: 9, time: 0}}}}}""")
    assert_near(fleet.row("functions", scope="type"), math.exp(-1), "kept")
    for cause in ("p", "destroyed"):
        assert_near(fleet.row("function_losses", cause=cause), -math.expm1(-1) / 2, "probability")


@pytest.mark.parametrize(("warm_up", "kept"), [(5, 0), (55, 0), (65, 1)])
def test_the_mission_begins_as_the_warm_up_ends(warm_up, kept):
    fleet = Fleet(f"{{duration: 100, warm_up: {warm_up}, types: {{a: {{parts: {{p: {{life: 50, repair: 10}}}}}}}}}}")
    assert fleet.row("functions", scope="type").kept == kept

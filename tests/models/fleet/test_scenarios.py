"""Segments, conditions and combat damage, each in a case with a known answer."""

import math

import pytest
from scipy import stats

from tests.models.fleet.fleets import FAULTLESS, Fleet, assert_near


def in_weather(system, condition, chance=1, duration=100, count=1, **settings):
    """The condition may hold from hour 10 on."""
    text = f"""
        duration: {duration}
        trace: 0
        by_system: false
        types: {{a: {{count: {count}, {system}}}}}
        scenarios: {{day: [{{hours: 10}}, {{hours: 1000, conditions: {{storm: {chance}}}}}]}}
        conditions: {{storm: {condition}}}"""
    return Fleet(text, **settings)


def test_availability_counts_operating_hours_and_mission_capable_rate_all_wanted_hours():
    fleet = Fleet("""
        duration: 100
        types: {a: {parts: {p: {life: 10}}}}
        scenarios:
          week:
            - {hours: 20, state: operable}
            - {hours: 40, utilisation: 0.5}
            - {hours: 20, state: inoperable}
            - {hours: 20}""")
    assert fleet.value() == pytest.approx(10 / 40)
    assert fleet.value("mission_capable_rate") == pytest.approx(40 / 80)


def test_runs_of_segments_and_whole_scenarios_repeat():
    fleet = Fleet("""
        duration: 25
        trace: 0
        types: {a: {}}
        scenarios: {flights: [{repeat: 2, segments: [{hours: 2}, {hours: 3, state: operable}]}, {hours: 10}]}""")
    assert fleet.times("segment") == [0, 2, 5, 7, 10, 20, 22]


def test_ageing_repair_and_usage_factors():
    assert in_weather("parts: {p: {life: 30}}", "{ageing: 4}").times("down") == [15]
    assert in_weather("parts: {p: {life: 30, repair: 2}}", "{repair_time: {p: 3}}").times("up") == [36, 72]
    assert in_weather("consumables: {w: {capacity: 30, usage: 1}}", "{usage: 2}").times("down") == [20]


def test_failure_factor_multiplies_the_hazard_of_any_life():
    life = stats.weibull_min(2, scale=40)
    part = "parts: {p: {life: {distribution: weibull, shape: 2, scale: 40}}}"
    fleet = in_weather(part, "{failure_rate: 3}", duration=20, count=50, replications=200)
    assert_near(fleet.element("p"), 1 - life.sf(10) * (life.sf(20) / life.sf(10)) ** 3, "failures")


def test_a_changed_life_takes_over_at_the_present_age():
    before, after = stats.weibull_min(2, 5, 20), stats.weibull_min(2, 0, 20)
    part = "parts: {p: {life: {distribution: weibull, shape: 2, scale: 20, location: 5}}}"
    fleet = in_weather(part, "{life: {p: {location: 0}}}", duration=20, count=50, replications=200)
    assert_near(fleet.element("p"), 1 - before.sf(10) * after.sf(20) / after.sf(10), "failures")


def test_a_condition_is_shared_by_a_scenario_unless_it_is_independent():
    shared, apart = (
        in_weather("external: sight", f"{{external_down: sight, independent: {flag}}}", 0.3, count=40, replications=900)
        for flag in ("false", "true")
    )
    for fleet in (shared, apart):
        assert_near(fleet.result(), 1 - 0.3 * 0.9)
    assert (shared.result().p05, shared.result().p95) == pytest.approx((0.1, 1))
    assert apart.result().p05 > 0.55


def test_effects_end_with_their_segment_and_multiply_within_it():
    fleet = Fleet("""
        duration: 200
        trace: 0
        types: {a: {parts: {p: {life: 100}}, external: sight, functions: {operability: p}}}
        scenarios: {day: [{hours: 10, conditions: [mud, heat]}, {hours: 1000}]}
        conditions: {mud: {ageing: 2, external_down: sight}, heat: {ageing: 3}}""")
    assert fleet.times("down", element="p") == [50]
    assert fleet.element("sight").down_hours == 10


def under_fire(tree, **settings):
    return Fleet(
        f"""
        duration: 100
        replications: 200
        by_system: false
        types: {{a: {{count: 30, damage: fire, parts: {{p: {{repair: 0}}, q: {{repair: 0}}}}}}}}
        damage: {{fire: {tree}}}""",
        **settings,
    )


def test_kills_come_at_the_rate_times_the_chance_along_the_tree():
    fleet = under_fire("{rate: 0.02, kill: 0.1, branches: {mine: {probability: 0.5, kill: 0.4}}}")
    exposure = 100 * 0.02 * (0.1 + 0.9 * 0.5 * 0.4)
    assert_near(fleet.result(), -math.expm1(-exposure) / exposure)
    assert list(fleet.causes()) == ["destroyed"]


@pytest.mark.parametrize(("disjoint", "outages"), [("true", 0.7), ("false", 1 - 0.8 * 0.5)])
def test_branches_are_disjoint_or_independent(disjoint, outages):
    fleet = under_fire(f"{{rate: 0.02, disjoint: {disjoint}, branches: {{p: 0.2, q: 0.5}}}}")
    assert_near(fleet.result("outages"), 30 * 2 * outages)
    for name, chance in (("p", 0.2), ("q", 0.5)):
        hits = 2 * chance
        assert fleet.element(name).combat_hits == pytest.approx(hits, abs=4 * math.sqrt(hits / 6000))


def test_a_condition_changes_the_rate_and_the_tree_of_damage():
    trees = {"calm": {"rate": 0.01, "kill": 1}, "battle": {"rate": 0.03, "kill": 0.5}}
    condition = "{damage: battle, damage_rate: 2}"
    fleet = in_weather("damage: calm", condition, duration=30, count=50, replications=200, damage=trees)
    assert_near(fleet.row("timeline", entity="force", time=30), math.exp(-0.1 - 20 * 0.03), "availability")


def test_a_person_who_is_killed_is_replaced():
    fleet = Fleet(f"""
        duration: 5000
        replications: 50
        warm_up: 100
        types: {{scout: {{person: scout, damage: fire}}}}
        people: {{scout: {{{FAULTLESS}, replacement: 10}}}}
        damage: {{fire: {{rate: 0.05, kill: 1}}}}""")
    assert_near(fleet.result(), 20 / 30)
    assert list(fleet.causes()) == ["casualty"]

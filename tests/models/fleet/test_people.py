"""Errors, fatigue, mechanics and the chain of authority, each in a case with a known answer."""

import math
import shutil

import pytest

from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.helpers import one_row
from tests.models.fleet.fleets import FAULTLESS, Fleet, assert_near

PLAIN = "catastrophic: 0, fatigue: 1"
TRUCK = "parts: {p: {life: 10, repair: 0, spare: p}}"


def driven(driver, duration=48, more="", **settings):
    types = "types: {truck: {count: 20, crew: driver}}"
    text = f"{{duration: {duration}, {types}, people: {{driver: {{{driver}}}}}, {more}}}"
    return Fleet(text, **{"replications": 200, "by_system": False} | settings)


def test_errors_stop_the_system_for_the_reset_time():
    fleet = driven(f"error_rate: 0.2, reset: 1, {PLAIN}", 500, warm_up=20)
    assert_near(fleet.result(), 5 / 6)
    assert (fleet.value("people_share"), fleet.value("availability_without_errors")) == (1, 1)


def test_training_experience_and_perception_divide_the_rate():
    fleet = driven(f"error_rate: 0.3, reset: 0, training: 2, experience: 1.5, perception: inadequate, {PLAIN}")
    assert_near(fleet.element("driver"), 48 * 0.1 * math.log(1 / 0.63) / 0.37, "failures")


@pytest.mark.parametrize(("model", "weight"), [("formula", 1), ("linear_hazard", 0.5)])
def test_stress_multiplies_the_fresh_rate_and_leaves_fatigue_alone(model, weight):
    more = "scenarios: {day: [{hours: 24}, {hours: 24, conditions: war}]}, conditions: {war: {stress: typical}}"
    fleet = driven(f"error_rate: 0.04, reset: 0, catastrophic: 0, fatigue: 2, fatigue_model: {model}", more=more)
    assert_near(fleet.element("driver"), 0.04 * 24 * (1 + 3.46) + weight * 0.04 / 24 * 48**2, "failures")


@pytest.mark.parametrize(("recovery", "second_start"), [(0, 24), (1, 14), (5, 0)])
def test_rest_takes_hours_off_the_fatigue_clock(recovery, second_start):
    more = "scenarios: {day: [{hours: 24}, {hours: 10, state: operable}, {hours: 24}]}"
    fleet = driven(f"error_rate: 0.04, reset: 0, catastrophic: 0, fatigue: 3, recovery: {recovery}", 58, more)
    squares = 24**2 + (second_start + 24) ** 2 - second_start**2
    assert_near(fleet.element("driver"), 0.04 * 48 + 0.08 / 24 * squares, "failures")


def test_error_rates_are_the_medians_of_strata():
    text = f"{{duration: 1000, types: {{nco: {{count: 2, person: nco}}}}, people: {{nco: {{reset: 0, {PLAIN}}}}}}}"
    fleet = Fleet(text, replications=300)
    for name, level in (("nco-001", 0.25), ("nco-002", 0.75)):
        assert_near(fleet.element("nco", "system", entity=name), -40 * math.log(1 - level), "failures")


def test_a_catastrophic_error_loses_a_vehicle_for_good():
    fleet = driven("error_rate: 0.1, reset: 0, fatigue: 1, catastrophic: 0.25")
    lost = 1 + math.expm1(-1.2) / 1.2
    assert_near(fleet.result("delay_catastrophic_errors"), 20 * 48 * lost)
    assert list(fleet.causes()) == ["catastrophic error"]


def test_a_person_is_replaced_after_a_catastrophic_error():
    people = "people: {nco: {error_rate: 0.1, fatigue: 1, catastrophic: 1, replacement: 8}}"
    fleet = Fleet(f"{{duration: 4000, warm_up: 100, types: {{nco: {{person: nco}}}}, {people}}}", replications=50)
    assert_near(fleet.result(), 10 / 18)


def in_the_shop(mechanic, mechanics=1, more="", **settings):
    return Fleet(
        f"""
        duration: 100
        replications: 4000
        types: {{truck: {{parts: {{p: {{life: 60, repair: 4, mechanics: {mechanics}}}}}, {more}}}}}
        people: {{fitter: {{{mechanic}}}}}
        pools: {{shop: {{mechanics: 2, person: fitter}}}}""",
        **settings,
    )


def test_errors_lengthen_a_repair_by_the_most_that_one_mechanic_loses():
    mechanic = f"error_rate: 0.25, reset: 2, {PLAIN}"
    assert_near(in_the_shop(mechanic).result("delay_mechanics_errors"), 2)
    at_most = [math.exp(-1) * sum(1 / math.factorial(each) for each in range(count + 1)) for count in range(15)]
    assert_near(in_the_shop(mechanic, 2).result("delay_mechanics_errors"), 2 * sum(1 - each**2 for each in at_most))


def test_a_mechanic_feels_the_stress_of_the_system():
    weather = {"scenarios": {"day": [{"hours": 100, "conditions": "war"}]}, "conditions": {"war": {"stress": 3}}}
    assert_near(in_the_shop(f"error_rate: 0.25, reset: 1, {PLAIN}", **weather).result("delay_mechanics_errors"), 3)


def test_a_mechanic_can_ruin_the_system_and_goes_home_unharmed():
    fleet = in_the_shop("error_rate: 0.25, fatigue: 1, catastrophic: 1")
    worked = 4 * -math.expm1(-1)
    assert_near(fleet.row("timeline", entity="force", time=100), math.exp(-1), "availability")
    assert fleet.row("providers").utilisation == pytest.approx(worked / 200, rel=0.04)


def test_a_job_goes_on_with_another_mechanic_after_a_casualty():
    fleet = Fleet(f"""
        duration: 30
        replications: 2000
        types: {{truck: {{damage: fire, parts: {{p: {{life: 25, initial_age: 24, repair: 4}}}}}}}}
        people: {{fitter: {{{FAULTLESS}, replacement: 1}}}}
        pools: {{shop: {{mechanics: 1, person: fitter}}}}
        damage: {{fire: {{rate: 1, branches: {{fitter: 0.5}}}}}}""")
    assert fleet.causes()["repair"] == pytest.approx(4)
    assert_near(fleet.result("delay_waiting_for_mechanics"), 4 * 0.5)


def test_a_failed_repair_is_noticed_after_a_time_or_at_the_next_use():
    text = "{duration: 20000, types: {a: {parts: {p: {mtbf: 50, repair: 2, failed_repair: 0.2, noticed_after: 30}}}}}"
    assert_near(Fleet(text, replications=40).result(), 50 / (50 + 2 / 0.8 + 30 * 0.2 / 0.8))
    fleet = Fleet("""
        duration: 21
        types: {a: {parts: {p: {life: 9, repair: 2, failed_repair: 1}}}}
        scenarios: {day: [{hours: 10}, {hours: 10, state: operable}]}""")
    assert fleet.causes() == {"repair": 3, "unnoticed failed repair": 9}


def ordered(chain, duration=19, **settings):
    supply = "connections: {depot: {from: outside, delay: 1}}"
    return Fleet(f"{{duration: {duration}, types: {{truck: {{{TRUCK}}}}}, {supply}, ordering: {chain}}}", **settings)


def test_an_order_passes_each_link_that_applies():
    fleet = ordered("{platoon: {delay: 2}, company: {delay: 3}, fuel: {for: consumables, delay: 50}}")
    assert fleet.causes() == {"ordering parts": 5, "spare on the way": 1}
    assert fleet.value("people_share") == pytest.approx(5 / 6)
    assert ordered("{platoon: {delay: 2}}", human_errors=False).causes() == {"spare on the way": 1}


def test_forgotten_and_wrong_orders_are_made_again():
    fleet = ordered("{nco: {delay: 2, forgotten: 0.2, noticed_after: 8, wrong: 0.25}}", 20_000, replications=20)
    one_order = 2 + 8 * 0.2 / 0.8
    assert_near(fleet.result(), 10 / (10 + (one_order + 1) / 0.75))


def commanded(leader, damage="{rate: 0}"):
    return Fleet(f"""
        duration: 2000
        warm_up: 100
        replications: 200
        force: {{platoon: {{leader: 1, nco: 1, squad: {{truck: 1}}}}}}
        types:
          truck: {{consumables: {{fuel: {{capacity: 1000, usage: 1, reorder_at: 990}}}}}}
          leader: {{person: leader, damage: fire}}
          nco: {{person: nco}}
        people: {{leader: {{{leader}}}, nco: {{{FAULTLESS}}}}}
        supplies: [fuel]
        ordering: {{platoon: {{by: [leader, nco]}}}}
        damage: {{fire: {damage}}}""")


def test_an_order_waits_out_an_error_but_passes_over_a_casualty():
    """The leader is down a third of the time, for a further 0.5 hours on average, and settles between orders."""
    fleet = commanded(f"error_rate: 1, reset: {{distribution: exponential, mean: 0.5}}, {PLAIN}")
    assert_near(fleet.result("delay_ordering_consumables"), 1900 * (0.5 / 3) / (10 + 0.5 / 3))
    assert commanded(f"{FAULTLESS}, replacement: 50", "{rate: 1, kill: 1}").value("delay_ordering_consumables") == 0


def test_an_attention_model_drives_the_orders(tmp_path):
    shutil.copy(EXAMPLE_MODELS / "platoon-sergeant.yaml", tmp_path)
    (tmp_path / "fleet.yaml").write_text(
        f"{{kind: fleet, duration: 2000, replications: 20, types: {{truck: {{{TRUCK}}}}}, supplies: [p], "
        "ordering: {nco: {attention: {model: platoon-sergeant.yaml, request: ACE resupply}, noticed_after: 4}}, "
        "cases: {grid: {ordering.nco.attention.workload: [0.5, 2]}}}"
    )
    results = solve_model(read_model(tmp_path / "fleet.yaml"))["model_results"]
    calm, busy = (
        one_row(results, entity="force", measure="delay_ordering_parts", case_name=f"workload={load}")
        for load in (0.5, 2)
    )
    assert 0 < calm.ci_low < calm.ci_high < busy.ci_low

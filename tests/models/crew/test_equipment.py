"""Failures, repairs and emergencies against renewal and Poisson results."""

import numpy as np
import pytest

from tests.helpers import one_row
from tests.models.crew.crews import agrees, result, run, spells

ROUND_THE_CLOCK = {"workday": 24}
AT_ONCE = 1e3


def pump(*repairs, **settings):
    return [{"name": "pump", "repairs": list(repairs), **settings}]


def leak(rate, duration, **settings):
    return {"name": "leak", "failure_rate": rate, "duration": duration} | settings


def mean_availability(failure_rate, repair_rate, hours):
    total = failure_rate + repair_rate
    return repair_rate / total + failure_rate / total**2 * (1 - np.exp(-total * hours)) / hours


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def test_one_machine_has_the_markov_models_availability_and_times():
    equipment = pump(leak(0.05, exponential(5), paced=False))
    tables = run(rules=ROUND_THE_CLOCK, equipment=equipment, days=20, replications=1000)
    assert agrees(result(tables, "equipment_availability"), mean_availability(0.05, 0.2, 480))
    assert agrees(result(tables, "equipment_mtbf"), 20)
    up = mean_availability(0.05, 0.2, 480)
    assert agrees(result(tables, "equipment_mttr"), (1 - up) / (0.05 * up))


def test_outages_that_overlap_are_counted_once():
    repairs = [leak(0.1, exponential(4), paced=False) | {"name": name} for name in ("seal", "shaft")]
    equipment = pump(*repairs, intermittent={"rate": 0.2, "duration": exponential(1)})
    tables = run([{"name": "a", "count": 2}], rules=ROUND_THE_CLOCK, equipment=equipment, days=10, replications=1000)
    hours = np.linspace(0, 240, 24_001)
    up = (0.25 + 0.1 * np.exp(-0.35 * hours)) ** 2 / 0.35**2 * (1 + 0.2 * np.exp(-1.2 * hours)) / 1.2
    assert agrees(result(tables, "equipment_availability"), np.trapezoid(up, hours) / 240)


def test_a_repair_waits_for_its_shift_and_carries_over_the_overtime_limit():
    tables = run(
        [{"name": "a", "shifts": "day"}],
        shifts={"day": {"start": 8, "end": 16}},
        rules={"workday": 8, "overtime_limit": 10},
        equipment=pump(leak(AT_ONCE, 25)),
        days=3,
    )
    assert spells(tables, "day", "start_hour", "end_hour", "outcome")[:3] == [
        (1, 8, 18, "carried_over"),
        (2, 8, 18, "carried_over"),
        (3, 8, 13, "succeeded"),
    ]
    assert one_row(tables["crew_equipment"], equipment="pump").unfinished_repairs == 1


def test_an_event_waits_for_its_equipment_and_is_ignored_if_it_stays_down():
    events = [
        {"name": "early", "start": 1, "deadline": 2, "duration": 0.5, "uses": "pump", "needs": "operator"},
        {"name": "patient", "start": 1, "duration": 0.5, "uses": "pump", "needs": "operator"},
    ]
    tables = run(["operator", "fitter"], equipment=pump(leak(AT_ONCE, 3, needs="fitter")), events=events)
    assert spells(tables, "event", "outcome", activity="ignored") == [("early", "equipment_down")]
    repaired = spells(tables, "end_hour")[0][0]
    assert ("patient", repaired) in spells(tables, "event", "start_hour")


@pytest.mark.parametrize(("load", "sea", "factor", "chance"), [(9, 9, 1, 0.03375), (5, 4, 4, 0.0225), (9, 9, 0, 0)])
def test_operators_break_equipment_with_the_stated_chance(load, sea, factor, chance):
    event = {"name": "e", "duration": 0.1, "times": 20, "every": 1, "uses": "pump", "mental_load": load}
    rules = {"induced_failure_factor": factor}
    tables = run(events=[event], equipment=pump(leak(0, 0.1)), sea_state=sea, rules=rules, replications=2000)
    found = one_row(tables["crew_equipment"], equipment="pump")
    assert found.induced_failures == pytest.approx(20 * chance, abs=4 * np.sqrt(20 * chance / 2000))
    assert found.hard_failures == 0


def test_emergencies_are_poisson_stressful_and_call_on_people_off_shift():
    tables = run(
        [{"name": "a", "shifts": "day"}],
        shifts={"day": {"start": 8, "end": 9}},
        emergencies=[{"name": "fire", "rate": 0.1, "duration": 0.001}],
        days=5,
        replications=1000,
    )
    fire = one_row(tables["crew_events"], event="fire")
    assert fire.events == pytest.approx(12, abs=4 * np.sqrt(12 / 1000))
    assert (fire.ignored, fire.stress) == (0, 2.5)


def test_an_emergency_goes_before_waiting_work_but_does_not_interrupt_any():
    emergencies = [{"name": "fire", "rate": 3, "duration": 0.1}]
    work = spells(run(events=[{"name": "e", "duration": 6, "times": 2}], emergencies=emergencies))
    assert work[:2] == [("e", "a", 0, 6), ("fire", "a", 6, 6.1)]


def test_an_emergency_that_nobody_reaches_in_time_is_ignored():
    emergencies = [{"name": "fire", "rate": 0.2, "duration": 0.01, "time_limit": 1}]
    tables = run(events=[{"name": "e", "duration": 12}], emergencies=emergencies, replications=2000)
    fire = one_row(tables["crew_events"], event="fire")
    assert fire.events * fire.ignored == pytest.approx(0.2 * 11, abs=4 * np.sqrt(2.2 / 2000))

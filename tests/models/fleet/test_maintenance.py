"""How much a repair restores, when a service comes and what it uses, and work that can never be done."""

import numpy as np
import pytest
from scipy import stats

from tests.models.fleet.fleets import Fleet, assert_near


def system(settings, more="", duration=100, **others):
    return Fleet(f"{{duration: {duration}, trace: 0, types: {{a: {{{settings}}}}}, {more}}}", **others)


def test_mttr_is_the_mean_of_an_exponential_repair():
    short, written = (
        system(f"parts: {{p: {{mtbf: 100, {repair}}}}}", duration=5000, replications=50)
        for repair in ("mttr: 4", "repair: {distribution: exponential, mean: 4}")
    )
    assert short.value() == written.value()
    assert_near(short.result(), 100 / 104)


@pytest.mark.parametrize(
    ("life", "exact", "hours"),
    [
        ("weibull, shape: 2, scale: 10, location: 5", stats.weibull_min(2, 5, 10), 105),
        ("gamma, shape: 3, scale: 2", stats.gamma(3, scale=2), 200),
        ("normal, mean: 50, sd: 5", stats.norm(50, 5), 110),
        ("lognormal, median: 20, log_sd: 0.2", stats.lognorm(0.2, scale=20), 200),
    ],
)
def test_minimal_repairs_add_up_to_the_cumulative_hazard(life, exact, hours):
    part = f"life: {{distribution: {life}}}, repair: 0, restores: 0"
    fleet = system(f"parts: {{p: {{{part}}}}}", duration=hours, replications=400)
    assert_near(fleet.element("p"), -exact.logsf(hours), "failures")


def test_a_partial_repair_takes_off_its_share_of_the_age():
    chance, age, now, failures = np.random.default_rng(0), np.zeros(4000), np.zeros(4000), np.zeros(4000)
    while (now < 500).any():
        reached = 40 * ((age / 40) ** 3 + chance.exponential(size=4000)) ** (1 / 3)
        now, age = now + reached - age, 0.6 * reached
        failures += now < 500
    part = "life: {distribution: weibull, shape: 3, scale: 40}, repair: 0, restores: 0.4"
    fleet = system(f"parts: {{p: {{{part}}}}}", duration=500, replications=400)
    assert_near(fleet.element("p"), failures.mean(), "failures", stats.sem(failures))


def test_periodic_replacement_with_minimal_repair_between():
    part = (
        "life: {distribution: weibull, shape: 2, scale: 50}, repair: 0, restores: 0, preventive: {every: 100, time: 0}"
    )
    assert_near(system(f"parts: {{p: {{{part}}}}}", duration=1000, replications=200).element("p"), 40, "failures")


@pytest.mark.parametrize(("restores", "served"), [(1, []), (0.9, [47])])
def test_a_service_gives_way_to_its_parts_repair(restores, served):
    """The part fails at 25, while its service waits."""
    part = f"life: 25, repair: 12, restores: {restores}, preventive: {{every: 20, time: 1, delay: 10}}"
    fleet = system(f"parts: {{p: {{{part}}}}}, functions: {{operability: true}}", duration=60)
    assert fleet.times("down", element="p service") == served


def test_a_service_may_restore_in_part():
    fleet = system("parts: {p: {life: 30}}, preventive: {s: {every: 20, time: 0, renews: p, restores: 0.25}}")
    assert fleet.times("down", element="p") == [35]


@pytest.mark.parametrize(
    ("service", "due", "done"),
    [
        ("every: 20, time: 5", [20, 45, 70, 95], [25, 50, 75]),
        ("every: 20, time: 5, fixed_dates: true", [20, 40, 60, 80], [25, 45, 65, 85]),
        ("every: 20, time: 20, fixed_dates: true", [20, 40, 60, 80], [40, 60, 80]),
        ("every: 20, time: 5, delay: 18, fixed_dates: true", [20, 40, 60, 80], [43, 83]),
        ("every: 20, time: 5, fixed_dates: true, initial_age: 15", [5, 25, 45, 65, 85], [10, 30, 50, 70, 90]),
        ("every: 20, time: 5, delay: 2, fixed_dates: true, ages_when: operating", [20, 45, 70, 95], [27, 52, 77]),
    ],
)
def test_fixed_dates_do_not_drift(service, due, done):
    fleet = system(f"preventive: {{s: {{{service}}}}}")
    assert (fleet.times("due"), fleet.times("up")) == (due, done)


def test_a_repair_does_not_move_a_fixed_date():
    fleet = system("parts: {p: {life: 25, repair: 2, preventive: {every: 30, time: 0, fixed_dates: true}}}")
    assert (fleet.times("due"), fleet.times("down", element="p")) == ([30, 60, 90], [25, 55, 85])


@pytest.mark.parametrize("pools", ["", "pools: {shop: {mechanics: 2, shift: {from: 22, to: 21}}}"])
def test_twin_units_are_serviced_in_turn(pools):
    part = "count: 2, need: 1, preventive: {every: 21, time: 5, fixed_dates: true%s}"
    together, in_turn = (system(f"parts: {{p: {{{part % guard}}}}}", pools, 40) for guard in ("", ", only_if: p"))
    assert (together.value("down_hours"), in_turn.value("down_hours")) == (5, 0)
    assert in_turn.times("up") == ([27, 32] if pools else [26, 31])


def test_a_service_waits_until_its_twin_is_repaired():
    parts = "p: {preventive: {every: 30, time: 1, only_if: q}}, q: {life: 25, repair: 10}"
    fleet = system(f"parts: {{{parts}}}, functions: {{operability: p or q}}", duration=50)
    assert (fleet.times("down", element="p service"), fleet.value()) == ([35], 1)


def test_twin_systems_are_serviced_in_turn():
    fleet = system("count: 2, references: {twin: a}, preventive: {s: {every: 50, time: 5, only_if: twin}}")
    assert fleet.times("down", element="s") == [50, 55]
    assert fleet.row("levels", entity="force", level=0.5).probability == 1


PRICES = "supplies: {seal: {cost: 1}, belt: {cost: 10}, kit: {cost: 100}}"
WORN = "parts: {seal: {repair: 1, spare: seal, %s}, belt: {count: 2, repair: 1, spare: belt}}"


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        (WORN % "preventive: {every: 30, time: 1}", 3),
        (WORN % "preventive: {every: 30, time: 1, renews: belt}", 63),
        (WORN % "preventive: {every: 30, time: 1, spare: kit}", 300),
        (WORN % "preventive: {every: 30, time: 1, spare: null}", 0),
        (WORN % "preventive: {every: 30, time: 1, restores: 0.5}", 0),
        (WORN % "" + ", preventive: {s: {every: 30, time: 1, renews: [seal, belt 1]}}", 33),
    ],
)
def test_a_replacement_uses_its_parts_spare(settings, cost):
    assert system(settings, PRICES).value("cost") == cost


DAYS = "scenarios: {s: [{hours: 8}, {hours: 16, state: operable}], t: {hours: 9, place: base}}, "
TOW = "services: {tow: {time: 1, moves_to: base}}, "
PART = "scenario: s, parts: {p: {mtbf: 9, repair: 1, %s}}"


@pytest.mark.parametrize(
    ("settings", "more", "note"),
    [
        (PART % "repair_when: operable", "", "a's p can never be repaired: the system is inoperable once it fails"),
        (PART % "repair_at: base", "", "a's p can never be repaired: the system is never in a place"),
        (PART % "repair_at: field, services: tow", TOW, "never in a place"),
        (PART % "spare: x", "connections: {c: {from: outside, at: base}}", "never in a place"),
        (PART % "count: 2, need: 1, repair_when: operable", "", "Once a is down for want of p"),
        (PART % "preventive: {every: 5, time: 1, repair_at: base}", "", "p service can never be done"),
        ("utilisation: 1, preventive: {s: {every: 5, time: 1, repair_when: operable}}", "", "s can never be done"),
        ("scenario: s, consumables: {w: {capacity: 5, usage: 1, reorder_at: {base: 1}}}", "supplies: w", "refilled"),
        (PART % "hidden: true", "", "no service `inspects`"),
        (
            PART % "hidden: true" + ", preventive: {s: {every: 5, time: 0, inspects: p, ages_when: operating}}",
            "",
            "never found",
        ),
        (PART % "repair_at: base, services: tow", TOW, None),
        (PART % "preventive: {every: 5, time: 1, repair_when: operable}", "", None),
        (PART % "repair_when: operable" + ", functions: {operability: true}", "", None),
    ],
)
def test_work_that_can_never_be_done_is_noted(settings, more, note):
    fleet = system(settings, DAYS + more)
    assert note in fleet.notes if note else "never" not in fleet.notes

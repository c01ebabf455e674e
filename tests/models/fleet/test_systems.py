"""Parts, consumables, functions and references, each in a case with a known answer."""

import math

import numpy as np
import pytest
from scipy import stats

from manprint.models.loading.files import read_model
from manprint.models.solving import solve_model
from tests.helpers import one_row
from tests.models.fleet.fleets import Fleet, assert_near


def one_part(part, duration=300, more="", **settings):
    return Fleet(f"{{duration: {duration}, types: {{a: {{parts: {{p: {part}}}, {more}}}}}}}", **settings)


@pytest.mark.parametrize(
    ("life", "peer"),
    [
        ("{distribution: exponential, mean: 80}", stats.expon(scale=80)),
        ("{distribution: weibull, shape: 3, scale: 90, location: 20}", stats.weibull_min(3, 20, 90)),
        ("{distribution: lognormal, median: 90, log_sd: 0.5}", stats.lognorm(0.5, scale=90)),
        ("{distribution: triangular, low: 0, mode: 50, high: 200}", stats.triang(0.25, 0, 200)),
    ],
)
@pytest.mark.parametrize("age", [0, 40])
def test_life_is_conditional_on_the_initial_age(life, peer, age):
    fleet = one_part(f"{{life: {life}, initial_age: {age}}}", 70, "count: 50", replications=200, by_system=False)
    assert_near(fleet.element("p"), 1 - peer.sf(age + 70) / peer.sf(age), "failures")


def test_wearout_life_fails_its_stated_shares():
    life = "{distribution: wearout, mean: 900, sd: 90, random_fraction: 0.2, burn_in: 50, burn_in_fraction: 0.15}"
    for hours, share in ((50, 0.15), (630, 0.35)):
        fleet = one_part(f"{{life: {life}}}", hours, "count: 100", replications=200, by_system=False)
        assert_near(fleet.element("p"), share, "failures")


def test_random_age_is_even_up_to_the_median():
    fleet = one_part("{life: 100, random_age: true}", 100, "count: 20", replications=200)
    assert_near(fleet.result(), 0.5)


@pytest.mark.parametrize(
    ("repair", "mean"),
    [
        ("{distribution: normal, mean: 10, sd: 2}", 10),
        ("{distribution: lognormal, mean: 10, sd: 6}", 10),
        ("{distribution: uniform, low: 5, high: 25}", 15),
        ("{distribution: triangular, low: 2, mode: 4, high: 30}", 12),
        ("{distribution: empirical, values: [1, 2, 30]}", 11),
    ],
)
def test_steady_availability_is_life_over_life_and_repair(repair, mean):
    fleet = one_part(f"{{mtbf: 40, repair: {repair}}}", 20_000, replications=50, warm_up=500)
    assert_near(fleet.result(), 40 / (40 + mean))
    assert_near(fleet.result("mtbf"), 40)


@pytest.mark.parametrize(("states", "failure"), [("operating", 25), ("operable", 35), ("[operating, operable]", 15)])
def test_a_part_ages_only_in_its_states(states, failure):
    text = f"""
        duration: 60
        trace: 0
        types: {{a: {{parts: {{p: {{life: 15, ages_when: {states}}}}}}}}}
        scenarios: {{shifts: [{{hours: 10}}, {{hours: 10, state: operable}}]}}"""
    assert Fleet(text).times("down") == [failure]


def test_a_part_can_age_while_its_system_is_down():
    text = "{duration: 50, trace: 0, types: {a: {parts: {p: {life: 10}, seal: {life: 30, ages_when: %s}}}}}"
    assert Fleet(text % "[operating, inoperable]").times("down") == [10, 30]
    assert Fleet(text % "operating").times("down") == [10]


def test_lives_that_end_together_are_repaired_together():
    fleet = Fleet("{duration: 200, types: {a: {parts: {p: &p {life: 100, repair: 10}, q: *p}}}}")
    assert (fleet.value("outages"), fleet.value("down_hours")) == (1, 10)


@pytest.mark.parametrize("limit", ["repair_at: depot", "repair_when: operable"])
def test_repair_waits_for_its_place_or_state(limit):
    fleet = Fleet(f"""
        duration: 40
        trace: 0
        types: {{a: {{parts: {{p: {{life: 20, repair: 2, {limit}}}}}, functions: {{operability: true}}}}}}
        scenarios: {{week: [{{hours: 30}}, {{hours: 10, place: depot, state: operable}}]}}""")
    assert fleet.times("waiting for a place or state") == [20]
    assert fleet.times("up") == [32]


def test_replacement_at_a_set_age_matches_the_renewal_reward_formula():
    life = stats.weibull_min(3, scale=100)
    part = "{life: {distribution: weibull, shape: 3, scale: 100}, repair: 20, preventive: {every: 60, time: 2}}"
    up = life.expect(lambda hours: np.minimum(hours, 60))
    fleet = one_part(part, 50_000, replications=30, warm_up=2000)
    assert_near(fleet.result(), up / (up + 20 * life.cdf(60) + 2 * life.sf(60)))
    assert_near(fleet.result("mtbf"), up / life.cdf(60))


def test_a_service_renews_parts_and_takes_the_system_down_only_for_the_work():
    fleet = Fleet("""
        duration: 100
        types:
          a:
            parts: {p: {life: 35}}
            preventive: {check: {every: 25, delay: 5, time: 2, renews: p}}""")
    assert fleet.causes() == {"preventive maintenance": 6}
    assert fleet.element("p").failures == 0
    assert math.isnan(fleet.value("mtbf"))


def test_a_consumable_runs_out_or_is_reordered():
    text = """
        duration: 100
        types: {a: {consumables: {fuel: {capacity: 100, usage: 10, %s}}}}
        connections: {pump: {from: outside, delay: 5}}
        supplies: {fuel: {cost: 2, weight: 7, volume: 0.5}}"""
    assert Fleet(text % "initial: 40").causes() == {"waiting for a consumable": 96}
    # 80 is ordered at hour 8 and comes at 13. From then on it runs for 8 hours in each 11.
    fleet = Fleet(text % "reorder_at: 20")
    assert fleet.causes() == {"consumable on the way": pytest.approx(9 * 3 - 1)}
    assert [fleet.value(name) for name in ("cost", "weight", "volume")] == pytest.approx([1480, 5180, 370])
    assert Fleet(text % "reorder_at: 20, lot: 25", trace=0).tables["fleet_trace"].quantity.dropna().iloc[0] == 75


def test_generation_offsets_use_and_refills_an_empty_tank():
    text = "{duration: 30, trace: 0, types: {a: {consumables: {charge: {capacity: 100, usage: 10, %s}}}}}"
    assert Fleet(text % "generation: 6").times("down") == [25]
    fleet = Fleet(text % "generation: 2, generated_when: inoperable")
    assert (fleet.times("down"), fleet.times("up")) == ([10, 16, 22, 28], [15, 21, 27])


def test_usage_is_spread_over_strata():
    usage = "{distribution: uniform, low: 0, high: 4}"
    fleet = Fleet(f"{{duration: 1, types: {{a: {{count: 4, consumables: {{w: {{capacity: 9, usage: {usage}}}}}}}}}}}")
    frame = fleet.tables["fleet_elements"]
    assert sorted(frame[frame.scope == "system"].used) == [0.5, 1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("function", "colours"),
    [
        ("p or q", (0.1, 0.2, 0.7)),
        ("{down: p and q}", (0.1, 0.2, 0.7)),
        ("'2 of (p, q, r)'", (0.1, 0.2, 0.7)),
        ("{up: r, green: q}", (0.3, 0.3, 0.4)),
        ("p xor q", (0, 0.2, 0.8)),
        (
            "{state_model: {events: [p, r], gates: {lost: p and r, hurt: p}, goals: [lost]}, yellow: hurt}",
            (0.1, 0.5, 0.4),
        ),
    ],
)
def test_functions_are_green_yellow_or_red(function, colours):
    parts = "parts: {p: {life: 10}, q: {life: 30}, r: {life: 60}}"
    row = Fleet(f"{{duration: 100, types: {{a: {{{parts}, functions: {{operability: true, f: {function}}}}}}}}}").row(
        "functions", entity="a", function="f"
    )
    assert (row.green, row.yellow, row.red) == pytest.approx(colours)


def test_a_state_model_can_come_from_a_file(tmp_path):
    (tmp_path / "_gun.yaml").write_text("kind: states\nevents: [p, q]\ngates: {lost: p and q}\ngoals: [lost]\n")
    (tmp_path / "fleet.yaml").write_text(
        "{kind: fleet, duration: 100, replications: 2, types: {a: {parts: {p: {life: 10}, q: {life: 30}}, "
        "functions: {operability: {state_model: _gun.yaml}}}}}"
    )
    results = solve_model(read_model(tmp_path / "fleet.yaml"))["model_results"]
    assert one_row(results, entity="force", measure="availability").value == pytest.approx(0.3)


def test_blame_goes_to_the_longest_down_of_the_elements_that_matter():
    fleet = Fleet("""
        duration: 40
        types:
          a:
            parts: {spare wheel: {life: 5}, wheel: {life: 500}, engine: {life: 20, repair: 4}}
            functions: {operability: {down: engine or (wheel and spare wheel)}}""")
    assert fleet.causes() == {"repair": 4}


def test_reference_needs_k_of_n():
    fleet = Fleet(
        """
        duration: 3000
        types:
          eye: {count: 3, parts: {p: {mtbf: 10, repair: 5}}}
          gun: {references: {spotting: {to: eye, at_least: 2}}}""",
        replications=40,
        warm_up=100,
    )
    assert_near(fleet.result(entity="gun"), stats.binom(3, 2 / 3).sf(1))
    assert list(fleet.causes("gun")) == ["other systems"]


def test_reference_to_the_nearest_leaves_out_the_system_itself():
    fleet = Fleet("""
        duration: 100
        force: {A: {radio: 1, old: 1}, B: {radio: 2}}
        types:
          radio:
            parts: {set: {life: 70}}
            references: {net: {to: [radio, old], function: send, nearest: true}}
            functions: {send: set}
          old: {parts: {set: {life: 20}}, functions: {send: set}}""")
    assert [fleet.value(entity=f"radio-00{number}") for number in (1, 2, 3)] == pytest.approx([0.2, 0.7, 0.7])


def test_units_add_up_their_systems():
    fleet = Fleet("""
        duration: 100
        force:
          Company: {copies: 2, Platoon: {good: 1, bad: 1}, bad: 2}
        types: {good: {}, bad: {parts: {p: {life: 40}}}}""")
    assert fleet.value(entity="Company 2/Platoon") == pytest.approx(0.7)
    assert fleet.value(entity="Company 1") == fleet.value() == pytest.approx(0.55)
    assert fleet.row("entities", entity="bad-004").parent == "Company 2/Platoon"


def test_timeline_and_levels_follow_the_binomial():
    fleet = one_part("{mtbf: 100}", 50, "count: 10", replications=4000, levels=[0.6], timeline_points=3)
    middle, alive = fleet.row("timeline", entity="force", time=25), math.exp(-0.25)
    assert_near(middle, alive, "availability")
    assert [middle.p05, middle.p95] == pytest.approx(stats.binom(10, alive).ppf([0.05, 0.95]) / 10, abs=0.1001)
    assert_near(fleet.row("levels", entity="every type"), stats.binom(10, math.exp(-0.5)).sf(5), "probability")


def test_a_level_is_missed_by_a_dip_between_two_points_of_the_timeline():
    fleet = one_part("{life: 70, repair: 0.01}", 100, levels=[1], timeline_points=2)
    assert fleet.row("levels", entity="force").probability == 0
    assert set(fleet.tables["fleet_timeline"].availability) == {1}


def test_run_to_a_precision():
    fleet = one_part("{mtbf: 20, repair: 5}", 100, replications=None, precision=0.005)
    row = fleet.result()
    assert 0.004 < row.ci_high - row.value <= 0.005
    assert f"reached after {fleet.value('replications'):,.0f} replications" in fleet.notes
    assert "missed" in one_part("{mtbf: 20, repair: 5}", 100, replications=60, precision=0.005).notes

"""A force that is run island by island gives what it gives when it is run as one."""

import numpy as np
import pandas as pd
import pytest

from manprint.errors import InputError
from manprint.models.fleet.engine.codes import FLIPS_PER_TURN
from manprint.models.fleet.planning import islands
from manprint.models.fleet.planning.planner import Plan
from manprint.models.fleet.solver.simulator import Simulator
from manprint.models.replication.draws import Draws
from tests.helpers import model_from, solved
from tests.models.fleet.fleets import Fleet, content_of
from tests.models.fleet.random_fleets import RandomFleet

TWO_UNITS = "{duration: 9, force: {unit: {copies: 2, a: 2, b: 1}}, %s}"
PART = "parts: {p: {mtbf: 5, repair: 1, spare: bolt}}"
TYPES = f"supplies: {{bolt: {{}}}}, types: {{a: {{{PART}%s}}, b: {{%s}}}}"


@pytest.fixture
def smallest_islands(monkeypatch):
    monkeypatch.setattr(islands, "FEWEST_ELEMENTS", 0)


def bounds_of(content):
    return Simulator(Plan(model_from(content).cases[0].description, Draws()), 0, [0]).islands.bounds.tolist()


def separate_companies(seed):
    """Each has its own wrecker, leader and stock."""
    chance = RandomFleet(seed)
    content = chance.content() | {"duration": 150, "warm_up": chance.choice([0, 20]), "trace": 1, "replications": 3}
    content["force"] = {"company": {"copies": 3, "a": 3, "b": 1, "wrecker": 1, "leader": 1}}
    for pool in content["pools"].values():
        pool["carried_by"] = "wrecker"
    for system in content["types"].values():
        system.get("cannibalise", {})["within"] = "company"
    content["stores"] = {}
    content["types"]["wrecker"]["stock"] = {
        "bolt": chance.stock(1),
        "nut": chance.stock(1) | {"repair": False},
        "fuel": chance.stock(10),
    }
    content["connections"] = {"near": chance.connection() | {"nearest": True}}
    if "references" in content["types"]["a"]:
        content["types"]["a"]["references"] = {"help": {"to": "wrecker", "nearest": True}}
    return without_tied_shipments(content)


def without_tied_shipments(settings):
    """Shipments that arrive at one moment go in the order of their slots, which the islands number differently."""
    spread = {"distribution": "uniform", "low": 0, "high": 15}
    if not isinstance(settings, dict):
        return settings
    return {
        name: spread if name in ("lead_time", "replacement", "depot_time") else without_tied_shipments(value)
        for name, value in settings.items()
    }


@pytest.mark.parametrize("seed", range(8))
def test_every_table_is_the_same(seed, monkeypatch):
    content = separate_companies(seed)
    whole = solved(content, threads=1)
    assert bounds_of(content) == [0, 18]
    monkeypatch.setattr(islands, "FEWEST_ELEMENTS", 0)
    assert {0, 6, 12, 18} <= set(bounds_of(content))
    apart = solved(content, threads=1)
    assert apart["fleet_trace"].time.is_monotonic_increasing
    for tables in (whole, apart):
        lines = tables["fleet_trace"].drop(columns="step")
        tables["fleet_trace"] = lines.sort_values(["time", "system"], kind="stable", ignore_index=True)
    for name, frame in whole.items():
        pd.testing.assert_frame_equal(frame, apart[name], check_exact=True)


def test_the_counts_of_systems_down_survive_many_turns(monkeypatch):
    text = """{duration: 30000, warm_up: 100, levels: [0.1, 0.3, 0.5], replications: 10,
        types: {a: {count: 6, parts: {p: {mtbf: 5, repair: {distribution: exponential, mean: 0.6}}}}}}"""
    whole = Fleet(text)
    monkeypatch.setattr(islands, "FEWEST_ELEMENTS", 0)
    apart = Fleet(text)
    assert whole.value("outages", "a-001") > FLIPS_PER_TURN
    assert 0 < whole.row("levels", entity="force", level=0.1).probability < 1
    for name in ("fleet_levels", "fleet_timeline", "model_results"):
        pd.testing.assert_frame_equal(whole.tables[name], apart.tables[name], check_exact=True)


NEAR = "connections: {near: {nearest: true}}"


@pytest.mark.usefixtures("smallest_islands")
@pytest.mark.parametrize(
    ("settings", "bounds"),
    [
        (TYPES % ("", ""), [0, 1, 2, 3, 4, 5, 6]),
        (TYPES % ("", "") + ", ordering: {clerk: {delay: 1}}", [0, 1, 2, 3, 4, 5, 6]),
        (TYPES % ("", "") + ", pools: {shop: 1}", [0, 5, 6]),
        (TYPES % ("", "") + ", stores: {depot: {bolt: 5}}", [0, 5, 6]),
        (TYPES % ("", "stock: {bolt: 2}"), [0, 6]),
        (TYPES % ("", "stock: {bolt: 2}") + f", {NEAR}", [0, 3, 6]),
        (TYPES % (", cannibalise: true", ""), [0, 5, 6]),
        (TYPES % (", cannibalise: {within: unit}", ""), [0, 2, 3, 5, 6]),
        (TYPES % ("", "") + ", connections: {post: {from: outside, one_at_a_time: true}}", [0, 5, 6]),
        (TYPES % (", references: {help: b}", ""), [0, 6]),
        (TYPES % (", references: {help: {to: b, nearest: true}}", ""), [0, 3, 6]),
        (TYPES % ("", "person: boss") + ", people: {boss: {}}, ordering: {chain: {by: boss}}", [0, 3, 6]),
        (
            TYPES % ("", "stock: {bolt: 2}")
            + ", stores: {depot: {bolt: 5}},"
            + "connections: {near: {from: b, nearest: true}, back: {from: depot, for: restocking}}",
            [0, 6],
        ),
    ],
)
def test_whatever_is_shared_joins_systems(settings, bounds):
    assert bounds_of(content_of(TWO_UNITS % settings)) == bounds


def test_islands_are_no_smaller_than_is_worth_while():
    count = 3 * islands.FEWEST_ELEMENTS + 10
    content = content_of("{duration: 1}", types={"a": {"count": count, "parts": {"p": {"mtbf": 5}}}})
    assert np.diff(bounds_of(content)).tolist() == [islands.FEWEST_ELEMENTS] * 2 + [islands.FEWEST_ELEMENTS + 10]


@pytest.mark.usefixtures("smallest_islands")
def test_a_loop_on_one_island_is_refused_by_name():
    with pytest.raises(InputError, match=r"b-001: q: .*events repeat"):
        Fleet("{duration: 9, types: {a: {parts: {p: {mtbf: 5, repair: 1}}}, b: {parts: {q: {life: 0, repair: 0}}}}}")


def test_fetching_ahead_changes_no_result(monkeypatch):
    text = "{duration: 100, pools: {shop: 9}, types: {a: {count: 600, parts: {p: {mtbf: 200, repair: 3}}}}}"
    plain = Fleet(text)
    monkeypatch.setattr(islands, "LARGE", 0)
    pd.testing.assert_frame_equal(plain.tables["model_results"], Fleet(text).tables["model_results"], check_exact=True)

"""What must hold for any crew, tried on seeded random ones."""

import pickle
import random

import numpy as np
import pandas as pd
import pytest

from manprint.models.crew.planning.planner import Planner
from manprint.models.crew.solver.simulation import CrewSimulation
from manprint.models.replication.draws import Draws
from manprint.tables import CATALOGUE
from tests.helpers import model_from, solved

TRADES = ["x", "y", "z"]


def random_task(rng, name):
    mean = rng.choice([0, 0.05, 0.5, 2, 6, 15])
    return {
        "name": name,
        "duration": rng.choice([mean, {"distribution": "exponential", "mean": mean}]),
        "needs": rng.choice([1, 3, "x", ["x", "y"], {"z": 2, "anyone": 1}]),
        "on_failure": rng.choice(["repeat", "touch up", "leave"]),
        "energy": rng.choice([0, 150, 900]),
        "hazard": rng.randint(1, 9),
        "consumes_per_hour": {"fuel": rng.choice([0, 1])},
    }


def random_activity(rng, name):
    if rng.random() < 0.6:
        return random_task(rng, name)
    steps = [random_task(rng, step) for step in "abc"]
    steps[rng.randrange(3)]["next"] = {rng.choice(["a", "c", "end"]): 0.4}
    return {"name": name, "steps": steps}


def random_event(rng, at):
    start = rng.choice([0, rng.uniform(0, 20)])
    window = rng.choice([{}, {"deadline": rng.uniform(start + 0.01, 24)}])
    after = [f"e{other}" for other in range(at) if rng.random() < 0.15]
    timing = {"start": start, "times": rng.randint(1, 3), "every": rng.choice([0, 1.5]), "after": after}
    others = {"uses": rng.choice([[], "pump"]), "essentiality": rng.randint(1, 100)}
    return random_activity(rng, f"e{at}") | timing | window | others


def random_crew(seed):
    rng = random.Random(seed)
    members = [
        {
            "name": trade,
            "count": rng.randint(trade == "x", 2),
            "rank": rng.randint(0, 2),
            "cross_trained": {rng.choice(TRADES): rng.random()},
            "shifts": rng.choice([[], "early", "late"]),
            "competence": rng.random(),
        }
        for trade in TRADES
    ]
    repairs = [random_activity(rng, name) | {"failure_rate": rng.choice([0, 0.02, 1])} for name in ("leak", "jam")]
    limit = {"rate": rng.choice([0.01, 0.3]), "time_limit": rng.choice([0.5, 40]), "uses": "pump"}
    return {
        "kind": "crew",
        "seed": seed,
        "days": rng.randint(1, 5),
        "replications": 20,
        "members": members,
        "shifts": {"early": {"start": 4, "end": 15}, "late": {"start": 13, "end": 2}},
        "rules": {"workday": rng.choice([4, 12, 24]), "overtime_limit": rng.choice([6, 24]), "acceptance": 1},
        "sea_state": rng.randint(0, 9),
        "illness": {"chance_per_day": 0.3},
        "consumables": {"fuel": rng.choice([5, 500])},
        "events": [random_event(rng, at) for at in range(rng.randint(0, 7))],
        "equipment": [{"name": "pump", "repairs": repairs, "intermittent": {"rate": 0.1, "duration": 0.5}}],
        "emergencies": [random_activity(rng, "fire") | limit],
    }


@pytest.fixture(scope="module", params=range(20))
def mission(request):
    description = random_crew(request.param)
    return description, solved(description, threads=1)


def test_nobody_does_two_things_at_once_and_each_days_hours_add_to_24(mission):
    description, tables = mission
    days = tables["crew_timeline"].dropna(subset="member").groupby(["member", "day"])
    assert len(days) == description["days"] * len(tables["crew_members"])
    for _, day in days:
        start, end = day["start_hour"].to_numpy(), day["end_hour"].to_numpy()
        assert (end >= start).all()
        assert [*start, 24] == pytest.approx([0, *end], abs=1e-9)
    for name in ("crew_members", "crew_days"):
        assert tables[name][["work_hours", "sleep_hours", "idle_hours"]].sum(axis=1).to_numpy() == pytest.approx(24)


def test_the_limits_on_work_and_sleep_are_kept(mission):
    description, tables = mission
    timeline, rules = tables["crew_timeline"], description["rules"]
    hours = (timeline["end_hour"] - timeline["start_hour"]).groupby(
        [timeline[c] for c in ("activity", "member", "day")]
    )
    limits = {"work": max(rules["workday"], rules["overtime_limit"]), "sleep": 8, "idle": 24}
    assert all(total <= limits[activity] + 1e-6 for (activity, *_), total in hours.sum().items())


def test_every_event_and_hour_is_counted_once(mission):
    description, tables = mission
    events, days = tables["crew_events"], tables["crew_days"]
    came_up = events[events["events"] > 0]
    assert came_up[["event_success", "failed", "ignored"]].sum(axis=1).to_numpy() == pytest.approx(1)
    assert events["events"].sum() == pytest.approx(days["events"].sum())
    worked = tables["crew_members"]["work_hours"].sum() * description["days"]
    assert events["person_hours"].sum() == pytest.approx(worked)
    for event in description["events"]:
        if "duration" in event:
            assert events[events["event"] == event["name"]]["events"].item() == event["times"] * description["days"]
    assert tables["crew_equipment"]["availability"].item() == pytest.approx(days["equipment_availability"].mean())


def test_work_stays_in_its_window(mission):
    description, tables = mission
    work = tables["crew_timeline"].query("activity == 'work'")
    for event in description["events"]:
        own = work[work["event"] == event["name"]]
        assert (own["start_hour"] >= event["start"]).all()
        assert (own["end_hour"] <= event.get("deadline", 24) + event["every"] * (event["times"] - 1) + 1e-9).all()


@pytest.mark.parametrize("seed", [1, 4, 9])
def test_the_tables_meet_their_declarations(seed):
    for name, frame in solved(random_crew(seed)).items():
        assert len(CATALOGUE[name].schema().validate(frame)) == len(frame)


def test_results_are_the_same_for_any_number_of_threads():
    description = random_crew(2) | {"replications": 2100}
    one, three = (solved(description, threads=threads) for threads in (1, 3))
    for name in one:
        pd.testing.assert_frame_equal(one[name], three[name], check_exact=True)


@pytest.mark.parametrize("seed", range(8))
def test_a_replication_does_not_depend_on_those_before_it_or_on_the_process(seed):
    model = model_from(random_crew(seed)).cases[0].description
    simulation = CrewSimulation(Planner(model, Draws()).plan, model.days, seed, np.zeros(1))
    together, _ = simulation.run(np.arange(12), np.zeros(12))
    alone, _ = pickle.loads(pickle.dumps(simulation)).run(np.array([11]), np.zeros(1))
    for name in ("by_step", "loads", "outages", "stocks"):
        assert getattr(together, name)[11].tobytes() == getattr(alone, name)[0].tobytes()

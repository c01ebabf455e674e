import itertools
import math
import random

import numpy as np
import pytest

from manprint.models.settings.expressions import Expression, fold, named
from manprint.models.states.engine import racing
from manprint.models.states.engine.building import build
from manprint.models.states.planning.modules import plan_of
from manprint.models.states.planning.orders import ORDERS
from manprint.models.states.planning.steps import step_count, steps_of
from tests.models.states.answers import answers
from tests.models.states.brute_force import Enumerated, random_gates, sets_of

EVENTS = list("abcdefgh")


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-14, nan_ok=True)


@pytest.mark.parametrize("seed", range(120))
def test_a_random_tree_agrees_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr(racing, "ORDERS", {list(ORDERS)[seed % len(ORDERS)]: 0})
    generator = random.Random(seed)
    chances = {event: generator.choice([generator.random(), generator.random() ** 4]) for event in EVENTS}
    costs = {event: generator.randint(1, 99) for event in EVENTS}
    gates, top, rule = random_gates(generator, EVENTS, negation=seed % 2)
    events = {event: {"probability": chances[event], "cost": costs[event]} for event in EVENTS}
    ours, exact = answers({"events": events, "gates": gates, "goals": [top]}), Enumerated(chances, rule)

    probability = exact.probability()
    assert ours[top] == close(probability)
    cut_chances = {each: math.prod(chances[event] for event in each) for each in exact.cut_sets()}
    assert ours[top, "minimal_cut_sets"] == len(cut_chances)
    assert set(sets_of(ours.rows("cut_sets"))) == set(cut_chances)
    assert ours[top, "probability_bound"] == close(1 - math.prod(1 - each for each in cut_chances.values()))
    assert {row["event"] for row in ours.rows("importance")} == exact.relevant()
    for row in ours.rows("importance"):
        without, certain = (np.float64(exact.probability(**{row["event"]: value})) for value in (0, 1))
        assert row["birnbaum"] == close(certain - without)
        assert row["fussell_vesely"] == pytest.approx(1 - without / probability, rel=1e-7, abs=1e-12)
        assert row["risk_achievement_worth"] == close(certain / probability)
        assert row["risk_reduction_worth"] == close(probability / without if without else math.inf)
    if relevant := exact.relevant():
        spent = (exact.weight(each) * sum(map(costs.get, each & relevant)) for each in exact.truth if exact.truth[each])
        assert ours[top, "cost_per_mission"] == close(sum(spent))
    if seed % 2 == 0:
        paths = exact.success_paths()
        assert set(sets_of(ours.rows("success_paths"))) == paths
        some_lost = (each for each in exact.truth if 0 < sum(bool(each & path) for path in paths) < len(paths))
        partial = sum(map(exact.weight, some_lost))
        assert ours[top, "probability_partial"] == close(partial) if len(paths) > 1 else partial == 0

    few = answers({"events": chances, "gates": gates, "goals": [top], "most_listed": 3})
    best = sorted(cut_chances.values(), reverse=True)
    assert [row["probability"] for row in few.rows("cut_sets")] == close(best[:3])
    assert (f"has {len(best)} minimal cut sets; the 3 most probable" in few.notes) == (len(best) > 3)
    assert few.rows("outcomes")[0]["listed_share"] == (close(sum(best[:3]) / sum(best)) if best else None)


@pytest.mark.parametrize("seed", range(60))
def test_a_random_repairable_tree_agrees_with_the_flow_between_its_states(seed):
    generator = random.Random(seed)
    events = {
        event: {"failure_rate": generator.random(), "downtime": generator.uniform(0.1, 3), "cost": generator.random()}
        for event in EVENTS
    }
    gates, top, rule = random_gates(generator, EVENTS, negation=seed % 2)
    ours = answers({"events": events, "gates": gates, "goals": [top], "repairable": True, "utilisation": 0.4})
    failing = {event: 0.4 * each["failure_rate"] for event, each in events.items()}
    mending = {event: 1 / each["downtime"] for event, each in events.items()}
    exact = Enumerated({event: failing[event] / (failing[event] + mending[event]) for event in EVENTS}, rule)
    entries = list(exact.entries(failing, mending))
    down, frequency = exact.probability(), sum(rate for _, _, rate in entries)
    assert (ours[top, "availability"], ours[top, "frequency"]) == close((1 - down, frequency))
    if frequency:
        cost = sum(rate * events[event]["cost"] for event, failed, rate in entries if failed)
        assert (ours[top, "mtbf"], ours[top, "downtime"]) == close(((1 - down) / frequency, down / frequency))
        assert (ours[top, "cost_per_hour"], ours[top, "cost_per_occurrence"]) == close((cost, cost / frequency))
    else:
        assert "no MTBF" in ours.notes


@pytest.mark.parametrize("seed", range(60))
def test_a_random_chart_with_circles_and_dead_ends_agrees_with_a_forward_search(seed):
    generator = random.Random(seed)
    chances = {event: generator.random() for event in EVENTS[:6]}
    systems = {system: [f"{system}{at}" for at in range(5)] for system in "xy"}
    moves = []
    for _ in range(generator.randint(8, 24)):
        own, other = generator.sample(list(systems.values()), 2)
        guard = generator.sample(other, generator.choice([0, 0, 1, 2]))
        moves.append((*generator.sample(own, 2), generator.sample(list(chances), generator.choice([1, 1, 2])), guard))

    def reached(happened):
        found = {"x0", "y0"}
        for _ in range(10):
            for source, destination, trigger, guard in moves:
                if source in found and happened.issuperset(trigger) and (not guard or found.intersection(guard)):
                    found.add(destination)
        return found

    goals = sorted({destination for _, destination, _, _ in moves})
    transitions = [
        {"from": source, "to": destination, "trigger": " and ".join(trigger), "guard": " or ".join(guard) or True}
        for source, destination, trigger, guard in moves
    ]
    ours = answers({"events": chances, "states": systems, "transitions": transitions, "goals": goals})
    for goal in goals:
        exact = Enumerated(chances, lambda happened, goal=goal: goal in reached(happened))
        assert ours[goal] == close(exact.probability())
        assert set(sets_of(ours.rows("cut_sets", goal))) == exact.cut_sets()


def test_simplifying_keeps_every_line_of_the_truth_table():
    """Gates that share much, so that context and common operands have something to do."""
    table = dict(zip(EVENTS, np.array(list(itertools.product([0, 1], repeat=len(EVENTS)))).T, strict=True))

    def truth(node, below):
        true = sum(below)
        rules = {"name": table.get(node.name), "and": true == len(below), "or": true > 0, "xor": true % 2}
        return 1 * (rules | {"not": true == 0, "at least": true >= node.least})[node.operator]

    for seed in range(400):
        generator, pool = random.Random(seed), [named(event) for event in EVENTS]
        operators = ["and", "or"] * 4 + [[], ["at least"], ["not"] * 4, ["not", "not", "xor", "at least"]][seed % 4]
        for operator in generator.choices(operators, k=generator.randint(2, 25)):
            operands = generator.choices(pool + pool[-4:] * 3, k=1 if operator == "not" else generator.randint(2, 4))
            pool.append(Expression(operator, tuple(operands), least=generator.randint(1, len(operands))))
        plan = plan_of(pool[-1])
        diagram = build(plan, 10_000).diagram
        chances = np.array([table[event] for event in diagram.events], dtype=float).reshape(-1, 256)
        assert (diagram.at_root(chances) == fold(pool[-1], truth)).all(), seed
        assert step_count(top := plan.modules[-1]) == len(list(steps_of(top, top.inputs)))

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from manprint.errors import InputError
from manprint.models.settings.expressions import fold, parse
from manprint.models.states.engine import bounding, racing
from manprint.models.states.engine.building import build
from manprint.models.states.planning.modules import plan_of
from tests.models.states.answers import answers


def tangle(events, terms):
    """Random triples share events in a way that no order untangles."""
    generator, names = random.Random(0), [f"e{at}" for at in range(events)]
    text = " or ".join(" and ".join(generator.sample(names, 3)) for _ in range(terms))
    return {"events": dict.fromkeys(names, 0.01), "measures": {"top": text}}


def test_a_model_too_large_even_for_bounds_is_refused():
    with pytest.raises(InputError, match=r"measures\.top: even bounds .* outgrow the node limit of 100"):
        answers(tangle(200, 400) | {"node_limit": 100})


def test_a_model_that_outgrows_the_node_limit_gets_labelled_bounds_and_no_value():
    exact, ours = answers(tangle(30, 50))["top"], answers(tangle(30, 50) | {"node_limit": 4000})
    assert 0 < ours["top", "probability_lower"] < exact < ours["top", "probability_upper"] < 1
    assert ours.results["top", "probability_upper"].method == "upper bound"
    assert math.isnan(ours["top"])
    assert "there are only bounds" in ours.notes


@pytest.mark.parametrize("seed", range(40))
def test_bounds_hold_in_every_draw_however_hard_the_diagrams_are_pruned(seed, monkeypatch):
    monkeypatch.setattr(bounding, "_FIRST_SIZE", 2)
    monkeypatch.setattr(bounding, "_LEAST_WORK", 10**6)
    monkeypatch.setattr(bounding, "_GROWTH", 10**9)
    generator = random.Random(seed)
    inner, outer = tangle(7, 6)["measures"]["top"], tangle(8, 5)["measures"]["top"].replace("e", "f")
    top = [f"({inner}) and ({outer})", f"({inner}) xor ({outer})", f"not ({inner}) and f1 or {outer}"][seed % 3]
    plan = plan_of(parse(top))
    chances = {name: [generator.random() ** 3 for _ in range(4)] for name in plan.events.values()}
    low, high = bounding.bounds_of(plan, np.array(list(chances.values())), 10_000)
    diagram = build(plan, 10_000).diagram
    exact = diagram.at_root(np.array([chances[name] for name in diagram.events]))
    assert (low <= exact + 1e-15).all()
    assert (exact <= high + 1e-15).all()
    assert (low < high).any()


def test_the_order_of_operands_makes_no_difference_to_the_plan():
    function, generator = parse(tangle(30, 50)["measures"]["top"]), random.Random(0)
    shuffled = fold(function, lambda node, below: replace(node, operands=tuple(generator.sample(below, len(below)))))
    assert str(shuffled) != str(function)
    assert plan_of(shuffled) == plan_of(function)


def test_an_order_that_runs_out_of_room_in_the_race_gets_the_whole_limit(monkeypatch):
    expected = answers(tangle(20, 30))["top"]
    monkeypatch.setattr(racing, "_RACE_NODES", 200)
    assert answers(tangle(20, 30))["top"] == pytest.approx(expected, rel=1e-12)


def test_a_count_beyond_any_float_is_kept_exactly():
    triples = [[f"e{at} {each}" for each in "abc"] for at in range(700)]
    events = {name: 0.9 for triple in triples for name in triple}
    text = " and ".join(f"({' or '.join(triple)})" for triple in triples)
    ours = answers({"events": events, "measures": {"top": text}, "most_listed": 2})
    assert ours.rows("outcomes")[0]["minimal_cut_sets"] == str(3**700)
    assert ours["top"] == pytest.approx(0.999**700)
    assert ours["top", "probability_bound"] == 1


def test_a_wide_vote_is_binomial():
    names = [f"e{at}" for at in range(200)]
    ours = answers({"events": dict.fromkeys(names, 0.3), "measures": {"top": f"70 of ({', '.join(names)})"}})
    assert ours["top"] == pytest.approx(stats.binom.sf(69, 200, 0.3))
    assert ours.rows("outcomes")[0]["minimal_cut_sets"] == str(math.comb(200, 70))


@pytest.mark.parametrize("negation", ["", "not "])
def test_a_chain_of_gates_deeper_than_the_recursion_limit(negation):
    gates, expected = {"g0": f"{negation}e0"}, 0.7 if negation else 0.3
    for at in range(1, 1500):
        gates[f"g{at}"] = f"g{at - 1} {'and' if at % 2 else 'or'} e{at}"
        expected = expected * 0.3 if at % 2 else 1 - 0.7 * (1 - expected)
    ours = answers({"events": {f"e{at}": 0.3 for at in range(1500)}, "gates": gates, "goals": ["g1499"]})
    assert ours["g1499"] == pytest.approx(expected)
    assert ours["g1499", "minimal_cut_sets"] == 750

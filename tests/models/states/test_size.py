import math
import random

import pytest
from scipy import stats

from manprint.errors import InputError
from manprint.models.states.engine import building
from tests.models.states.answers import answers


def tangle(events, terms):
    """Random triples share events in a way that no order untangles."""
    generator, names = random.Random(0), [f"e{at}" for at in range(events)]
    text = " or ".join(" and ".join(generator.sample(names, 3)) for _ in range(terms))
    return {"events": dict.fromkeys(names, 0.01), "measures": {"top": text}}


def test_a_model_that_outgrows_the_node_limit_is_refused():
    with pytest.raises(InputError, match=r"measures\.top: .* outgrows the node limit of 50,000"):
        answers(tangle(200, 400) | {"node_limit": 50_000})


def test_an_order_that_runs_out_of_room_in_the_race_gets_the_whole_limit(monkeypatch):
    expected = answers(tangle(20, 30))["top"]
    monkeypatch.setattr(building, "_RACE_NODES", 200)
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

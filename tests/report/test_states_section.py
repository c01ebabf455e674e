import pytest

from manprint.models.loading.files import read_model
from manprint.models.solving import combine_models, solve_model
from manprint.shipped import EXAMPLE_MODELS
from tests.helpers import model_from
from tests.models.states.test_size import tangle
from tests.report.pages import page_of
from tests.report.studies import settings


@pytest.fixture
def page(tmp_path):
    return lambda model: page_of(tmp_path, settings(), combine_models([solve_model(model)]))


def test_a_statechart_is_drawn_whole_with_its_contributors(page):
    model = read_model(EXAMPLE_MODELS / "cannon.yaml")
    text = page(model.with_cases({"base": {"uncertainty": None}})).text
    assert "The probability of “No targeting” is 0.115" in text
    # Without the spotter's loss, P is 1 - (1 - 0.356032) / (1 - 0.115424) = 0.272.
    assert "Without “spotter lost”, the probability of “Cannon inoperable” would fall by 24%" in text
    assert "Cannon inoperable: 53 minimal cut sets" in text
    assert "UAV radio link" in text
    assert "For want of room" not in text
    assert "if UAV network down and UAV radio down" in text


def test_a_tree_keeps_names_as_text_and_says_what_it_leaves_out(page):
    events = {"<b>$x$</b>": 0.5} | {f"e{at}": 0.01 for at in range(20)}
    gates = {"alias": '"<b>$x$</b>"', "top": f"alias or 2 of ({', '.join(list(events)[1:])})"}
    drawn = page(model_from({"kind": "states", "events": events, "gates": gates, "goals": ["top"]}))
    assert "<b>$x$</b> · 0.50" in drawn.text
    assert "≥ 2 8 more not shown" in drawn.text
    assert ("b", {}) not in drawn.elements


def test_a_chart_too_tall_for_a_page_with_goals_that_cannot_happen(page):
    states = {f"system {at}": [f"up {at}", f"down {at}"] for at in range(60)}
    transitions = [
        {"from": "up 0", "to": "down 0", "trigger": "e"},
        {"from": "down 0", "to": "down 0", "trigger": "e"},
        {"from": "down 0", "to": ["up 0", "down 1"], "guard": False},
    ]
    model = {"kind": "states", "events": {"e": 0}, "states": states, "transitions": transitions}
    text = page(model_from(model | {"goals": ["down 0", "down 1"]})).text
    assert "For want of room" in text
    assert "“down 1” cannot be reached" in text


def test_a_goal_with_only_bounds_shows_them(page):
    text = page(model_from({"kind": "states", "node_limit": 4000} | tangle(30, 50))).text
    assert "The probability of “top” is between " in text

import pickle

import pytest

from manprint.errors import InputError, SettingError
from manprint.models.settings.expressions import names_in
from manprint.models.states.description.logic import function_of_events
from manprint.models.states.description.model import StateModel
from tests.models.states.answers import answers
from tests.models.truth import holds

PUMPS = {
    "events": {"alarm": 0.5, "wear": 0.2, "leak": 0.1},
    "external": {"sandstorm": False},
    "states": {
        "plant": {
            "one_of": {
                "idle": None,
                "running": {"all_of": {"pump": ["slow", "fast", "seized"], "pipe": ["dry", "wet", "burst"]}},
            }
        }
    },
    "transitions": [
        {"from": "idle", "to": "running", "trigger": "alarm"},
        {"from": "fast", "to": "seized", "trigger": "wear"},
        {"from": "slow", "to": "fast", "guard": "sandstorm"},
        {"from": "dry", "to": "wet", "trigger": "leak"},
    ],
    "goals": ["seized", "wet", "running"],
}


def with_move(**transition):
    move = {"from" if key == "source" else key: value for key, value in transition.items()}
    return PUMPS | {"transitions": [*PUMPS["transitions"], move]}


def test_entering_a_parent_enters_the_first_state_of_each_part():
    assert answers(PUMPS)["wet"] == pytest.approx(0.5 * 0.1)


def test_a_blocked_goal_has_probability_zero_and_its_dead_end_is_named():
    ours = answers(PUMPS)
    assert (ours["seized"], ours["seized", "minimal_cut_sets"]) == (0, 0)
    assert "'seized' cannot be reached: the way is barred by 'sandstorm'" in ours.notes
    assert ours.rows("paths", "seized") == []


def test_an_external_element_opens_a_path_whose_states_are_listed():
    ours = answers(PUMPS | {"external": {"sandstorm": True}})
    assert ours["seized"] == pytest.approx(0.5 * 0.2)
    assert [row["state"] for row in ours.rows("paths", "seized")] == ["idle", "slow", "fast", "seized"]


def test_several_destinations_are_entered_in_place_of_the_defaults_and_bring_their_parent():
    model = with_move(source="idle", to=["fast", "burst"], trigger="leak") | {"goals": ["seized", "running", "dry"]}
    ours = answers(model)
    assert (ours["seized"], ours["running"], ours["dry"]) == pytest.approx((0.1 * 0.2, 1 - 0.5 * 0.9, 0.5))


def test_each_goal_may_have_its_own_initial_states_and_a_measure_may_join_them():
    goals = {"wet": None, "wet if started": {"state": "wet", "initial": "fast"}}
    ours = answers(PUMPS | {"goals": goals, "measures": {"gain": "wet if started and not wet"}})
    assert (ours["wet"], ours["wet if started"], ours["gain"]) == pytest.approx((0.05, 0.1, 0.05))
    assert answers(PUMPS | {"initial": ["fast"]})["seized"] == pytest.approx(0.2)


def test_a_guard_may_need_that_a_state_outside_its_circle_is_never_reached():
    model = with_move(source="slow", to="fast", guard="not wet")
    assert answers(model)["seized"] == pytest.approx(0.5 * 0.9 * 0.2)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (PUMPS | {"initial": ["idle", "wet"]}, "initial: 'idle' and 'wet' conflict: 'plant' is in only one"),
        (PUMPS | {"initial": ["slow", "fast"]}, "'slow' and 'fast' conflict: 'pump'"),
        (PUMPS | {"goals": ["burst"]}, "the goal 'burst' cannot be reached: it is not initial, and no transition"),
        (PUMPS | {"goals": ["siezed"]}, "there is no state 'siezed'; did you mean 'seized'"),
        (PUMPS | {"goals": []}, "nothing to solve for"),
        (PUMPS | {"gates": {"wet": "leak"}}, "'wet' is already the name of a state"),
        (PUMPS | {"gates": {"a": "b or leak", "b": "a"}}, "is defined in terms of itself"),
        (PUMPS | {"measures": {"m": "not m"}}, "'m' is defined in terms of itself"),
        (PUMPS | {"events": ["alarm", "wear", "leak"]}, "events.alarm: this needs a `probability`"),
        (PUMPS | {"states": {"plant": ["a", "a"]}}, "'a' is listed twice"),
        (PUMPS | {"states": {"plant": {"one_of": ["a"], "all_of": ["b"]}}}, "not both"),
        (with_move(source="idle", to=["slow", "fast"], trigger="wear"), "transitions.4.to: 'slow' and 'fast' conflict"),
        (with_move(source="slow", to="fast", guard="dry and wet"), "guard: 'dry' and 'wet' conflict"),
        (with_move(source="slow", to="fast", trigger="wet"), "'wet' is a state, but this should name an event"),
        (with_move(source="slow", to="fast", guard="leak"), "'leak' is an event, but this should name a state"),
        (with_move(source="slow", to="fast"), "needs a `trigger`, a `guard` or both"),
        (with_move(source="slow", to="fast", guard="not seized"), "reaching 'seized' depends.*on not reaching it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named(model, message):
    with pytest.raises(InputError, match=message):
        answers(model)


def test_every_unknown_name_is_reported_with_its_line():
    with pytest.raises(InputError) as caught:
        answers("events: {pump: 0.1}\nmeasures:\n  a: pmp\n  b: PUMP or valve")
    assert [(problem.row, problem.column) for problem in caught.value.problems] == [
        (3, "measures.a"),
        (4, "measures.b"),
    ]


def test_a_model_without_numbers_gives_its_functions_to_other_models():
    model = StateModel.model_validate(PUMPS | {"events": ["alarm", "wear", "leak"]})
    function = function_of_events(pickle.loads(pickle.dumps(model)), "WET")
    assert names_in(function) == ["alarm", "leak"]
    assert [holds(function, {"alarm": True, "leak": leak}) for leak in (False, True)] == [False, True]
    with pytest.raises(SettingError, match="did you mean 'seized'"):
        function_of_events(model, "siezed")

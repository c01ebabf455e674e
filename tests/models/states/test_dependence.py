import math

import pytest

from manprint.errors import InputError, SettingError
from manprint.models.states.description.logic import function_of_events
from manprint.models.states.description.model import StateModel
from tests.models.states.answers import answers

PUMPS = {
    "failure_modes": {"pump": {"probability": 0.1, "cost": 5}},
    "events": {name: {"mode": "pump"} for name in "abc"},
}


def pumps(**group):
    return PUMPS | {"common_causes": {"pumps": {"members": list("abc")} | group}, "measures": {"all": "a and b and c"}}


@pytest.mark.parametrize(
    ("group", "one", "two", "three"),
    [
        ({"beta": 0.2}, 0.08, 0, 0.02),
        ({"mgl": [0.2, 0.25]}, 0.08, 0.0075, 0.005),
        ({"mgl": [0.2]}, 0.08, 0.01, 0),
        ({"alpha": [0.8, 0.15, 0.05]}, 0.064, 0.012, 0.012),
        ({"phi": [0.7, 0.2, 0.1]}, 0.07, 0.02, 0.01),
    ],
)
def test_three_pumps_with_a_common_cause(group, one, two, three):
    """By inclusion and exclusion over the pumps that work, from the chance of each set of one, two and three."""
    working = [(1 - one) ** count * (1 - two) ** min(count + 1, 3) * (1 - three) for count in (1, 2, 3)]
    assert answers(pumps(**group))["all"] == pytest.approx(1 - 3 * working[0] + 3 * working[1] - working[2])


def test_a_common_cause_is_a_cut_set_that_costs_every_member():
    ours = answers(pumps(beta=1))
    assert ours.rows("cut_sets")[0]["events"] == '"a + b + c together"'
    assert ours["all", "cost_per_mission"] == pytest.approx(0.1 * 15)
    assert {row["event"]: row["probability"] for row in ours.rows("events")}["a"] == 0.1


def test_with_repair_a_common_cause_takes_its_share_of_the_rate():
    mode = {"failure_modes": {"pump": {"failure_rate": 0.01, "downtime": 10}}, "repairable": True}
    alone, together = 0.08 / 1.08, 0.02 / 1.02
    assert answers(pumps(beta=0.2) | mode)["all"] == pytest.approx(together + (1 - together) * alone**3)


@pytest.mark.parametrize(("level", "n"), [("zero", 1e99), ("low", 20), ("moderate", 7), ("high", 2), ("complete", 1)])
def test_the_levels_of_dependence(level, n):
    ours = answers(
        {
            "events": {"doer": 0.01, "checker": 0.1, "third": 0.2},
            "dependence": {
                "third": {"after": "checker", "level": "high"},
                "checker": {"after": "doer", "level": level},
            },
            "measures": {"both": "doer and checker", "all": "both and third", "only": "checker and not doer"},
        }
    )
    assert ours["both"] == pytest.approx(0.01 * (1 + (n - 1) * 0.1) / n)
    assert (ours["all"], ours["only"]) == pytest.approx((ours["both"] * 0.6, 0.99 * 0.1))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (pumps(), "exactly one of"),
        (pumps(mgl=[0.1] * 3), "up to 4 failures, but there are 3 members"),
        (pumps(phi=[0.5, 0.2]), "add up to 1"),
        (pumps(beta=0.1, members=["a", "a"]), "'a' is already a member"),
        (pumps(beta=0.1, members=["a", "d"]), "there is no event 'd'"),
        (pumps(beta=0.1) | {"events": {"a": 0.1, "b": 0.1, "c": 0.2}}, "'a' and 'c' should have the same numbers"),
        (pumps(beta=0.1) | {"dependence": {"a": {"after": "a", "level": "low"}}}, "'a' comes after itself"),
        (pumps(beta=0.1) | {"gates": {"a alone": "b"}}, "'a alone' is needed"),
    ],
)
def test_dependence_that_makes_no_sense_is_refused(model, message):
    with pytest.raises(InputError, match=message):
        answers(model)


def test_dependence_is_not_lost_on_the_way_to_another_kind():
    with pytest.raises(SettingError, match="can only be solved by itself"):
        function_of_events(StateModel(**pumps(beta=0.1)), "all")


def test_a_rate_over_a_mission_is_split_as_a_probability():
    mode = {"failure_modes": {"pump": {"failure_rate": 0.01}}, "mission_hours": 100}
    whole = 1 - math.exp(-1)
    assert answers(pumps(beta=0.5) | mode)["all"] == pytest.approx(whole / 2 + (1 - whole / 2) * (whole / 2) ** 3)

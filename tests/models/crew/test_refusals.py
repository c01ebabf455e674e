import pytest

from manprint.errors import InputError
from tests.helpers import solved
from tests.models.crew.crews import crew

EVENT = {"name": "e", "duration": 1}


def event(**settings):
    return {"events": [EVENT | settings]}


def family(*steps):
    return {"events": [{"name": "e", "steps": [{"name": f"s{at}", "duration": 1} | s for at, s in enumerate(steps)]}]}


def traits(**settings):
    return {"traits": settings}


@pytest.mark.parametrize(
    ("settings", "place", "message"),
    [
        ({"events": []}, "", "nothing to do"),
        ({"members": [{"name": "a", "count": 0}]}, "members", "nobody in it"),
        ({"members": ["a", "A"]}, "members", "two members are called 'A'"),
        ({"members": ["Crew"]}, "members", "stands for the whole crew"),
        ({"members": [{"name": "a", "shifts": "day"}]}, "shifts", "there is no shift 'day'"),
        ({"members": [{"name": "a", "count": 10**9}]}, "days", "person-days"),
        ({"shifts": {"day": {"start": 6, "end": 6}}}, "end", "ends as it starts"),
        ({"sea_state": 10}, "sea_state", "at most 9"),
        ({"sea_state": {1: 0.5}}, "sea_state", "add up to 0.5"),
        ({"timeline": 3}, "timeline", "only 2 replications"),
        (event(needs="anyon"), "needs", "did you mean 'anyone'?"),
        (event(needs=0), "needs", "at least 1"),
        (event(fewest=2), "events", "`fewest` is more"),
        (event(uses="pump"), "uses", "there is no equipment 'pump'"),
        (event(consumes={"oil": 1}), "consumes", "there is no consumable 'oil'"),
        (event(after="e"), "after", "wait for each other: e -> e"),
        (event(start=22, deadline=6), "deadline", "split an event at midnight"),
        (event(start="6:75"), "start", "a time of day such as"),
        (event(start=20, times=3, every=2), "start", "would start at hour 24"),
        (event(every=2), "every", "how many `times`"),
        (event(duration=None), "duration", "either a `duration` or `steps`"),
        (event(duration={"distribution": "exponential", "rate": 0}), "duration", "not finite"),
        (event(mental_load=12), "mental_load", "at most 9"),
        (event(competence="fully qualified"), "competence", "grades are for members"),
        (family({"next": "s9"}), "next", "there is no step 's9'"),
        (family({"duration": 0}, {"duration": 0, "next": "s0"}), "steps", "go round in a circle"),
        (family({"next": {"s1": 0.7, "end": 0.7}}, {}), "next", "add up to 1.4"),
        (family({"name": "End"}), "name", "stands for the end"),
        ({"emergencies": [EVENT | {"name": "fire", "rate": 1e9}]}, "emergencies", "rates are per hour"),
        (traits(stress_threshold=7), "stress_threshold", "from 1.01 to 4.99"),
        (traits(aspiration=85), "aspiration", "from 0.01 to 1"),
        (traits(competence="fuly qualified"), "competence", "did you mean 'fully qualified'?"),
        (traits(competence={"fully_qualified": 0.5}), "competence", "add up to 0.5"),
        (traits(competence={"success_rate": 0.5}, capability=1), "competence", "give it a spread"),
        (traits(competence={"success_rate": 0.9}) | {"rules": {"acceptance": 2}}, "competence", "gives only 0.00 to"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(settings, place, message):
    with pytest.raises(InputError) as refusal:
        solved(crew(**({"events": [EVENT]} | settings)))
    (problem,) = refusal.value.problems
    assert message in problem.message
    assert place in (problem.column or "")

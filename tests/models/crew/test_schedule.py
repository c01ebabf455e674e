"""Precedence, windows, shifts, families and stocks, each on a case with a known answer."""

import pytest

from tests.helpers import one_row, solved
from tests.models.crew.crews import agrees, crew, result, run, spells

TWO_SHIFTS = {"day": {"start": "06:00", "end": 18}, "night": {"start": 18, "end": 6}}


def test_the_smallest_file():
    tables = solved("kind: crew\nmembers: [{name: operator}]\nevents: [{name: watch, duration: 4}]")
    assert result(tables, "idle_hours", "operator").value == 12
    assert result(tables, "event_success").value > 0.95


def test_events_are_served_by_time_then_essentiality_and_not_by_their_place_in_the_file():
    events = [
        {"name": "late", "start": 10, "duration": 1},
        {"name": "ordinary", "duration": 1},
        {"name": "vital", "duration": 1, "essentiality": 90},
    ]
    assert spells(run(events=events), "event", "start_hour") == [("vital", 0), ("ordinary", 1), ("late", 10)]


def test_repeated_events_pair_off_and_a_single_one_waits_for_all():
    events = [
        {"name": "log", "duration": 1, "after": "look"},
        {"name": "tell", "duration": 1, "times": 2, "after": "look"},
        {"name": "look", "duration": 1, "times": 2, "every": 5},
    ]
    assert spells(run(events=events), "event", "start_hour") == [
        ("look", 0),
        ("tell", 1),
        ("look", 5),
        ("log", 6),
        ("tell", 7),
    ]


def test_a_missed_precedent_blocks_an_event_but_one_that_is_not_scheduled_does_not():
    events = [{"name": "first", "duration": 13, "days": 2}, {"name": "second", "duration": 1, "after": "first"}]
    tables = run(events=events, days=2)
    assert spells(tables, "event", "day") == [("second", 1)]
    assert spells(tables, "event", "outcome", activity="ignored") == [
        ("first", "no_people"),
        ("second", "precedent_missed"),
    ]
    assert any("nobody who could do them" in note for note in tables["model_notes"]["message"])


def test_only_the_shift_on_duty_is_used_and_work_waits_for_the_shift_that_mans_it_best():
    members = [{"name": "owl", "shifts": "night"}, {"name": "lark", "count": 2, "shifts": "day"}]
    events = [
        {"name": "single", "start": 3, "duration": 1},
        {"name": "pair", "start": 4, "duration": 1, "needs": 2},
        {"name": "urgent pair", "start": 5, "deadline": 6.5, "duration": 1, "needs": 2},
        {"name": "evening pair", "start": 19, "duration": 2, "needs": 2},
    ]
    tables = run(members, shifts=TWO_SHIFTS, events=events)
    assert spells(tables, "event", "member", "start_hour") == [
        ("single", "owl", 3),
        ("urgent pair", "owl", 5),
        ("pair", "lark 1", 6),
        ("pair", "lark 2", 6),
        ("evening pair", "owl", 19),
    ]
    assert result(tables, "unmanned_hours").value == 3


def test_short_handed_work_goes_ahead_in_the_earliest_of_equal_shifts():
    members = [{"name": "owl", "shifts": "night"}, {"name": "lark", "shifts": "day"}]
    tables = run(members, shifts=TWO_SHIFTS, events=[{"name": "pair", "start": 7, "duration": 1, "needs": 2}])
    assert spells(tables) == [("pair", "lark", 7, 8)]


def test_an_event_is_ignored_below_its_fewest_people():
    tables = run(events=[{"name": "lift", "duration": 2, "needs": 3, "fewest": 2}])
    assert (result(tables, "ignored").value, result(tables, "unmanned_hours").value) == (1, 6)


def test_a_stand_in_is_taken_when_the_specialist_would_be_late():
    members = ["cook", {"name": "mate", "cross_trained": ["cook"]}]
    events = [
        {"name": "bake", "needs": "cook", "duration": 3},
        {"name": "serve", "needs": "cook", "start": 1, "deadline": 3.5, "duration": 1},
    ]
    assert spells(run(members, events=events))[1] == ("serve", "mate", 1, 2)


def test_a_specialist_is_not_used_up_as_a_stand_in():
    members = [{"name": "cook", "cross_trained": ["medic"]}, {"name": "medic", "count": 0}]
    tables = run(members, events=[{"name": "both", "needs": ["medic", "cook"], "duration": 1}])
    assert spells(tables, "member", "cross_trained") == [("cook", False)]


def test_heavy_work_goes_to_the_fitter_before_the_more_competent():
    members = [{"name": "weak", "capability": 0.8, "competence": 1}, {"name": "strong", "competence": 0.5}]
    for energy, chosen in ((100, "weak"), (500, "strong")):
        assert spells(run(members, events=[{"name": "e", "duration": 1, "energy": energy}]), "member") == [(chosen,)]


def test_cross_training_is_drawn_with_its_chance():
    members = [{"name": "mate", "cross_trained": {"cook": 0.3}}]
    tables = run(members, events=[{"name": "bake", "needs": "cook", "duration": 1}], replications=2000)
    assert agrees(result(tables, "ignored"), 0.7)


def test_a_family_keeps_its_people_until_a_step_needs_others():
    steps = [{"name": "a", "duration": 1}, {"name": "b", "duration": 1}, {"name": "c", "duration": 1, "needs": "y"}]
    tables = run([{"name": "x", "count": 2}, "y"], events=[{"name": "family", "needs": "x", "steps": steps}])
    assert spells(tables, "step", "member", "start_hour") == [("a", "x 1", 0), ("b", "x 1", 1), ("c", "y", 2)]


def test_branches_and_loops_give_the_markov_chains_visits():
    steps = [
        {"name": "find", "duration": 0.1, "next": {"test": 0.25}},
        {"name": "fix", "duration": 0.2},
        {"name": "test", "duration": 0.05, "next": {"find": 0.2, "end": 0.8}},
        {"name": "never", "duration": 5},
    ]
    tables = run(events=[{"name": "family", "steps": steps, "probability": 0.5}], replications=4000)
    assert agrees(result(tables, "work_hours"), 0.5 / 0.8 * (0.1 + 0.75 * 0.2 + 0.05))
    assert one_row(tables["crew_events"], step="never").events == 0


def test_the_steps_that_a_family_never_reaches_count_as_ignored():
    steps = [{"name": name, "duration": 1} for name in "abc"]
    tables = run(events=[{"name": "family", "steps": steps, "deadline": 1}])
    assert tables["crew_events"]["ignored"].tolist() == [0, 1, 1]


def test_work_stops_when_a_stock_runs_out():
    tables = run(days=4, consumables={"fuel": 1}, events=[{"name": "e", "duration": 1, "consumes": {"Fuel": 0.4}}])
    assert tables["crew_consumables"]["stock"].tolist() == pytest.approx([0.6, 0.2, 0.2, 0.2])
    assert tables["crew_days"]["ignored"].tolist() == [0, 0, 1, 1]


def test_the_overtime_limit_stops_a_repeat():
    event = {"name": "e", "duration": 8, "on_failure": "repeat"}
    tables = run(traits={"competence": 0}, rules={"workday": 8, "overtime_limit": 10}, events=[event])
    assert spells(tables, "attempt", "end_hour") == [(1, 8), (2, 10)]
    assert result(tables, "overtime_hours").value == 2


def test_there_are_no_limits_like_the_originals():
    members = [{"name": f"trade {at}", "count": 4} for at in range(15)]
    events = [{"name": f"e{at}", "needs": f"trade {at % 15}", "duration": 0.5} for at in range(330)]
    tables = run(members, events=events, days=50)
    assert result(tables, "work_hours").value == pytest.approx(330 * 0.5 / 60)
    assert len(tables["crew_timeline"]) <= 20_000
    assert any("The timeline stops after day" in note for note in tables["model_notes"]["message"])


def test_the_timeline_is_that_of_the_chosen_replication():
    def timeline(**settings):
        event = {"name": "e", "duration": {"distribution": "uniform", "low": 1, "high": 3}}
        tables = solved(crew(events=[event], **settings))
        return spells(tables, "end_hour")[0][0], result(tables, "work_hours").value

    (first, mean), (second, _) = timeline(timeline=1), timeline(timeline=2)
    assert first != second
    assert (first + second) / 2 == pytest.approx(mean, abs=1e-5)

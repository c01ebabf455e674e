"""Each rule of the attention model on a case with a known answer."""

import pytest

from manprint.errors import InputError
from manprint.models.attention.engine import formulas as f
from tests.helpers import one_row, solved
from tests.models.attention.leaders import actions, answer, leader, once, result, run, stream
from tests.models.crew.crews import agrees


@pytest.mark.parametrize(
    ("formula", "arguments", "expected"),
    [
        (f.activation, (8, 1, 0.5), 2),
        (f.hours_until_forgotten, (8, 0.5, 0.5), 2),
        (f.hours_until_forgotten, (0.2, 0.5, 0.5), 0),
        (f.error_chance, (0.005, 20, 0.1), 0.015),
        (f.error_chance, (0.5, 20, 0.1), 1),
        (f.confusion_chance, (8, 4, 0.2, 3), 0.12),
        (f.confusion_chance, (40, 20, 0.2, 1), 0.1),
        (f.confusion_chance, (8, 8, 0.2, 30), 1),
    ],
)
def test_formula(formula, arguments, expected):
    assert formula.py_func(*arguments) == pytest.approx(expected)


def test_the_strongest_wins_an_action_runs_to_its_end_and_what_fades_is_forgotten():
    cues = [once("first", 0, 2), once("old", 0.1, 8), once("fresh", 0.9, 5), once("faint", 0.5, 1)]
    tables = run(cues, [answer("first", 1), answer("old", 0.2), answer("fresh", 0.05), answer("faint", 1)])
    assert actions(tables) == [("answer first", 0), ("answer fresh", 1), ("answer old", 1.05)]
    assert actions(tables, "load")[1] == (pytest.approx(8 * 0.5**1.8, abs=1e-6),)
    expected = {
        "prompt": 0.5,
        "delayed": 0.25,
        "forgotten": 0.25,
        "request_delay": (1 + 0.15 + 1.15) / 3,
        "busy": 0.625,
    }
    assert {name: result(tables, name).value for name in expected} == pytest.approx(expected)
    assert one_row(tables["attention_requests"], request="old").delay_median == pytest.approx(1.15)


def test_a_contexts_activation_is_the_product_of_its_cues():
    def first(salience):
        cues = [once("a", 0, 2), once("b", 0, 3), once("c", 0, salience)]
        return actions(run(cues, [answer("c", 0.1), {"name": "both", "cues": ["a", "b"], "duration": 0.1}]))[0][0]

    assert (first(5.9), first(6.1)) == ("both", "answer c")


@pytest.mark.parametrize(("faint", "others"), [({"sustained": True}, {}), ({}, {"reminds_of": "faint"})])
def test_a_sustained_cue_and_one_recalled_by_association_are_not_forgotten(faint, others):
    cues = [once("first", 0), once("faint", 0.1, 1.2, **faint), once("other", 0.6, **others)]
    tables = run(cues, [answer("first", 1), answer("other", 0.01), answer("faint", 0.01)])
    assert result(tables, "forgotten").value == 0


def test_a_request_and_its_error_are_handed_along_a_chain():
    cues = [once("a", 0, request="order"), once("b", 0.5, request="order"), {"name": "noted", "sustained": True}]
    cues.append({"name": "ready"})
    contexts = [
        answer("a", 0.1, leads_to="noted", errors={"slip": 1}),
        {"name": "merge", "cues": ["noted", "b"], "duration": 0.2, "leads_to": "ready"},
        answer("ready", 0.3),
    ]
    tables = run(cues, contexts)
    order = one_row(tables["attention_requests"], request="order")
    assert (order.requests, order.wrong, order.prompt, order.delay) == (2, 0.5, 0.5, pytest.approx(0.75))
    assert actions(tables, "error")[0] == ("slip",)


def test_any_of_serves_all_that_waits_at_once():
    cues = [once("first", 0), once("a", 0.1), once("b", 0.2)]
    tables = run(cues, [answer("first", 0.5), {"name": "all", "any_of": ["a", "b"], "duration": 0.1}])
    assert actions(tables) == [("answer first", 0), ("all", 0.5)]
    assert result(tables, "requests").value == 3
    assert result(tables, "forgotten").value == 0


def test_unless_holds_a_context_back_until_the_cue_fades():
    cues = [once("a", 0, sustained=True), {"name": "noise", "at_start": 1, "salience": 2}]
    assert actions(run(cues, [answer("a", 0.1, unless="noise")])) == [("answer a", 1)]


def test_calling_until_someone_answers_takes_a_geometric_time():
    contexts = [
        answer("a", 0.01, keeps_cues=True, pause=0.05, unless="line", raises={"line": 0.2}),
        {"name": "speak", "cues": ["a", "line"], "duration": 0.03},
    ]
    tables = run([once("a", 0), {"name": "line"}], contexts, replications=4000, follow_up=20)
    assert agrees(result(tables, "request_delay"), 5 * 0.01 + 4 * 0.05 + 0.03)


def test_preconditions_and_chances_multiply_and_times_count_from_the_precondition():
    cues = [once("hit", 0.5, probability=0.5), once("wound", 0.25, after="hit", probability=0.4, earliest=0.5)]
    tables = run(cues, [answer("hit", 0.01), answer("wound", 0.01)], replications=4000)
    assert agrees(result(tables, "requests", "wound"), 0.2)
    certain = run([cue | {"probability": 1} for cue in cues], [answer("hit", 0.01), answer("wound", 0.01)])
    assert actions(certain)[1] == ("answer wound", 1.25)


@pytest.mark.parametrize("workload", [0.5, 1.2])
def test_with_no_forgetting_the_delay_is_that_of_pollaczek_and_khinchine(workload):
    cues, contexts = [stream("call", 0.1, sustained=True)], [answer("call", 0.05)]
    tables = run(cues, contexts, workload=workload, duration=500, replications=60)
    load = 0.5 * workload
    assert agrees(result(tables, "request_delay"), 0.05 + 0.05 * load / (2 * (1 - load)))
    assert agrees(result(tables, "busy"), load)


def test_load_multiplies_errors():
    cues = [once("a", 0, 9), once("b", 0, 6), once("c", 0, 4)]
    contexts = [answer("a", 0.1, errors={"slip": 0.1, "lapse": 0.05}), answer("b", 0.1), answer("c", 0.1)]
    assert agrees(result(run(cues, contexts, replications=6000), "error_rate", "a"), 1 - 0.8 * 0.9)


@pytest.mark.parametrize("fatigue", [1, 3])
def test_close_contexts_are_confused_and_fatigue_makes_it_worse(fatigue):
    cues, contexts = [once("a", 0, 8), once("b", 0, 6)], [answer("a", 0.2), answer("b", 0.2)]
    tables = run(cues, contexts, confusion=0.4, fatigue=fatigue, replications=6000)
    confusion = 0.4 * fatigue * 0.6 * 0.75
    assert agrees(result(tables, "delayed", "a"), confusion)
    assert agrees(result(tables, "wrong", "b"), confusion * 0.25)


def test_what_is_left_when_the_run_stops_is_unfinished_and_memory_is_finite():
    cues = [{"name": "call", "arrival": 0.001, "sustained": True}]
    tables = run(cues, [answer("call", 5)], duration=0.3005, follow_up=0)
    call = one_row(tables["attention_requests"], request="call")
    assert [call.requests * share for share in (call.prompt, call.unfinished, call.forgotten)] == pytest.approx(
        [1, 200, 99]
    )


@pytest.mark.parametrize(
    ("cues", "contexts", "message"),
    [
        ([once("call", 0)], [answer("cal", 1)], "did you mean 'call'?"),
        ([once("a", 0), once("A", 0)], [answer("a", 1)], "two cues are called 'A'"),
        ([once("a", 0), once("b", 0)], [answer("a", 1)], "no context uses it up"),
        ([once("a", 0), {"name": "b"}], [answer("a", 1)], "never occurs"),
        ([once("a", 0), {"name": "b"}], [answer("a", 1, leads_to="b")], "requests would end there"),
        ([{"name": "a", "at_start": 1}], [answer("a", 1)], "nothing is asked"),
        ([once("a", 0, at_start=1)], [answer("a", 1)], "not both"),
        ([{"name": "a", "at_start": 1, "once": True}], [answer("a", 1)], "goes with `arrival`"),
        ([once("a", 0, 11)], [answer("a", 1)], "at most 10"),
        ([once("a", 0)], [{"name": "c", "duration": 1}], "needs `cues` or `any_of`"),
        ([once("a", 0)], [answer("a", 1, unless="a")], "two of its cues"),
        ([once("leader", 0)], [answer("leader", 1)], "two entities"),
        ([{"name": "a", "arrival": 0}], [answer("a", 1)], "needs time between arrivals"),
        ([{"name": "a", "arrival": 1e-9}], [answer("a", 1)], "more than 100,000 requests"),
        ([once("a", 0)], [answer("a", 0, leads_to="a")], "is it in a loop?"),
    ],
)
def test_a_bad_file_is_refused(cues, contexts, message):
    with pytest.raises(InputError) as refusal:
        solved(leader(cues, contexts))
    assert message in str(refusal.value)

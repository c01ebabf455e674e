"""Words for outcomes, and times at which a trial was stopped."""

import pytest

from manprint.worksheets.values.words import unknown_outcomes
from tests.worksheets.studies import logged, problems_of, tables_of


def with_outcomes(words):
    return {"operator_trials": "participant,task,success\n" + "".join(f"01,Load,{word}\n" for word in words.split())}


@pytest.mark.parametrize(
    ("words", "word", "readings"),
    [
        ("Y N P P", "P", "pass or partial"),
        ("pass fail p", "p", "pass or partial"),
        ("1 0 T", "T", "true or timed out"),
        ("Y T", "T", "true or timed out"),
        ("Y N F", "F", "fail or finished"),
    ],
)
def test_initial_beside_another_word_for_its_meaning_is_refused(tmp_path, words, word, readings):
    (problem,) = problems_of(tmp_path, with_outcomes(words))
    assert (problem.value, readings in problem.message, "values" in problem.message) == (word, True, True)
    assert unknown_outcomes(words.split()) == [word]


@pytest.mark.parametrize(
    ("words", "successes"), [("P F P", [1, 0, 1]), ("t f", [1, 0]), ("P P", [1, 1]), ("success F", [1, 0])]
)
def test_initials_that_stand_alone_are_read_aloud(tmp_path, words, successes):
    tables = tables_of(tmp_path, with_outcomes(words))
    assert (tables["operator_trials"]["success"].tolist(), logged(tables, " as ", "warning")) == (successes, True)
    assert unknown_outcomes(words.split()) == []

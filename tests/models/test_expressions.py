import itertools
import random

import pytest

from manprint.configuration.validation import Record, validate
from manprint.configuration.yaml_files import parse_yaml
from manprint.errors import InputError
from manprint.models.settings.expressions import (
    FALSE,
    TRUE,
    Expression,
    Formula,
    named,
    names_in,
    parse,
    quoted,
    substituted,
    walk,
)
from tests.models.truth import holds


def truth_table(expression, names="abc"):
    rows = itertools.product((False, True), repeat=len(names))
    return [holds(expression, dict(zip(names, row, strict=True))) for row in rows]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a or b and c", lambda a, b, c: a or (b and c)),
        ("not a AND b Or c", lambda a, b, c: ((not a) and b) or c),
        ("not (a or b) and c", lambda a, b, c: not (a or b) and c),
        ("a xor b xor c", lambda a, b, c: a ^ b ^ c),
        ("a or b xor c and a", lambda a, b, c: a or (b ^ (c and a))),
        ("at least 2 of (a, b, not c)", lambda a, b, c: a + b + (not c) >= 2),
        ("2 of(a or b, c) or false", lambda a, b, c: (a or b) and c),
        ("not not a and true", lambda a, b, c: a),
    ],
)
def test_an_expression_means_what_python_would_mean(text, meaning):
    assert truth_table(parse(text)) == [meaning(*row) for row in itertools.product((False, True), repeat=3)]


def test_names_may_hold_spaces_apostrophes_and_quoted_keywords():
    text = """left   track and gunner's sight or "fire or flood" or 'M240 (coax)' or 2 or "12"" gun" or order"""
    expected = ["left track", "gunner's sight", "fire or flood", "M240 (coax)", "2", '12" gun', "order"]
    assert names_in(parse(text)) == expected
    assert [parse(quoted(name)).name for name in expected] == expected


def test_a_written_expression_reads_back_the_same():
    generator = random.Random(1)

    def grown(depth):
        if not depth:
            return generator.choice([*map(named, "abcabc"), TRUE, FALSE])
        operator = generator.choice(["and", "or", "xor", "not", "at least"])
        operands = tuple(grown(generator.randrange(depth)) for _ in range(1 if operator == "not" else 3))
        return Expression(operator, operands, least=2)

    for expression in (grown(4) for _ in range(200)):
        assert truth_table(parse(str(expression))) == truth_table(expression)
        assert truth_table(substituted(expression, named)) == truth_table(expression)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected a name, but the expression ends"),
        ("a and", "expected a name, but the expression ends"),
        ("a and or b", "expected a name at character 7"),
        ("(a or b", "close the bracket at character 1"),
        ("a or b)", "at character 7"),
        ("gun not ready", "goes in quotes"),
        ('a or "b', "quote at character 6 is never closed"),
        ('""', "is empty"),
        ("at least 3 of (a, b)", "from 1 to the 2 listed"),
        ("(" * 5000 + "a" + ")" * 5000, "levels of nesting"),
        ("not " * 5000 + "a", "levels of nesting"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(ValueError, match=message):
        parse(text)


def test_deep_and_shared_expressions_are_walked_once_without_recursion():
    expression = named("a")
    for _ in range(5000):
        expression = Expression("xor", (expression, expression, expression))
    assert len(list(walk(expression))) == 5001
    assert holds(expression, {"a": True})


def test_a_setting_holds_an_expression_and_a_mistake_gets_its_line():
    class Part(Record):
        needs: Formula

    assert validate(Part, parse_yaml("needs: true", "m.yaml")).needs is TRUE
    assert validate(Part, parse_yaml("needs: a or b", "m.yaml")).model_dump() == {"needs": "a or b"}
    with pytest.raises(InputError, match=r"m\.yaml, line 2, needs.*expected a name"):
        validate(Part, parse_yaml("\nneeds: a or", "m.yaml"))

"""A module as a list of operations on at most two diagrams."""

from collections.abc import Generator, Iterator
from itertools import count
from typing import Literal, NamedTuple

from manprint.models.states.planning.modules import Module

FALSE_VALUE, TRUE_VALUE, FIRST_INPUT = range(3)


class Step(NamedTuple):
    """Values are numbered: false, true, the inputs in their order, and then the result of each step."""

    operator: Literal["and", "or", "not"]
    first: int
    second: int = FALSE_VALUE


def step_count(module: Module) -> int:
    """The same for every order."""
    total = 0
    for operator, operands, least in module.gates.values():
        others = len(operands) - 1
        total += {"not": 1, "xor": 4 * others, "at least": 2 * (least * (others - least + 2) - 1)}.get(operator, others)
    return total


def steps_of(module: Module, order: list[int]) -> Iterator[Step]:
    """The last gives the module's function."""
    values = {node: value for value, node in enumerate(order, FIRST_INPUT)}
    highest, results = dict(values), count(FIRST_INPUT + len(order))
    for node, (operator, operands, least) in module.gates.items():
        # From the bottom up, so that each operand goes on top of what is there instead of copying it.
        rising = sorted(operands, key=highest.__getitem__, reverse=True)
        result, *others = map(values.__getitem__, rising)
        if operator == "at least":
            result = yield from _vote(least, result, others, results)
        elif operator == "not":
            yield Step("not", result)
            result = next(results)
        elif operator == "xor":
            for other in others:
                either, both, not_both, one = (next(results) for _ in range(4))
                yield from (Step("or", result, other), Step("and", result, other), Step("not", both))
                yield Step("and", either, not_both)
                result = one
        else:
            for other in others:
                yield Step("and" if operator == "and" else "or", result, other)
                result = next(results)
        values[node], highest[node] = result, highest[rising[-1]]


def _vote(least: int, first: int, others: list[int], results: Iterator[int]) -> Generator[Step, None, int]:
    """Keeps `at least k of those so far` for each k that can still matter."""
    at_least = [TRUE_VALUE, first] + [FALSE_VALUE] * (least - 1)
    for seen, other in enumerate(others, 2):
        for number in range(min(seen, least), max(least - len(others) + seen - 2, 0), -1):
            yield Step("and", other, at_least[number - 1])
            yield Step("or", at_least[number], next(results))
            at_least[number] = next(results)
    return at_least[least]

"""A module as a list of operations on at most two diagrams."""

from typing import Literal, NamedTuple

from manprint.models.states.planning.modules import Module

FALSE_VALUE, TRUE_VALUE, FIRST_INPUT = range(3)


class Step(NamedTuple):
    """Values are numbered: false, true, the inputs in their order, and then the result of each step."""

    operator: Literal["and", "or", "not"]
    first: int
    second: int = FALSE_VALUE


def steps_of(module: Module, order: list[int]) -> list[Step]:
    """The last gives the module's function. There are as many whatever the order."""
    values = {node: value for value, node in enumerate(order, FIRST_INPUT)}
    highest = dict(values)
    steps: list[Step] = []

    def step(operator: Literal["and", "or", "not"], first: int, second: int = FALSE_VALUE) -> int:
        steps.append(Step(operator, first, second))
        return FIRST_INPUT + len(order) + len(steps) - 1

    for node, (operator, operands, least) in module.gates.items():
        # From the bottom up, so that each operand goes on top of what is there instead of copying it.
        rising = sorted(operands, key=highest.__getitem__, reverse=True)
        result, *others = map(values.__getitem__, rising)
        if operator == "not":
            result = step("not", result)
        elif operator == "at least":
            at_least = [TRUE_VALUE, result] + [FALSE_VALUE] * (least - 1)
            for seen, other in enumerate(others, 2):
                for count in range(min(seen, least), max(least - len(operands) + seen - 1, 0), -1):
                    at_least[count] = step("or", at_least[count], step("and", other, at_least[count - 1]))
            result = at_least[least]
        elif operator == "xor":
            for other in others:
                result = step("or", step("and", result, step("not", other)), step("and", other, step("not", result)))
        else:
            for other in others:
                result = step("and" if operator == "and" else "or", result, other)
        values[node], highest[node] = result, highest[rising[-1]]
    return steps

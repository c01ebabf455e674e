"""The model's shape as detail rows, so that it can be drawn from the database alone."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from manprint.models.settings.expressions import TRUE, Expression, named
from manprint.models.states.description import StateModel
from manprint.models.states.logic import Logic
from manprint.tables.states import STATES_CHART, STATES_PATHS, STATES_TRANSITIONS, STATES_TREE

_MOST_TREE_NODES = 36
_MOST_OPERANDS = 12
Row = dict[str, Any]


def details(model: StateModel) -> dict[str, list[Row]]:
    logic = model.logic
    in_chart = {name: each for name, each in logic.outcomes.items() if each.subject in logic.chart.states}
    others = {name: each for name, each in logic.outcomes.items() if name not in in_chart}
    return {
        STATES_CHART.name: list(_states(logic, {outcome.subject for outcome in in_chart.values()})),
        STATES_TRANSITIONS.name: list(_transitions(logic)),
        STATES_PATHS.name: [{"entity": name, "state": state} for name in in_chart for state in _on_paths(logic, name)],
        STATES_TREE.name: [
            {"entity": name} | row for name, each in others.items() for row in _tree(logic, each.subject)
        ],
    }


def _states(logic: Logic, goals: set[str]) -> Iterator[Row]:
    for position, place in enumerate(logic.chart.states.values(), 1):
        yield {
            "position": position,
            "state": place.name,
            "parent": place.lineage[-2] if len(place.lineage) > 1 else None,
            "sort": "one of" if place.is_exclusive else "all of" if place.children else "leaf",
            "is_initial": place.name in logic.trace.start,
            "is_goal": place.name in goals,
        }


def _transitions(logic: Logic) -> Iterator[Row]:
    for position, move in enumerate(logic.moves, 1):
        trigger, guard = (None if each is TRUE else str(each) for each in (move.trigger, move.guard))
        for state in move.destinations:
            yield {
                "transition": position,
                "source": move.source,
                "destination": state,
                "trigger": trigger,
                "guard": guard,
            }


def _on_paths(logic: Logic, goal: str) -> list[str]:
    outcome = logic.outcomes[goal]
    behind = set(outcome.trace.behind(outcome.subject))
    return [state for state in logic.chart.states if state in behind] if len(behind) > 1 else []


def _tree(logic: Logic, top: str) -> Iterator[Row]:
    """Breadth first. A gate is opened where it is first met, if there is room for its operands."""
    closed = logic.gates | logic.measures
    waiting: deque[tuple[Expression, int | None]] = deque([(named(top), None)])
    node = 0
    while waiting:
        term, parent = waiting.popleft()
        node += 1
        name, is_repeat = term.name or None, term.name not in closed
        term = logic.gates.get(term.name) or logic.measures.get(term.name) or term
        operands = (term,) if term.name and term.name != name else term.operands
        shown = operands[:_MOST_OPERANDS]
        if (name and is_repeat) or node + len(waiting) + len(shown) > _MOST_TREE_NODES:
            shown = ()
        closed.pop(name or "", None)
        waiting += [(operand, node) for operand in shown]
        yield {
            "node": node,
            "parent": parent,
            "name": name,
            "sort": _sort(term, logic) if term.name in ("", name) else "or",
            "operands_left_out": len(operands) - len(shown),
        }


def _sort(term: Expression, logic: Logic) -> str:
    if term.name:
        return logic.names.sort_of[term.name]
    if not term.operands:
        return str(term)
    return f"at least {term.least}" if term.operator == "at least" else term.operator

"""The model's shape as detail rows, so that it can be drawn from the database alone."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from manprint.models.settings.expressions import TRUE, Expression, named
from manprint.models.states.description.logic import StateLogic
from manprint.models.states.description.model import StateModel
from manprint.tables.states import STATES_CHART, STATES_PATHS, STATES_TRANSITIONS, STATES_TREE

_MOST_TREE_NODES = 36
_MOST_OPERANDS = 12
Row = dict[str, Any]


def details(model: StateModel) -> dict[str, list[Row]]:
    logic = model.logic
    in_chart = {name: each for name, each in logic.top_events.items() if each.subject in logic.chart.states}
    others = {name: each for name, each in logic.top_events.items() if name not in in_chart}
    return {
        STATES_CHART.name: list(_states(logic, {top.subject for top in in_chart.values()})),
        STATES_TRANSITIONS.name: list(_transitions(logic)),
        STATES_PATHS.name: [{"entity": name, "state": state} for name in in_chart for state in _on_paths(logic, name)],
        STATES_TREE.name: [{"entity": name} | row for name, top in others.items() for row in _tree(logic, top.subject)],
    }


def _states(logic: StateLogic, goals: set[str]) -> Iterator[Row]:
    for position, nested in enumerate(logic.chart.states.values(), 1):
        yield {
            "position": position,
            "state": nested.name,
            "parent": nested.lineage[-2] if len(nested.lineage) > 1 else None,
            "sort": "one of" if nested.is_exclusive else "all of" if nested.children else "leaf",
            "is_initial": nested.name in logic.trace.start,
            "is_goal": nested.name in goals,
        }


def _transitions(logic: StateLogic) -> Iterator[Row]:
    for number, each in enumerate(logic.transitions, 1):
        conditions = {"trigger": each.trigger, "guard": each.guard}
        causes = {name: None if condition is TRUE else str(condition) for name, condition in conditions.items()}
        for state in each.destinations:
            yield {"transition": number, "source": each.source, "destination": state} | causes


def _on_paths(logic: StateLogic, goal: str) -> list[str]:
    top = logic.top_events[goal]
    behind = set(top.trace.behind(top.subject))
    return [state for state in logic.chart.states if state in behind or state == top.subject] if behind else []


def _tree(logic: StateLogic, top: str) -> Iterator[Row]:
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


def _sort(term: Expression, logic: StateLogic) -> str:
    if term.name:
        return logic.names.sort_of[term.name]
    if not term.operands:
        return str(term)
    return f"at least {term.least}" if term.operator == "at least" else term.operator

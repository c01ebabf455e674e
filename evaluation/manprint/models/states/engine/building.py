"""From a Boolean function to its decision diagram, module by module."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from manprint.models.settings.expressions import Expression
from manprint.models.states.engine.layers import FIRST_EVENT_ROW, Diagram, Layer, NodeArrays, NodeLimitError, exported
from manprint.models.states.planning.modules import Module, modules_of
from manprint.models.states.planning.orders import ORDERS, Order

_RACE_NODES = 2_000_000
_HEAD_START = 50_000
_HANDICAP = 3
_COMBINE = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


@dataclass(frozen=True)
class BuiltDiagram:
    diagram: Diagram
    """Its events are only those that the function depends on."""
    has_negation: bool
    top_layers: range
    """The layers of the top module, which alone can hold negation."""


def build(function: Expression, node_limit: int) -> BuiltDiagram:
    """Raises NodeLimitError."""
    modules = modules_of(function)
    needed = {modules[-1].top}
    parts: list[tuple[Expression, list[Expression], NodeArrays]] = []
    # From the top down, since a module that the rest makes irrelevant need not be built.
    for module in (each for each in reversed(modules) if each.top in needed):
        order, nodes = _best_diagram(module, node_limit)
        needed.update(order[variable] for variable in np.unique(nodes.variables))
        parts.append((module.top, order, nodes))
        node_limit -= len(nodes.variables)
    events = [node for module in modules for node in module.inputs if node.name and node in needed]
    row_of = {event: FIRST_EVENT_ROW + position for position, event in enumerate(events)}
    layers: list[Layer] = []
    first_row = FIRST_EVENT_ROW + len(events)
    for top, order, nodes in reversed(parts):
        first_layer = len(layers)
        layers += nodes.layers(first_row, [row_of.get(node, -1) for node in order])
        row_of[top] = int(nodes.rows(nodes.roots, first_row)[0])
        first_row += len(nodes.variables)
    diagram = Diagram(tuple(event.name for event in events), tuple(layers), row_of[modules[-1].top])
    return BuiltDiagram(diagram, not modules[-1].is_coherent, range(first_layer, len(layers)))


def _best_diagram(module: Module, node_limit: int) -> tuple[list[Expression], NodeArrays]:
    """Races the orders, the cheapest so far going next. If all run out of room, the furthest gets the whole limit."""
    attempts = [_Attempt(module, order, min(node_limit, _RACE_NODES)) for order in ORDERS]

    def cost(attempt: _Attempt) -> int:
        return attempt.nodes if attempt is attempts[0] else _HEAD_START + _HANDICAP * attempt.nodes

    while running := [attempt for attempt in attempts if not attempt.is_stuck]:
        if found := min(running, key=cost).advance():
            return found
    last = _Attempt(module, max(attempts, key=lambda attempt: attempt.steps).order, node_limit)
    while node_limit > _RACE_NODES and not last.is_stuck:
        if found := last.advance():
            return found
    raise NodeLimitError


class _Attempt:
    """One order's diagram, built a step at a time."""

    def __init__(self, module: Module, order: Order, room: int) -> None:
        self.order = order
        self.nodes = self.steps = 0
        self.is_stuck = room < len(module.inputs)
        self._progress = self._built(module, room)

    def advance(self) -> tuple[list[Expression], NodeArrays] | None:
        try:
            return next(self._progress)
        except DDMemoryError:
            self.is_stuck = True
            return None

    def _built(self, module: Module, room: int) -> Iterator[tuple[list[Expression], NodeArrays] | None]:
        order = self.order(module)
        cache = min(room // 4, 2 ** (10 + len(order) // 4)) if len(module.gates) > 1 else 1000
        manager = BDDManager(room, max(cache, 1000), 1)
        manager.add_vars(len(order))
        functions = {node: manager.var(position) for position, node in enumerate(order)}
        # With every result kept, oxidd's background collector frees nothing, so the outcome never hangs on timing.
        kept = []
        steps_between_counts = 1 + len(order) // 200  # a count visits every level
        for gate in module.gates:
            for result in _steps(gate, [functions[operand] for operand in gate.operands], manager):
                kept.append(result)
                self.steps += 1
                if self.steps % steps_between_counts == 0:
                    self.nodes = manager.num_inner_nodes()
                    yield None
            functions[gate] = kept[-1]
        yield order, exported([functions[module.top]])


def _steps(gate: Expression, operands: list[BDDFunction], manager: BDDManager) -> Iterator[BDDFunction]:
    """The result of each operation, ending with the gate's function."""
    # From the bottom up, so that each operand goes on top of what is there instead of copying it.
    operands.sort(key=lambda operand: -(operand.node_level() or 0))
    if gate.operator == "not":
        yield ~operands[0]
    elif gate.operator == "at least":
        at_least = [manager.true()] + [manager.false()] * gate.least
        for seen, operand in enumerate(operands, 1):
            for count in range(min(seen, gate.least), max(gate.least - len(operands) + seen - 1, 0), -1):
                at_least[count] = operand.ite(at_least[count - 1], at_least[count])
                yield at_least[count]
    else:
        result = manager.true() if gate.operator == "and" else manager.false()
        yield result
        for operand in operands:
            result = _COMBINE[gate.operator](result, operand)
            yield result

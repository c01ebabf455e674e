"""From a Boolean function to its decision diagram, module by module."""

from dataclasses import dataclass

import numpy as np

from manprint.models.states.engine.layers import FIRST_EVENT_ROW, Diagram, Layer, NodeArrays
from manprint.models.states.engine.racing import diagram_of
from manprint.models.states.planning.modules import Plan


@dataclass(frozen=True)
class BuiltDiagram:
    diagram: Diagram
    """Its events are only those that the function depends on."""
    has_negation: bool
    top_layers: range
    """The layers of the top module, which alone can hold negation."""


def build(plan: Plan, node_limit: int) -> BuiltDiagram:
    """Raises NodeLimitError."""
    needed = {plan.modules[-1].top}
    parts: list[tuple[int, list[int], NodeArrays]] = []
    # From the top down, since a module that the rest makes irrelevant need not be built.
    for module in (each for each in reversed(plan.modules) if each.top in needed):
        order, nodes = diagram_of(module, node_limit)
        needed.update(order[variable] for variable in np.flatnonzero(np.bincount(nodes.variables)))
        parts.append((module.top, order, nodes))
        node_limit -= len(nodes.variables)
    events = {node: name for node, name in plan.events.items() if node in needed}
    row_of = {node: row for row, node in enumerate(events, FIRST_EVENT_ROW)}
    layers: list[Layer] = []
    first_row = FIRST_EVENT_ROW + len(events)
    for top, order, nodes in reversed(parts):
        first_layer = len(layers)
        layers += nodes.layers(first_row, [row_of.get(node, -1) for node in order])
        row_of[top] = int(nodes.rows(nodes.roots, first_row)[0])
        first_row += len(nodes.variables)
    diagram = Diagram(tuple(events.values()), tuple(layers), row_of[plan.modules[-1].top])
    return BuiltDiagram(diagram, plan.has_negation, range(first_layer, len(layers)))

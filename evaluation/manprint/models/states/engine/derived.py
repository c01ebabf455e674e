"""Diagrams that are made from a function's diagram, node by node. Each can raise NodeLimitError."""

import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from manprint.models.states.engine.building import BuiltDiagram
from manprint.models.states.engine.layers import Diagram, NodeLimitError, exported

_MOST_CACHE_ENTRIES = 2**22
_NODES_PER_REMEMBERED_PAIR = 4


def cut_sets(built: BuiltDiagram, node_limit: int) -> Diagram:
    """A zero-suppressed diagram of the smallest sets of events that make the function true when no other happens."""
    diagram = built.diagram
    with _manager(ZBDDManager, diagram, node_limit) as manager, _deeper_recursion(2 * len(diagram.layers)):
        # Without negation, a minimal set of the high child that also satisfies the low child is minimal there too,
        # so a plain difference takes out every set that does not need this variable.
        without = _superset_remover(manager, node_limit) if built.has_negation else operator.sub
        terminals = manager.empty(), manager.base()
        nodes = _remade(
            diagram, terminals, manager.singleton, lambda top, high, low: top.make_node(without(high, low), low)
        )
        return _as_diagram(diagram, nodes)[0]


def _superset_remover(manager: ZBDDManager, node_limit: int) -> Callable[[Any, Any], Any]:
    """Rauzy's `without`, which oxidd lacks: the sets of one minimal family that contain no set of another."""
    empty, base = manager.empty(), manager.base()
    singletons = [manager.singleton(variable) for variable in range(manager.num_vars())]
    known: dict[tuple[Any, Any], Any] = {}

    def without(sets: Any, others: Any) -> Any:
        level, other_level = sets.node_level(), others.node_level()
        if level is None or other_level is None:
            return empty if others == base else sets
        while other_level < level:
            others = others.cofactor_false()
            if (other_level := others.node_level()) is None:
                return sets
        if sets == others:
            return empty
        if (found := known.get((sets, others))) is None:
            high, low = sets.cofactors()
            if level == other_level:
                high = without(high, others.cofactor_true())
            rest = others.cofactor_false() if level == other_level else others
            found = known[sets, others] = singletons[level].make_node(without(high, rest), without(low, rest))
            if len(known) * _NODES_PER_REMEMBERED_PAIR > node_limit:
                raise NodeLimitError
        return found

    return without


@contextmanager
def _deeper_recursion(frames: int) -> Iterator[None]:
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(usual + frames)
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)


def success_paths(diagram: Diagram, node_limit: int) -> Diagram:
    """The cut sets of the dual function, for a function without negation."""
    with _manager(ZBDDManager, diagram, node_limit) as manager:
        terminals = manager.base(), manager.empty()
        nodes = _remade(diagram, terminals, manager.singleton, lambda top, high, low: top.make_node(low - high, high))
        return _as_diagram(diagram, nodes)[0]


def criticalities(built: BuiltDiagram, node_limit: int) -> tuple[Diagram, list[int]]:
    """A diagram with a row for each of the top layers, true where changing that variable changes the function."""
    diagram = built.diagram
    with _manager(BDDManager, diagram, node_limit) as manager:
        nodes = _remade(diagram, (manager.false(), manager.true()), manager.var, lambda top, *below: top.ite(*below))
        variables = (manager.var(len(diagram.layers) - 1 - layer) for layer in built.top_layers)
        return _as_diagram(diagram, nodes, [nodes[diagram.root].unique(variable) for variable in variables])


@contextmanager
def _manager(sort: type[BDDManager | ZBDDManager], diagram: Diagram, node_limit: int) -> Iterator[Any]:
    """With one variable for each layer, the top one first."""
    if node_limit < 2 * len(diagram.layers):
        raise NodeLimitError
    manager = sort(node_limit, min(1000 + 32 * diagram.rows, _MOST_CACHE_ENTRIES), 1)
    try:
        manager.add_vars(len(diagram.layers))
        yield manager
    except DDMemoryError:
        raise NodeLimitError from None


def _remade(
    diagram: Diagram, terminals: tuple[Any, Any], variable: Callable[[int], Any], node: Callable[[Any, Any, Any], Any]
) -> list[Any]:
    """What each row becomes."""
    nodes = [*terminals, *(None for _ in diagram.events)]
    for position, layer in enumerate(diagram.layers, 1):
        top = variable(len(diagram.layers) - position)
        children = zip(layer.high.tolist(), layer.low.tolist(), strict=True)
        nodes += [node(top, nodes[high], nodes[low]) for high, low in children]
    return nodes


def _as_diagram(source: Diagram, nodes: list[Any], others: Sequence[Any] = ()) -> tuple[Diagram, list[int]]:
    """The remade diagram with the same events and modules, and the rows of the other functions in it."""
    old_roots = [source.root, *source.module_roots]
    export = exported([*(nodes[row] for row in old_roots), *others])
    roots = export.rows(export.roots, source.first_node_row).tolist()
    moved = dict(zip(old_roots, roots, strict=False))
    variables = [moved.get(layer.variable, layer.variable) for layer in reversed(source.layers)]
    layers = tuple(export.layers(source.first_node_row, variables))
    return replace(source, layers=layers, root=roots[0]), roots[len(old_roots) :]

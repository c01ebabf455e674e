"""Orders for a module's inputs. A diagram's size can differ a thousandfold between them, and none is always best."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

import numpy as np

from manprint.models.states.planning.modules import Module

Order = Callable[[Module], list[int]]
_MOST_RANKINGS_PER_GATE = 32
_MOST_WEIGHINGS = 64
_ROUNDS_OF_PULLING = 30
_SMALL_SHARE = 1 / 16


def _supports(module: Module) -> dict[int, int]:
    """The inputs below each node, as bits."""
    supports = {node: 1 << position for position, node in enumerate(module.inputs)}
    for node, gate in module.gates.items():
        supports[node] = reduce(or_, map(supports.__getitem__, gate.operands))
    return supports


def _weights(top: int, operands: dict[int, list[int]]) -> dict[int, float]:
    """Each gate shares its weight out among its operands."""
    weights = defaultdict(float, {top: 1.0})
    for node, below in reversed(operands.items()):
        share = weights[node] / len(below)
        for operand in below:
            weights[operand] += share
    return weights


def depth_first(module: Module, operands_of: Callable[[int], Sequence[int]]) -> list[int]:
    waiting, seen = [module.top], {}
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = node not in module.gates
            waiting += () if seen[node] else reversed(operands_of(node))
    return [node for node, is_input in seen.items() if is_input]


def nearest_to_done(module: Module) -> list[int]:
    """Depth first, always into the operand with the largest share of its inputs placed, and then the smallest."""
    supports, order, placed = _supports(module), [], 0

    def rank(node: int) -> tuple[float, int]:
        size = supports[node].bit_count()
        return -(supports[node] & placed).bit_count() / size, size

    def operands(gate: int) -> Iterator[int]:
        waiting = list(module.gates[gate].operands)
        batch = 1 + len(waiting) // _MOST_RANKINGS_PER_GATE
        while waiting := sorted((node for node in waiting if supports[node] & ~placed), key=rank):
            yield from waiting[:batch]

    stack = [iter([module.top])]
    while stack:
        if (node := next(stack[-1], None)) is None:
            stack.pop()
        elif node in module.gates:
            stack.append(operands(node))
        elif not supports[node] & placed:
            order.append(node)
            placed |= supports[node]
    return order


def weightiest_first(module: Module) -> list[int]:
    weights = _weights(module.top, {node: list(gate.operands) for node, gate in module.gates.items()})
    return depth_first(module, lambda node: sorted(module.gates[node].operands, key=lambda each: -weights[each]))


def pulled_together(module: Module) -> list[int]:
    """Minato's weights give a start. Then, as in Aloul's FORCE, each node is pulled toward the gates that use it."""
    inputs = _by_remaining_weight(module)
    index = {node: position for position, node in enumerate([*inputs, *module.gates])}
    start: list[float] = list(range(len(inputs)))
    for gate in module.gates.values():
        start.append(sum(start[index[each]] for each in gate.operands) / len(gate.operands))
    links = [(index[each], index[node]) for node, gate in module.gates.items() for each in gate.operands]
    nets, members = np.array([*links, *((each, each) for each in index.values())]).T
    places, net_sizes, memberships = np.array(start), np.bincount(nets), np.bincount(members)
    for _ in range(_ROUNDS_OF_PULLING):
        centres = np.bincount(nets, places[members]) / net_sizes
        places = (np.bincount(members, centres[nets]) / memberships).argsort(kind="stable").argsort()
    return [inputs[position] for position in places[: len(inputs)].argsort()]


def _by_remaining_weight(module: Module) -> list[int]:
    """The weightiest input is taken out, and the weights are shared out again among the rest."""
    operands = {node: list(gate.operands) for node, gate in module.gates.items()}
    users = defaultdict(list)
    for node, below in operands.items():
        for operand in below:
            users[operand].append(node)
    order: list[int] = []
    waiting, batch = module.inputs, 1 + len(module.inputs) // (2 * _MOST_WEIGHINGS)
    while waiting:
        ranked = sorted(waiting, key=_weights(module.top, operands).__getitem__, reverse=True)
        gone, waiting = ranked[:batch], sorted(ranked[batch:])
        order += gone
        for node in gone:
            for user in users[node]:
                operands[user].remove(node)
                if not operands[user]:
                    del operands[user]
                    gone.append(user)
    return order


def deepest_first(module: Module) -> list[int]:
    heights: dict[int, int] = defaultdict(int)
    for node, gate in module.gates.items():
        heights[node] = 1 + max(heights[each] for each in gate.operands)
    return _greatest_first(module, heights)


def largest_first(module: Module) -> list[int]:
    return _greatest_first(module, {node: bits.bit_count() for node, bits in _supports(module).items()})


def _greatest_first(module: Module, greatness: Mapping[int, int]) -> list[int]:
    """But the top gate's small operands lead: at the bottom, each would cost a copy of the finished diagram."""
    supports = _supports(module)

    def operands_of(node: int) -> list[int]:
        small = _SMALL_SHARE * len(module.inputs) if node == module.top else 0
        return sorted(
            module.gates[node].operands, key=lambda each: (supports[each].bit_count() > small, -greatness[each])
        )

    return depth_first(module, operands_of)


ORDERS: dict[Order, int] = {
    nearest_to_done: 0,
    pulled_together: 20_000,
    weightiest_first: 20_000,
    deepest_first: 600_000,
    largest_first: 600_000,
}
"""With the nodes that the others may spend before each joins the race."""

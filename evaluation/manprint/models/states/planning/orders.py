"""Orders for a module's inputs. A diagram's size can differ a hundredfold between them, and none is always best."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_

from manprint.models.settings.expressions import Expression, walk
from manprint.models.states.planning.modules import Module

Order = Callable[[Module], list[Expression]]
_MOST_RANKINGS_PER_GATE = 32


def _supports(module: Module) -> dict[Expression, int]:
    """The inputs below each node, as bits."""
    supports = {node: 1 << position for position, node in enumerate(module.inputs)}
    for gate in module.gates:
        supports[gate] = reduce(or_, (supports[operand] for operand in gate.operands), 0)
    return supports


def nearest_to_done(module: Module) -> list[Expression]:
    """Depth first, always into the operand with the largest share of its inputs placed, and then the smallest."""
    supports, inputs = _supports(module), set(module.inputs)
    placed = 0

    def rank(node: Expression) -> tuple[float, int]:
        size = supports[node].bit_count()
        return -(supports[node] & placed).bit_count() / size, size

    def operands(gate: Expression) -> Iterator[Expression]:
        waiting = [] if gate in inputs else list(gate.operands)
        batch = 1 + len(waiting) // _MOST_RANKINGS_PER_GATE
        while waiting := sorted((node for node in waiting if supports[node] & ~placed), key=rank):
            yield from waiting[:batch]

    order = []
    for node in walk(module.top, operands=operands):
        if node in inputs:
            order.append(node)
            placed |= supports[node]
    return order


def most_shared_first(module: Module) -> list[Expression]:
    """Depth first, into the operand with the most users, and then the largest."""
    supports = _supports(module)
    users = Counter(operand for gate in module.gates for operand in gate.operands)
    return _depth_first(module, lambda node: (-users[node], -supports[node].bit_count()))


def weightiest_first(module: Module) -> list[Expression]:
    """Depth first, into the operand that gets most when each gate shares its weight out among its operands."""
    weights = defaultdict(float, {module.top: 1.0})
    for gate in reversed(module.gates):
        for operand in gate.operands:
            weights[operand] += weights[gate] / len(gate.operands)
    return _depth_first(module, lambda node: (-weights[node],))


def _depth_first(module: Module, rank: Callable[[Expression], tuple[float, ...]]) -> list[Expression]:
    inputs = set(module.inputs)
    nodes = walk(module.top, operands=lambda gate: () if gate in inputs else sorted(gate.operands, key=rank))
    return [node for node in nodes if node in inputs]


ORDERS: tuple[Order, ...] = (nearest_to_done, most_shared_first, weightiest_first)
"""The one that is most often best comes first."""

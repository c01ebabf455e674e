"""A Boolean function as numbered gates, in a form that does not depend on how its operands were listed."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from manprint.models.settings.expressions import Expression, Operator, walk

FALSE_NODE, TRUE_NODE, FIRST_EVENT = range(3)
DUALS: dict[Operator, Operator] = {"and": "or", "or": "and"}
NEUTRAL = {"and": TRUE_NODE, "or": FALSE_NODE}
_DIGITS = re.compile(r"\d+")


class Gate(NamedTuple):
    operator: Operator
    operands: tuple[int, ...]
    least: int = 0


class Graph:
    """Nodes are false, true, the events by name, and then the gates, each after its operands. Equal gates are one."""

    def __init__(self, function: Expression) -> None:
        self.gates: dict[int, Gate] = {}
        self._nodes: dict[Gate, int] = {}
        heights: dict[Expression, int] = {}
        storeys: dict[int, list[Expression]] = defaultdict(list)
        for each in walk(function):
            heights[each] = height = 0 if each.name else 1 + max(map(heights.__getitem__, each.operands), default=0)
            storeys[height].append(each)
        events = storeys.pop(0, [])
        self.events = sorted({each.name for each in events}, key=_in_counting_order)
        node_of = {name: node for node, name in enumerate(self.events, FIRST_EVENT)}
        nodes = {each: node_of[each.name] for each in events}
        for height in sorted(storeys):
            gates = {
                each: (sorted(map(nodes.__getitem__, each.operands)), each.operator, each.least)
                for each in storeys[height]
            }
            for each, (operands, operator, least) in sorted(gates.items(), key=lambda item: item[1]):
                nodes[each] = self.node(operator, operands, least)
        self.top = nodes[function]
        self.has_negation = any(each.operator in ("not", "xor") for each in nodes)

    def node(self, operator: Operator, operands: Iterable[int], least: int = 0) -> int:
        """The node of this gate, with constants worked out."""
        if operator in DUALS:
            distinct = set(operands) - {NEUTRAL[operator]}
            if 1 - NEUTRAL[operator] in distinct:
                return 1 - NEUTRAL[operator]
            if len(distinct) < 2:
                return min(distinct, default=NEUTRAL[operator])
            return self._added(Gate(operator, tuple(sorted(distinct))))
        given = sorted(operands)
        certain, unknown = given.count(TRUE_NODE), tuple(each for each in given if each > TRUE_NODE)
        if operator == "not":
            inner = self.gates.get(given[0])
            if inner and inner.operator == "not":
                return inner.operands[0]
            return self._added(Gate("not", unknown)) if unknown else 1 - certain
        if operator == "xor":
            odd = self._added(Gate("xor", unknown)) if len(unknown) > 1 else self.node("or", unknown)
            return self.node("not", [odd]) if certain % 2 else odd
        least -= certain
        if not 0 < least <= len(unknown):
            return int(least <= 0)
        if least in (1, len(unknown)):
            return self.node("or" if least == 1 else "and", unknown)
        return self._added(Gate(operator, unknown, least))

    def _added(self, gate: Gate) -> int:
        node = self._nodes.setdefault(gate, FIRST_EVENT + len(self.events) + len(self.gates))
        self.gates[node] = gate
        return node

    def in_use(self) -> tuple[dict[int, Gate], Counter[int]]:
        """The gates below the top, each after its operands, and how many times each node is an operand of them."""
        needed, found = {self.top}, []
        for node, gate in reversed(self.gates.items()):
            if node in needed:
                needed.update(gate.operands)
                found.append((node, gate))
        return dict(reversed(found)), Counter([operand for _, gate in found for operand in gate.operands])

    def rewrite(
        self, gates: dict[int, Gate], operands_of: Callable[[int, Gate, dict[int, int]], Sequence[int]]
    ) -> None:
        """Gives each gate new operands, from the bottom up. `operands_of` is told what earlier gates have become."""
        moved: dict[int, int] = {}
        for node, gate in gates.items():
            operands = tuple(operands_of(node, gate, moved))
            if operands != gate.operands:
                moved[node] = self.node(gate.operator, operands, gate.least)
        self.top = moved.get(self.top, self.top)


def _in_counting_order(name: str) -> tuple[str, str]:
    """Names that follow each other, such as pump 9 and pump 10, often belong together."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(9), name), name

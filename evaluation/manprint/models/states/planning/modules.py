"""A Boolean function cut into modules: parts that share no event with the rest, and so can be solved alone."""

from collections import defaultdict
from dataclasses import dataclass

from manprint.models.settings.expressions import Expression
from manprint.models.states.planning.graph import DUALS, FIRST_EVENT, TRUE_NODE, Gate, Graph
from manprint.models.states.planning.simplifying import simplify


@dataclass(frozen=True)
class Module:
    """A part of the function, whose inputs are events and other modules. Only the top one can hold negation."""

    top: int
    gates: dict[int, Gate]
    """Each after its operands."""
    inputs: list[int]

    @property
    def is_coherent(self) -> bool:
        return not any(gate.operator in ("not", "xor") for gate in self.gates.values())


@dataclass(frozen=True)
class Plan:
    events: dict[int, str]
    modules: list[Module]
    """Each comes after those inside it."""
    has_negation: bool
    """As the function was written."""


def plan_of(function: Expression) -> Plan:
    graph = Graph(function)
    simplify(graph)
    return Plan(dict(enumerate(graph.events, FIRST_EVENT)), _modules_of(graph), graph.has_negation)


def _modules_of(graph: Graph) -> list[Module]:
    _group_private_parts(graph)
    gates, users = graph.in_use()
    independent = _independent(graph.top, gates)
    # Where nothing is shared, a diagram has one node per input, and cutting it up would only add overhead.
    plain = {
        node
        for node, gate in gates.items()
        if gate.operator in DUALS and all(each in independent and users[each] == 1 for each in gate.operands)
    }
    independent -= {operand for node in plain for operand in gates[node].operands if operand in plain}
    tops = [node for node in gates if node in independent and node != graph.top]
    return [_module(top, gates, independent) for top in (*tops, graph.top)]


def _module(top: int, gates: dict[int, Gate], independent: set[int]) -> Module:
    if top not in gates:
        return Module(top, {}, [top] * (top > TRUE_NODE))
    inside, seen = [top], {top}
    for node in inside:
        fresh = set(gates[node].operands) - seen
        seen |= fresh
        inside += fresh - independent
    return Module(top, {node: gates[node] for node in sorted(inside)}, sorted(seen.difference(inside)))


def _group_private_parts(graph: Graph) -> None:
    """Independent operands that always appear together, in gates of one sort, become one gate: a new module."""
    gates, _ = graph.in_use()
    independent = _independent(graph.top, gates)
    users = defaultdict(list)
    for node, gate in gates.items():
        for operand in gate.operands:
            if operand in independent:
                users[operand].append(node)
    companies = defaultdict(list)
    for operand, nodes in users.items():
        companies[tuple(nodes)].append(operand)
    company_of = {
        operand: company
        for nodes, company in companies.items()
        if len(company) > 1 and {gates[node].operator for node in nodes} in ({"and"}, {"or"})
        for operand in company
    }

    def operands_of(node: int, gate: Gate, moved: dict[int, int]) -> list[int]:
        return [
            graph.node(gate.operator, [moved.get(each, each) for each in company])
            if company
            else moved.get(operand, operand)
            for operand in gate.operands
            if not (company := company_of.get(operand)) or operand == company[0]
        ]

    graph.rewrite(gates, operands_of)


def _independent(top: int, gates: dict[int, Gate]) -> set[int]:
    """Events, and gates without negation whose descendants are all met between entering and leaving them."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    waiting, clock = [top], 0
    while waiting:
        node, clock = waiting.pop(), clock + 1
        if node < 0:
            left[-node] = clock
            continue
        last[node] = clock
        if first.setdefault(node, clock) == clock and node in gates:
            waiting += (-node, *gates[node].operands)
    independent = first.keys() - gates.keys()
    negated: set[int] = set()
    for node, (operator, operands, _) in gates.items():
        # From here on, `first` and `last` of a finished node cover everything below it too.
        earliest, latest = min(map(first.__getitem__, operands)), max(map(last.__getitem__, operands))
        if operator in ("not", "xor") or not negated.isdisjoint(operands):
            negated.add(node)
        elif first[node] < earliest and latest < left[node]:
            independent.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return independent

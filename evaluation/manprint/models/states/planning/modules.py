"""A Boolean function cut into modules: parts that share no event with the rest, and so can be solved alone."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from manprint.models.settings.expressions import Expression, walk


@dataclass(frozen=True)
class Module:
    """A part of the function, whose inputs are events and other modules. Only the top one can hold negation."""

    top: Expression
    gates: list[Expression]
    """Each after its operands."""
    inputs: list[Expression]
    is_coherent: bool


def modules_of(function: Expression) -> list[Module]:
    """Each module comes after those inside it. An event must be one node wherever it is used."""
    top = _with_private_parts_grouped(_flattened(function))
    independent = _independent(top)
    independent -= _inside_plain_trees(top, independent)
    return [_module(node, independent) for node in walk(top) if node is top or (node in independent and node.operands)]


def _inside_plain_trees(top: Expression, independent: set[Expression]) -> set[Expression]:
    """Where nothing is shared, a diagram has one node per input, and cutting it up would only add overhead."""
    nodes = list(walk(top))
    users = Counter(operand for node in nodes for operand in node.operands)
    plain = {
        node
        for node in independent
        if node.operator in ("and", "or") and all(each in independent and users[each] == 1 for each in node.operands)
    }
    return {operand for node in plain for operand in node.operands if operand in plain}


def _module(top: Expression, independent: set[Expression]) -> Module:
    nodes = list(walk(top, operands=lambda node: node.operands if node is top or node not in independent else ()))
    is_input = {node: node.operator == "name" or (node in independent and node is not top) for node in nodes}
    gates = [node for node in nodes if not is_input[node]]
    is_coherent = not any(gate.operator in ("not", "xor") for gate in gates)
    return Module(top, gates, [node for node in nodes if is_input[node]], is_coherent)


def _flattened(function: Expression) -> Expression:
    """With equal gates made one, and an `and` or `or` merged into a like gate that is its only user."""
    nodes = list(walk(function))
    users = Counter(operand for node in nodes for operand in node.operands)
    merged = {
        operand
        for node in nodes
        for operand in node.operands
        if node.operator in ("and", "or") and operand.operator == node.operator and users[operand] == 1
    }
    rebuilt: dict[Expression, Expression] = {}
    unique: dict[object, Expression] = {}
    for node in (each for each in nodes if each not in merged):
        inside = walk(*node.operands, operands=lambda each: each.operands if each in merged else ())
        if node.operator in ("and", "or"):
            operands = tuple(dict.fromkeys(rebuilt[each] for each in inside if each not in merged))
        else:
            operands = tuple(rebuilt[each] for each in node.operands)
        key = (node.operator, node.name, node.least, *sorted(map(id, operands)))
        rebuilt[node] = unique.setdefault(key, Expression(node.operator, operands, node.name, node.least))
    return rebuilt[function]


def _with_private_parts_grouped(top: Expression) -> Expression:
    """Independent operands that always appear together, in gates of one sort, become one gate: a new module."""
    nodes = list(walk(top))
    independent = _independent(top)
    users: dict[Expression, list[Expression]] = {}
    for node in nodes:
        for operand in node.operands:
            users.setdefault(operand, []).append(node)
    companies: dict[tuple[Expression, ...], list[Expression]] = {}
    for operand, gates in users.items():
        if operand in independent and {gate.operator for gate in gates} in ({"and"}, {"or"}):
            companies.setdefault(tuple(gates), []).append(operand)
    company_of = {
        operand: company
        for gates, company in companies.items()
        if len(company) > 1 and (len(gates) > 1 or len(company) < len(gates[0].operands))
        for operand in company
    }
    rebuilt: dict[Expression, Expression] = {}
    groups: dict[Expression, Expression] = {}

    def in_place_of(operand: Expression, gate: Expression) -> Expression:
        company = company_of.get(operand)
        if company and company[0] not in groups:
            groups[company[0]] = Expression(gate.operator, tuple(rebuilt[each] for each in company))
        return groups[company[0]] if company else rebuilt[operand]

    for node in nodes:
        operands = tuple(in_place_of(operand, node) for operand in node.operands)
        is_set = node.operator in ("and", "or")
        operands = tuple(dict.fromkeys(operands)) if is_set else operands
        alone = is_set and len(operands) == 1
        rebuilt[node] = operands[0] if alone else Expression(node.operator, operands, node.name, node.least)
    return rebuilt[top]


def _independent(top: Expression) -> set[Expression]:
    """Events, and gates without negation whose descendants are all met between entering and leaving them."""
    first: dict[Expression, int] = {top: 0}
    last: dict[Expression, int] = {top: 0}
    left: dict[Expression, int] = {}
    stack: list[tuple[Expression, Iterator[Expression]]] = [(top, iter(top.operands))]
    clock = 0
    while stack:
        clock += 1
        operand = next(stack[-1][1], None)
        if operand is None:
            left[stack.pop()[0]] = clock
            continue
        last[operand] = clock
        if first.setdefault(operand, clock) == clock:
            stack.append((operand, iter(operand.operands)))
    independent: set[Expression] = set()
    negated: set[Expression] = set()
    for node, leaving in left.items():
        # From here on, `first` and `last` of a finished node cover everything below it too.
        earliest = min((first[operand] for operand in node.operands), default=leaving)
        latest = max((last[operand] for operand in node.operands), default=0)
        if node.operator in ("not", "xor") or not negated.isdisjoint(node.operands):
            negated.add(node)
        elif first[node] < earliest and latest < leaving:
            independent.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return independent

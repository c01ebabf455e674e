"""Rewritings that keep a function as it is, but leave less of it shared between gates."""

from collections import Counter, defaultdict

from manprint.models.settings.expressions import Operator
from manprint.models.states.planning.graph import DUALS, FALSE_NODE, TRUE_NODE, Gate, Graph

_MOST_ROUNDS = 8
_WORTH_ANOTHER_ROUND = 0.97
_MOST_TRACKED = 4000
_MOST_NESTED_FACTORS = 20


def simplify(graph: Graph) -> None:
    size = _merge_like_gates(graph)
    for _ in range(_MOST_ROUNDS):
        _use_context(graph)
        _take_out_common_operands(graph)
        size, before = _merge_like_gates(graph), size
        if size >= _WORTH_ANOTHER_ROUND * before:
            return


def _merge_like_gates(graph: Graph) -> int:
    """`a or (b or c)` becomes `a or b or c`, if nothing else uses the inner gate. Returns the links that are left."""
    gates, users = graph.in_use()
    merged = {
        operand
        for gate in gates.values()
        for operand in gate.operands
        if users[operand] == 1 and operand in gates and gates[operand].operator == gate.operator in DUALS
    }

    def operands_of(node: int, gate: Gate, moved: dict[int, int]) -> list[int]:
        operands = list(gate.operands)
        for operand in operands:
            if operand in merged:
                operands += gates[operand].operands
        return [moved.get(each, each) for each in operands if each not in merged]

    graph.rewrite({node: gate for node, gate in gates.items() if node not in merged}, operands_of)
    return users.total() - len(merged)


def _use_context(graph: Graph) -> None:
    """In `a or G`, G matters only when a is false, so a is false inside G; and likewise true for `and`.

    What is known at a gate is what holds on every path down to it. Each shared node has a bit for false and for true.
    """
    gates, users = graph.in_use()
    bits = {node: 1 << 2 * at for at, (node, count) in enumerate(users.most_common(_MOST_TRACKED)) if count > 1}
    known = {graph.top: 0}
    for node, (operator, operands, _) in reversed(gates.items()):
        plain = negated = 0
        for operand in operands if operator in DUALS else ():
            plain |= bits.get(operand, 0) << (operator == "and")
            if operand in gates and gates[operand].operator == "not":
                negated |= bits.get(gates[operand].operands[0], 0) << (operator == "or")
        for operand in operands:
            if operand in gates:
                # `not a` must not learn about a from itself.
                beside = plain if gates[operand].operator == "not" else plain | negated
                known[operand] = known.get(operand, -1) & (known[node] | beside)

    def operands_of(node: int, gate: Gate, moved: dict[int, int]) -> list[int]:
        facts = known[node]
        return [
            FALSE_NODE
            if facts & (bit := bits.get(each, 0))
            else TRUE_NODE
            if facts & bit << 1
            else moved.get(each, each)
            for each in gate.operands
        ]

    graph.rewrite(gates, operands_of)


def _take_out_common_operands(graph: Graph) -> None:
    """`(a and b) or (a and c)` becomes `a and (b or c)`, if nothing else uses the inner gates; and its dual."""
    gates, users = graph.in_use()

    def operands_of(node: int, gate: Gate, moved: dict[int, int]) -> list[int]:
        kept, terms = [], {}
        for operand in gate.operands:
            now = moved.get(operand, operand)
            if users[operand] == 1 and now in graph.gates and graph.gates[now].operator == DUALS.get(gate.operator):
                terms[now] = set(graph.gates[now].operands)
            else:
                kept.append(now)
        return sorted([*kept, *(_factored(graph, gate.operator, list(terms.values()), 0) if len(terms) > 1 else terms)])

    graph.rewrite(gates, operands_of)


def _factored(graph: Graph, operator: Operator, terms: list[set[int]], depth: int) -> list[int]:
    """The terms go together by their most frequent operand."""
    counts = Counter([operand for term in terms for operand in term])
    families = defaultdict(list)
    for term in terms:
        families[max(term, key=lambda operand: (counts[operand], operand), default=None)].append(term)
    operands = []
    for family in families.values():
        if len(family) == 1 or not family[0] or depth == _MOST_NESTED_FACTORS:
            operands += [graph.node(DUALS[operator], term) for term in family]
        else:
            common = set.intersection(*family)
            rest = graph.node(operator, _factored(graph, operator, [term - common for term in family], depth + 1))
            operands.append(graph.node(DUALS[operator], [*common, rest]))
    return operands

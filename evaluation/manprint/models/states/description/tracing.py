"""Definitions that refer to one another, traced back until only events are left.

A state is reached if some way into it can be taken. Where states lead round in a circle, that is the least solution of
the definitions: going round reaches nothing that cannot be reached from outside.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from manprint.errors import SettingError
from manprint.models.settings.expressions import FALSE, Expression, names_in, substituted, walk
from manprint.names import listed

_MOST_UNROLLED_TERMS = 500_000


def traced(definitions: Mapping[str, Expression], known: Mapping[str, Expression]) -> dict[str, Expression]:
    """What is known, and each definition in terms of it."""
    needs = {name: names_in(definition) for name, definition in definitions.items()}
    meanings = dict(known)
    for group in in_order_of_need(needs):
        for _ in range(_rounds(group, definitions, needs) if is_circle(group, needs) else 1):
            for name in group:
                meanings[name] = substituted(definitions[name], lambda used: meanings.get(used, FALSE))
    return meanings


def is_circle(group: list[str], needs: Mapping[str, list[str]]) -> bool:
    return len(group) > 1 or group[0] in needs[group[0]]


def in_order_of_need(needs: Mapping[str, list[str]]) -> Iterable[list[str]]:
    """Groups of names that need one another, each after the groups that it needs."""
    order = depth_first(needs, needs)
    place = {name: at for at, name in enumerate(order)}
    if all(place.get(used, -1) < place[name] for name in needs for used in needs[name]):
        return [[name] for name in order]
    from scipy import sparse  # slow to import, and most models have no circle

    index = {name: position for position, name in enumerate(needs)}
    links = np.array([(index[name], index[used]) for name in needs for used in needs[name] if used in index], dtype=int)
    graph = sparse.coo_array((np.ones(len(links)), links.reshape(-1, 2).T), shape=(len(index), len(index)))
    labels = sparse.csgraph.connected_components(graph, connection="strong")[1].tolist()
    # In a depth-first search, a group's last member is finished after everything that the group needs.
    groups: dict[int, list[str]] = {}
    for name in order:
        members = groups.pop(labels[index[name]], [])
        members.append(name)
        groups[labels[index[name]]] = members
    return groups.values()


def depth_first(needs: Mapping[str, list[str]], wanted: Iterable[str]) -> list[str]:
    """The wanted names and all that they need, each after what it needs unless they go round in a circle."""
    finished: list[str] = []
    seen: set[str] = set()
    stack = [("", iter(wanted))]
    while stack:
        name = next((each for each in stack[-1][1] if each in needs and each not in seen), None)
        if name is None:
            finished.append(stack.pop()[0])
        else:
            seen.add(name)
            stack.append((name, iter(needs[name])))
    return finished[:-1]


def _rounds(circle: list[str], definitions: Mapping[str, Expression], needs: Mapping[str, list[str]]) -> int:
    """Each round but the last makes one more of the names true that are used before their turn, or none ever will."""
    turn = {name: position for position, name in enumerate(circle)}
    terms = list(walk(*(definitions[name] for name in circle)))
    for used in names_in(*(term for term in terms if term.operator in ("not", "xor"))):
        if used in turn:
            raise SettingError(
                f"reaching {used!r} depends, through {listed(circle)}, on not reaching it; "
                "the order of events would decide that, and a state model has no order",
                "transitions",
            )
    rounds = 1 + len({used for name in circle for used in needs[name] if turn.get(used, -1) >= turn[name]})
    if rounds * len(terms) > _MOST_UNROLLED_TERMS:
        raise SettingError(
            f"the circles among {listed(circle)} unroll to more than the limit of {_MOST_UNROLLED_TERMS:,} terms",
            "transitions",
        )
    return rounds

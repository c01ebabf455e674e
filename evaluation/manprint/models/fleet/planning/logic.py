"""A type's functions as gates."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from manprint.errors import SettingError
from manprint.models.fleet.description.parts import Preventive
from manprint.models.fleet.description.systems import Function
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.records import Gate
from manprint.models.fleet.engine.settings import Input
from manprint.models.fleet.planning.blueprints import Blueprint
from manprint.models.fleet.planning.draft import Draft, Lookup, Path
from manprint.models.fleet.planning.pieces import Piece
from manprint.models.settings.expressions import (
    FALSE,
    TRUE,
    Expression,
    all_of,
    any_of,
    at_least,
    named,
    names_in,
    negation,
    substituted,
    walk,
)
from manprint.models.states.description.logic import function_of_events
from manprint.names import find_name

OPERABILITY = "operability"
_MOST_NESTED_FUNCTIONS = 50


@dataclass(frozen=True)
class WiredFunction:
    name: str
    up_gate: int
    green_gate: int
    pieces: list[Piece]
    """The elements behind it."""
    behind: tuple[int, int]
    """The links to their offsets."""
    partials: dict[str, int]
    """The gate of each named level."""


class Logic:
    """`functions` starts with operability."""

    def __init__(self, draft: Draft, blueprint: Blueprint) -> None:
        self._draft, self._blueprint, self._given = draft, blueprint, blueprint.given.functions
        self._pieces = {piece.name: piece for piece in blueprint.pieces if piece.role != codes.THREAT}
        self._leaves = {name: named(name) for name in self._pieces}
        self._units = {name: units for name, units in blueprint.parts.units.items() if units[1:]}
        names = [*self._units, *self._pieces, *self._given]
        self._names = Lookup("element or function", {name: name for name in names})
        self._up: dict[str, Expression] = {}
        self._open: list[str] = []
        self._gates: dict[Expression, int] = {}
        self._alike: dict[tuple[object, ...], int] = {}
        self.first_gate = draft.count(Gate)
        stated = find_name(OPERABILITY, self._given)
        others = {name: self._meaning(name) for name in self._given if name != stated}
        guards = dict(self._guards())
        services = [self._leaves[piece.name] for piece in blueprint.parts.system_services]
        needed = self._meaning(stated) if stated else self._everything(others, guards.values())
        self._operability = all_of([needed, *services])
        functions = {stated or OPERABILITY: self._operability, **others}
        self.functions = [self._wired(name, up) for name, up in functions.items()]
        whole = all_of([*functions.values(), *(self._green(name, up) for name, up in functions.items())])
        self.sound_is_green = substituted(whole, lambda name: TRUE) is TRUE
        for piece, guard in guards.items():
            piece.kind.guard = self._gate(guard)
        self.has_guards, self.stop_gate = bool(guards), draft.count(Gate)

    def is_down_without(self, pieces: Collection[Piece]) -> bool:
        failed = {piece.name for piece in pieces}
        return substituted(self._operability, lambda name: FALSE if name in failed else TRUE) is FALSE

    def _guards(self) -> Iterator[tuple[Piece, Expression]]:
        for piece in self._pieces.values():
            if isinstance(piece.job, Preventive) and piece.job.only_if:
                names = {each: self._names.find(each, *piece.path, "only_if") for each in names_in(piece.job.only_if)}
                meanings = {typed: all_of(self._every_unit(name)) for typed, name in names.items()}
                yield piece, substituted(piece.job.only_if, meanings.__getitem__)

    def _every_unit(self, name: str) -> list[Expression]:
        return (
            [self._meaning(unit.name) for unit in self._units[name]] if name in self._units else [self._meaning(name)]
        )

    def _everything(self, functions: dict[str, Expression], guards: Collection[Expression]) -> Expression:
        """Every function, and every element that no function names, but for outside things that a service waits on."""
        greens = [self._green(name, up) for name, up in functions.items()]
        used = set(names_in(*functions.values(), *greens))
        used |= {name for name in names_in(*guards) if self._pieces[name].role in (codes.EXTERNAL, codes.REFERENCE)}
        parts = [self._meaning(name) for name, units in self._units.items() if {unit.name for unit in units} - used]
        used.update(names_in(*parts))
        return all_of([*functions.values(), *parts, *(leaf for name, leaf in self._leaves.items() if name not in used)])

    def _meaning(self, name: str) -> Expression:
        """That the element or function is working, in terms of elements."""
        if name in self._pieces:
            service = self._pieces[name].kind.service_offset
            own = [name] if service == codes.NONE else [name, self._blueprint.pieces[service].name]
            return all_of(self._leaves[each] for each in own)
        if name in self._units and name not in self._up:
            part = self._blueprint.given.parts[name]
            self._up[name] = at_least(part.need or part.count, self._every_unit(name))
        if name not in self._up:
            if name in self._open:
                raise SettingError(f"{name!r} is defined in terms of itself", *self._path(name))
            if len(self._open) > _MOST_NESTED_FUNCTIONS:
                raise SettingError(f"functions are nested more than {_MOST_NESTED_FUNCTIONS} deep", *self._path(name))
            self._open.append(name)
            self._up[name] = self._stated_up(name, self._given[name])
            self._open.pop()
        return self._up[name]

    def _stated_up(self, name: str, given: Function) -> Expression:
        if given.up:
            return self._resolved(given.up, name)
        if given.down:
            return self._not_failed(given.down, name)
        goals = given.red or tuple(given.state_model.logic.outcomes if given.state_model else ())
        if not given.red and len(goals) > 1:
            raise SettingError("the state model has several goals; say which are `red`", *self._path(name))
        return self._not_reached(name, goals, "red")

    def _not_reached(self, name: str, goals: tuple[str, ...], setting: str) -> Expression:
        model = self._given[name].state_model
        try:
            reached = any_of(function_of_events(model, goal) for goal in goals if model)
        except SettingError as error:
            raise SettingError(str(error), *self._path(name), setting) from None
        return self._not_failed(reached, name)

    def _resolved(self, expression: Expression, function: str) -> Expression:
        return substituted(expression, lambda name: self._meaning(self._names.find(name, *self._path(function))))

    def _not_failed(self, failure: Expression, function: str) -> Expression:
        return negation(self._resolved(substituted(failure, lambda name: negation(named(name))), function))

    def _green(self, name: str, up: Expression) -> Expression:
        given = self._given.get(name)
        if given and given.green:
            return self._resolved(given.green, name)
        if given and given.yellow is not None:
            return self._not_reached(name, given.yellow, "yellow")
        return all_of(self._leaves[each] for each in names_in(up, *self._partials(name).values()))

    def _partials(self, name: str) -> dict[str, Expression]:
        given = self._given.get(name)
        if given and given.partial:
            return {level: self._resolved(holds, name) for level, holds in given.partial.items()}
        return {goal: negation(self._not_reached(name, (goal,), "yellow")) for goal in (given and given.yellow) or ()}

    def _path(self, function: str) -> Path:
        return (*self._blueprint.path, "functions", function)

    def _wired(self, name: str, up: Expression) -> WiredFunction:
        gates, pieces = (
            (self._gate(up), self._gate(self._green(name, up))),
            [self._pieces[each] for each in names_in(up)],
        )
        partials = {level: self._gate(holds) for level, holds in self._partials(name).items()}
        return WiredFunction(name, *gates, pieces, self._draft.link(piece.offset for piece in pieces), partials)

    def _gate(self, root: Expression) -> int:
        root = Expression("and", (root,)) if root.operator == "name" else root
        for node in walk(root):
            if node.operator != "name" and node not in self._gates:
                self._gates[node] = self._add_gate(node)
        return self._gates[root]

    def _add_gate(self, node: Expression) -> int:
        inputs = tuple(
            (self._pieces[each.name].offset, codes.NONE) if each.name else (codes.NONE, self._gates[each])
            for each in node.operands
        )
        key = (node.operator, node.least, *sorted(inputs))
        if key not in self._alike:
            first = self._draft.count(Input)
            for offset, gate in inputs:
                self._draft.add(Input(offset=offset, gate=gate))
            least = {"and": len(inputs), "at least": node.least}.get(node.operator, 1)
            added = Gate(first_input=first, stop_input=first + len(inputs), least=least)
            added.inverted, added.odd = node.operator == "not", node.operator == "xor"
            self._alike[key] = self._draft.add(added).index
        return self._alike[key]

"""References to the functions of other systems."""

from collections import defaultdict
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from manprint.errors import SettingError
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.records import Function, System, Watch
from manprint.models.fleet.engine.settings import Referrer
from manprint.models.fleet.planning.blueprints import Blueprint
from manprint.models.fleet.planning.draft import Draft, Lookup
from manprint.models.fleet.planning.force import Force, Member, Unit, by_unit
from manprint.models.fleet.planning.logic import Logic
from manprint.models.fleet.planning.pieces import Piece


class References:
    def __init__(self, draft: Draft, force: Force, logic: Mapping[str, Logic]) -> None:
        self._draft, self._force, self._logic = draft, force, logic
        self._watches_of: dict[int, list[int]] = defaultdict(list)
        self._needs: dict[Piece, list[Piece]] = {}

    def add(self, blueprint: Blueprint, piece: Piece) -> None:
        given, systems = blueprint.given.references[piece.name], self._draft.rows[System]
        targets = self._force.systems(given.to, *piece.path, "to")
        offsets = {name: self._offset(name, given.function, piece) for name in dict.fromkeys(m.type for m in targets)}
        functions = {member: systems[member.index].first_function + offsets[member.type] for member in targets}
        within = by_unit((member.unit, member) for member in targets)
        referrers: dict[Unit, list[Member]] = defaultdict(list)
        for member in self._force.by_type[blueprint.name]:
            others = {unit: len(within.get(unit, ())) - (member in functions) for unit in member.unit.upward()}
            scope = next((unit for unit, count in others.items() if given.nearest and count), self._force.root)
            if others[scope] < given.at_least:
                found = f"{member.name} has {others[scope]} other such systems in {scope.name}"
                raise SettingError(f"this needs {given.at_least}, but {found}", *piece.path)
            referrers[scope].append(member)
        for scope, members in referrers.items():
            watch = self._draft.add(Watch(up=len(within[scope]), least=given.at_least))
            watch.first_referrer = self._draft.count(Referrer)
            for member in members:
                element = systems[member.index].first_element + piece.offset
                self._draft.add(Referrer(element=element, own_function=functions.get(member, codes.NONE)))
            watch.stop_referrer = self._draft.count(Referrer)
            for target in within[scope]:
                self._watches_of[functions[target]].append(watch.index)

    def _offset(self, type_name: str, function: str, piece: Piece) -> int:
        functions = self._logic[type_name].functions
        offsets = Lookup(f"function of {type_name} called", {each.name: at for at, each in enumerate(functions)})
        offset = offsets.find(function, *piece.path, "function")
        self._needs.setdefault(piece, []).extend(functions[offset].pieces)
        return offset

    def finish(self) -> None:
        """A circle is refused: its systems would hold one another down for ever."""
        try:
            TopologicalSorter(self._needs).prepare()
        except CycleError as error:
            circle = error.args[1][::-1]
            names = " needs ".join(f"{piece.path[1]}'s {piece.name}" for piece in circle)
            advice = "refer to a function that does not itself depend on the reference"
            raise SettingError(f"the references go round in a circle ({names}); {advice}", *circle[0].path) from None
        for index, watches in self._watches_of.items():
            function = self._draft.rows[Function][index]
            function.first_watch, function.stop_watch = self._draft.link(watches)

"""The units and their systems, and what a name of either selects."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from manprint.errors import SettingError
from manprint.models.fleet.description.fleet import FleetSettings
from manprint.models.fleet.description.forms import MOST_OF_ANYTHING
from manprint.models.fleet.planning.draft import Lookup, Path
from manprint.models.settings.naming import check_distinct
from manprint.names import name_key, unknown_name

FORCE, EVERY_TYPE, SELF, OUTSIDE = "force", "every type", "self", "outside"
_COPIES = "copies"
Thing = TypeVar("Thing")


@dataclass(eq=False)
class Unit:
    label: str
    parent: "Unit | None"
    path: Path
    name: str = ""
    """The label or, if units share that, the labels down to it."""
    members: list["Member"] = field(default_factory=list)
    """Its own systems and those of the units below it."""

    def upward(self) -> Iterator["Unit"]:
        unit: Unit | None = self
        while unit:
            yield unit
            unit = unit.parent


@dataclass(eq=False)
class Member:
    """One system."""

    index: int
    name: str
    type: str
    serial: int
    """Its position among the systems of its type."""
    unit: Unit
    scenario: str | None
    scenario_path: Path


class Force:
    def __init__(self, model: FleetSettings) -> None:
        self._model, self._types = model, Lookup("type", {name: name for name in model.types})
        self.root = Unit(FORCE, None, ("force",))
        self.units = [self.root]
        self.by_type: dict[str, list[Member]] = {name: [] for name in model.types}
        self._placed: set[str] = set()
        self._fill(self.root, model.force)
        for name, system_type in model.types.items():
            if name in self._placed and system_type.count is not None:
                raise SettingError("`force` already says how many there are", "types", name, "count")
            count = system_type.count if system_type.count is not None else 0 if model.force else 1
            self._add(self.root, name, count, ("types", name))
        self.members = self.root.members
        if not self.members:
            raise SettingError("the force has no systems", "force" if model.force else "types")
        self._name_units()
        self._selectable = Lookup("type, unit, system, store or pool", self._by_name())

    def select(self, names: Sequence[str], *path: str | int) -> set[Member | str]:
        """The systems, and the stores and pools by name. No names is everything."""
        if not names:
            return {*self.members, *self._model.stores, *self._model.pools}
        return {each for name in names for each in self._selectable.find(name, *path)}

    def systems(self, names: Sequence[str], *path: str | int) -> list[Member]:
        chosen = self.select(names, *path)
        if names and (others := sorted(each for each in chosen if isinstance(each, str))):
            raise SettingError(f"{others[0]!r} is a store or a pool, and only systems can be named here", *path)
        return [member for member in self.members if member in chosen]

    def _fill(self, unit: Unit, content: dict[str, Any]) -> None:
        for label, given in content.items():
            path, type_name = (*unit.path, label), self._types.get(label)
            if type_name:
                self._place(unit, type_name, given, path)
            elif isinstance(given, dict | None):
                self._add_units(unit, label, given or {})
            elif isinstance(given, list):
                raise SettingError("a unit gives a number for each type, as in `{truck: 4}`", *path)
            else:
                raise SettingError(unknown_name("type", label, self._model.types), *path)

    def _add_units(self, parent: Unit, label: str, given: dict[str, Any]) -> None:
        path = (*parent.path, label)
        copies = range(1, _count(given[_COPIES], (*path, _COPIES)) + 1) if _COPIES in given else None
        for name in [label] if copies is None else [f"{label} {number}" for number in copies]:
            self.units.append(Unit(name, parent, path))
            if len(self.units) > MOST_OF_ANYTHING:
                raise SettingError(f"there are more than {MOST_OF_ANYTHING:,} units", *path)
            self._fill(self.units[-1], {key: value for key, value in given.items() if key != _COPIES})

    def _place(self, unit: Unit, type_name: str, given: Any, path: Path) -> None:
        settings = given if isinstance(given, dict) else {"count": given}
        for name in settings.keys() - {"count", "scenario"}:
            raise SettingError(unknown_name("setting", name, ["count", "scenario"]), *path, name)
        self._placed.add(type_name)
        self._add(unit, type_name, _count(settings.get("count", 1), path), path, settings.get("scenario"))

    def _add(self, unit: Unit, type_name: str, count: int, path: Path, scenario: Any = None) -> None:
        if len(self.root.members) + count > MOST_OF_ANYTHING:
            raise SettingError(f"there are more than {MOST_OF_ANYTHING:,} systems", *path)
        if scenario is None:
            scenario, path = self._model.types[type_name].scenario, ("types", type_name)
        same_type = self.by_type[type_name]
        for _ in range(count):
            index, serial = len(self.root.members), len(same_type)
            name = f"{type_name}-{serial + 1:03}"
            same_type.append(Member(index, name, type_name, serial, unit, scenario and str(scenario), path))
            for above in unit.upward():
                above.members.append(same_type[-1])

    def _name_units(self) -> None:
        uses = Counter(name_key(unit.label) for unit in self.units)
        for unit in self.units:
            shared = uses[name_key(unit.label)] > 1 and unit.parent not in (None, self.root)
            unit.name = f"{unit.parent.name}/{unit.label}" if unit.parent and shared else unit.label
        for word in (EVERY_TYPE, SELF, OUTSIDE, FORCE):
            for name, path in self._declared():
                if name_key(name) == name_key(word):
                    raise SettingError(f"the name {word!r} has a meaning of its own; choose another", *path)
        systems = ((member.name, ("types", member.type)) for member in self.members)
        check_distinct("of the types, units, systems, stores and pools", [*systems, *self._declared()])

    def _declared(self) -> list[tuple[str, Path]]:
        sections: dict[str, Iterable[str]] = {
            "types": self._model.types,
            "stores": self._model.stores,
            "pools": self._model.pools,
        }
        named: list[tuple[str, Path]] = [(name, (key, name)) for key, names in sections.items() for name in names]
        return named + [(unit.name, unit.path) for unit in self.units[1:]]

    def _by_name(self) -> dict[str, Sequence[Member | str]]:
        """A unit's label in the file selects all its copies, and all other units of that label."""
        by_label: dict[str, list[Member]] = {}
        for unit in self.units:
            for label in {unit.label, str(unit.path[-1])}:
                by_label.setdefault(label, []).extend(unit.members)
        return {
            **by_label,
            **self.by_type,
            **{name: [name] for name in [*self._model.stores, *self._model.pools]},
            **{unit.name: unit.members for unit in self.units},
            **{member.name: [member] for member in self.members},
        }


def _count(given: Any, path: Path) -> int:
    if isinstance(given, bool) or not isinstance(given, int) or not 0 <= given <= MOST_OF_ANYTHING:
        raise SettingError(f"expected a whole number from 0 to {MOST_OF_ANYTHING:,}", *path)
    return given


def by_unit(things: Iterable[tuple[Unit, Thing]]) -> dict[Unit, list[Thing]]:
    """Each thing under its own unit and every unit above that."""
    found: dict[Unit, list[Thing]] = {}
    for unit, thing in things:
        for above in unit.upward():
            found.setdefault(above, []).append(thing)
    return found

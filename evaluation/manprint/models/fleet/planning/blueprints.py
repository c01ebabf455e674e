"""What all the systems of a type share."""

from manprint.models.fleet.description.forms import STATE_NAMES
from manprint.models.fleet.description.systems import Consumable
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.settings import ElementKind, Role, TankKind
from manprint.models.fleet.planning.draft import Draft, Lookup, by_state
from manprint.models.fleet.planning.jobs import CONSUMABLES, chance_by_score, supply_need
from manprint.models.fleet.planning.parts import Parts
from manprint.models.fleet.planning.pieces import Piece, Pieces, prices
from manprint.models.settings.naming import check_distinct

_ANY_QUANTITY = 1e-9


def plan_roles(draft: Draft) -> Lookup[tuple[str, Role]]:
    roles = {}
    for name, given in draft.model.people.items():
        intercept, slope = chance_by_score(draft, given.task_success, draft.model.operators)
        distributions = ("error_rate", "fatigue", "training", "experience", "perception", "reset", "replacement")
        role = Role(
            **{distribution: draft.distribution(getattr(given, distribution)) for distribution in distributions},
            catastrophic=draft.probability(given.catastrophic),
            recovery=draft.number(given.recovery),
            fatigue_weight=1.0 if given.fatigue_model == "formula" else 0.5,
            task_rate=draft.number(given.tasks_per_hour),
            success_intercept=intercept,
            success_slope=slope,
        )
        roles[name] = name, draft.add(role)
    return Lookup("role in `people` called", roles)


class Blueprint:
    def __init__(self, draft: Draft, name: str, roles: Lookup[tuple[str, Role]]) -> None:
        self._draft, self._roles = draft, roles
        self.name, self.given, self.path = name, draft.model.types[name], ("types", name)
        self.pieces = Pieces(draft)
        self._add_people()
        self.parts = Parts(draft, self.pieces, self.given, self.path)
        for label, consumable in self.given.consumables.items():
            self._add_consumable(label, consumable)
        for label in self.given.external:
            self.pieces.add(label, codes.EXTERNAL, ElementKind(), (*self.path, "external"))
        for label in self.given.references:
            self.pieces.add(label, codes.REFERENCE, ElementKind(), (*self.path, "references", label))
        names = [(piece.name, piece.path) for piece in self.pieces]
        names += [(label, units[0].path) for label, units in self.parts.units.items() if units[1:]]
        names += [(label, (*self.path, "functions", label)) for label in self.given.functions]
        check_distinct("elements or functions", names)

    def add_threat(self) -> Piece:
        return self.pieces.add(
            "combat damage", codes.THREAT, ElementKind(**by_state(STATE_NAMES)), (*self.path, "damage")
        )

    def _add_people(self) -> None:
        """A system that is a person has that person as its first element."""
        own = [(self.given.person, self.given.person, "person")] if self.given.person else []
        for label, role_name, setting in [*own, *((*each, "crew") for each in self.given.crew.items())]:
            spelled, role = self._roles.find(role_name, *self.path, setting)
            self.pieces.add(
                label,
                codes.PERSON,
                ElementKind(operating=1.0),
                (*self.path, setting),
                detail=role.index,
                person=spelled,
            )

    def _add_consumable(self, name: str, given: Consumable) -> None:
        draft, path = self._draft, (*self.path, "consumables", name)
        generation = draft.number(given.generation)
        tank = TankKind(
            capacity=given.capacity,
            initial=given.capacity if given.initial is None else given.initial,
            usage=draft.distribution(given.usage),
            first_level=draft.reorder_levels(given.reorder_at, *path, "reorder_at"),
            **{f"made_{state}": on * generation for state, on in by_state(given.generated_when).items()},
        )
        stages = [[supply_need(draft, CONSUMABLES, name, given.lot or _ANY_QUANTITY, path)]] if given.reorder_at else []
        kind = ElementKind(**by_state(given.used_when), **prices(draft, name))
        self.pieces.add(name, codes.TANK, kind, path, stages=stages, detail=draft.add(tank).index, lot=given.lot)

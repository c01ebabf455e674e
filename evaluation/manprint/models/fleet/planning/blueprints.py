"""What all the systems of a type share: their elements, in the order that each system has them."""

from dataclasses import dataclass, field
from typing import Any

from manprint.errors import SettingError
from manprint.models.fleet.description.forms import STATE_NAMES
from manprint.models.fleet.description.logistics import Supply
from manprint.models.fleet.description.systems import Consumable, Job, Part, Preventive
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.settings import ElementKind, Role, TankKind
from manprint.models.fleet.planning.draft import Draft, Lookup, Path, by_state, stream_key
from manprint.models.fleet.planning.jobs import CONSUMABLES, Stages, chance_by_score, job_stages, supply_need
from manprint.models.settings.distributions import Distribution, exponential
from manprint.models.settings.naming import check_distinct

_ANY_QUANTITY = 1e-9
_CAUSES = {
    codes.PART: codes.NOT_REPAIRABLE,
    codes.TANK: codes.NO_CONSUMABLE,
    codes.EXTERNAL: codes.EXTERNAL_ELEMENT,
    codes.REFERENCE: codes.OTHER_SYSTEM,
}


@dataclass(eq=False)
class Piece:
    """An element of a type."""

    name: str
    role: int
    offset: int
    kind: ElementKind
    path: Path
    stages: Stages = field(default_factory=list)
    detail: int = codes.NONE
    """Its Role or its TankKind."""
    lot: float = 1.0
    life: Distribution | None = None
    person: str = ""
    """The name of its role."""

    def __post_init__(self) -> None:
        self.key, self.cause = stream_key(self.name), _CAUSES.get(self.role, codes.NONE)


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
        self.pieces: list[Piece] = []
        self.system_services: list[Piece] = []
        self._add_people()
        self._add_parts_and_services()
        for label, consumable in self.given.consumables.items():
            self._add_consumable(label, consumable)
        for label in self.given.external:
            self._add(label, codes.EXTERNAL, ElementKind(), (*self.path, "external"))
        for label in self.given.references:
            self._add(label, codes.REFERENCE, ElementKind(), (*self.path, "references", label))
        functions = [(label, (*self.path, "functions", label)) for label in self.given.functions]
        check_distinct("elements or functions", [*((piece.name, piece.path) for piece in self.pieces), *functions])

    def add_threat(self) -> Piece:
        return self._add("combat damage", codes.THREAT, ElementKind(**by_state(STATE_NAMES)), (*self.path, "damage"))

    def _add(self, name: str, role: int, kind: ElementKind, path: Path, **rest: Any) -> Piece:
        self.pieces.append(Piece(name, role, len(self.pieces), self._draft.add(kind), path, **rest))
        return self.pieces[-1]

    def _add_people(self) -> None:
        """A system that is a person has that person as its first element."""
        own = [(self.given.person, self.given.person, "person")] if self.given.person else []
        for label, role_name, setting in [*own, *((*each, "crew") for each in self.given.crew.items())]:
            spelled, role = self._roles.find(role_name, *self.path, setting)
            self._add(
                label,
                codes.PERSON,
                ElementKind(operating=1.0),
                (*self.path, setting),
                detail=role.index,
                person=spelled,
            )

    def _add_parts_and_services(self) -> None:
        parts = Lookup("part", {name: self._add_part(name, part) for name, part in self.given.parts.items()})
        for name, part in self.given.parts.items():
            if part.preventive:
                piece = parts.find(name)
                path = (*piece.path, "preventive")
                service = self._add_service(f"{name} service", part.preventive, part.ages_when, path)
                others = [parts.find(each, *path, "renews") for each in part.preventive.renews]
                self._renews(service, [piece, *others])
                self._renews(piece, [service])
                piece.kind.service_offset = service.offset
                if not (part.preventive.initial_age or part.preventive.random_age):
                    service.kind.initial_age, service.kind.random_age = piece.kind.initial_age, part.random_age
        for name, given in self.given.preventive.items():
            service = self._add_service(name, given, STATE_NAMES, (*self.path, "preventive", name))
            self._renews(service, [parts.find(each, *service.path, "renews") for each in given.renews])
            self.system_services.append(service)

    def _renews(self, piece: Piece, others: list[Piece]) -> None:
        piece.kind.first_renewed, piece.kind.stop_renewed = self._draft.link(each.offset for each in others)

    def _add_part(self, name: str, part: Part) -> Piece:
        life, path = part.life, (*self.path, "parts", name)
        if part.mtbf is not None or part.failure_rate is not None:
            life = exponential(rate=part.failure_rate) if part.mtbf is None else exponential(mean=part.mtbf)
        repaired = part.repair is not None or part.services
        stages = job_stages(self._draft, part, part.repair, codes.REPAIR, path) if repaired else []
        return self._add(name, codes.PART, self._job_kind(part, life, part.ages_when), path, stages=stages, life=life)

    def _add_service(self, name: str, given: Preventive, ages_when: tuple[str, ...], path: Path) -> Piece:
        if given.every.value == 0:
            raise SettingError("the interval must be more than 0", *path, "every")
        kind = self._job_kind(given, given.every, ages_when if given.ages_when is None else given.ages_when)
        stages = job_stages(self._draft, given, given.time, codes.PREVENTIVE, path)
        return self._add(name, codes.SERVICE, kind, path, stages=stages)

    def _job_kind(self, job: Job, life: Distribution | None, ages_when: tuple[str, ...]) -> ElementKind:
        distribution = self._draft.distribution
        return ElementKind(
            **by_state(ages_when),
            **self._prices(job.spare),
            life=distribution(life),
            initial_age=distribution(job.initial_age),
            random_age=job.random_age,
            noticed_after=distribution(job.noticed_after),
        )

    def _prices(self, item: str | None) -> dict[str, Any]:
        supply = Lookup("supply", self._draft.model.supplies).get(item or "") or Supply()
        return {name: self._draft.number(value) for name, value in supply}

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
        kind = ElementKind(**by_state(given.used_when), **self._prices(name))
        self._add(name, codes.TANK, kind, path, stages=stages, detail=draft.add(tank).index, lot=given.lot)

"""The stages of a repair, a service or an order, as a type's blueprint has them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from manprint.errors import SettingError
from manprint.fits.parameters import TIMES
from manprint.fits.scales import to_scale
from manprint.models.fleet.description.logistics import Service, UnitRepair
from manprint.models.fleet.description.parts import Job
from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.settings import EVERYWHERE, Operation
from manprint.models.fleet.planning.draft import Draft, Lookup, Path, state_set
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.numbers import Fitted, Number
from manprint.names import find_name
from manprint.study.population import Population

REPAIR = "repair"
PAUSE, SPARES, CONSUMABLES, SERVICES, RESTOCKING = "pause", "spares", "consumables", "services", "restocking"


@dataclass(frozen=True, eq=False)
class Need:
    """One way to do a stage. Who meets it depends on the system."""

    use: str
    name: str
    operation: int
    least: float
    path: Path
    places: int = EVERYWHERE


Stages = list[list[Need]]


def all_services(draft: Draft) -> dict[str, Service]:
    stated = draft.model.services
    return stated if find_name(REPAIR, stated) else {REPAIR: Service(), **stated}


def _services(draft: Draft) -> Lookup[tuple[str, Service]]:
    return Lookup("service", {name: (name, each) for name, each in all_services(draft).items()})


def supply_need(draft: Draft, use: str, item: str, least: float, path: Path, fitted_to: int = codes.NONE) -> Need:
    cause = codes.SPARE_ON_WAY if use == SPARES else codes.CONSUMABLE_ON_WAY
    operation = draft.add(Operation(action=codes.FETCH, cause=cause, fitted_to=fitted_to))
    return Need(use, item, operation.index, least, path)


def job_stages(draft: Draft, job: Job, time: Distribution | None, cause: int, path: Path, spares: list[Need]) -> Stages:
    """The repair is the first service with no time of its own; else one after them all; else the last of them."""
    services = _services(draft)
    steps = [[services.find(name, *path, "services") for name in names] for names in job.services]
    timeless = [at for at, step in enumerate(steps) if any(service.time is None for _, service in step)]
    if timeless and time is None:
        raise SettingError("one of these has no time of its own, and the work has none to give it", *path, "services")
    if timeless[1:]:
        raise SettingError("only one of these can be the repair; give the others a `time`", *path, "services")
    if not timeless and time is not None:
        steps.append([(services.find(REPAIR)[0], services.find(REPAIR)[1].model_copy(update={"time": None}))])
    repair = timeless[0] if timeless else len(steps) - 1
    stages: Stages = []
    if job.delay:
        pause = draft.add(Operation(action=codes.PAUSE, cause=codes.ADMINISTRATION, time=draft.distribution(job.delay)))
        stages.append([Need(PAUSE, "", pause.index, 0, path)])
    for at, step in enumerate(steps):
        if at != repair:
            stages.append([_other_service(draft, name, service, path) for name, service in step])
            continue
        stages += [[spare] for spare in spares]
        stages.append([_repair(draft, job, name, service, service.time or time, cause, path) for name, service in step])
    return stages


def bench_need(draft: Draft, given: UnitRepair, path: Path) -> Need:
    services = _services(draft)
    name, service = services.find(given.service, *path, "service")
    if service.time and given.time:
        raise SettingError(f"the service {name!r} has a time of its own; name one that has none", *path, "service")
    operation = _service_operation(draft, service, given.time, codes.REPAIR)
    mechanics = service.mechanics if given.mechanics is None else given.mechanics
    return Need(SERVICES, name, operation.index, mechanics if given.time else 0, path)


def _service_operation(draft: Draft, service: Service, time: Distribution | None, cause: int) -> Operation:
    moves_to = draft.places[service.moves_to] if service.moves_to else codes.NONE
    cost_rate = draft.number(service.cost_per_hour)
    operation = draft.add(
        Operation(
            action=codes.SERVE, cause=cause, time=draft.distribution(time), moves_to=moves_to, cost_rate=cost_rate
        )
    )
    mean, maintainers = time and time.mean, draft.model.maintainers
    if (
        maintainers
        and isinstance(mean, Fitted)
        and _is_plain(mean)
        and draft.draws.fitted[mean.fitted].quantity in TIMES
    ):
        curve = draft.draws.curve(mean.fitted, maintainers)
        if curve.slope.any():
            as_tested: Any = np.log(draft.draws.mean(mean.fitted))
            slope: Any = curve.slope
            operation.time_intercept, operation.time_slope = curve.intercept - as_tested, slope
    return operation


def _other_service(draft: Draft, name: str, service: Service, path: Path) -> Need:
    operation = _service_operation(draft, service, service.time, codes.OTHER_SERVICE)
    return Need(SERVICES, name, operation.index, service.mechanics, (*path, "services"))


def _repair(
    draft: Draft, job: Job, name: str, service: Service, time: Distribution | None, cause: int, path: Path
) -> Need:
    operation = _service_operation(draft, service, time, cause)
    operation.is_repair, operation.states = True, state_set(job.repair_when)
    operation.botch_intercept, operation.botch_slope = chance_by_score(
        draft, job.failed_repair, draft.model.maintainers
    )
    mechanics = service.mechanics if job.mechanics is None else job.mechanics
    return Need(SERVICES, name, operation.index, mechanics, path, draft.place_set(job.repair_at, *path, "repair_at"))


def _is_plain(number: Fitted) -> bool:
    return number.at is None and not number.complement and not number.reciprocal


def chance_by_score(draft: Draft, chance: Number, population: Population | None) -> tuple[Any, Any]:
    """The intercept and slope of its logit. Only a fitted chance that is used as it stands follows each score."""
    if isinstance(chance, Fitted) and population:
        if chance.at is None and not chance.reciprocal and chance.times == 1:
            curve, sign = draft.draws.curve(chance.fitted, population), -1 if chance.complement else 1
            if curve.scale == "logit":
                return sign * curve.intercept, sign * curve.slope
        chance = chance.model_copy(update={"at": chance.at or population})
    return to_scale("logit", draft.probability(chance)), 0.0

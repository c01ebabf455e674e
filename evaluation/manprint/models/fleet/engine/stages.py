"""A request from stage to stage: delay, approval, delivery and work."""

from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.basics import note, quantile
from manprint.models.fleet.engine.codes import NEVER, NONE
from manprint.models.fleet.engine.elements import renew, set_up
from manprint.models.fleet.engine.lowering import inlined, step
from manprint.models.fleet.engine.queues import enter, go_to_stage, is_open, withdraw
from manprint.models.fleet.engine.records import Element, Request, System, Ticket
from manprint.models.fleet.engine.statistics import accrue_tank
from manprint.models.fleet.engine.supply import free_carrier, start_waiting
from manprint.models.fleet.engine.work import release_workers, start_work
from manprint.models.fleet.engine.world import World
from manprint.models.kernels.streams import next_uniform


@inlined
def begin_stage(world: World, system: System, request: Request) -> None:
    """Passes over stages that take no time, and stops at one that does or that needs a supplier."""
    while request.phase == codes.NEW:
        ticket = world.tickets[request.ticket]
        operation = world.operations[ticket.operation]
        if operation.action == codes.PAUSE:
            _pause(world, request, operation.cause, quantile(world, operation.time, next_uniform(request)))
        elif operation.action == codes.APPROVE:
            _seek_approval(world, request, ticket)
        elif request.wrong:
            _deliver_wrong_thing(world, system, request)
        else:
            start_waiting(world, request)


@step
def _pause(world: World, request: Request, cause: int, hours: float) -> None:
    if hours > 0:
        enter(world, request, codes.PAUSED, cause, hours)
    else:
        request.ticket = world.tickets[request.ticket].stop_stage


@step
def _seek_approval(world: World, request: Request, ticket: Ticket) -> None:
    operation, back = world.operations[ticket.operation], _when_authority_is_back(world, ticket)
    if world.run.now < back < NEVER:
        enter(world, request, codes.RETRYING, operation.cause, NEVER)
        request.due = back
        return
    forgotten, wrong, level = (
        next_uniform(request) < operation.forgotten,
        next_uniform(request) < operation.wrong,
        next_uniform(request),
    )
    if world.run.flawless:
        _pause(world, request, operation.cause, 0.0)
    elif forgotten:
        enter(world, request, codes.RETRYING, operation.cause, quantile(world, operation.noticed_after, level))
    else:
        request.wrong |= wrong
        _pause(world, request, operation.cause, quantile(world, operation.time, level))


@step
def _when_authority_is_back(world: World, ticket: Ticket) -> float:
    """The first in line is waited for through an error, but passed over as a casualty."""
    source, back = world.sources[ticket.source], NEVER
    for link in range(source.first_member, source.stop_member):
        person = world.elements[world.links[link].to]
        if world.systems[person.system].lost_to != NONE:
            continue
        if person.up or (person.cause == codes.CREW_ERROR and world.operations[ticket.operation].ignores_errors):
            return world.run.now
        back = min(back, person.due)
        if person.cause == codes.CREW_ERROR:
            break
    return back


@step
def _deliver_wrong_thing(world: World, system: System, request: Request) -> None:
    """It takes as long as the right thing would from the first choice, and then the order is made again."""
    delay = NONE
    for index in range(request.ticket, world.tickets[request.ticket].stop_stage):
        if is_open(world, world.tickets[index], system.situation):
            delay = world.sources[world.tickets[index].source].delay
            break
    request.wrong, request.ticket = False, request.first_approval
    cause = world.operations[world.tickets[request.ticket].operation].cause
    enter(world, request, codes.RETRYING, cause, quantile(world, delay, next_uniform(request)))


@inlined
def end_phase(world: World, system: System, request: Request) -> None:
    if request.phase == codes.RETRYING:
        go_to_stage(world, request, request.ticket)
        return
    if request.phase == codes.TRAVELLING:
        _arrive(world, request)
        return
    if request.phase == codes.WORKING and request.overrun > 0:
        enter(world, request, codes.REWORKING, codes.MECHANIC_ERROR, request.overrun)
        return
    if request.phase == codes.DELIVERING:
        _take_delivery(world, request)
    elif request.phase != codes.PAUSED:
        release_workers(world, request)
        _move(world, system, request)
    following = world.tickets[request.ticket].stop_stage
    if following < request.stop_ticket:
        go_to_stage(world, request, following)
    else:
        _finish(world, system, request)


@step
def _arrive(world: World, request: Request) -> None:
    """Keeps a second copy of `start_work` out of the loop."""
    start_work(world, request)


@step
def _take_delivery(world: World, request: Request) -> None:
    element = world.elements[request.element]
    free_carrier(world, request.supplier)
    request.supplier = NONE
    note(world, codes.DELIVERED, request.system, request.element, request.amount)
    if element.role == codes.TANK:
        accrue_tank(world, element)
        world.tanks[element.detail].level += request.amount
        set_up(world, element, True)
    else:
        world.element_stats[element.index].used += 1


@inlined
def _move(world: World, system: System, request: Request) -> None:
    place = world.operations[request.operation].moves_to
    if place != NONE:
        system.place = place
        system.tows += not request.towed
        request.towed = True


@step
def _return_from_tow(world: World, system: System, request: Request) -> None:
    request.towed = False
    system.tows -= 1
    if system.tows == 0:
        system.place = world.segments[system.segment].place


@inlined
def _finish(world: World, system: System, request: Request) -> None:
    element = world.elements[request.element]
    kind = world.kinds[element.kind]
    if request.towed:
        _return_from_tow(world, system, request)
    if request.botched:
        request.botched, request.ticket = False, request.first_ticket
        if kind.noticed_after == NONE:
            enter(world, request, codes.HIDDEN_UNTIL_USE, codes.FAILED_REPAIR, NEVER)
        else:
            enter(
                world,
                request,
                codes.RETRYING,
                codes.FAILED_REPAIR,
                quantile(world, kind.noticed_after, next_uniform(request)),
            )
        return
    enter(world, request, codes.IDLE, NONE, NEVER)
    if element.role != codes.TANK:
        renew(world, element)
        for link in range(kind.first_renewed, kind.stop_renewed):
            _renew_as_well(world, system, world.elements[system.first_element + world.links[link].to])


@step
def _renew_as_well(world: World, system: System, element: Element) -> None:
    """A service renews the parts that are working; a new part starts its service interval afresh."""
    if element.up:
        if element.role == codes.SERVICE:
            abandon(world, system, world.requests[element.request])
        renew(world, element)


@step
def abandon(world: World, system: System, request: Request) -> None:
    if request.phase == codes.WAITING:
        withdraw(world, request)
    elif request.phase == codes.DELIVERING:
        free_carrier(world, request.supplier)
    elif request.phase == codes.TRAVELLING or request.phase in codes.AT_WORK:
        release_workers(world, request)
    if request.towed:
        _return_from_tow(world, system, request)
    request.wrong, request.botched, request.work_left = False, False, -1.0
    enter(world, request, codes.IDLE, NONE, NEVER)

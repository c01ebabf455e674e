"""The event loop of an island."""

from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.basics import note, touch
from manprint.models.fleet.engine.calendar import schedule, strike_off, time_of
from manprint.models.fleet.engine.codes import NONE
from manprint.models.fleet.engine.elements import plan_tank, set_pace, take_down, tank_reaches_target
from manprint.models.fleet.engine.failures import call_for_work, err, lose, resume_duty, take_fire, touch_hosted
from manprint.models.fleet.engine.functions import update_functions
from manprint.models.fleet.engine.lowering import inlined, merged, step
from manprint.models.fleet.engine.prefetch import look_ahead
from manprint.models.fleet.engine.queues import go_to_stage
from manprint.models.fleet.engine.records import Appointment, Element, Island, Request, System
from manprint.models.fleet.engine.scenarios import next_segment
from manprint.models.fleet.engine.stages import begin_stage, end_phase
from manprint.models.fleet.engine.statistics import accrue_system
from manprint.models.fleet.engine.supply import file_request, next_to_serve, receive, review_stock, serve
from manprint.models.fleet.engine.work import welcome_replacement
from manprint.models.fleet.engine.world import World

MOST_EVENTS = 2e9
"""A replication has stalled if an island is heading for more than its share of this many events."""
_FEWEST_EVENTS_PER_CHECK = 250_000


@merged
def advance(world: World, island: Island, horizon: int) -> None:
    """Runs an island through the horizon, the bits of a time, or until its list of flips is full."""
    while (
        world.run.trouble == codes.FINE
        and island.listed_flips < codes.FLIPS_PER_TURN
        and _next_step(world, island, horizon)
    ):
        pass


@merged
def _next_step(world: World, island: Island, horizon: int) -> bool:
    """Attends to a supplier, else to a system, else to the next event. Suppliers go first so no one jumps a queue."""
    run = world.run
    if run.touched_supplier != NONE:
        supplier = world.suppliers[run.touched_supplier]
        ticket = next_to_serve(world, supplier)
        if ticket != NONE:
            serve(world, supplier, world.tickets[ticket])
            return True
        supplier.touched, run.touched_supplier = False, supplier.next_touched
        if supplier.request != NONE:
            review_stock(world, supplier)
    elif run.touched_system != NONE:
        system = world.systems[run.touched_system]
        run.touched_system = system.next_touched
        _refresh(world, island, system)
    elif world.calendar[run.first_node + 1].when <= horizon:
        _handle_event(world, island)
    else:
        return False
    return True


@inlined
def _handle_event(world: World, island: Island) -> None:
    run, first = world.run, world.calendar[world.run.first_node + 1]
    run.now = time_of(first.when)
    island.events += 1
    if island.events >= island.next_check:
        _check_progress(world, island)
    if first.owner >= len(world.systems):
        _keep(world, strike_off(world, first.owner))
        return
    system = world.systems[first.owner]
    touch(world, system)
    run.culprit = system.next_element
    if system.next_element == NONE:
        next_segment(world, system)
        return
    lost_to = _handle_element(world, system, world.elements[system.next_element])
    if lost_to != NONE:
        lose(world, system, lost_to)


@step
def _keep(world: World, appointment: Appointment) -> None:
    if appointment.purpose == codes.SHIPMENT:
        receive(world, appointment)
    else:
        welcome_replacement(world, world.people[appointment.other])


@step
def _check_progress(world: World, island: Island) -> None:
    """The checks are far enough apart that every element may have a few events at one moment."""
    run, events = world.run, _FEWEST_EVENTS_PER_CHECK + 10 * len(world.elements)
    if island.next_check > 0 and run.now - island.checked_at <= run.duration * events / (MOST_EVENTS * island.share):
        run.trouble = codes.STALLED
    island.checked_at, island.next_check = run.now, island.events + events


@inlined
def _handle_element(world: World, system: System, element: Element) -> int:
    """Gives what the system is lost to, if it is."""
    if element.due > world.run.now:
        request = world.requests[element.request]
        if request.phase == codes.RUINING:
            return codes.CATASTROPHE
        end_phase(world, system, request)
    elif element.role == codes.PART:
        take_down(world, element)
        call_for_work(world, element)
    elif element.role == codes.SERVICE:
        note(world, codes.FELL_DUE, system.index, element.index, 0.0)
        call_for_work(world, element)
    elif element.role == codes.TANK:
        tank_reaches_target(world, element)
    elif element.role != codes.PERSON:
        return take_fire(world, system, element)
    elif element.up:
        return err(world, system, element)
    else:
        resume_duty(world, element)
    return NONE


@inlined
def _refresh(world: World, island: Island, system: System) -> None:
    """Works out the system's state, what follows from it, the cause if it is down, and its next event."""
    was_up = system.up
    while True:
        if system.changed:
            update_functions(world, system)
        _set_state(world, system)
        due = _plan_elements(world, system)
        if not system.changed:
            break
    cause = NONE if system.up else _cause(world, system)
    if cause != system.cause:
        accrue_system(world, system)
        system.cause = cause
    system.touched = False
    schedule(world, system.leaf, system.index, due)
    if system.up != was_up:
        _list_flip(world, island, system)
    if island.large:
        look_ahead(world, system.leaf)


@inlined
def _list_flip(world: World, island: Island, system: System) -> None:
    flip = world.flips[island.first_flip + island.listed_flips]
    flip.time, flip.change = world.run.now, -1 if system.up else 1
    flip.first_group, flip.stop_group = system.first_group, system.stop_group
    island.listed_flips += 1


@inlined
def _set_state(world: World, system: System) -> None:
    system.state = codes.INOPERABLE
    if system.up and system.wanted:
        system.state = codes.OPERATING if system.utilisation > 0 else codes.OPERABLE
    system.situation = system.place * codes.STATES + system.state
    touch_hosted(world, system)


@inlined
def _plan_elements(world: World, system: System) -> float:
    """Gives the time of the system's next event. Of equal times, a segment's end comes first, then the elements."""
    due, system.next_element = system.segment_due, NONE
    for index in range(system.first_element, system.stop_element if system.lost_to == NONE else system.first_element):
        element = world.elements[index]
        low = False
        if element.role == codes.TANK:
            low = plan_tank(world, system, element)
        elif element.up:
            set_pace(world, system, element)
        soonest = element.due
        if element.request != NONE and (low or not element.up or element.role != codes.PART):
            request = world.requests[element.request]
            _attend(world, system, request, low)
            soonest = min(soonest, request.due)
        if soonest < due:
            due, system.next_element = soonest, index
    return due


@inlined
def _attend(world: World, system: System, request: Request, low: bool) -> None:
    if (low and request.phase == codes.IDLE) or (request.phase == codes.HIDDEN_UNTIL_USE and system.utilisation > 0):
        go_to_stage(world, request, request.first_ticket)
    if request.phase == codes.NEW:
        begin_stage(world, system, request)
    if request.phase == codes.WAITING and request.situation != system.situation:
        request.situation = system.situation
        file_request(world, request)


@inlined
def _cause(world: World, system: System) -> int:
    if system.lost_to != NONE:
        return system.lost_to
    if system.blamed == NONE:
        return codes.LOGIC
    element = world.elements[system.blamed]
    if element.request != NONE and world.requests[element.request].cause != NONE:
        return world.requests[element.request].cause
    return element.cause

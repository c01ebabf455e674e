"""The event loop."""

import numpy as np

from manprint.models.fleet.engine.basics import note, schedule, touch
from manprint.models.fleet.engine.books import book_system, close_books
from manprint.models.fleet.engine.codes import (
    CATASTROPHE,
    FELL_DUE,
    FINE,
    HIDDEN_UNTIL_USE,
    IDLE,
    INOPERABLE,
    LOGIC,
    NEW,
    NONE,
    OPERABLE,
    OPERATING,
    PART,
    PERSON,
    RUINING,
    SERVICE,
    STALLED,
    STATES,
    TANK,
    WAITING,
)
from manprint.models.fleet.engine.elements import plan_tank, set_pace, take_down, tank_reaches_target
from manprint.models.fleet.engine.foresight import FEWEST_ELEMENTS, look_ahead
from manprint.models.fleet.engine.functions import update_functions
from manprint.models.fleet.engine.harm import call_for_work, err, lose, resume_duty, take_fire, touch_hosted
from manprint.models.fleet.engine.queues import go_to_stage
from manprint.models.fleet.engine.records import Element, Request, System
from manprint.models.fleet.engine.scenarios import next_segment
from manprint.models.fleet.engine.stages import begin_stage, end_phase
from manprint.models.fleet.engine.start import book_task_success, start
from manprint.models.fleet.engine.supply import file_request, next_to_serve, receive, review_stock, serve
from manprint.models.fleet.engine.world import World, inlined, step
from manprint.models.kernels.compiling import kernel_with

MOST_EVENTS = 2e9
"""A replication that is heading for more events than this has stalled."""
_FEWEST_EVENTS_PER_CHECK = 250_000


@kernel_with(_nrt=False, no_cfunc_wrapper=True)
def replicate(world: World) -> None:
    """Runs the trials, and keeps the books of each. Stops at one that gets into trouble."""
    for index in range(len(world.trials)):
        trial, run = world.trials[index], world.run
        _copy(world.first_state, 0, world.state, 0, len(world.state))
        _copy(world.all_drawn, trial.row * len(world.drawn), world.drawn, 0, len(world.drawn))
        _clear_books(world)
        run.replication, run.flawless = trial.replication, trial.flawless
        start(world)
        for pause in range(len(world.pauses)):
            until = int(np.float64(world.pauses[pause]).view(np.int64))
            while run.trouble == FINE and _next_step(world, until):
                pass
            if run.trouble != FINE:
                trial.trouble, trial.culprit, trial.ended_at = run.trouble, run.culprit, run.now
                return
            _take_stock(world, pause)
        book_task_success(world)
        trial.events = run.events
        _copy(world.books, 0, world.all_books, index * len(world.books), len(world.books))


@step
def _copy(source: np.ndarray, first: int, target: np.ndarray, to: int, count: int) -> None:
    for index in range(np.uint64(count)):
        target[np.uint64(to) + index] = source[np.uint64(first) + index]


@step
def _clear_books(world: World) -> None:
    for index in range(len(world.books)):
        world.books[index] = 0.0


@step
def _take_stock(world: World, pause: int) -> None:
    """The first pause ends the warm-up, the last ends the replication, and each is a point of the timeline."""
    run = world.run
    if pause == 0 and run.warm_up > 0:
        run.now = run.warm_up
        close_books(world)
        _clear_books(world)
    elif pause == len(world.pauses) - 1:
        run.now = run.duration
        close_books(world)
    for index in range(len(world.charted)):
        world.timeline[index * len(world.pauses) + pause].down = world.groups[world.charted[index].to].down


@inlined
def _next_step(world: World, until: int) -> bool:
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
        _refresh(world, system)
    elif world.calendar[1].when <= until:
        _handle_event(world)
    else:
        return False
    return True


@inlined
def _handle_event(world: World) -> None:
    run, slot = world.run, world.calendar[1].owner
    run.now = np.int64(world.calendar[1].when).view(np.float64)
    run.events += 1
    if run.events >= run.next_check:
        _check_progress(world)
    if slot >= len(world.systems):
        receive(world, world.shipments[slot - len(world.systems)])
        return
    system = world.systems[slot]
    touch(world, system)
    run.culprit = system.next_element
    if system.next_element == NONE:
        next_segment(world, system)
        return
    lost_to = _handle_element(world, system, world.elements[system.next_element])
    if lost_to != NONE:
        lose(world, system, lost_to)


@step
def _check_progress(world: World) -> None:
    """The checks are far enough apart that every element may have a few events at one moment."""
    run, events = world.run, _FEWEST_EVENTS_PER_CHECK + 10 * len(world.elements)
    if run.next_check > 0 and run.now - run.checked_at <= run.duration * events / MOST_EVENTS:
        run.trouble = STALLED
    run.checked_at, run.next_check = run.now, run.events + events


@inlined
def _handle_element(world: World, system: System, element: Element) -> int:
    """Gives what the system is lost to, if it is."""
    if element.due > world.run.now:
        request = world.requests[element.request]
        if request.phase == RUINING:
            return CATASTROPHE
        end_phase(world, system, request)
    elif element.role == PART:
        take_down(world, element)
        call_for_work(world, element)
    elif element.role == SERVICE:
        note(world, FELL_DUE, system.index, element.index, 0.0)
        call_for_work(world, element)
    elif element.role == TANK:
        tank_reaches_target(world, element)
    elif element.role != PERSON:
        return take_fire(world, system, element)
    elif element.up:
        return err(world, system, element)
    else:
        resume_duty(world, element)
    return NONE


@inlined
def _refresh(world: World, system: System) -> None:
    """Works out the system's state, what follows from it, the cause if it is down, and its next event."""
    while True:
        if system.changed:
            update_functions(world, system)
        _set_state(world, system)
        due = _plan_elements(world, system)
        if not system.changed:
            break
    cause = NONE if system.up else _cause(world, system)
    if cause != system.cause:
        book_system(world, system)
        system.cause = cause
    system.touched = False
    schedule(world, system.index, due)
    if len(world.elements) >= FEWEST_ELEMENTS:
        look_ahead(world, system.index)


@inlined
def _set_state(world: World, system: System) -> None:
    system.state = INOPERABLE
    if system.up and system.wanted:
        system.state = OPERATING if system.utilisation > 0 else OPERABLE
    system.situation = system.place * STATES + system.state
    touch_hosted(world, system)


@inlined
def _plan_elements(world: World, system: System) -> float:
    """Gives the time of the system's next event. Of equal times, a segment's end comes first, then the elements."""
    due, system.next_element = system.segment_due, NONE
    for index in range(system.first_element, system.stop_element if system.lost_to == NONE else system.first_element):
        element = world.elements[index]
        low = False
        if element.role == TANK:
            low = plan_tank(world, system, element)
        elif element.up:
            set_pace(world, system, element)
        soonest = element.due
        if element.request != NONE and (low or not element.up or element.role != PART):
            request = world.requests[element.request]
            _attend(world, system, request, low)
            soonest = min(soonest, request.due)
        if soonest < due:
            due, system.next_element = soonest, index
    return due


@inlined
def _attend(world: World, system: System, request: Request, low: bool) -> None:
    if (low and request.phase == IDLE) or (request.phase == HIDDEN_UNTIL_USE and system.utilisation > 0):
        go_to_stage(world, request, request.first_ticket)
    if request.phase == NEW:
        begin_stage(world, system, request)
    if request.phase == WAITING and request.situation != system.situation:
        request.situation = system.situation
        file_request(world, request)


@inlined
def _cause(world: World, system: System) -> int:
    if system.lost_to != NONE:
        return system.lost_to
    if system.blamed == NONE:
        return LOGIC
    element = world.elements[system.blamed]
    if element.request != NONE and world.requests[element.request].cause != NONE:
        return world.requests[element.request].cause
    return element.cause

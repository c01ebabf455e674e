"""Matching requests with suppliers, and restocking."""

import math

from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.basics import note, quantile, touch, touch_supplier
from manprint.models.fleet.engine.calendar import appoint
from manprint.models.fleet.engine.codes import NEVER, NONE
from manprint.models.fleet.engine.elements import reorder_level
from manprint.models.fleet.engine.lowering import inlined, step
from manprint.models.fleet.engine.queues import can_supply, enter, is_open, join_queue, leave_queue, owe, withdraw
from manprint.models.fleet.engine.records import Appointment, Request, Supplier, Ticket
from manprint.models.fleet.engine.statistics import accrue_tank
from manprint.models.fleet.engine.work import change_stock, send_mechanics, start_work
from manprint.models.fleet.engine.world import World
from manprint.models.kernels.streams import next_uniform

_ROUNDING = 1e-9


@inlined
def start_waiting(world: World, request: Request) -> None:
    world.run.serial += 1
    request.phase, request.serial, request.filed_at = codes.WAITING, world.run.serial, world.run.now
    request.situation, request.counted = NONE, False


@inlined
def file_request(world: World, request: Request) -> None:
    """Grants the request from the best source that can, or queues it at every source that is open to it."""
    first_choice, stop = NONE, world.tickets[request.ticket].stop_stage
    for index in range(request.ticket, stop):
        ticket = world.tickets[index]
        if is_open(world, ticket, request.situation):
            first_choice = ticket.index if first_choice == NONE else first_choice
            supplier = _able_supplier(world, ticket)
            if supplier != NONE:
                if first_choice != index:
                    _count_stock_out(world, request, world.tickets[first_choice])
                grant(world, request, ticket, world.suppliers[supplier])
                return
    _queue(world, request, first_choice)


@inlined
def _able_supplier(world: World, ticket: Ticket) -> int:
    source = world.sources[ticket.source]
    for link in range(source.first_member, source.stop_member):
        supplier = world.suppliers[world.links[link].to]
        if can_supply(world, source, supplier):
            return supplier.index
    return NONE


@step
def _first_supplier(world: World, ticket: Ticket) -> int:
    source = world.sources[ticket.source]
    return world.links[source.first_member].to if source.first_member < source.stop_member else NONE


@step
def _count_stock_out(world: World, request: Request, ticket: Ticket) -> None:
    supplier = _first_supplier(world, ticket)
    if supplier != NONE and not request.counted:
        world.supplier_stats[supplier].demands += 1


@step
def _queue(world: World, request: Request, first_choice: int) -> None:
    for index in range(request.ticket, world.tickets[request.ticket].stop_stage):
        ticket = world.tickets[index]
        wanted = is_open(world, ticket, request.situation)
        if wanted and not ticket.queued:
            join_queue(world, ticket)
        elif ticket.queued and not wanted:
            leave_queue(world, ticket)
    if first_choice == NONE:
        owe(world, request, NONE)
        enter(world, request, codes.WAITING, codes.DEFERRED, NEVER)
        return
    ticket = world.tickets[first_choice]
    _count_stock_out(world, request, ticket)
    request.counted = True
    if world.operations[ticket.operation].action == codes.FETCH:
        request.amount = _wanted(world, request)
        owe(world, request, _first_supplier(world, ticket))
    enter(world, request, codes.WAITING, world.sources[ticket.source].shortage, NEVER)


@step
def _wanted(world: World, request: Request) -> float:
    """Enough to fill a stock or a tank, in whole lots, or one spare."""
    if request.stock != NONE:
        stock = world.suppliers[request.stock]
        return math.ceil((stock.target - _position(stock)) / request.lot - _ROUNDING) * request.lot
    element = world.elements[request.element]
    if element.role != codes.TANK:
        return 1.0
    accrue_tank(world, element)
    tank = world.tanks[element.detail]
    return _whole_lots(world.tank_kinds[tank.kind].capacity - tank.level, request.lot)


@step
def _whole_lots(amount: float, lot: float) -> float:
    return min(math.floor(amount / lot + _ROUNDING) * lot, amount) if lot > 0 else amount


@step
def _position(stock: Supplier) -> float:
    return stock.on_hand + stock.on_order - stock.owed


@inlined
def grant(world: World, request: Request, ticket: Ticket, supplier: Supplier) -> None:
    source, stats = world.sources[ticket.source], world.supplier_stats[supplier.index]
    stats.grants += 1
    stats.waited += world.run.now - request.filed_at
    if request.counted:
        withdraw(world, request)
    else:
        stats.demands += 1
        stats.filled += 1
    request.operation = ticket.operation
    delay = quantile(world, source.delay, next_uniform(request))
    if world.operations[ticket.operation].action == codes.FETCH:
        _issue(world, request, ticket, supplier, delay)
        return
    request.supplier, request.amount = supplier.index, source.least
    change_stock(world, supplier, -request.amount)
    if supplier.staffed:
        send_mechanics(world, request, supplier)
    if delay > 0:
        enter(world, request, codes.TRAVELLING, codes.TRAVEL, delay)
    else:
        start_work(world, request)


@step
def _issue(world: World, request: Request, ticket: Ticket, supplier: Supplier, delay: float) -> None:
    request.amount = max(_wanted(world, request), 0.0)
    if request.amount > supplier.on_hand:
        request.amount = _whole_lots(supplier.on_hand, request.lot)
    change_stock(world, supplier, -request.amount)
    world.supplier_stats[supplier.index].issued += request.amount
    touch_supplier(world, supplier)
    carrier = supplier.index if world.sources[ticket.source].one_at_a_time else NONE
    supplier.delivering |= carrier != NONE
    if request.stock == NONE:
        request.supplier = carrier
        enter(world, request, codes.DELIVERING, world.operations[ticket.operation].cause, delay)
        return
    stock = world.suppliers[request.stock]
    stock.on_order += request.amount
    touch_supplier(world, stock)
    shipment = appoint(world, codes.SHIPMENT, stock, world.run.now + delay)
    shipment.amount, shipment.other, request.phase = request.amount, carrier, codes.IDLE


@step
def free_carrier(world: World, carrier: int) -> None:
    if carrier != NONE:
        world.suppliers[carrier].delivering = False
        touch_supplier(world, world.suppliers[carrier])


@step
def receive(world: World, shipment: Appointment) -> None:
    stock = world.suppliers[shipment.supplier]
    change_stock(world, stock, shipment.amount)
    touch_supplier(world, stock)
    free_carrier(world, shipment.other)
    stock.on_order -= shipment.amount
    world.supplier_stats[stock.index].received += shipment.amount
    note(world, codes.RESTOCKED, stock.host, stock.index, shipment.amount)


@inlined
def next_to_serve(world: World, supplier: Supplier) -> int:
    """The ticket of the request that has waited longest, among those that this supplier can serve now."""
    best, lowest = NONE, 0
    for link in range(supplier.first_source, supplier.stop_source):
        source = world.sources[world.links[link].to]
        if source.head != NONE and can_supply(world, source, supplier):
            serial = world.requests[world.tickets[source.head].request].serial
            if best == NONE or serial < lowest or (serial == lowest and source.head < best):
                best, lowest = source.head, serial
    return best


@step
def serve(world: World, supplier: Supplier, ticket: Ticket) -> None:
    request = world.requests[ticket.request]
    grant(world, request, ticket, supplier)
    if request.element != NONE:
        touch(world, world.systems[request.system])


@step
def review_stock(world: World, stock: Supplier) -> None:
    """Orders up to the target once the stock on hand and on order, less backorders, is down to the reorder level."""
    request, place, lost = world.requests[stock.request], codes.FIRST_PLACE, False
    if stock.host != NONE:
        place, lost = world.systems[stock.host].place, world.systems[stock.host].lost_to != NONE
    low = _position(stock) <= reorder_level(world, stock.first_level, place) + _ROUNDING
    if low and not lost and _wanted(world, request) > 0:
        if request.phase == codes.IDLE:
            request.ticket = request.first_ticket
            start_waiting(world, request)
        request.situation = place * codes.STATES
        file_request(world, request)
    elif request.phase == codes.WAITING:
        withdraw(world, request)
        request.phase = codes.IDLE

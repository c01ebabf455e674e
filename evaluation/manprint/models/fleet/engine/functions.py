"""A system's functions from its elements, and the references of other systems to them."""

from manprint.models.fleet.engine.basics import note
from manprint.models.fleet.engine.codes import GREEN, NONE, RED, SERVICE, TURNED, YELLOW
from manprint.models.fleet.engine.elements import set_up, take_down
from manprint.models.fleet.engine.lowering import inlined, step
from manprint.models.fleet.engine.records import Function, Gate, System, Watch
from manprint.models.fleet.engine.statistics import accrue_function
from manprint.models.fleet.engine.world import World


@inlined
def update_functions(world: World, system: System) -> None:
    system.changed = False
    for index in range(system.first_gate, system.stop_gate):
        _evaluate(world, system, world.gates[index])
    for index in range(system.first_function, system.stop_function):
        function = world.functions[index]
        colour = RED
        if world.gates[function.up_gate].holds and system.lost_to == NONE:
            colour = GREEN if world.gates[function.green_gate].holds else YELLOW
        if colour != function.colour:
            _turn(world, system, function, colour)
    operability = world.functions[system.first_function]
    system.blamed = world.gates[operability.up_gate].blamed
    if system.up != (operability.colour != RED):
        _flip(world, system)


@inlined
def _evaluate(world: World, system: System, gate: Gate) -> None:
    """Blames the element that has been down longest, among those that make the gate what it is."""
    count, behind_true, behind_false = 0, NONE, NONE
    for index in range(gate.first_input, gate.stop_input):
        given = world.inputs[index]
        if given.gate == NONE:
            element = world.elements[system.first_element + given.offset]
            if element.up:
                count += 1
            else:
                behind_false = _longer_down(world, behind_false, element.index)
        elif world.gates[given.gate].holds:
            count += 1
            behind_true = _longer_down(world, behind_true, world.gates[given.gate].blamed)
        else:
            behind_false = _longer_down(world, behind_false, world.gates[given.gate].blamed)
    if gate.odd:
        gate.holds, gate.blamed = count % 2 == 1, _longer_down(world, behind_false, behind_true)
    else:
        gate.holds = (count >= gate.least) != gate.inverted
        gate.blamed = behind_true if count >= gate.least else behind_false


@inlined
def _longer_down(world: World, first: int, second: int) -> int:
    if first == NONE or (second != NONE and world.elements[second].down_since < world.elements[first].down_since):
        return second
    return first


@inlined
def _flip(world: World, system: System) -> None:
    system.up = not system.up
    if not system.up:
        stats = world.system_stats[system.index]
        stats.outages += 1
        stats.failures += system.blamed == NONE or world.elements[system.blamed].role != SERVICE


@inlined
def _turn(world: World, system: System, function: Function, colour: int) -> None:
    accrue_function(world, function)
    change = int(function.colour == RED) - int(colour == RED)
    function.colour = colour
    note(world, TURNED[colour], system.index, function.index, 0.0)
    if change:
        for link in range(function.first_watch, function.stop_watch):
            watch = world.watches[world.links[link].to]
            watch.up += change
            if abs(watch.up - watch.least) <= 1:
                _tell_referrers(world, watch)


@step
def _tell_referrers(world: World, watch: Watch) -> None:
    for index in range(watch.first_referrer, watch.stop_referrer):
        referrer = world.referrers[index]
        own = referrer.own_function != NONE and world.functions[referrer.own_function].colour != RED
        element = world.elements[referrer.element]
        if world.systems[element.system].lost_to != NONE:
            continue
        if watch.up - int(own) >= watch.least:
            set_up(world, element, True)
        else:
            take_down(world, element)

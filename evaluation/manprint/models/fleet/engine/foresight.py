"""Fetching a large force's records before their events come up. It changes no result.

Such a force does not fit in the processor's cache, and an event would spend most of its time waiting for one record
after another. The winner of a node near the top of the calendar has its turn soon, so as a system rises through three
levels, its own record is fetched, then the records that this names, and so on.
"""

from manprint.models.fleet.engine.codes import CAUSES, NONE, PERSON, TANK
from manprint.models.fleet.engine.records import System
from manprint.models.fleet.engine.world import World, prefetch, step

FEWEST_ELEMENTS = 10_000
"""A smaller force stays in the cache."""
_FIRST_FAR_NODE = 128


@step
def look_ahead(world: World, slot: int) -> None:
    """After a slot's event, the nodes above it have new winners."""
    node, systems = world.run.leaves + slot, len(world.systems)
    if node < _FIRST_FAR_NODE:
        return
    while node >= 2 * _FIRST_FAR_NODE:
        node >>= 1
    far, near, nearest = world.calendar[node].owner, world.calendar[node >> 2].owner, world.calendar[node >> 4].owner
    if far < systems:
        prefetch(world.systems[far])
    if near < systems:
        _fetch_own_records(world, world.systems[near])
    if nearest < systems:
        _fetch_details(world, world.systems[nearest])


@step
def _fetch_own_records(world: World, system: System) -> None:
    for index in range(system.first_element, system.stop_element):
        prefetch(world.elements[index])
    prefetch(world.system_books[system.index])
    if system.cause != NONE:
        prefetch(world.cause_books[system.index * CAUSES + system.cause])
    prefetch(world.functions[system.first_function])
    prefetch(world.function_books[system.first_function])
    for level in range(0, 6, 2):
        prefetch(world.calendar[(world.run.leaves + system.index) >> level])


@step
def _fetch_details(world: World, system: System) -> None:
    for index in range(system.first_element, system.stop_element):
        element = world.elements[index]
        if element.role == TANK:
            prefetch(world.tanks[element.detail])
        elif index != system.next_element:
            continue
        elif element.role == PERSON:
            prefetch(world.people[element.detail])
        prefetch(world.element_books[index])
        if element.request != NONE:
            prefetch(world.requests[element.request])

"""Cutting a force into islands, runs of systems that have nothing to do with the rest, and giving each a calendar."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.world import LAYOUTS

Tables = Mapping[str, np.ndarray]
FEWEST_ELEMENTS = 500
"""An island gathers at least this many, which fit in a processor's own cache, so that its turns are worth taking."""
LARGE = 25_000
"""An island of this many elements stays in no cache. In a smaller one, fetching ahead costs more than it saves."""
_APPOINTMENTS_PER_STOCK = 8
_UNLIMITED = 0
"""The supplier that stands for the outside world. It never runs out, so it joins nobody to anybody."""


@dataclass(frozen=True)
class Islands:
    bounds: np.ndarray
    """The first system of each, then the number of systems."""
    of_suppliers: np.ndarray


def find_islands(tables: Tables) -> Islands:
    systems, suppliers = tables["systems"], len(tables["suppliers"])
    if systems["stop_element"][-1] < 2 * FEWEST_ELEMENTS:
        return Islands(np.array([0, len(systems)]), np.zeros(suppliers, int))
    from scipy.sparse import csgraph  # slow to import

    nodes = len(systems) + suppliers + len(tables["sources"]) + len(tables["watches"])
    ends = np.concatenate([np.stack(tie) for tie in _ties(tables)], axis=1)
    parts, part_of = csgraph.connected_components(
        sparse.coo_array((np.ones(ends.shape[1]), ends), shape=(nodes, nodes)), directed=False
    )
    indices, last_system = np.arange(len(systems)), np.zeros(parts, int)
    np.maximum.at(last_system, part_of[indices], indices)
    bounds = [0]
    for last in indices[np.maximum.accumulate(last_system[part_of[indices]]) == indices].tolist():
        if systems["stop_element"][last] - systems["first_element"][bounds[-1]] >= FEWEST_ELEMENTS:
            bounds.append(last + 1)
    bounds = [*(bounds[:-1] or [0]), len(systems)]
    of_parts = np.searchsorted(bounds, last_system, side="right") - 1
    return Islands(np.array(bounds), of_parts[part_of[len(systems) + np.arange(suppliers)]])


def _ties(tables: Tables) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Pairs that act on one another. The systems are numbered first, then the suppliers, sources and watches."""
    first_supplier, first_source, first_watch = np.cumsum(
        [len(tables[name]) for name in ("systems", "suppliers", "sources")]
    )
    links, system_of, suppliers = tables["links"]["to"], tables["elements"]["system"], tables["suppliers"]
    hosted = suppliers[suppliers["host"] != codes.NONE]
    yield hosted["host"], first_supplier + hosted["index"]

    tickets = tables["tickets"][tables["tickets"]["source"] != codes.NONE]
    approves = np.zeros(len(tables["sources"]), bool)
    approves[tickets["source"]] = tables["operations"]["action"][tickets["operation"]] == codes.APPROVE
    source, link = _ranges(tables["sources"], "member")
    person, member = approves[source], links[link]
    yield first_source + source[person], system_of[member[person]]
    supplier = ~person & (member != _UNLIMITED)
    yield first_source + source[supplier], first_supplier + member[supplier]

    has_queue_or_people = ~approves
    has_queue_or_people[source] = person | supplier
    tickets = tickets[has_queue_or_people[tickets["source"]]]
    requests = tables["requests"]
    asker = np.where(requests["system"] != codes.NONE, requests["system"], first_supplier + requests["stock"])
    yield asker[tickets["request"]], first_source + tickets["source"]

    donors, link = _ranges(tables["donors"], "member")
    yield links[tables["donors"]["first_member"][donors]], links[link]

    watch, referrer = _ranges(tables["watches"], "referrer")
    yield first_watch + watch, system_of[tables["referrers"]["element"][referrer]]
    function, link = _ranges(tables["functions"], "watch")
    yield first_watch + links[link], _ranges(tables["systems"], "function")[0][function]


def _ranges(table: np.ndarray, name: str) -> tuple[np.ndarray, np.ndarray]:
    """For each item from `first_name` to `stop_name` of each record: the record, and the item."""
    counts = table[f"stop_{name}"] - table[f"first_{name}"]
    return np.repeat(np.arange(len(table)), counts), np.repeat(table[f"first_{name}"], counts) + _positions(counts)


def _positions(counts: np.ndarray) -> np.ndarray:
    """From 0 up, for each count in turn."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def starting_tables(state: Tables, found: Islands, room: int) -> dict[str, np.ndarray]:
    """The state with its islands, their empty calendars, and `room` times the usual number of appointments."""
    systems, suppliers, sizes = state["systems"].copy(), state["suppliers"].copy(), np.diff(found.bounds)
    refilled = (suppliers["request"] != codes.NONE) | (suppliers["overhaul"] != codes.NONE)
    standing = suppliers["stop_bench"] - suppliers["first_bench"] + (suppliers["shift"] != codes.NONE)
    each = room * _APPOINTMENTS_PER_STOCK
    capacities = np.bincount(found.of_suppliers, each * refilled + standing, len(sizes)).astype(int)
    capacities += each  # for replacement mechanics
    leaves = np.array([1 << (count - 1).bit_length() for count in [len(sizes), *(sizes + capacities).tolist()]])
    systems["leaf"] = np.repeat(leaves[1:], sizes) + _positions(sizes)

    appointments = np.zeros(capacities.sum(), LAYOUTS["appointments"])
    appointments["index"] = np.arange(len(appointments))
    appointments["leaf"] = np.repeat(leaves[1:] + sizes, capacities) + _positions(capacities)
    appointments["next_free"] = appointments["index"] + 1
    appointments["next_free"][np.cumsum(capacities) - 1] = codes.NONE

    islands = np.zeros(len(sizes), LAYOUTS["islands"])
    islands["index"] = np.arange(len(sizes))
    islands["leaf"], islands["first_node"] = leaves[0] + islands["index"], 2 * np.cumsum(leaves)[:-1]
    islands["first_system"], islands["stop_system"] = found.bounds[:-1], found.bounds[1:]
    islands["first_flip"] = islands["index"] * codes.FLIPS_PER_TURN
    islands["free_appointment"] = np.cumsum(capacities) - capacities
    islands["touched_system"] = islands["touched_supplier"] = codes.NONE
    elements = np.add.reduceat(systems["stop_element"] - systems["first_element"], found.bounds[:-1])
    islands["large"], islands["share"] = elements >= LARGE, (elements + sizes) / (elements + sizes).sum()
    suppliers["island"] = found.of_suppliers

    calendar = np.zeros(2 * leaves.sum(), LAYOUTS["calendar"])
    calendar["when"] = np.float64(codes.NEVER).view(np.int64)
    made = {"systems": systems, "suppliers": suppliers, "appointments": appointments, "islands": islands}
    return {**state, **made, "calendar": calendar}

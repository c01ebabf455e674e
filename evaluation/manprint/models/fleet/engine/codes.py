"""The small numbers that stand for roles, states, phases and causes."""

from typing import Any

import numpy as np


def _codes(count: int, first: int = 0) -> Any:
    """Of the records' own integer type, since numba compiles a function afresh for each plain constant."""
    return np.arange(first, first + count, dtype=np.int32)


(NONE,) = _codes(1, -1)
(FIRST_PLACE,) = _codes(1)
NEVER = np.inf
MOMENT = 1e-9
"""Hours within which work counts as ending with the shift, whatever the rounding."""

# What an element is.
PART, SERVICE, PERSON, TANK, EXTERNAL, REFERENCE, THREAT = _codes(7)

OPERATING, OPERABLE, INOPERABLE = _codes(3)
STATE_BITS = 2
STATES = 1 << STATE_BITS
"""The room that a state takes in a situation."""
(BARRED,) = _codes(1, STATES - 1)
"""Stands for the system's state in the situation of a service whose `only_if` is false. No work begins in it."""
GREEN, YELLOW, RED = _codes(3)

# When a part's failure goes unnoticed.
EVIDENT, HIDDEN_ON_STANDBY, HIDDEN = _codes(3)

# What a stage of a request does.
PAUSE, APPROVE, FETCH, SERVE = _codes(4)

# Where a request stands.
IDLE, NEW, WAITING, HIDDEN_UNTIL_USE, PAUSED, RETRYING, DELIVERING, TRAVELLING, WORKING, REWORKING, RUINING = _codes(11)
AT_WORK = (WORKING, REWORKING, RUINING)

# What an appointment is for.
SHIPMENT, REPLACEMENT, SHIFT, BENCH = _codes(4)

PRIORITY_BITS = 44
"""A request's turn is its priority, moved up by this many bits, and then the order in which it was made."""

# What a down system is waiting for.
CAUSES = 25
REPAIR, PREVENTIVE, OTHER_SERVICE, ADMINISTRATION, DEFERRED, NO_PROVIDER, TRAVEL = _codes(7)
NO_SPARE, SPARE_ON_WAY, NO_CONSUMABLE, CONSUMABLE_ON_WAY = _codes(4, 7)
NOT_REPAIRABLE, DESTROYED, EXTERNAL_ELEMENT, OTHER_SYSTEM, LOGIC = _codes(5, 11)
ORDERING_CONSUMABLES, ORDERING_PARTS, NO_MECHANIC, MECHANIC_ERROR = _codes(4, 16)
CATASTROPHE, FAILED_REPAIR, CREW_ERROR, CASUALTY = _codes(4, 20)
(UNDETECTED,) = _codes(1, 24)

# A trace holds causes, and these.
WENT_DOWN, CAME_UP, FELL_DUE, DELIVERED, RESTOCKED, SEGMENT, CONDITION, SYSTEM_LOST = _codes(8, CAUSES)
FOUND, TOOK_OVER, CANNIBALISED = _codes(3, CAUSES + 8)
TURNED = tuple(_codes(3, CAUSES + 11))
"""By the colour that a function turned."""
TURNED_GREEN = TURNED[GREEN]

FLIPS_PER_TURN = 4096
"""An island's turn ends when this many of its systems have gone down or come up."""

# Why a replication stopped early.
FINE, STALLED, CALENDAR_FULL = _codes(3)

"""A mission as arrays. A field of whole numbers is an index into the profiles, the distributions or the modes."""

from typing import Any, NamedTuple

import numpy as np

PROFILE = np.dtype([("first", np.int64), ("last", np.int64), ("decay", np.float64)])
"""Its points run from `first` to `last` in the arrays of points."""
COMPONENT = np.dtype([("life", np.int64), ("repair", np.int64), ("repaired_to", np.int64)])
OPERATOR = np.dtype([("detection", np.int64), ("accuracy", np.int64), ("task_time", np.int64)])
TASK_TYPE = np.dtype([("share", np.int64), ("accuracy", np.int64), ("first_level", np.int64), ("end_level", np.int64)])
LEVEL = np.dtype([("share", np.int64), ("success", np.int64)])
"""The last task type, and the last level of each, takes whatever share the others leave."""

ARRIVAL_RATE = 0
"""The index of its profile."""


class Structure(NamedTuple):
    """What is the same in every row of the draws."""

    components: np.ndarray
    """By mode and component, over all machines."""
    operators: np.ndarray
    """By task type, mode and machine."""
    task_types: np.ndarray
    levels: np.ndarray


class Plan(NamedTuple):
    """The model in one row of the draws, or in all: then what can vary has the rows as its first axis."""

    structure: Structure
    duration: Any
    time_limits: np.ndarray
    distributions: np.ndarray
    observations: np.ndarray
    profiles: np.ndarray
    point_times: np.ndarray
    point_values: np.ndarray
    as_new: bool
    """Every component starts a new life when a task ends, and when any repair does."""


class Counts(NamedTuple):
    """Totals by block of missions."""

    outcomes: np.ndarray
    up_share: np.ndarray
    idle_up_share: np.ndarray
    """As `up_share`, over the missions with no task."""
    missions_with: np.ndarray
    """By number of tasks. The last place holds every larger number too."""
    successes_with: np.ndarray
    down_changes: np.ndarray
    """By point of the curve: how many more missions are down there than at the point before."""


STATE = np.dtype(
    [("mode", np.int64), ("is_up", np.bool_), ("next_change", np.float64), ("due", np.int64), ("down", np.float64)],
    align=True,
)
"""`due` is the component that fails next or is under repair, and `down` the hours lost so far."""


class Scratch(NamedTuple):
    """The mission in play."""

    state: np.ndarray
    lives: np.ndarray
    """The hours up that each component will have left at the next failure."""
    streams: np.ndarray

"""A mission as arrays. A field of whole numbers is an index into the profiles, the distributions or the modes."""

from typing import Any, NamedTuple

import numpy as np

from manprint.models.kernels.records import record_type

PROFILE = record_type("decay", "first last")
"""Its points run from `first` to `last` in the arrays of points."""
COMPONENT = record_type(wholes="life repair repaired_to")
OPERATOR = record_type(wholes="detection accuracy task_time")
TASK_TYPE = record_type(wholes="share accuracy first_level end_level")
LEVEL = record_type(wholes="share success")
"""The last task type, and the last level of each, takes whatever share the others leave."""

DOWN, BUSY, UNDETECTED, INACCURATE, LATE, BROKE, SUCCESS = range(7)
"""The outcomes of a task or a mission."""
CAUSES = {"down": DOWN, "busy": BUSY, "undetected": UNDETECTED, "inaccurate": INACCURATE, "late": LATE, "broke": BROKE}


class Structure(NamedTuple):
    """What is the same in every row of the draws."""

    components: np.ndarray
    """By mode and component, over all machines."""
    operators: np.ndarray
    """By task type, mode and machine."""
    task_types: np.ndarray
    levels: np.ndarray
    arrival_rate: int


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


class Statistics(NamedTuple):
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


STATE = record_type("next_change down", "mode due", is_up=np.bool_)
"""`due` is the component that fails next or is under repair, and `down` the hours lost so far."""


class Scratch(NamedTuple):
    """The mission in play."""

    state: np.ndarray
    lives: np.ndarray
    """The hours up that each component will have left at the next failure."""
    streams: np.ndarray

"""A mission model as arrays. A field of whole numbers is an index into the profiles, the laws or the modes."""

from typing import NamedTuple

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

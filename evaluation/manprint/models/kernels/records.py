"""The layout of the records that compiled code reads and writes."""

from typing import Any

import numpy as np


def record_type(reals: str = "", wholes: str = "", **others: Any) -> np.dtype:
    """`reals` and `wholes` are names with spaces between them. The fields keep the order in which they are given."""
    fields = [(name, np.float64) for name in reals.split()] + [(name, np.int64) for name in wholes.split()]
    return np.dtype([*fields, *others.items()], align=True)

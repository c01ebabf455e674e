"""Records declared as classes, and their NumPy layout."""

from dataclasses import dataclass, field, fields
from typing import Annotated, Any, dataclass_transform

import numpy as np

CACHE_LINE = 64
Long = Annotated[int, np.int64]
Stream = Annotated[Any, np.uint64]
_TYPES: dict[Any, Any] = {int: np.int32, float: np.float64, bool: np.bool_, Long: np.int64, Stream: np.uint64}


@dataclass_transform(kw_only_default=True, eq_default=False)
class _Fields:
    def __init_subclass__(cls) -> None:
        dataclass(cls, kw_only=True, eq=False)


class Row(_Fields):
    """A record of the engine. `index` is its place in its table."""

    index: int = field(default=0)


class Plain(Row):
    """A record whose table does not hold its index."""


def layout(row: type[Row]) -> np.dtype:
    """The fields from the widest to the narrowest, so that none needs padding."""
    kept = [each for each in fields(row) if each.name != "index" or not issubclass(row, Plain)]
    columns = [(each.name, np.dtype(_TYPES[each.type])) for each in kept]
    return np.dtype(sorted(columns, key=lambda column: -column[1].itemsize), align=True)

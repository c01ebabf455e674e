"""Columns of labels as numbers. Intake has hashed them already, and Arrow's text never changes."""

import weakref
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

Codes = tuple[np.ndarray, Any]
_KNOWN: dict[int, Callable[[], Codes]] = {}


def codes_of(column: pd.Series) -> Codes:
    """Each row's place among the distinct values, or -1 for a null; and those values, in order of appearance."""
    values = column.array
    known = isinstance(values, pd.arrays.ArrowStringArray) and _KNOWN.get(id(values.__arrow_array__()))
    return known() if known else values.factorize()


def as_text(labels: pd.Categorical) -> pd.api.extensions.ExtensionArray:
    """A column of text whose codes are remembered for as long as it lives."""
    distinct, codes = pa.array(labels.categories.tolist(), pa.large_string()), labels.codes
    text = pd.array(distinct.take(pa.array(codes, mask=codes < 0)), dtype="str")

    @cache
    def renumbered() -> Codes:
        places, used = labels.factorize()
        places.flags.writeable = False
        return places, pd.array(distinct.take(used.codes), dtype="str")

    stored = text.__arrow_array__()
    _KNOWN[id(stored)] = renumbered
    weakref.finalize(stored, _KNOWN.pop, id(stored), None)
    return text

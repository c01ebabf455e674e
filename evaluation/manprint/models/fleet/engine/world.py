"""Every table of a simulation, and the directory through which compiled code finds them."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args, get_origin

import numpy as np

from manprint.models.fleet.engine import records, settings
from manprint.models.fleet.engine.layout import Row, layout
from manprint.models.kernels.sampling import DISTRIBUTION


class World:
    run: records.Run
    # These are restored before each replication.
    islands: Sequence[records.Island]
    calendar: Sequence[records.Slot]
    systems: Sequence[records.System]
    elements: Sequence[records.Element]
    people: Sequence[records.Person]
    tanks: Sequence[records.Tank]
    requests: Sequence[records.Request]
    tickets: Sequence[records.Ticket]
    sources: Sequence[records.Source]
    suppliers: Sequence[records.Supplier]
    shipments: Sequence[records.Shipment]
    functions: Sequence[records.Function]
    gates: Sequence[records.Gate]
    watches: Sequence[records.Watch]
    groups: Sequence[records.Group]
    # These hold the replication's row of the parameter draws.
    distributions: Sequence[Any]
    kinds: Sequence[settings.Kind]
    roles: Sequence[settings.Role]
    tank_kinds: Sequence[settings.TankKind]
    tasks: Sequence[settings.Task]
    segments: Sequence[settings.Segment]
    chances: Sequence[settings.Chance]
    effects: Sequence[settings.Effect]
    branches: Sequence[settings.Branch]
    # These start at zero, and are the replication's results.
    system_books: Sequence[settings.SystemBook]
    cause_books: Sequence[settings.CauseBook]
    element_books: Sequence[settings.ElementBook]
    function_books: Sequence[settings.FunctionBook]
    supplier_books: Sequence[settings.SupplierBook]
    most_down: Sequence[settings.CountBook]
    timeline: Sequence[settings.CountBook]
    # These stay as they are from one replication to the next.
    inputs: Sequence[settings.Input]
    referrers: Sequence[settings.Referrer]
    links: Sequence[settings.Link]
    levels: Sequence[settings.Level]
    charted: Sequence[settings.Link]
    trials: Sequence[settings.Trial]
    flips: Sequence[records.Flip]
    trace: Sequence[records.Entry]
    observations: np.ndarray
    maintainer_scores: np.ndarray
    operator_scores: np.ndarray
    pauses: np.ndarray
    # The first three sets of tables as plain words, and what they are copied from or to.
    state: np.ndarray
    first_state: np.ndarray
    drawn: np.ndarray
    all_drawn: np.ndarray
    books: np.ndarray
    all_books: np.ndarray

    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        for name, dtype in LAYOUTS.items():
            if arrays[name].dtype != dtype or not arrays[name].flags.c_contiguous:
                raise TypeError(f"the table {name} is not laid out as the engine expects")
            setattr(self, name, arrays[name].view(np.recarray) if dtype.names else arrays[name])
        self.run = arrays["run"].view(np.recarray)[0]
        self._directory = np.array([(arrays[name].ctypes.data, len(arrays[name])) for name in LAYOUTS], np.uint64)
        self.address = self._directory.ctypes.data


_UNINDEXED = {records.Slot, records.Flip, settings.Input, settings.Link, settings.Level, settings.Trial, records.Entry}


def _layout_of(annotation: Any) -> np.dtype:
    if annotation is np.ndarray:
        return np.dtype(np.float64)
    row: type[Row] = get_args(annotation)[0] if get_origin(annotation) else annotation
    return (
        DISTRIBUTION if row is Any else layout(row, indexed=row not in _UNINDEXED and not row.__name__.endswith("Book"))
    )


LAYOUTS = {name: _layout_of(annotation) for name, annotation in World.__annotations__.items()}

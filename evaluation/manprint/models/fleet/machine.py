"""A plan packed into arrays, and the running of replications on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import get_args

import numpy as np

from manprint.models.fleet.engine import codes
from manprint.models.fleet.engine.loop import replicate
from manprint.models.fleet.engine.records import Element, Function, Group, Run, Supplier
from manprint.models.fleet.engine.world import LAYOUTS, World
from manprint.models.fleet.planning.planner import Plan

_NAMES = list(LAYOUTS)
_STATE, _DRAWN, _BOOKS, _FIXED = (
    _NAMES[_NAMES.index(first) : _NAMES.index(stop)]
    for first, stop in (("run", "laws"), ("laws", "system_books"), ("system_books", "inputs"), ("inputs", "charted"))
)
_NO_TIME = np.float64(codes.NEVER).view(np.int64)
_FIRST_SHIPMENTS = 8


class Stalled(Exception):
    """Events keep coming and time does not move on."""

    def __init__(self, element: int, time: float) -> None:
        super().__init__(element, time)
        self.element, self.time = element, time


@dataclass(frozen=True)
class Outcome:
    books: Mapping[str, np.ndarray]
    """Each table of books, by replication and then by record."""
    events: int
    trace: np.ndarray


class Machine:
    """Holds nothing that a run changes, so threads may share it and workers may be sent it."""

    def __init__(self, plan: Plan, seed: int, charted: list[int]) -> None:
        model, draft = plan.model, plan.draft
        draft.add(Run(duration=model.duration, warm_up=model.warm_up, seed=seed))
        self._state = {name: _table(plan, name)[0] for name in _STATE}
        drawn = {name: _table(plan, name, draft.draws.size) for name in _DRAWN[1:]}
        drawn = {"laws": draft.laws.records, **drawn}
        self._drawn_sizes = {name: table.shape[1] for name, table in drawn.items()}
        self._all_drawn = _words(drawn.values(), draft.draws.size).ravel()
        self.times = np.linspace(model.warm_up, model.duration, model.timeline_points)
        systems = len(plan.force.members)
        counts = [systems, systems * codes.CAUSES, *map(draft.count, (Element, Function, Supplier, Group))]
        self._book_sizes = dict(zip(_BOOKS, [*counts, len(charted) * len(self.times)], strict=True))
        self._fixed = {name: _table(plan, name)[0] for name in _FIXED} | {
            "charted": np.array([(group,) for group in charted], LAYOUTS["charted"]),
            "observations": draft.laws.observations,
            "maintainer_scores": model.maintainers.typical_scores() if model.maintainers else np.zeros(0),
            "operator_scores": model.operators.typical_scores() if model.operators else np.zeros(0),
            # An event at the very end belongs to the time after it.
            "pauses": np.append(self.times[:-1], np.nextafter(model.duration, 0)),
        }
        self._shipments = _FIRST_SHIPMENTS + 2 * int((self._state["suppliers"]["request"] != codes.NONE).sum())
        self._usual_start = self._start(self._shipments)

    @property
    def words_per_replication(self) -> int:
        return _length(self._book_sizes)

    def run(self, replications: np.ndarray, rows: np.ndarray, *, flawless: bool, trace: int = 0) -> Outcome:
        """Starts again with more room if too many shipments are on the way at once, which changes no result."""
        shipments = self._shipments
        while True:
            trials = self.trials(replications, rows, flawless=flawless)
            arrays = self.arrays(trials, shipments, trace)
            replicate(World(arrays))
            trouble = trials[trials["trouble"].argmax()]
            if trouble["trouble"] == codes.STALLED:
                raise Stalled(int(trouble["culprit"]), float(trouble["ended_at"]))
            if trouble["trouble"] == codes.FINE:
                books = _views(arrays["all_books"].reshape(len(trials), -1), self._book_sizes)
                return Outcome(books, int(trials["events"].sum()), arrays["trace"][: arrays["run"]["traced"][0]])
            shipments *= 4

    def _start(self, shipments: int) -> tuple[np.ndarray, dict[str, int]]:
        state = self._state | _empty_calendar(self._state, shipments)
        return _words(state.values(), 1).ravel(), {name: len(table) for name, table in state.items()}

    @staticmethod
    def trials(replications: np.ndarray, rows: np.ndarray, *, flawless: bool) -> np.ndarray:
        trials = np.zeros(len(replications), LAYOUTS["trials"])
        trials["replication"], trials["row"], trials["flawless"] = replications, rows, flawless
        return trials

    def arrays(self, trials: np.ndarray, shipments: int, trace: int) -> dict[str, np.ndarray]:
        """The tables of a World of its own."""
        first_state, sizes = self._usual_start if shipments == self._shipments else self._start(shipments)
        words = {
            "first_state": first_state,
            "state": np.empty_like(first_state),
            "all_drawn": self._all_drawn,
            "drawn": np.zeros(_length(self._drawn_sizes)),
            "books": np.zeros(self.words_per_replication),
            "all_books": np.empty(len(trials) * self.words_per_replication),
        }
        return {
            **self._fixed,
            **words,
            **_views(words["state"], sizes),
            **_views(words["drawn"], self._drawn_sizes),
            **_views(words["books"], self._book_sizes),
            "trials": trials,
            "trace": np.zeros(trace, LAYOUTS["trace"]),
        }


def _empty_calendar(state: Mapping[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
    run, shipments = state["run"].copy(), np.zeros(count, LAYOUTS["shipments"])
    shipments["index"], shipments["next_free"] = np.arange(count), np.append(np.arange(1, count), codes.NONE)
    run["leaves"] = leaves = 1 << (len(state["systems"]) + count - 1).bit_length()
    calendar = np.zeros(2 * leaves, LAYOUTS["calendar"])
    calendar["when"] = _NO_TIME
    return {"run": run, "calendar": calendar, "shipments": shipments}


def _table(plan: Plan, name: str, draws: int = 1) -> np.ndarray:
    """The records by row of the draws. A field of a record holds one number, or one for each row."""
    annotation = World.__annotations__[name]
    rows = plan.draft.rows[(get_args(annotation) or [annotation])[0]]
    table = np.zeros((draws, len(rows)), LAYOUTS[name])
    for field in LAYOUTS[name].names or ():
        values = list(map(attrgetter(field), rows))
        if name in _DRAWN and any(isinstance(value, np.ndarray) for value in values):
            table[field] = np.column_stack([np.broadcast_to(value, draws) for value in values])
        else:
            table[field] = values
    return table


def _words_in(name: str, count: int) -> int:
    return -(-count * LAYOUTS[name].itemsize // 8)


def _length(sizes: Mapping[str, int]) -> int:
    return sum(_words_in(name, count) for name, count in sizes.items())


def _words(tables: Iterable[np.ndarray], lines: int) -> np.ndarray:
    """The tables end to end, each padded to a whole number of words."""
    parts = []
    for table in tables:
        raw = np.ascontiguousarray(table).view(np.uint8).reshape(lines, table.nbytes // lines)
        parts += [raw, np.zeros((lines, -raw.shape[1] % 8), np.uint8)]
    return np.concatenate(parts, axis=1).view(np.float64)


def _views(words: np.ndarray, sizes: Mapping[str, int]) -> dict[str, np.ndarray]:
    """The tables that lie end to end along the last axis."""
    views, first = {}, 0
    for name, count in sizes.items():
        raw = words.view(np.uint8)[..., 8 * first : 8 * first + count * LAYOUTS[name].itemsize]
        views[name] = raw.view(LAYOUTS[name]) if count else np.zeros(raw.shape, LAYOUTS[name])
        first += _words_in(name, count)
    return views

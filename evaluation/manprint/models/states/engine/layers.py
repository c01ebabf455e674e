"""A decision diagram as arrays, so that one pass works out many sets of probabilities at once."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

FALSE_ROW, TRUE_ROW, FIRST_EVENT_ROW = range(3)
_MOST_CELLS = 4_000_000

Rule = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
"""A node's value from those of its variable, its high child and its low child."""


class NodeLimitError(Exception):
    """A diagram would need more nodes than it may have."""


class Layer(NamedTuple):
    """The nodes that test one variable. `high` has their children's rows for true, and `low` for false."""

    variable: int
    rows: slice
    high: np.ndarray
    low: np.ndarray


def shannon(probability: np.ndarray, high: np.ndarray, low: np.ndarray) -> np.ndarray:
    return probability * high + (1 - probability) * low


@dataclass(frozen=True)
class Diagram:
    """Rows are false, true, the events, and then the nodes from the bottom up.

    A layer's variable is a row too: that of an event, or that of the root of a module further down.
    """

    events: tuple[str, ...]
    layers: tuple[Layer, ...]
    root: int

    @property
    def first_node_row(self) -> int:
        return FIRST_EVENT_ROW + len(self.events)

    @property
    def rows(self) -> int:
        return self.layers[-1].rows.stop if self.layers else self.first_node_row

    @property
    def module_roots(self) -> list[int]:
        return [layer.variable for layer in self.layers if layer.variable >= self.first_node_row]

    def values(self, of_events: np.ndarray, rule: Rule = shannon) -> np.ndarray:
        """Every row's value. `of_events` has a line per event, and may have a column per draw."""
        values = np.empty((self.rows, *of_events.shape[1:]), dtype=of_events.dtype)
        values[FALSE_ROW], values[TRUE_ROW], values[FIRST_EVENT_ROW : self.first_node_row] = 0, 1, of_events
        for variable, rows, high, low in self.layers:
            values[rows] = rule(values[variable], values[high], values[low])
        return values

    def at_root(self, of_events: np.ndarray, rule: Rule = shannon) -> np.ndarray:
        """The root's value for each column."""
        return np.concatenate([self.values(part, rule)[self.root].copy() for part in self.in_parts(of_events)])

    def in_parts(self, of_events: np.ndarray) -> Iterator[np.ndarray]:
        """A few columns at a time, to keep memory flat."""
        step = max(1, _MOST_CELLS // self.rows)
        return (of_events[:, start : start + step] for start in range(0, of_events.shape[1], step))

    def gradient(self, values: np.ndarray, weights: dict[int, Any]) -> np.ndarray:
        """The derivative, by each event's probability, of a weighted sum of rows."""
        gradient = np.zeros_like(values)
        for row, weight in weights.items():
            gradient[row] = weight
        for variable, rows, high, low in reversed(self.layers):
            through = gradient[rows]
            gradient[variable] += (through * (values[high] - values[low])).sum(axis=0)
            np.add.at(gradient, high, through * values[variable])
            np.add.at(gradient, low, through * (1 - values[variable]))
        return gradient[FIRST_EVENT_ROW : self.first_node_row].copy()


class NodeArrays(NamedTuple):
    """Nodes taken out of oxidd, numbered from 0 at the bottom. The terminals false and true are -2 and -1."""

    variables: np.ndarray
    high: np.ndarray
    low: np.ndarray
    roots: np.ndarray

    def rows(self, nodes: np.ndarray, first_row: int) -> np.ndarray:
        return np.where(nodes < 0, nodes + 2, nodes + first_row)

    def layers(self, first_row: int, row_of_variable: Sequence[int]) -> Iterator[Layer]:
        high, low = self.rows(self.high, first_row), self.rows(self.low, first_row)
        edges = np.flatnonzero(np.diff(self.variables, prepend=-1, append=-1)).tolist()
        for start, stop in pairwise(edges):
            rows = slice(first_row + start, first_row + stop)
            yield Layer(row_of_variable[self.variables[start]], rows, high[start:stop], low[start:stop])


def exported(roots: Sequence[Any]) -> NodeArrays:
    """Through a DDDMP file, which is several times quicker than a call into oxidd for each node."""
    with tempfile.TemporaryDirectory(prefix="manprint-") as folder:
        path = Path(folder, "diagram")
        roots[0].manager.export_dddmp(path, roots, ascii=True)
        head, _, body = path.read_text().removesuffix(".end\n").partition(".nodes\n")
    header = {key: values for key, *values in map(str.split, head.splitlines())}
    # Terminals come first, with no children. E and B are a zero-suppressed diagram's false and true.
    terminals = [line.split()[1] for line in body.split("\n", 2)[:2] if line.endswith(" 0 0")]
    nodes = np.fromstring(body.split("\n", len(terminals))[-1], dtype=np.int64, sep=" ").reshape(-1, 4)
    numbers = np.concatenate([[0], [-2 if name in "FE" else -1 for name in terminals], np.arange(len(nodes))])
    support, root_ids = (np.array(header[key], dtype=np.int64) for key in (".ids", ".rootids"))
    return NodeArrays(support[nodes[:, 1]], numbers[nodes[:, 2]], numbers[nodes[:, 3]], numbers[root_ids])

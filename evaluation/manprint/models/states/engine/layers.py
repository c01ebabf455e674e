"""A decision diagram as arrays, so that one pass works out many sets of probabilities at once."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile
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
        return self.derivatives(values, weights)[FIRST_EVENT_ROW : self.first_node_row].copy()

    def derivatives(self, values: np.ndarray, weights: dict[int, Any]) -> np.ndarray:
        """By every row. For a node, that is the chance of passing through it."""
        gradient = np.zeros_like(values)
        for row, weight in weights.items():
            gradient[row] = weight
        for variable, rows, high, low in reversed(self.layers):
            through = gradient[rows]
            gradient[variable] += (through * (values[high] - values[low])).sum(axis=0)
            np.add.at(gradient, high, through * values[variable])
            np.add.at(gradient, low, through * (1 - values[variable]))
        return gradient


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

    def diagram(self, variables: int) -> Diagram:
        """Of the first root by itself, with the variables as nameless events."""
        first_row = FIRST_EVENT_ROW + variables
        layers = tuple(self.layers(first_row, range(FIRST_EVENT_ROW, first_row)))
        return Diagram(("",) * variables, layers, int(self.rows(self.roots, first_row)[0]))


def exported(roots: Sequence[Any]) -> NodeArrays:
    """Through a DDDMP file, which is several times quicker than a call into oxidd for each node."""
    with tempfile.TemporaryDirectory(prefix="manprint-") as folder:
        path = Path(folder, "diagram")
        roots[0].manager.export_dddmp(path, roots, ascii=True)
        with path.open() as file:
            head = list(takewhile(lambda line: line != ".nodes\n", file))
            # Terminals come first, with no children. E and B are a zero-suppressed diagram's false and true.
            terminals = [line.split()[1] for line in islice(file, 2) if line.endswith(" 0 0\n")]
        header = {key: values for key, *values in map(str.split, head)}
        count, skipped = int(header[".nnodes"][0]) - len(terminals), len(head) + 1 + len(terminals)
        nodes = np.empty((0, 3), np.int32)
        if count:
            nodes = np.loadtxt(
                path, np.int32, comments=None, skiprows=skipped, usecols=(1, 2, 3), max_rows=count, ndmin=2
            )
    numbers = np.concatenate([[0], [-2 if name in "FE" else -1 for name in terminals], np.arange(count)])
    support, root_ids = (np.array(header[key], dtype=np.int64) for key in (".ids", ".rootids"))
    return NodeArrays(support[nodes[:, 0]], numbers[nodes[:, 1]], numbers[nodes[:, 2]], numbers[root_ids])

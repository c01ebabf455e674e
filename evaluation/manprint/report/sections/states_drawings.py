"""Drawings of a statechart and of a fault tree. Lengths are in inches, from the top left."""

import math
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from manprint.report.charts import PAGE_WIDTH, drawing
from manprint.report.palette import BLUE, GREY, INK, MUTED, NAVY, PALE, SAND, fill
from manprint.report.results import Row, grouped
from manprint.report.wording import number, shortened

CHART_KEY = (fill("Initial state", PALE), fill("Goal, with a heavy outline", SAND))
_MOST_HEIGHT = 8.0
_MOST_ARROWS = 120
_FONT = 6.6
_LETTER = 0.05
_LEAF_WIDTH, _LEAF_HEIGHT, _TITLE, _PAD, _ARROW = 0.95, 0.24, 0.17, 0.035, 0.3
_LINE, _INDENT = 0.2, 0.34


class _Box(NamedTuple):
    state: Row
    left: float
    top: float
    width: float
    height: float
    title: str = "centre"
    """Where its name goes: `centre`, `left` or `top`."""

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> float:
        return self.top + self.height / 2


def _canvas(height: float, paint: Callable[[Axes], None]) -> Markup:
    def on_figure(figure: Figure) -> None:
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, PAGE_WIDTH), ylim=(height, 0))
        axes.axis("off")
        paint(axes)

    return drawing(on_figure, PAGE_WIDTH, height)


class _Layout:
    """Parents are stacked, with their leaf siblings in a column beside them. Leaves alone go in a row."""

    def __init__(self, chart: list[Row], levels: int) -> None:
        self._inside = grouped(chart, "parent")
        self.boxes = list(self._stacked(self._inside[None], _PAD, _PAD, PAGE_WIDTH - 2 * _PAD, levels))
        self.height = max(box.bottom for box in self.boxes) + _PAD

    def _stacked(self, states: list[Row], left: float, top: float, width: float, levels: int) -> Iterator[_Box]:
        for state in states:
            boxes = self._placed(state, left, top, width, levels)
            yield from boxes
            top = boxes[0].bottom + _PAD

    def _placed(self, state: Row, left: float, top: float, width: float, levels: int) -> list[_Box]:
        """Its own box first."""
        children = self._inside.get(state.state, [])
        if not children or not levels or width < 2 * _LEAF_WIDTH + _ARROW:
            return [_Box(state, left, top, width, _LEAF_HEIGHT)]
        parents = [child for child in children if child.state in self._inside and levels > 1]
        leaves = [child for child in children if child not in parents]
        if parents:
            room = width - 2 * _PAD - (_LEAF_WIDTH + _ARROW if leaves else 0)
            inner = list(self._stacked(parents, left + _PAD, top + _TITLE, room, levels - 1))
            inner += self._stacked(leaves, left + width - _PAD - _LEAF_WIDTH, top + _TITLE, _LEAF_WIDTH, 0)
        else:
            inner = list(self._in_rows(leaves, left + _LEAF_WIDTH, top + _PAD, width - _LEAF_WIDTH - _PAD))
        height = max(box.bottom for box in inner) + _PAD - top
        return [_Box(state, left, top, width, height, "top" if parents else "left"), *inner]

    @staticmethod
    def _in_rows(leaves: list[Row], left: float, top: float, width: float) -> Iterator[_Box]:
        across = max(1, min(len(leaves), int((width + _ARROW) / (0.7 * _LEAF_WIDTH + _ARROW))))
        each = min((width + _ARROW) / across - _ARROW, 1.4 * _LEAF_WIDTH)
        for at, leaf in enumerate(leaves):
            down, along = divmod(at, across)
            yield _Box(
                leaf, left + along * (each + _ARROW), top + down * (_LEAF_HEIGHT + _ARROW / 2), each, _LEAF_HEIGHT
            )


def chart_drawing(chart: list[Row], moves: list[Row]) -> tuple[Markup, int]:
    """The drawing, and how many states it leaves out. The innermost go first."""
    layouts = (_Layout(chart, levels) for levels in range(12, 0, -1))
    layout = next((each for each in layouts if each.height <= _MOST_HEIGHT), None) or _Layout(chart, 1)
    boxes = {box.state.state: box for box in layout.boxes if box.top + _LEAF_HEIGHT < _MOST_HEIGHT}
    side_by_side = {None, *(row.state for row in chart if row.sort == "all of")}
    drawn = [move for move in moves if move.source in boxes and move.destination in boxes]

    def paint(axes: Axes) -> None:
        for box in boxes.values():
            _paint_box(axes, box, box.state.parent in side_by_side)
        for (source, destination), own in list(grouped(drawn, "source", "destination").items())[:_MOST_ARROWS]:
            label = shortened(",".join(str(move.transition) for move in own), 9)
            _paint_arrow(axes, boxes[source], boxes[destination], label)

    return _canvas(min(layout.height + 3 * _PAD, _MOST_HEIGHT), paint), len(chart) - len(boxes)


def _paint_box(axes: Axes, box: _Box, is_part: bool) -> None:
    state, is_leaf = box.state, box.title == "centre"
    colour = SAND if state.is_goal else PALE if state.is_initial and is_leaf else "white" if is_leaf else "none"
    axes.add_artist(
        FancyBboxPatch(
            (box.left, box.top),
            box.width,
            box.height,
            "round,pad=0,rounding_size=0.05",
            facecolor=colour,
            edgecolor=GREY if is_part else MUTED,
            linestyle="--" if is_part else "-",
            linewidth=1.3 if state.is_goal else 0.6,
        )
    )
    letters = int(((_LEAF_WIDTH if box.title == "left" else box.width) - 2 * _PAD) / _LETTER)
    name = "\n".join(textwrap.wrap(state.state, letters, max_lines=1 if box.title == "top" else 2, placeholder="…"))
    across = box.left + (box.width / 2 if is_leaf else 2 * _PAD)
    down = box.top + _TITLE / 2 if box.title == "top" else box.middle
    weight = "bold" if state.parent is None else "normal"
    axes.text(
        across, down, name, ha="center" if is_leaf else "left", va="center", size=_FONT, weight=weight, linespacing=1
    )


def _paint_arrow(axes: Axes, source: _Box, destination: _Box, label: str) -> None:
    start, end, bend = _route(source, destination)
    style = {"arrowstyle": "-|>", "mutation_scale": 6, "shrinkA": 0, "shrinkB": 0, "linewidth": 0.7, "color": NAVY}
    axes.add_artist(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **style))  # type: ignore[arg-type]
    across = (start[0] + end[0]) / 2 - bend * (end[1] - start[1]) / 2
    down = (start[1] + end[1]) / 2 + bend * (end[0] - start[0]) / 2
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
    axes.text(across - 0.02, down, label, ha="center", va="center", size=5.8, color=NAVY, bbox=backing)


def _route(source: _Box, destination: _Box) -> tuple[tuple[float, float], tuple[float, float], float]:
    """Straight across between neighbours, and otherwise in a bow, so that the way back takes another line."""
    leftmost, rightmost = sorted((source, destination), key=lambda box: box.left)
    gap, forward = rightmost.left - leftmost.right, source is leftmost
    upper, lower = max(source.top, destination.top), min(source.bottom, destination.bottom)
    if 0 < gap < 1.5 * _ARROW and upper < lower:
        level = (upper + lower) / 2 + (-0.02 if forward else 0.07)
        ends = [(leftmost.right, level), (rightmost.left, level)]
    elif gap > 0 and upper < lower:
        level = lower if forward else upper
        ends = [(leftmost.right - 0.1, level), (rightmost.left + 0.1, level)]
    elif gap > 0:
        ends = [(leftmost.right, leftmost.middle), (rightmost.left, rightmost.middle)]
    else:
        shift = 0.05 if source is destination else 0
        ends, forward = [(source.left, source.middle - shift), (destination.left, destination.middle + shift)], True
    start, end = ends if forward else ends[::-1]
    is_straight = 0 < gap < 1.5 * _ARROW
    return start, end, 0 if is_straight else (0.16 if gap > 0 else 0.3) / max(math.dist(start, end), 0.1)


def tree_drawing(nodes: list[Row], events: Mapping[str, Row]) -> Markup:
    """As an outline, in which names of any length keep a line to themselves."""
    below = grouped(nodes, "parent")
    lines: list[tuple[Row, int]] = []
    waiting = [(nodes[0], 0)]
    while waiting:
        node, depth = waiting.pop()
        lines.append((node, depth))
        waiting += [(child, depth + 1) for child in reversed(below.get(node.node, []))]
    indent = min(_INDENT, PAGE_WIDTH / 2 / (1 + max(depth for _, depth in lines)))
    places = {node.node: (0.25 + depth * indent, (at + 0.6) * _LINE) for at, (node, depth) in enumerate(lines)}

    def paint(axes: Axes) -> None:
        links = ((places[node.parent], places[node.node]) for node in nodes if node.parent)
        elbows = [[above, (above[0], own[1]), own] for above, own in links]
        axes.add_collection(LineCollection(elbows, colors=GREY, linewidths=0.7), autolim=False)
        for node in nodes:
            _paint_node(axes, node, events.get(node.name), *places[node.node], is_open=node.node in below)

    return _canvas((len(lines) + 0.2) * _LINE, paint)


def _paint_node(axes: Axes, node: Row, event: Row | None, across: float, down: float, *, is_open: bool) -> None:
    words = [shortened(node.name or "", 50)]
    if node.sort == "event":
        axes.plot(across, down, "o", markersize=4.5, color=BLUE if event and event.fitted else NAVY)
        words += [number(event.probability, 2), "measured in the test" if event.fitted else ""] if event else []
    else:
        sign = node.sort.upper().replace("AT LEAST ", "≥ ").replace("EXTERNAL ELEMENT", "EXT")
        badge = {"boxstyle": "round,pad=0.25", "facecolor": PALE if node.parent else SAND, "linewidth": 0.5}
        axes.text(across, down, sign, ha="center", va="center", size=6, bbox=badge | {"edgecolor": MUTED})
        words += [f"{node.operands_left_out:,}{' more' * is_open} not shown"] if node.operands_left_out else []
    axes.text(
        across + (0.1 if node.sort == "event" else 0.23), down, " · ".join(filter(None, words)), va="center", color=INK
    )

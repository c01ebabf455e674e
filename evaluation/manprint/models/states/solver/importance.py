"""What each event contributes to a goal."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from manprint.models.kind import SolverContext
from manprint.models.states.engine.building import BuiltDiagram
from manprint.models.states.engine.derived import criticalities
from manprint.models.states.engine.layers import Diagram

_CANCELLATION = 1e-6


def birnbaum(diagram: Diagram, p_events: np.ndarray) -> np.ndarray:
    """P1 - P0 by event and draw. The probability is linear in each event's, so this is its derivative."""
    return np.hstack([diagram.gradient(diagram.values(part), {diagram.root: 1}) for part in diagram.in_parts(p_events)])


def criticality(built: BuiltDiagram, p_events: np.ndarray, node_limit: int) -> np.ndarray:
    """The chance that the goal hangs on each event, one way or the other. Without negation, that is `birnbaum`."""
    diagram = built.diagram
    if not built.top_layers:
        return np.zeros_like(p_events)
    differences, rows = criticalities(built, node_limit)
    variables = [diagram.layers[layer].variable for layer in built.top_layers]

    def of_part(part: np.ndarray) -> np.ndarray:
        weights = dict(zip(variables, differences.values(part)[rows], strict=True))
        return diagram.gradient(diagram.values(part), weights)

    return np.hstack([of_part(part) for part in max(diagram, differences, key=lambda d: d.rows).in_parts(p_events)])


def importance_rows(
    diagram: Diagram, p_events: np.ndarray, probability: np.ndarray, gradient: np.ndarray, solver_context: SolverContext
) -> Iterator[dict[str, Any]]:
    """From the largest Fussell-Vesely importance down."""
    without, certain = (_given(diagram, p_events[:, 0], probability[0], gradient[:, 0], value) for value in (0, 1))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        shares = np.where(probability > 0, p_events * gradient / probability, np.nan)
        achievement, reduction = certain / probability[0], probability[0] / without
    for line in np.argsort(-shares[:, 0].round(12), kind="stable"):
        low, high = solver_context.interval(shares[line])
        yield {
            "event": diagram.events[line],
            "birnbaum": gradient[line, 0],
            "fussell_vesely": shares[line, 0],
            "fussell_vesely_ci_low": low,
            "fussell_vesely_ci_high": high,
            "risk_achievement_worth": achievement[line],
            "risk_reduction_worth": reduction[line],
        }


def _given(diagram: Diagram, p_events: np.ndarray, probability: float, gradient: np.ndarray, value: int) -> np.ndarray:
    """The goal's probability with each event in turn held at this value."""
    given = probability + (value - p_events) * gradient
    # Where the two terms cancel, rounding would be all that is left, and an infinite worth would come out finite.
    doubtful = np.flatnonzero(given < _CANCELLATION * probability)
    for lines in np.array_split(doubtful, 1 + len(doubtful) // 100) if len(doubtful) else ():
        held = np.repeat(p_events[:, None], len(lines), axis=1)
        held[lines, np.arange(len(lines))] = value
        given[lines] = diagram.at_root(held)
    return given.clip(0, 1)

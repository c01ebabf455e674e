"""About how much work one replication of a fleet is."""

from collections import Counter

import numpy as np

from manprint.models.fleet.engine.codes import NONE
from manprint.models.fleet.engine.records import Element, System
from manprint.models.fleet.engine.settings import ElementKind, Segment
from manprint.models.fleet.planning.planner import Plan

_SHORTEST_CYCLE, _USUAL_CYCLE = 1.0, 1000.0
"""In hours. A short life may have a long repair, and what has no life of its own, such as a tank, still has events."""


def expected_events(plan: Plan) -> float:
    """Two for each life that an element or a segment gets through, and one to set each element up."""
    draft, duration = plan.draft, plan.model.duration
    events = float(draft.count(Element))
    for kind, count in Counter(element.kind for element in draft.rows[Element]).items():
        life = NONE if kind == NONE else draft.rows[ElementKind][kind].life
        cycle = _USUAL_CYCLE if life == NONE else np.fmax(draft.distributions.mean(life)[0], _SHORTEST_CYCLE)
        events += 2 * count * duration / cycle
    for (first, stop), count in Counter((each.first_segment, each.stop_segment) for each in draft.rows[System]).items():
        hours = np.mean([np.ravel(segment.hours)[0] for segment in draft.rows[Segment][first:stop]])
        events += 2 * count * duration / max(hours, _SHORTEST_CYCLE)
    return events

"""What every part of the compiled crew model uses."""

from typing import Any

from manprint.models.crew.engine.records import NONE, Mission
from manprint.models.kernels.compiling import inner, kernel_with

_view = kernel_with(inline="always")
"""Without reference counts a function cannot return a slice, so these are written into their callers."""


@_view
def linked(links: Any, span: Any) -> Any:
    return links[span.first : span.stop]


@inner
def chosen_target(links: Any, u: float, otherwise: int) -> int:
    """The target of one link, by the links' chances."""
    for link in links:
        u -= link.amount
        if u < 0:
            return link.target
    return otherwise


@_view
def group_of(mission: Mission) -> Any:
    return mission.state.group[: mission.clock.group_size]


@inner
def new_spell(mission: Mission, person: int, activity: int, start: float, end: float) -> Any:
    """The next row of the timeline. Rows that do not fit, and all of them if none is kept, share the last."""
    timeline = mission.statistics.timeline
    spell = timeline[min(mission.clock.timeline_rows, len(timeline) - 1)]
    mission.clock.timeline_rows += 1
    spell.person, spell.day, spell.activity, spell.step = person, mission.clock.day, activity, NONE
    spell.start, spell.end = start, end
    return spell

"""Who does a step, and when they can begin."""

import math
from typing import Any

from manprint.models.crew.engine.basics import group_of
from manprint.models.crew.engine.human_factors import share_of_peak_power
from manprint.models.crew.engine.records import ANYONE, DAY, EMERGENCY, SCHEDULED, TINY, Mission
from manprint.models.kernels.compiling import inner


@inner
def choose_group(mission: Mission, index: int, now: float) -> float:
    """When the job's step can begin today, in the earliest shift that mans it best; infinite if it cannot.

    If that is now, the group is left in the state.
    """
    job, progress = mission.plan.jobs[index], mission.state.progress[index]
    step = mission.plan.steps[progress.step]
    best_start, best_size = math.inf, 0
    for period in range(job.periods.first, job.periods.stop):
        opens = max(now, mission.plan.periods[period].start)
        closes = min(progress.deadline, mission.plan.periods[period].end)
        if opens >= closes or (best_size and opens + step.remaining > progress.deadline + TINY):
            continue
        size = _fill_places(mission, index, period, opens, closes)
        start, size = _start_of_group(mission.state.candidates[:size], step.fewest, opens)
        if size > best_size:
            best_start, best_size = start, size
            for at in range(size if start == now else 0):
                mission.state.group[at] = mission.state.candidates[at]
        if size == step.places:
            break
    mission.clock.group_size = best_size
    return best_start


@inner
def _fill_places(mission: Mission, index: int, period: int, opens: float, closes: float) -> int:
    """Forms a group of candidates and gives its size. First choices take their own places before anyone stands in."""
    step = mission.plan.steps[mission.state.progress[index].step]
    group, size = mission.state.candidates, 0
    for worst_tier in (0, 3):
        for at in range(step.needs.first, step.needs.stop):
            need = mission.plan.links[at]
            filled = 0
            for place in group[:size]:
                filled += place.need == need.target
            while filled < need.amount:
                place = group[size]
                place.need = need.target
                if _fill_place(mission, index, place, period, opens, closes) > worst_tier:
                    break
                mission.state.people[place.person].chosen = True
                size += 1
                filled += 1
        if size == step.places:
            break
    for place in group[:size]:
        mission.state.people[place.person].chosen = False
    return size


@inner
def _fill_place(mission: Mission, index: int, place: Any, period: int, opens: float, closes: float) -> int:
    """Puts the best member in the place and gives their tier: 0 specialist, 1 cross-trained, 2 more if a last resort.

    Within a tier: whoever is free soonest, has worked least today, is fit for the work, and is most competent.
    """
    plan, rules = mission.plan, mission.rules
    kind, progress = plan.jobs[index].kind, mission.state.progress[index]
    step, roster = plan.steps[progress.step], plan.rosters[place.need]
    best = (4, 0.0, 0.0, 0.0, 0.0)
    for at in range(roster.first, roster.stop):
        who = plan.links[at].target
        person, worked = mission.state.people[who], mission.statistics.loads[mission.clock.day, who].work
        available_at = max(opens, person.free_at)
        if person.chosen or available_at >= closes or not (mission.state.trained[at] and plan.on_duty[period, who]):
            continue
        hours = min(step.commitment, min(progress.deadline, DAY) - available_at)
        overtime = worked + hours > rules.workday + TINY
        if worked >= rules.overtime_limit - TINY or (overtime and kind == SCHEDULED):
            continue
        waited_for = available_at > opens
        if kind == SCHEDULED:
            last_resort = waited_for and available_at + step.remaining > progress.deadline + TINY
        else:
            last_resort = waited_for if kind == EMERGENCY else overtime
        cross_trained = place.need != ANYONE and plan.members[who].specialty != place.need
        merit = (
            2 * last_resort + cross_trained,
            available_at,
            worked,
            max(share_of_peak_power(person, step.energy, rules), 1.0),
            -(person.secondary_competence if cross_trained else person.competence),
        )
        if merit < best:
            best = merit
            place.person, place.available_at = who, available_at
            place.cross_trained, place.optional = cross_trained, last_resort and waited_for
    return best[0]


@inner
def _start_of_group(group: Any, fewest: int, opens: float) -> tuple[float, int]:
    """When the group can begin, and how many of it, moved to the front, are free by then.

    A last resort is waited for only to make up the fewest.
    """
    start = opens
    for place in group:
        if not place.optional:
            start = max(start, place.available_at)
    while start < math.inf:
        present, next_free = 0, math.inf
        for place in group:
            if place.available_at <= start:
                present += 1
            else:
                next_free = min(next_free, place.available_at)
        if present >= fewest:
            break
        start = next_free
    size = 0
    for at in range(len(group)):
        if group[at].available_at <= start < math.inf:
            group[size] = group[at]
            size += 1
    return start, size


@inner
def name_leader(mission: Mission) -> None:
    """The highest in rank, and of those the most competent."""
    best = (-math.inf, 0.0)
    for place in group_of(mission):
        standing = (float(mission.plan.members[place.person].rank), mission.state.people[place.person].competence)
        if standing > best:
            best, mission.clock.leader = standing, place.person

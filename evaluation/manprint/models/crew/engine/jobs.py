"""A job from the moment that it comes up until it is finished or given up."""

import math
from typing import Any

from manprint.models.crew.engine import records
from manprint.models.crew.engine.assignment import choose_group, name_leader
from manprint.models.crew.engine.attempts import count_unmanned, perform_step
from manprint.models.crew.engine.basics import chosen_target, group_of, linked, new_spell
from manprint.models.crew.engine.equipment import break_down, earliest_up, maybe_induce_failure, next_arrival, restore
from manprint.models.crew.engine.human_factors import rest_until
from manprint.models.crew.engine.records import DAY, EMERGENCY, NONE, REPAIR, SCHEDULED, TINY, Mission
from manprint.models.kernels.compiling import inner
from manprint.models.kernels.streams import next_uniform


@inner
def open_job(job: Any, progress: Any, deadline: float) -> None:
    progress.live, progress.begun, progress.step, progress.attempt = True, False, job.first_step, 0
    progress.deadline = deadline


@inner
def dispatch(mission: Mission, index: int, now: float) -> None:
    """Starts a job that is due, puts it off, or gives it up."""
    job, progress = mission.plan.jobs[index], mission.state.progress[index]
    if not progress.live:
        open_job(job, progress, progress.arrival + job.time_limit if job.kind == EMERGENCY else math.inf)
        if job.kind == REPAIR:
            break_down(mission, job, progress, now)
    reason, due = _obstacle(mission, job, progress, now) if job.kind == SCHEDULED else (NONE, now)
    if reason == NONE:
        reason, due = records.NO_PEOPLE, choose_group(mission, index, now)
        if due == now:
            due = _work(mission, index, now)
    if progress.step != NONE and min(due, DAY) < progress.deadline:
        mission.state.due[index] = min(due, DAY)
    else:
        _close_job(mission, index, reason, now, due if progress.step == NONE else now)


@inner
def _obstacle(mission: Mission, job: Any, progress: Any, now: float) -> tuple[int, float]:
    """What, other than people, holds up a scheduled event, and a time before which that will not change."""
    links, state = mission.plan.links, mission.state
    if not progress.begun:
        if job.essentiality < mission.rules.essentiality_threshold:
            return records.NOT_ESSENTIAL, math.inf
        for reserve in linked(links, job.reserves):
            if mission.statistics.stocks[mission.clock.day, reserve.target] + TINY < reserve.amount:
                return records.NO_STOCK, math.inf
    for link in linked(links, job.after):
        precedent = state.progress[link.target]
        if precedent.missed:
            return records.PRECEDENT_MISSED, math.inf
        if precedent.live or precedent.ended > now:
            return records.PRECEDENT_MISSED, state.due[link.target] if precedent.live else precedent.ended
    for link in linked(links, job.uses):
        up_at, under_repair = earliest_up(mission, link.target)
        if under_repair or up_at > now:
            return records.EQUIPMENT_DOWN, up_at
    return NONE, now


@inner
def _work(mission: Mission, index: int, now: float) -> float:
    """The group goes from step to step for as long as the steps need the same people. Gives when it stops."""
    progress, steps = mission.state.progress[index], mission.plan.steps
    stop = min(progress.deadline, DAY)
    for place in group_of(mission):
        rest_until(mission, place.person, now)
        worked = mission.statistics.loads[mission.clock.day, place.person].work
        stop = min(stop, now + mission.rules.overtime_limit - worked)
    name_leader(mission)
    needs = steps[progress.step].needs.first
    while True:
        now = perform_step(mission, index, now, stop)
        if not progress.attempt:
            _take_next_step(mission, progress)
        if progress.step == NONE or now == stop or steps[progress.step].needs.first != needs:
            return now


@inner
def _take_next_step(mission: Mission, progress: Any) -> None:
    step = mission.plan.steps[progress.step]
    progress.step = chosen_target(linked(mission.plan.links, step.branches), next_uniform(progress), step.following)


@inner
def _close_job(mission: Mission, index: int, reason: int, now: float, end: float) -> None:
    """Any steps that are left count as ignored, so that the number of events does not depend on the crew."""
    job, progress = mission.plan.jobs[index], mission.state.progress[index]
    progress.live, progress.missed, progress.ended = False, progress.step != NONE, end
    while progress.step != NONE:
        _ignore_step(mission, progress.step, reason, now)
        _take_next_step(mission, progress)
    if progress.begun and not progress.missed:
        maybe_induce_failure(mission, job, progress, end)
    if job.kind == SCHEDULED:
        mission.state.due[index] = math.inf
        return
    if job.kind == REPAIR:
        restore(mission, job, now, end)
    progress.arrival = next_arrival(job, progress, end if job.kind == REPAIR else progress.arrival)
    mission.state.due[index] = progress.arrival


@inner
def _ignore_step(mission: Mission, index: int, reason: int, now: float) -> None:
    for tally in (mission.statistics.by_step[index], mission.statistics.by_day[mission.clock.day]):
        tally.events += 1
        tally.ignored[reason] += 1
    if reason == records.NO_PEOPLE:
        step = mission.plan.steps[index]
        count_unmanned(mission, index, step.places * step.expected)
    spell = new_spell(mission, NONE, records.IGNORED, now, now)
    spell.step, spell.outcome = index, reason

"""Cues: how they come to mind, fade, and carry requests."""

import math
from typing import Any

from manprint.models.attention.engine import formulas
from manprint.models.attention.engine.records import DELAYED, FORGOTTEN, NONE, PROMPT, REMINDS, STARTS, WRONG, Period
from manprint.models.kernels.compiling import inner
from manprint.models.kernels.sampling import draw_time
from manprint.models.kernels.streams import next_uniform


@inner
def arm(period: Period, index: int, now: float) -> None:
    """Decides whether the cue will come by itself in this period, and when it first does."""
    cue, state = period.plan.cues[index], period.mind.cues[index]
    state.armed = True
    if next_uniform(state) < cue.probability:
        _await(period, index, now + cue.earliest)


@inner
def _await(period: Period, index: int, now: float) -> None:
    plan, state = period.plan, period.mind.cues[index]
    wait = draw_time(plan.distributions[plan.cues[index].arrival], plan.observations, next_uniform(state))
    due = now + (wait if plan.cues[index].once else wait / period.settings.workload)
    state.due = due if due < period.settings.duration else math.inf


@inner
def next_arrival(period: Period) -> tuple[int, float]:
    first, due = NONE, math.inf
    for index in range(len(period.mind.cues)):
        if period.mind.cues[index].due < due:
            first, due = index, period.mind.cues[index].due
    return first, due


@inner
def take_in(period: Period, now: float) -> None:
    """Notices, in order, all that has arrived by now. It stops if there is no room for another request."""
    while period.counts.requests < len(period.mind.requests):
        index, time = next_arrival(period)
        if time > now:
            return
        cue, first = period.plan.cues[index], NONE
        period.mind.cues[index].due = math.inf
        if not cue.once:
            _await(period, index, time)
        if cue.request != NONE:
            first = period.counts.requests
            period.counts.requests += 1
            request = period.mind.requests[first]
            request.kind, request.raised_at, request.worked = cue.request, time, 0.0
            request.wrong, request.next = False, NONE
        notice(period, index, time, first)


@inner
def notice(period: Period, index: int, now: float, requests: int) -> None:
    plan, mind = period.plan, period.mind
    cue = plan.cues[index]
    if period.counts.thoughts == len(mind.thoughts):
        _displace_weakest(period, now)
    thought = mind.thoughts[period.counts.thoughts]
    period.counts.thoughts += 1
    thought.cue, thought.requests = index, requests
    salience = draw_time(plan.distributions[cue.salience], plan.observations, next_uniform(mind.cues[index]))
    thought.salience = min(salience, formulas.HIGHEST_SALIENCE)
    refresh(period, thought, now)
    for tie in plan.ties[cue.first_tie : cue.last_tie]:
        if tie.role == STARTS and not mind.cues[tie.target].armed:
            arm(period, tie.target, now)
        elif tie.role == REMINDS:
            for other in mind.thoughts[: period.counts.thoughts]:
                if other.cue == tie.target and other.fades_at > now:
                    refresh(period, other, now)


@inner
def refresh(period: Period, thought: Any, now: float) -> None:
    settings = period.settings
    lasts = formulas.hours_until_forgotten(thought.salience, settings.half_life, settings.forgotten_below)
    thought.since, thought.fades_at = now, math.inf if period.plan.cues[thought.cue].sustained else now + lasts


@inner
def strength(period: Period, thought: Any, now: float) -> float:
    age = 0.0 if thought.fades_at == math.inf else now - thought.since
    return formulas.activation(thought.salience, age, period.settings.half_life)


@inner
def _displace_weakest(period: Period, now: float) -> None:
    weakest, lowest = 0, math.inf
    for at in range(period.counts.thoughts):
        level = strength(period, period.mind.thoughts[at], now)
        if level < lowest:
            weakest, lowest = at, level
    lose(period, take_out(period, weakest), FORGOTTEN)


@inner
def take_out(period: Period, at: int) -> int:
    """Removes a thought, whose place the last one takes, and gives its requests."""
    thoughts = period.mind.thoughts
    requests = thoughts[at].requests
    period.counts.thoughts -= 1
    thoughts[at] = thoughts[period.counts.thoughts]
    return requests


@inner
def forget_faded(period: Period, now: float) -> None:
    for at in range(period.counts.thoughts - 1, -1, -1):
        if period.mind.thoughts[at].fades_at <= now:
            lose(period, take_out(period, at), FORGOTTEN)


@inner
def lose(period: Period, requests: int, fate: int) -> None:
    while requests != NONE:
        request = period.mind.requests[requests]
        period.statistics.fates[request.kind, fate] += 1
        requests = request.next


@inner
def complete(period: Period, requests: int, now: float) -> None:
    statistics = period.statistics
    while requests != NONE:
        request = period.mind.requests[requests]
        delay = now - request.raised_at
        in_time = delay - request.worked <= period.settings.prompt_within + 1e-9
        statistics.fates[request.kind, WRONG if request.wrong else PROMPT if in_time else DELAYED] += 1
        statistics.delay_hours[request.kind] += delay
        if period.counts.delays < len(statistics.delays):
            kept = statistics.delays[period.counts.delays]
            kept.kind, kept.hours = request.kind, delay
            period.counts.delays += 1
        requests = request.next

"""Missions played out event by event. Nothing here is shared with the numerical solution."""

import math
from typing import Any, NamedTuple

import numpy as np

from manprint.models.kernels.compiling import kernel, kernel_with
from manprint.models.kernels.laws import draw_time
from manprint.models.kernels.streams import stream_start, uniform
from manprint.models.mission.engine.records import ARRIVAL_RATE, Structure

DOWN, BUSY, UNDETECTED, INACCURATE, LATE, BROKE, SUCCESS = range(7)
"""The outcomes of a task or a mission: those of `tables.mission.CAUSES`, then success."""
_ARRIVALS, _EQUIPMENT, _PEOPLE = range(3)

# These allocate nothing, and counting references to their many arrays would cost several times their own work.
_step = kernel_with(_nrt=False, forceinline=True)


class Plan(NamedTuple):
    """The model in one row of the draws, or in all: then the numbers and `laws` have the rows as a first axis."""

    structure: Structure
    duration: Any
    peak_rate: Any
    time_limits: np.ndarray
    laws: np.ndarray
    observations: np.ndarray
    profiles: np.ndarray
    point_times: np.ndarray
    point_values: np.ndarray
    as_new: bool
    """Every component starts a new life when a task ends, and when any repair does."""


class Counts(NamedTuple):
    """Totals by block of missions."""

    outcomes: np.ndarray
    up_share: np.ndarray
    idle_up_share: np.ndarray
    """As `up_share`, over the missions with no task."""
    missions_with: np.ndarray
    """By number of tasks. The last place holds every larger number too."""
    successes_with: np.ndarray
    down_changes: np.ndarray
    """By point of the curve: how many more missions are down there than at the point before."""


STATE = np.dtype(
    [("mode", np.int64), ("is_up", np.bool_), ("next_change", np.float64), ("due", np.int64), ("down", np.float64)],
    align=True,
)
"""`due` is the component that fails next or is under repair, and `down` the hours lost so far."""


class Scratch(NamedTuple):
    """The mission in play."""

    state: np.ndarray
    lives: np.ndarray
    """The hours up that each component will have left at the next failure."""
    streams: np.ndarray


@kernel
def play_blocks(plans: Plan, seed: int, bounds: np.ndarray, rows: np.ndarray, scratch: Scratch, counts: Counts) -> None:
    """Plays the missions numbered from each bound up to the next, each block in its own row of the draws."""
    for block, row in enumerate(rows):
        plan = Plan(
            plans.structure,
            plans.duration[row],
            plans.peak_rate[row],
            plans.time_limits[row],
            plans.laws[row],
            plans.observations,
            plans.profiles[row],
            plans.point_times,
            plans.point_values[row],
            plans.as_new,
        )
        _play_block(plan, seed, bounds[block], bounds[block + 1], scratch, counts, block)


@_step
def _play_block(plan: Plan, seed: int, first: int, end: int, scratch: Scratch, counts: Counts, block: int) -> None:
    state, down_changes, most = scratch.state[0], counts.down_changes[block], counts.missions_with.shape[1] - 1
    for mission in range(first, end):
        for purpose in range(len(scratch.streams)):
            scratch.streams[purpose] = stream_start(seed, mission, purpose)
        state.mode, state.down = 0, 0.0
        _renew(plan, scratch, 0.0)
        outcome, tasks = _play_tasks(plan, scratch, down_changes, most)
        _run_until(plan, scratch, plan.duration, down_changes)
        up_share = 1.0 - state.down / plan.duration
        counts.outcomes[block, outcome] += 1
        counts.up_share[block] += up_share
        counts.idle_up_share[block] += up_share * (tasks == 0)
        counts.missions_with[block, min(tasks, most)] += 1
        counts.successes_with[block, min(tasks, most)] += outcome == SUCCESS


@_step
def _play_tasks(plan: Plan, scratch: Scratch, down_changes: np.ndarray, most: int) -> tuple[int, int]:
    """The mission's outcome and its number of tasks. After a failure, tasks are counted only as far as `most`."""
    outcome, tasks, free_at = SUCCESS, 0, 0.0
    arrival = _next_arrival(plan, scratch.streams, 0.0)
    while arrival < plan.duration and (outcome == SUCCESS or tasks < most):
        tasks += 1
        if outcome == SUCCESS:
            _run_until(plan, scratch, arrival, down_changes)
            outcome, free_at = _attempt(plan, scratch, arrival, free_at)
            if outcome == SUCCESS and plan.as_new:
                _renew(plan, scratch, free_at)
        arrival = _next_arrival(plan, scratch.streams, arrival)
    return outcome, tasks


@_step
def _next_arrival(plan: Plan, streams: np.ndarray, time: float) -> float:
    """By thinning arrivals at the peak rate."""
    while True:
        time -= math.log(uniform(streams, _ARRIVALS)) / plan.peak_rate
        if time >= plan.duration or uniform(streams, _ARRIVALS) * plan.peak_rate < _value(plan, ARRIVAL_RATE, time):
            return time


@_step
def _attempt(plan: Plan, scratch: Scratch, arrival: float, free_at: float) -> tuple[int, float]:
    """The outcome of one task, and when it ends."""
    state, streams = scratch.state[0], scratch.streams
    if not state.is_up:
        return DOWN, arrival
    if arrival < free_at:
        return BUSY, arrival
    task_type = _chosen(plan, plan.structure.task_types, streams, arrival)
    detected, accurate, taken = True, _performed_well(plan, plan.structure.task_types[task_type], streams, arrival), 0.0
    for operator in plan.structure.operators[task_type, state.mode]:
        detected &= _happens(plan, operator.detection, streams, arrival)
        accurate &= _happens(plan, operator.accuracy, streams, arrival)
        taken = max(taken, draw_time(plan.laws[operator.task_time], plan.observations, uniform(streams, _PEOPLE)))
    end = arrival + taken
    if not detected:
        return UNDETECTED, end
    if not accurate:
        return INACCURATE, end
    if taken > plan.time_limits[task_type] or end > plan.duration:
        return LATE, end
    return BROKE if state.next_change < end else SUCCESS, end


@_step
def _performed_well(plan: Plan, task_type: Any, streams: np.ndarray, time: float) -> bool:
    well = _happens(plan, task_type.accuracy, streams, time)
    levels = plan.structure.levels[task_type.first_level : task_type.end_level]
    if len(levels):
        well &= _happens(plan, levels[_chosen(plan, levels, streams, time)].success, streams, time)
    return well


@_step
def _chosen(plan: Plan, parts: np.ndarray, streams: np.ndarray, time: float) -> int:
    """One of the task types or levels, by their shares."""
    left = uniform(streams, _PEOPLE)
    for position in range(len(parts) - 1):
        left -= _value(plan, parts[position].share, time)
        if left < 0:
            return position
    return len(parts) - 1


@_step
def _happens(plan: Plan, chance: int, streams: np.ndarray, time: float) -> bool:
    return uniform(streams, _PEOPLE) < _value(plan, chance, time)


@_step
def _value(plan: Plan, index: int, time: float) -> float:
    profile, times, values = plan.profiles[index], plan.point_times, plan.point_values
    before, after = profile.first, profile.last
    if before == after or time >= times[after]:
        return values[after] * math.exp(-profile.decay * time) if profile.decay else values[after]
    if time < times[before]:
        return values[before]
    while after - before > 1:
        middle = (before + after) // 2
        before, after = (middle, after) if times[middle] <= time else (before, middle)
    return values[before] + (values[after] - values[before]) * (time - times[before]) / (times[after] - times[before])


@_step
def _run_until(plan: Plan, scratch: Scratch, time: float, down_changes: np.ndarray) -> None:
    """Failures and repairs up to and including `time`."""
    state = scratch.state[0]
    while state.next_change <= time:
        if state.is_up:
            _fail(plan, scratch, down_changes)
        else:
            _restore(plan, scratch)


@_step
def _fail(plan: Plan, scratch: Scratch, down_changes: np.ndarray) -> None:
    state = scratch.state[0]
    start = state.next_change
    end = start + _equipment_time(plan, scratch, plan.structure.components[state.mode, state.due].repair)
    state.is_up, state.next_change = False, end
    state.down += min(end, plan.duration) - start
    down_changes[_first_point(start / plan.duration, down_changes)] += 1
    if end <= plan.duration:
        down_changes[_first_point(end / plan.duration, down_changes)] -= 1


@_step
def _first_point(share_of_mission: float, curve: np.ndarray) -> int:
    """The first point of the curve at or after a time. Rounding must not move a fixed time past its point."""
    return math.ceil(share_of_mission * (len(curve) - 1) * (1 - 1e-12))


@_step
def _restore(plan: Plan, scratch: Scratch) -> None:
    """The repaired component is new, and so is any whose life is stated differently in the new mode."""
    state, components = scratch.state[0], plan.structure.components
    before = state.mode
    state.mode = components[before, state.due].repaired_to
    for position in range(len(scratch.lives)):
        life = components[state.mode, position].life
        if position == state.due or life != components[before, position].life or plan.as_new:
            scratch.lives[position] = _equipment_time(plan, scratch, life)
    _start_up(scratch, state.next_change)


@_step
def _renew(plan: Plan, scratch: Scratch, time: float) -> None:
    for position, component in enumerate(plan.structure.components[scratch.state[0].mode]):
        scratch.lives[position] = _equipment_time(plan, scratch, component.life)
    _start_up(scratch, time)


@_step
def _start_up(scratch: Scratch, time: float) -> None:
    """Finds the next failure, and ages every component by the hours until then."""
    state, lives, shortest = scratch.state[0], scratch.lives, math.inf
    for position in range(len(lives)):
        if lives[position] < shortest:
            state.due, shortest = position, lives[position]
    for position in range(len(lives)):
        lives[position] -= shortest
    state.is_up, state.next_change = True, time + shortest


@_step
def _equipment_time(plan: Plan, scratch: Scratch, law: int) -> float:
    return draw_time(plan.laws[law], plan.observations, uniform(scratch.streams, _EQUIPMENT))

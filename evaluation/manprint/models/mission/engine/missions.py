"""Missions played out event by event. None of this is shared with the numerical solution."""

from typing import Any

import numpy as np

from manprint.models.kernels.compiling import inner, kernel
from manprint.models.kernels.streams import stream_start
from manprint.models.mission.engine import records
from manprint.models.mission.engine.drawing import PEOPLE, chosen, happens, next_arrival, time_from
from manprint.models.mission.engine.equipment import renew, run_until
from manprint.models.mission.engine.records import SUCCESS, Plan, Scratch, Statistics


@kernel
def play_blocks(
    plans: Plan, seed: int, bounds: np.ndarray, rows: np.ndarray, scratch: Scratch, counts: Statistics
) -> None:
    """Plays the missions numbered from each bound up to the next, each block in its own row of the draws."""
    for block, row in enumerate(rows):
        plan = Plan(
            plans.structure,
            plans.duration[row],
            plans.time_limits[row],
            plans.distributions[row],
            plans.observations,
            plans.profiles[row],
            plans.point_times,
            plans.point_values[row],
            plans.as_new,
        )
        _play_block(plan, seed, bounds[block], bounds[block + 1], scratch, counts, block)


@inner
def _play_block(plan: Plan, seed: int, first: int, end: int, scratch: Scratch, counts: Statistics, block: int) -> None:
    state, down_changes, most = scratch.state[0], counts.down_changes[block], counts.missions_with.shape[1] - 1
    for mission in range(first, end):
        for purpose in range(len(scratch.streams)):
            scratch.streams[purpose] = stream_start(seed, mission, purpose)
        state.mode, state.down = 0, 0.0
        renew(plan, scratch, 0.0)
        outcome, tasks = _play_tasks(plan, scratch, down_changes, most)
        run_until(plan, scratch, plan.duration, down_changes)
        up_share = 1.0 - state.down / plan.duration
        counts.outcomes[block, outcome] += 1
        counts.up_share[block] += up_share
        counts.idle_up_share[block] += up_share * (tasks == 0)
        counts.missions_with[block, min(tasks, most)] += 1
        counts.successes_with[block, min(tasks, most)] += outcome == SUCCESS


@inner
def _play_tasks(plan: Plan, scratch: Scratch, down_changes: np.ndarray, most: int) -> tuple[int, int]:
    """The mission's outcome and its number of tasks. After a failure, tasks are counted only as far as `most`."""
    outcome, tasks, free_at = SUCCESS, 0, 0.0
    arrival = next_arrival(plan, scratch.streams, 0.0)
    while arrival < plan.duration and (outcome == SUCCESS or tasks < most):
        tasks += 1
        if outcome == SUCCESS:
            run_until(plan, scratch, arrival, down_changes)
            outcome, free_at = _attempt(plan, scratch, arrival, free_at)
            if outcome == SUCCESS and plan.as_new:
                renew(plan, scratch, free_at)
        arrival = next_arrival(plan, scratch.streams, arrival)
    return outcome, tasks


@inner
def _attempt(plan: Plan, scratch: Scratch, arrival: float, free_at: float) -> tuple[int, float]:
    """The outcome of one task, and when it ends."""
    state, streams = scratch.state[0], scratch.streams
    if not state.is_up:
        return records.DOWN, arrival
    if arrival < free_at:
        return records.BUSY, arrival
    task_type = chosen(plan, plan.structure.task_types, streams, arrival)
    detected, accurate, taken = True, _performed_well(plan, plan.structure.task_types[task_type], streams, arrival), 0.0
    for operator in plan.structure.operators[task_type, state.mode]:
        detected &= happens(plan, operator.detection, streams, arrival)
        accurate &= happens(plan, operator.accuracy, streams, arrival)
        taken = max(taken, time_from(plan, operator.task_time, streams, PEOPLE))
    end = arrival + taken
    if not detected:
        return records.UNDETECTED, end
    if not accurate:
        return records.INACCURATE, end
    if taken > plan.time_limits[task_type] or end > plan.duration:
        return records.LATE, end
    return records.BROKE if state.next_change < end else SUCCESS, end


@inner
def _performed_well(plan: Plan, task_type: Any, streams: np.ndarray, time: float) -> bool:
    well = happens(plan, task_type.accuracy, streams, time)
    levels = plan.structure.levels[task_type.first_level : task_type.end_level]
    if len(levels):
        well &= happens(plan, levels[chosen(plan, levels, streams, time)].success, streams, time)
    return well

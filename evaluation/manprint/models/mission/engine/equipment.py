"""Failures and repairs in the simulation. A component ages, and can fail, only while the system is up."""

import math

import numpy as np

from manprint.models.kernels.compiling import inner
from manprint.models.mission.engine.drawing import EQUIPMENT, time_from
from manprint.models.mission.engine.records import Plan, Scratch


@inner
def run_until(plan: Plan, scratch: Scratch, time: float, down_changes: np.ndarray) -> None:
    """Failures and repairs up to and including `time`."""
    state = scratch.state[0]
    while state.next_change <= time:
        if state.is_up:
            _fail(plan, scratch, down_changes)
        else:
            _restore(plan, scratch)


@inner
def _fail(plan: Plan, scratch: Scratch, down_changes: np.ndarray) -> None:
    state = scratch.state[0]
    start = state.next_change
    end = start + time_from(plan, plan.structure.components[state.mode, state.due].repair, scratch.streams, EQUIPMENT)
    state.is_up, state.next_change = False, end
    state.down += min(end, plan.duration) - start
    down_changes[_first_point(start / plan.duration, down_changes)] += 1
    if end <= plan.duration:
        down_changes[_first_point(end / plan.duration, down_changes)] -= 1


@inner
def _first_point(share_of_mission: float, curve: np.ndarray) -> int:
    """The first point of the curve at or after a time. Rounding must not move a fixed time past its point."""
    return math.ceil(share_of_mission * (len(curve) - 1) * (1 - 1e-12))


@inner
def _restore(plan: Plan, scratch: Scratch) -> None:
    """The repaired component is new, and so is any whose life is stated differently in the new mode."""
    state, components = scratch.state[0], plan.structure.components
    before = state.mode
    state.mode = components[before, state.due].repaired_to
    for position in range(len(scratch.lives)):
        life = components[state.mode, position].life
        if position == state.due or life != components[before, position].life or plan.as_new:
            scratch.lives[position] = time_from(plan, life, scratch.streams, EQUIPMENT)
    _start_up(scratch, state.next_change)


@inner
def renew(plan: Plan, scratch: Scratch, time: float) -> None:
    for position, component in enumerate(plan.structure.components[scratch.state[0].mode]):
        scratch.lives[position] = time_from(plan, component.life, scratch.streams, EQUIPMENT)
    _start_up(scratch, time)


@inner
def _start_up(scratch: Scratch, time: float) -> None:
    """Finds the next failure, and ages every component by the hours until then."""
    state, lives, shortest = scratch.state[0], scratch.lives, math.inf
    for position in range(len(lives)):
        if lives[position] < shortest:
            state.due, shortest = position, lives[position]
    for position in range(len(lives)):
        lives[position] -= shortest
    state.is_up, state.next_change = True, time + shortest

"""Profiles and random numbers as the simulation reads them.

Logarithms and exponentials are most of the work, so they are skipped wherever -log(1 - u) >= u or exp(-x) >= 1 - x
already settles the matter.
"""

import math
from typing import Any

import numpy as np

from manprint.models.kernels.compiling import inner
from manprint.models.kernels.families import EXPONENTIAL
from manprint.models.kernels.sampling import draw_time
from manprint.models.kernels.streams import uniform
from manprint.models.mission.engine.records import Plan

ARRIVALS, EQUIPMENT, PEOPLE = range(3)
"""The streams of one mission."""


@inner
def next_arrival(plan: Plan, streams: np.ndarray, time: float) -> float:
    """By thinning arrivals at the highest rate that comes before the next point of the rate's table."""
    profile = plan.profiles[plan.structure.arrival_rate]
    if profile.first == profile.last and not profile.decay:
        rate, u = plan.point_values[profile.first], uniform(streams, ARRIVALS)
        return math.inf if u > rate * (plan.duration - time) else time - math.log(1.0 - u) / rate
    while time < plan.duration:
        ceiling, until = _ceiling(plan, profile, time)
        time -= math.log(uniform(streams, ARRIVALS)) / ceiling
        if time >= until:
            time = until
        elif uniform(streams, ARRIVALS) * ceiling < _value(plan, profile, time):
            break
    return time


@inner
def _ceiling(plan: Plan, profile: Any, time: float) -> tuple[float, float]:
    """A value that the profile stays under from `time` on, and until when."""
    now, coming = _value(plan, profile, time), _point_after(plan, profile, time)
    if coming > profile.last:
        return now, math.inf
    return max(now, plan.point_values[coming]), plan.point_times[coming]


@inner
def time_from(plan: Plan, distribution: int, streams: np.ndarray, stream: int) -> float:
    """A time that is longer than the mission may be given short, though still longer than the mission."""
    record, u = plan.distributions[distribution], uniform(streams, stream)
    if record.family == EXPONENTIAL and u * record.scale > plan.duration:
        return u * record.scale
    return draw_time(record, plan.observations, u)


@inner
def chosen(plan: Plan, parts: np.ndarray, streams: np.ndarray, time: float) -> int:
    """One of the task types or levels, by their shares."""
    if len(parts) == 1:
        return 0
    left = uniform(streams, PEOPLE)
    for position in range(len(parts) - 1):
        left -= _value(plan, plan.profiles[parts[position].share], time)
        if left < 0:
            return position
    return len(parts) - 1


@inner
def happens(plan: Plan, chance: int, streams: np.ndarray, time: float) -> bool:
    profile, u = plan.profiles[chance], uniform(streams, PEOPLE)
    if profile.first == profile.last and u < plan.point_values[profile.first] * (1.0 - profile.decay * time):
        return True
    return u < _value(plan, profile, time)


@inner
def _value(plan: Plan, profile: Any, time: float) -> float:
    times, values = plan.point_times, plan.point_values
    if profile.first == profile.last:
        return values[profile.first] * math.exp(-profile.decay * time) if profile.decay else values[profile.first]
    after = _point_after(plan, profile, time)
    if after == profile.first or after > profile.last:
        return values[min(after, profile.last)]
    before = after - 1
    return values[before] + (values[after] - values[before]) * (time - times[before]) / (times[after] - times[before])


@inner
def _point_after(plan: Plan, profile: Any, time: float) -> int:
    """The profile's first point that is later than `time`, or one past its last."""
    low, high = profile.first, profile.last + 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if plan.point_times[middle] <= time else (low, middle)
    return low

"""When equipment is down. Outages that overlap are counted once."""

import math
from typing import Any

from manprint.models.crew.engine import formulas
from manprint.models.crew.engine.basics import chosen_target, linked
from manprint.models.crew.engine.records import EMERGENCY, JOBS_IN_A_BLOCK, NONE, Mission
from manprint.models.kernels.compiling import inner
from manprint.models.kernels.sampling import draw_time
from manprint.models.kernels.streams import advanced, next_uniform


@inner
def next_arrival(job: Any, progress: Any, after: float) -> float:
    progress.arrivals, u = advanced(progress.arrivals)
    return after - math.log(u) / job.rate


@inner
def count_down_time(mission: Mission, equipment: int, now: float) -> None:
    """Brings the count up to now. It must come before any change to the equipment's state."""
    machine = mission.state.machines[equipment]
    down_until = now if machine.open_repairs else min(machine.up_at, now)
    hours = max(down_until - machine.counted_until, 0.0)
    mission.statistics.outages[equipment].down_hours += hours
    mission.statistics.days[mission.clock.day].down_hours += hours
    machine.counted_until = now


@inner
def break_down(mission: Mission, job: Any, progress: Any, now: float) -> None:
    count_down_time(mission, job.equipment, now)
    mission.state.machines[job.equipment].open_repairs += 1
    outages = mission.statistics.outages[job.equipment]
    outages.induced += progress.induced
    outages.hard += 1 - progress.induced
    progress.induced = False


@inner
def restore(mission: Mission, job: Any, now: float, end: float) -> None:
    """The repair's last step, begun now, will end at `end`."""
    count_down_time(mission, job.equipment, now)
    machine = mission.state.machines[job.equipment]
    machine.open_repairs -= 1
    machine.up_at = max(machine.up_at, end)


@inner
def fail_intermittently(mission: Mission, index: int, now: float) -> None:
    """An intermittent failure: down for a while, with no work for anyone."""
    plan, job, progress = mission.plan, mission.plan.jobs[index], mission.state.progress[index]
    count_down_time(mission, job.equipment, now)
    end = now + draw_time(plan.distributions[job.outage], plan.observations, next_uniform(progress))
    machine = mission.state.machines[job.equipment]
    machine.up_at = max(machine.up_at, end)
    mission.statistics.outages[job.equipment].intermittent += 1
    mission.state.due[index] = next_arrival(job, progress, end)


@inner
def earliest_up(mission: Mission, equipment: int) -> tuple[float, bool]:
    """A time before which the equipment will not be up, and whether a repair of it is still open."""
    machine = mission.state.machines[equipment]
    time = machine.up_at
    if machine.open_repairs:
        for repair in linked(mission.plan.links, mission.plan.repairs[equipment]):
            if mission.state.progress[repair.target].live:
                time = max(time, mission.state.due[repair.target])
    return time, machine.open_repairs > 0


@inner
def maybe_induce_failure(mission: Mission, job: Any, progress: Any, end: float) -> None:
    """An operator may break one of the pieces of equipment that the event used, as the event ends."""
    links = mission.plan.links
    used = linked(links, job.uses)
    if not len(used):
        return
    risk = formulas.induced_failure_chance(
        job.highest_load, mission.clock.sea_state, job.kind == EMERGENCY, next_uniform(progress)
    )
    if next_uniform(progress) >= risk * mission.rules.induced_failure_factor:
        return
    equipment = used[int(next_uniform(progress) * len(used))].target
    repair = chosen_target(linked(links, mission.plan.repairs[equipment]), next_uniform(progress), NONE)
    if repair == NONE:
        return
    broken = mission.state.progress[repair]
    if not broken.live and broken.ended <= end < mission.state.due[repair]:
        broken.induced, mission.state.due[repair] = True, end
        mission.state.block_due[repair // JOBS_IN_A_BLOCK] = 0.0

"""Who the members are, and what rest, illness, the sea and practice do to them."""

import math
from typing import Any

from manprint.models.crew.engine import formulas
from manprint.models.crew.engine.basics import chosen_target, linked, new_spell
from manprint.models.crew.engine.records import DAY, IDLE, SLEEP, TINY, Mission, Plan
from manprint.models.kernels.compiling import inner
from manprint.models.kernels.sampling import draw_time, normal_quantile
from manprint.models.kernels.streams import advanced, stream_start

_SETTLING_HOURS = 0.5
_ATTEMPTS_BEFORE_A_RECORD = 5


@inner
def _own_uniform(person: Any) -> float:
    """The next number of the stream for what does not depend on the work, which keeps cases paired."""
    person.own_stream, u = advanced(person.own_stream)
    return u


@inner
def work_uniform(person: Any) -> float:
    person.work_stream, u = advanced(person.work_stream)
    return u


@inner
def form_crew(mission: Mission, seed: int, replication: int) -> None:
    plan = mission.plan
    for index in range(len(plan.members)):
        member, person = plan.members[index], mission.state.people[index]
        person.own_stream = stream_start(seed, replication, member.purpose)
        person.work_stream = stream_start(seed, replication, member.purpose + 1)
        person.competence = _competence(member.competence, person)
        person.secondary_competence = _competence(member.secondary_competence, person)
        person.pace = _trait(member.pace, plan, person)
        person.aspiration = _trait(member.aspiration, plan, person)
        person.stress_threshold = _trait(member.stress_threshold, plan, person)
        person.strength = _trait(member.capability, plan, person)
        person.hours_awake = _trait(member.hours_awake, plan, person)
        person.fatigue = formulas.fatigue_after(person.hours_awake, _own_uniform(person))
        person.energy_since_sleep = 0.0
        person.ill_days = person.attempts = person.successes = 0
    for roster in plan.rosters:
        for at in range(roster.first, roster.stop):
            holder = plan.links[at]
            mission.state.trained[at] = work_uniform(mission.state.people[holder.target]) < holder.amount


@inner
def _trait(trait: Any, plan: Plan, person: Any) -> float:
    u = _own_uniform(person) * trait.share_in_range
    return max(draw_time(plan.distributions[trait.distribution], plan.observations, u), trait.lowest)


@inner
def _competence(given: Any, person: Any) -> float:
    which, deviation = _own_uniform(person), _own_uniform(person)
    if not math.isnan(given.level):
        return given.level
    grade = int(which >= given.fully_qualified) + int(which >= given.fully_qualified + given.minimally_qualified)
    return min(formulas.QUALIFIED_MEANS[grade] + formulas.QUALIFIED_SD * normal_quantile(deviation), 1.0)


@inner
def success_record(person: Any) -> float:
    """The share of attempts that succeeded. Until there is a record, people take it to be what they aspire to."""
    if person.attempts > _ATTEMPTS_BEFORE_A_RECORD and person.successes:
        return person.successes / person.attempts
    return person.aspiration


@inner
def share_of_peak_power(person: Any, energy: float, rules: Any) -> float:
    return energy / (rules.peak_power * person.strength)


@inner
def capability(person: Any, energy: float, hours: float, rules: Any) -> float:
    """Physical capability halfway through work of this length and this many kcal an hour."""
    spent = (person.energy_since_sleep + energy * hours / 2) / (rules.daily_energy * person.strength)
    exertion = formulas.overexertion_factor(share_of_peak_power(person, energy, rules), rules.overexertion_limit)
    return person.strength * person.health * exertion * formulas.stamina(spent, rules.work_factor, person.fatigue)


@inner
def stay_awake(person: Any, hours: float) -> None:
    person.hours_awake += hours
    person.fatigue = formulas.fatigue_after(person.hours_awake, work_uniform(person))


@inner
def rest_until(mission: Mission, index: int, time: float) -> None:
    """Spends the time since the member's last work. Any sleep comes at its end."""
    person, rules = mission.state.people[index], mission.rules
    today, gap = mission.statistics.loads[mission.clock.day, index], time - person.free_at
    if gap <= 0:
        return
    if time == DAY:
        sleeps = gap > rules.catnap + _SETTLING_HOURS
    else:
        sleeps = gap > rules.catnap and formulas.fatigue_after(person.hours_awake + gap, 0.5) >= rules.sleep_threshold
    sleep = min(gap - _SETTLING_HOURS, rules.most_sleep - today.sleep) if sleeps else 0.0
    sleep = sleep if sleep > TINY else 0.0
    stay_awake(person, gap - sleep)
    today.idle += gap - sleep
    new_spell(mission, index, IDLE, person.free_at, time - sleep)
    if sleep:
        person.fatigue = formulas.fatigue_after_sleep(person.fatigue, sleep, work_uniform(person))
        person.hours_awake, person.energy_since_sleep = formulas.hours_awake_for(person.fatigue), 0.0
        today.sleep += sleep
        new_spell(mission, index, SLEEP, time - sleep, time).fatigue = person.fatigue
    person.free_at = time


@inner
def wake_crew(mission: Mission) -> None:
    """Draws the day's sea state, and who is seasick or ill."""
    clock, rules = mission.clock, mission.rules
    clock.weather, u = advanced(clock.weather)
    clock.sea_state = chosen_target(linked(mission.plan.links, rules.sea_states), u, 0)
    mission.statistics.days[clock.day].sea_state = clock.sea_state
    sickness = formulas.seasickness(clock.sea_state)
    for person in mission.state.people:
        person.sea_factor = 1 - sickness if _own_uniform(person) < sickness else 1.0
        falls_ill, severity, length = _own_uniform(person), _own_uniform(person), _own_uniform(person)
        if falls_ill < rules.illness_chance:
            person.health, person.ill_days = 0.75 + 0.2 * severity, max(_poisson(rules.illness_days, length), 1)
        if person.ill_days:
            person.ill_days -= 1
        else:
            person.health = 1.0
        person.free_at = person.energy_today = 0.0
        person.successes_today = 0


@inner
def _poisson(mean: float, u: float) -> int:
    count, term = 0, math.exp(-mean)
    while u > term > 0:
        u -= term
        count += 1
        term *= mean / count
    return count


@inner
def retire_crew(mission: Mission) -> None:
    """Ends each member's day: the last rest, learning, and the day's figures."""
    rules = mission.rules
    for index in range(len(mission.state.people)):
        rest_until(mission, index, DAY)
        person, today = mission.state.people[index], mission.statistics.loads[mission.clock.day, index]
        person.competence = formulas.competence_after_day(
            person.competence, person.aspiration, person.successes_today, rules.learning_rate
        )
        today.person_days = 1.0
        today.overtime = max(today.work - rules.workday, 0.0)
        today.physical_load = person.energy_today / (rules.daily_energy * person.strength) * today.work / rules.workday
        today.health, today.competence, today.aspiration = person.health, person.competence, person.aspiration

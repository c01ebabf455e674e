"""One step by the chosen group: how long it takes, how well it is done, and whether it is done again."""

import math
from typing import Any, NamedTuple

from manprint.models.crew.engine import formulas, records
from manprint.models.crew.engine.basics import group_of, linked, new_spell
from manprint.models.crew.engine.human_factors import capability, stay_awake, success_record, work_uniform
from manprint.models.crew.engine.records import CARRIED_OVER, EMERGENCY, FAILED, REPAIR, SUCCEEDED, TINY, Mission
from manprint.models.kernels.compiling import inner
from manprint.models.kernels.sampling import draw_time
from manprint.models.kernels.streams import next_uniform

_LONGEST_OVER_MEAN = 4.0
_SECOND_ATTEMPT_BONUS = 0.2
_LEADERS_EXTRA_SHARES = 2


class GroupMeans(NamedTuple):
    """The group's means."""

    capability: float
    pace: float
    threshold: float
    aspiration: float
    record: float


class Attempt(NamedTuple):
    start: float
    end: float
    adequacy: float
    standard: float
    outcome: int
    last: bool
    """Whether the step ends with it."""


@inner
def perform_step(mission: Mission, index: int, now: float, stop: float) -> float:
    """Works from now until the step is done or `stop`, and gives the end. A step left open keeps its `attempt`."""
    job, progress = mission.plan.jobs[index], mission.state.progress[index]
    step = mission.plan.steps[progress.step]
    can_wait = job.kind != records.SCHEDULED and stop < progress.deadline
    while True:
        hours = min(progress.left if progress.attempt else step.expected, stop - now)
        means = _group_means(mission, step.energy, hours)
        if not progress.attempt:
            _begin_step(mission, job, progress, means, now)
        length = progress.hours * (1.0 if progress.attempt == 1 else step.second_attempt_share)
        end = stop if now + progress.left > stop - TINY else now + progress.left
        progress.left = progress.left - (end - now) if progress.left > end - now + TINY else 0.0
        adequacy = _adequacy(mission, progress, means) * _timeliness(step.target, length, progress.left)
        standard = mission.state.people[mission.clock.leader].aspiration * mission.rules.acceptance
        outcome = CARRIED_OVER if progress.left and can_wait else SUCCEEDED if adequacy > standard else FAILED
        again = outcome == FAILED and progress.attempt == 1 and step.second_attempt_share and (end < stop or can_wait)
        attempt = Attempt(now, end, adequacy, standard, outcome, outcome != CARRIED_OVER and not again)
        _count_work(mission, job, progress, attempt)
        if outcome != CARRIED_OVER:
            _count_attempt(mission, job, progress, attempt)
        if attempt.last:
            progress.attempt = 0
        elif again:
            progress.attempt, progress.left = 2, progress.hours * step.second_attempt_share
        if attempt.last or end == stop:
            return end
        now = end


@inner
def _group_means(mission: Mission, energy: float, hours: float) -> GroupMeans:
    able = pace = threshold = aspiration = record = 0.0
    for place in group_of(mission):
        person = mission.state.people[place.person]
        able += capability(person, energy, hours, mission.rules)
        pace += person.pace
        threshold += person.stress_threshold
        aspiration += person.aspiration
        record += success_record(person)
    size = mission.clock.group_size
    return GroupMeans(able / size, pace / size, threshold / size, aspiration / size, record / size)


@inner
def _begin_step(mission: Mission, job: Any, progress: Any, means: GroupMeans, now: float) -> None:
    """Sets the step's stress and length, and takes what it consumes."""
    plan, day = mission.plan, mission.clock.day
    step = plan.steps[progress.step]
    progress.stress = means.threshold if job.kind == EMERGENCY else 1.0
    if job.has_deadline:
        pressure = formulas.time_stress(step.remaining, progress.deadline - now, step.mental_load)
        progress.stress = max(progress.stress, pressure)
    hours = draw_time(plan.distributions[step.duration], plan.observations, next_uniform(progress))
    if step.paced:
        pace = means.pace * _aspire(mission, progress, means) * formulas.slowness(means.capability)
        stressed = formulas.time_under_stress(hours, step.expected, progress.stress, means.threshold)
        hours = min(pace * stressed, max(_LONGEST_OVER_MEAN * step.expected, hours))
    progress.hours = progress.left = hours
    progress.attempt, progress.begun = 1, True
    count_unmanned(mission, progress.step, (step.places - mission.clock.group_size) * step.expected)
    _consume(mission.statistics.stocks[day], linked(plan.links, step.consumes), 1.0)


@inner
def _aspire(mission: Mission, progress: Any, means: GroupMeans) -> float:
    """Lets aspiration and stress act on each other, and gives the factor on pace."""
    case = formulas.aspiration_case(means.aspiration, means.record, progress.stress, means.threshold)
    if case == formulas.REASSURED:
        progress.stress = max(0.9 * progress.stress, 1.0)
    for place in group_of(mission):
        person = mission.state.people[place.person]
        lead = success_record(person) - person.aspiration
        if case == formulas.RAISING_SIGHTS:
            person.aspiration += mission.rules.aspiration_rise * work_uniform(person) * max(lead, 0.0)
        elif case == formulas.RESIGNED:
            person.aspiration += mission.rules.aspiration_fall * min(lead, 0.0)
    return formulas.pace_adjustment(case, means.aspiration - means.record)


@inner
def _adequacy(mission: Mission, progress: Any, means: GroupMeans) -> float:
    stated = mission.plan.steps[progress.step].competence
    competence = aspiration = 0.0
    for place in group_of(mission):
        person = mission.state.people[place.person]
        shares = 1 + _LEADERS_EXTRA_SHARES * (place.person == mission.clock.leader)
        own = person.competence if math.isnan(stated) else stated
        competence += shares * person.sea_factor * (person.secondary_competence if place.cross_trained else own)
        aspiration += shares * person.aspiration
    shares = mission.clock.group_size + _LEADERS_EXTRA_SHARES
    return formulas.adequacy(
        min(competence / shares + _SECOND_ATTEMPT_BONUS * (progress.attempt == 2), 1.0),
        formulas.stress_effectivity(progress.stress, means.threshold, mission.rules.calm_effectivity),
        min(means.capability, 1.0),
        aspiration / shares,
    )


@inner
def _timeliness(target: float, length: float, left: float) -> float:
    """Adequacy falls in proportion for work that overruns its target, and for work left undone."""
    return min(target / length, 1.0) * (1 - left / length) if length else 1.0


@inner
def _count_work(mission: Mission, job: Any, progress: Any, attempt: Attempt) -> None:
    statistics, day = mission.statistics, mission.clock.day
    step, hours = mission.plan.steps[progress.step], attempt.end - attempt.start
    for place in group_of(mission):
        person, today = mission.state.people[place.person], statistics.loads[day, place.person]
        energy = step.energy * hours * (0.95 + 0.1 * work_uniform(person))
        person.energy_since_sleep += energy
        person.energy_today += energy
        person.free_at = attempt.end
        stay_awake(person, hours)
        today.work += hours
        today.secondary += hours * place.cross_trained
        today.fatigue_hours += hours * person.fatigue
        today.load_hours += hours * step.mental_load
        today.hazard_hours += hours * step.hazard
        spell = new_spell(mission, place.person, records.WORK, attempt.start, attempt.end)
        spell.step, spell.attempt, spell.outcome = progress.step, progress.attempt, attempt.outcome
        spell.leader, spell.cross_trained = place.person == mission.clock.leader, place.cross_trained
        spell.stress, spell.adequacy, spell.fatigue = progress.stress, attempt.adequacy, person.fatigue
    person_hours, rework, totals = hours * mission.clock.group_size, progress.attempt == 2, statistics.days[day]
    for tally in (statistics.by_step[progress.step], statistics.by_day[day]):
        tally.person_hours += person_hours
        tally.rework_hours += person_hours * rework
    totals.first_attempt_hours += hours * (not rework)
    totals.second_attempt_hours += hours * rework
    totals.repair_person_hours += person_hours * (job.kind == REPAIR)
    totals.emergency_person_hours += person_hours * (job.kind == EMERGENCY)
    _consume(statistics.stocks[day], linked(mission.plan.links, step.consumes_per_hour), hours)
    _count_peaks(totals, progress, step.mental_load, step.energy * person_hours)


@inner
def _count_peaks(totals: Any, progress: Any, mental_load: float, energy: float) -> None:
    """Of equal peaks, the day's first stands."""
    if progress.stress > totals.peak_stress:
        totals.peak_stress, totals.peak_stress_step = progress.stress, progress.step
    if mental_load > totals.peak_mental_load:
        totals.peak_mental_load, totals.peak_mental_load_step = mental_load, progress.step
    if energy > totals.peak_energy:
        totals.peak_energy, totals.peak_energy_step = energy, progress.step


@inner
def _count_attempt(mission: Mission, job: Any, progress: Any, attempt: Attempt) -> None:
    statistics, day, succeeded = mission.statistics, mission.clock.day, attempt.outcome == SUCCEEDED
    _add_attempt(statistics.by_step[progress.step], progress, attempt)
    _add_attempt(statistics.by_day[day], progress, attempt)
    for place in group_of(mission):
        _add_attempt(statistics.by_member[place.person], progress, attempt)
        person = mission.state.people[place.person]
        person.attempts += 1
        person.successes += succeeded
        person.successes_today += succeeded
    if progress.attempt == 1:
        count_unmanned(mission, progress.step, progress.left * mission.clock.group_size)
    if attempt.last:
        step, totals = mission.plan.steps[progress.step], statistics.days[day]
        totals.efficiency += job.essentiality * (1.0 if succeeded else attempt.adequacy / attempt.standard)
        totals.essentiality += job.essentiality
        if job.kind == REPAIR:
            totals.nominal_repair_hours += step.expected
            totals.actual_repair_hours += progress.hours * (1 + step.second_attempt_share * (progress.attempt == 2))


@inner
def _add_attempt(tally: Any, progress: Any, attempt: Attempt) -> None:
    first = progress.attempt == 1
    tally.events += attempt.last
    if first:
        tally.first_attempts += 1
        tally.adequacy += attempt.adequacy
        tally.stress += progress.stress
    if attempt.outcome == SUCCEEDED:
        tally.first_successes += first
        tally.second_successes += not first
    else:
        tally.failures += attempt.last
        tally.failed_attempts += 1
        tally.margin += attempt.standard - attempt.adequacy


@inner
def count_unmanned(mission: Mission, step: int, person_hours: float) -> None:
    mission.statistics.by_step[step].unmanned_hours += person_hours
    mission.statistics.by_day[mission.clock.day].unmanned_hours += person_hours


@inner
def _consume(stocks: Any, uses: Any, times: float) -> None:
    for use in uses:
        stocks[use.target] = max(stocks[use.target] - use.amount * times, 0.0)

"""From a crew file to the plan that the compiled model reads."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.crew.description.crew import CrewModel, ListedActivity, Rules
from manprint.models.crew.description.members import SHARE_TOLERANCE
from manprint.models.crew.description.work import END, Emergency, Event, Repair, Step
from manprint.models.crew.engine import records
from manprint.models.crew.planning.roster import Roster
from manprint.models.replication.draws import Draws
from manprint.models.settings.distributions import DistributionTable
from manprint.models.settings.naming import Known, purpose
from manprint.models.settings.numbers import Number
from manprint.names import name_key

Span = tuple[int, int]
_SECOND_ATTEMPT_SHARES = {"repeat": 1.0, "touch up": 0.5, "leave": 0.0}
_MOST_STEPS_ON_AVERAGE = 10_000
_MOST_EVENTS = 10_000_000
_MOST_JOBS = 100_000
_LEAST_STOCK = 1e-6


class Planner:
    """Builds `plan`, and counts in `expected_events` the steps that one mission will hold at most."""

    def __init__(self, model: CrewModel, draws: Draws) -> None:
        self._model, self._draws, self._distributions = model, draws, DistributionTable(draws)
        self._roster = Roster(model, draws, self._distributions)
        self._links: list[tuple[int, Any]] = []
        self._needs: dict[frozenset[tuple[int, int]], Span] = {}
        self._consumables = Known("consumable", model.consumables)
        self._equipment = Known("equipment", (each.name for each in model.equipment))
        self._activities = model.activities()
        self._jobs_of = self._order_of_service()
        self.expected_events = 0.0
        periods, on_duty = self._roster.duty()
        self._shift_periods = (1, len(periods))
        steps = sum(len(each.activity.steps) or 1 for each in self._activities)
        self._steps = np.zeros((draws.size, steps), records.STEP)
        self._jobs = np.zeros((draws.size, sum(map(len, self._jobs_of.values()))), records.JOB)
        first_step = 0
        for listed in self._activities:
            family = listed.activity.family
            self._add_jobs(listed, family, first_step, self._add_family(listed, family, first_step))
            first_step += len(family)
        intermittents = self._intermittents()
        rules, members = self._rules(), self._roster.members()
        rosters = np.array([self._span(holders) for holders in self._roster.holders()], records.SPAN)
        repairs = np.array([self._repairs_of(at) for at in range(len(model.equipment))], records.SPAN)
        self.plan = records.Plan(
            rules,
            members,
            self._steps,
            np.concatenate([self._jobs, intermittents], axis=1, dtype=records.JOB),
            self._link_records(),
            self._distributions.records,
            self._distributions.observations,
            rosters,
            repairs,
            periods,
            on_duty,
        )

    def _order_of_service(self) -> dict[str, range]:
        """Each activity's jobs: emergencies, repairs and then events, the more essential first, else as in the file."""
        urgency = {"emergency": records.EMERGENCY, "repair": records.REPAIR, "scheduled": records.SCHEDULED}
        jobs, first = {}, 0
        for listed in sorted(self._activities, key=lambda each: (urgency[each.kind], -each.activity.essentiality)):
            count = listed.activity.times if isinstance(listed.activity, Event) else 1
            jobs[name_key(listed.name)] = range(first, first + count)
            first += count
        if first > _MOST_JOBS:
            raise SettingError(f"a day has more than {_MOST_JOBS:,} events", "events")
        return jobs

    def _span(self, links: Iterable[tuple[int, Any]]) -> Span:
        """Keeps a list of targets, each with an amount or its value in each row of the draws."""
        first = len(self._links)
        self._links += links
        return first, len(self._links)

    def _link_records(self) -> np.ndarray:
        links = np.zeros((self._draws.size, len(self._links)), records.LINK)
        for at, (target, amount) in enumerate(self._links):
            links["target"][:, at], links["amount"][:, at] = target, amount
        return links

    def _amounts(self, given: Mapping[str, Number]) -> list[tuple[int, np.ndarray]]:
        return [(self._consumables[name], self._draws.of(amount)) for name, amount in given.items()]

    def _rules(self) -> np.ndarray:
        model, rules = self._model, np.zeros((self._draws.size, 1), records.RULES)
        for name in Rules.model_fields:
            rules[name][:, 0] = self._draws.of(getattr(model.rules, name))
        rules["overtime_limit"] = np.maximum(rules["overtime_limit"], rules["workday"])
        if model.illness:
            rules["illness_chance"][:, 0] = self._draws.probability(model.illness.chance_per_day)
            rules["illness_days"][:, 0] = self._draws.of(model.illness.mean_days)
        rules["sea_states"] = self._span(sorted(model.sea_state.items()))
        rules["stocks"] = self._span(self._amounts(model.consumables))
        return rules

    def _add_family(self, listed: ListedActivity, family: list[Step], first: int) -> float:
        """Gives the mean number of steps in one pass through the family."""
        steps = self._steps[:, first : first + len(family)]
        for at, step in enumerate(family):
            self._fill_step(steps[:, at], step, listed, (*listed.path, *listed.activity.path_of(at)))
        places = Known("step", [*(step.name for step in family), END])
        moves = np.zeros((self._draws.size, len(family), len(family) + 1))
        for at, step in enumerate(family):
            branches = [(places[name], self._draws.probability(p)) for name, p in step.next.items()]
            left = np.ones(self._draws.size)
            if (total := sum(chance[0] for _, chance in branches)) > 1 + SHARE_TOLERANCE:
                raise SettingError(f"the chances add up to {total:g}, more than 1", *listed.path, "steps", at, "next")
            for place, chance in [*branches, (at + 1, left)]:
                moves[:, at, place] += np.minimum(chance, left)
                left = np.maximum(left - chance, 0)
            index = [*range(first, first + len(family)), records.NONE]
            steps["branches"][:, at] = self._span((index[place], chance) for place, chance in branches)
            steps["following"][:, at] = index[at + 1]
        moves, needs = moves[:, :, :-1], steps["needs"]["first"][0]
        visits = _expected_total(moves, np.ones(steps.shape))
        if visits.max() > _MOST_STEPS_ON_AVERAGE + len(family):
            raise SettingError("these steps go round in a circle with almost no way out", *listed.path, "steps")
        steps["remaining"] = _expected_total(moves, steps["expected"])
        steps["commitment"] = _expected_total(moves * (needs[:, None] == needs), steps["expected"])
        return float(visits[:, 0].max())

    def _fill_step(self, record: np.ndarray, step: Step, listed: ListedActivity, path: SettingPath) -> None:
        assert step.duration is not None
        record["duration"] = duration = self._distributions.add(step.duration)
        record["expected"] = self._distributions.mean(duration)
        if not np.isfinite(record["expected"]).all():
            raise SettingError("the mean duration is not finite", *path, "duration")
        record["paced"] = step.duration.distribution != "fixed" if step.paced is None else step.paced
        on_failure = step.on_failure or ("leave" if listed.kind == "scheduled" else "repeat")
        record["second_attempt_share"] = _SECOND_ATTEMPT_SHARES[on_failure]
        record["target"] = np.inf if step.target is None else self._draws.of(step.target)
        record["competence"] = self._roster.level(step.competence, (*path, "competence"))
        for name in ("mental_load", "hazard"):
            record[name] = np.clip(self._draws.of(getattr(step, name)), 1, 9)
        record["energy"] = self._draws.of(step.energy)
        needs = [(self._roster.specialties[name], count) for name, count in step.needs.items()]
        if frozenset(needs) not in self._needs:
            # Places for anyone are filled last, so that they do not use up the specialists.
            self._needs[frozenset(needs)] = self._span(sorted(needs, key=lambda need: need[0] == records.ANYONE))
        record["needs"] = self._needs[frozenset(needs)]
        record["places"], record["fewest"] = sum(step.needs.values()), step.fewest
        record["consumes"] = self._span(self._amounts(step.consumes))
        record["consumes_per_hour"] = self._span(self._amounts(step.consumes_per_hour))

    def _add_jobs(self, listed: ListedActivity, family: list[Step], first_step: int, steps_each: float) -> None:
        activity, own = listed.activity, self._jobs_of[name_key(listed.name)]
        jobs = self._jobs[:, own.start : own.stop]
        jobs["first_step"], jobs["essentiality"] = first_step, activity.essentiality
        jobs["purpose"] = [purpose("job", listed.name, number) for number in range(len(own))]
        jobs["highest_load"] = self._steps["mental_load"][:, first_step : first_step + len(family)].max(axis=1)[:, None]
        jobs["periods"] = (0, 1) if isinstance(activity, Emergency) else self._shift_periods
        if isinstance(activity, Event | Emergency):
            jobs["uses"] = self._span((self._equipment[name], 0) for name in activity.uses)
        if isinstance(activity, Event):
            self._schedule(jobs, activity, family)
        elif isinstance(activity, Emergency):
            jobs["kind"], jobs["has_deadline"] = records.EMERGENCY, True
            jobs["rate"][:, 0], jobs["time_limit"][:, 0] = map(self._draws.of, (activity.rate, activity.time_limit))
        elif isinstance(activity, Repair):
            jobs["kind"], jobs["equipment"] = records.REPAIR, listed.equipment
            jobs["rate"][:, 0] = self._draws.of(activity.failure_rate)
        a_day = len(own) if isinstance(activity, Event) else jobs["rate"].max() * records.DAY
        self._expect(a_day * steps_each, listed.path)

    def _schedule(self, jobs: np.ndarray, event: Event, family: list[Step]) -> None:
        shifts = event.every * np.arange(event.times)
        jobs["kind"], jobs["has_deadline"] = records.SCHEDULED, event.deadline is not None
        jobs["start"], jobs["deadline"] = event.start + shifts, np.minimum((event.deadline or 24) + shifts, records.DAY)
        jobs["probability"] = self._draws.probability(event.probability)[:, None]
        jobs["days"] = self._span((min(day, self._model.days + 1) - 1, 0) for day in event.days or ())
        floors = self._amounts(event.reserve)
        for step in family:
            floors += self._amounts(step.consumes)
            floors += [(at, _LEAST_STOCK * (rate > 0)) for at, rate in self._amounts(step.consumes_per_hour)]
        jobs["reserves"] = self._span(floors)
        precedents = [self._jobs_of[name_key(name)] for name in event.after]
        # Events that come equally often pair off; otherwise each waits for all of the other's.
        for_all = [(job, 0) for each in precedents if len(each) != event.times for job in each]
        for number in range(event.times if precedents else 0):
            paired = [(each[number], 0) for each in precedents if len(each) == event.times]
            jobs["after"][:, number] = self._span(paired + for_all)

    def _intermittents(self) -> np.ndarray:
        failing = [
            (at, each.name, each.intermittent) for at, each in enumerate(self._model.equipment) if each.intermittent
        ]
        jobs = np.zeros((self._draws.size, len(failing)), records.JOB)
        for job, (at, name, intermittent) in zip(jobs.T, failing, strict=True):
            job["kind"], job["equipment"], job["purpose"] = records.INTERMITTENT, at, purpose("intermittent", name)
            job["rate"] = self._draws.of(intermittent.rate)
            job["outage"] = self._distributions.add(intermittent.duration)
            self._expect(job["rate"].max() * records.DAY, ("equipment", at, "intermittent"))
        return jobs

    def _expect(self, events_a_day: float, path: SettingPath) -> None:
        self.expected_events += events_a_day * self._model.days
        if not self.expected_events <= _MOST_EVENTS:
            raise SettingError(f"one mission would hold more than {_MOST_EVENTS:,} events; rates are per hour", *path)

    def _repairs_of(self, equipment: int) -> Span:
        """An operator causes each failure in proportion to its rate, or equally if none has one."""
        own = [self._jobs_of[name_key(each.name)].start for each in self._activities if each.equipment == equipment]
        rates = self._jobs["rate"][:, own]
        rates = rates + (rates.sum(axis=1, keepdims=True) == 0)
        return self._span(zip(own, (rates / rates.sum(axis=1, keepdims=True)).T, strict=True))


def _expected_total(moves: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """By row of the draws, the mean sum of `amounts` over the steps visited from each step on."""
    # The slight leak gives a circle with no way out a huge answer instead of none.
    return np.linalg.solve(np.eye(moves.shape[1]) - moves * (1 - 1e-13), amounts[:, :, None])[:, :, 0]

"""Runs the compiled crew model for the batch runner."""

from dataclasses import dataclass, replace

import numpy as np

from manprint.models.crew.engine import records
from manprint.models.crew.engine.missions import simulate
from manprint.models.crew.solver import measures
from manprint.models.crew.solver.measures import Measures, summed
from manprint.models.replication.tally import Output

CREW_MEASURES = (
    "event_success",
    "first_attempt_success",
    "failed",
    "ignored",
    "performance_adequacy",
    "stress",
    "work_hours",
    "overtime_hours",
    "sleep_hours",
    "idle_hours",
    "unmanned_hours",
    "fatigue",
    "physical_load",
    "mental_load",
    "safety_index",
    "human_mtbf",
    "human_mttr",
    "human_availability",
    "equipment_mtbf",
    "equipment_mttr",
    "equipment_availability",
    "performance_efficiency",
    "system_reliability_score",
    "system_performance_score",
    "general_effectiveness_score",
)
MEMBER_MEASURES = ("event_success", "performance_adequacy", "work_hours", "sleep_hours", "idle_hours")
_MEMBERS_OUTCOMES = ("events", "event_success", "performance_adequacy", "stress")


def _with_spread(name: str, output: Output) -> Output:
    """A mission with no failure has no MTBF or MTTR, so their percentiles would describe only the worse missions."""
    return replace(output, percentiles=not name.endswith(("mtbf", "mttr")))


@dataclass(frozen=True)
class CrewSimulation:
    """Its outputs are named `crew.MEASURE`, `member.MEASURE` and `TABLE.COLUMN`."""

    plan: records.Plan
    days: int
    seed: int
    classes: np.ndarray
    """By step, the number of its class."""

    def run(self, indices: np.ndarray, rows: np.ndarray, timeline_rows: int = 0) -> tuple[records.Statistics, int]:
        """The statistics, and how many rows the last replication's timeline would need."""
        plan = self.plan
        people, jobs, machines = plan.members.shape[1], plan.jobs.shape[1], len(plan.repairs)
        stocks = plan.rules["stocks"][0, 0]
        state = records.State(
            np.zeros(1, records.CLOCK),
            np.zeros(people, records.PERSON),
            np.zeros(jobs, records.PROGRESS),
            np.zeros(jobs),
            np.zeros(jobs // records.JOBS_IN_A_BLOCK + 1),
            np.zeros(people, records.PLACE),
            np.zeros(people + 1, records.PLACE),
            np.zeros(machines, records.MACHINE),
            np.zeros(plan.links.shape[1], bool),
        )
        count = len(indices)
        statistics = records.Statistics(
            np.zeros((count, plan.steps.shape[1]), records.OUTCOMES),
            np.zeros((count, self.days), records.OUTCOMES),
            np.zeros((count, people), records.OUTCOMES),
            np.zeros((count, self.days, people), records.LOADS),
            np.zeros((count, self.days), records.DAY_TOTALS),
            np.zeros((count, machines), records.OUTAGES),
            np.zeros((count, self.days, stocks["stop"] - stocks["first"])),
            np.zeros((count, timeline_rows + 1), records.SPELL),
        )
        simulate(plan, state, statistics, self.seed, indices.astype(np.int64), rows.astype(np.int64))
        return statistics, int(state.clock["timeline_rows"][0])

    def __call__(self, indices: np.ndarray, rows: np.ndarray) -> Measures:
        statistics, _ = self.run(indices, rows)
        member_loads = summed(statistics.loads, 1)
        outcomes = measures.outcome_measures(statistics.by_member)
        members = {name: outcomes[name] for name in _MEMBERS_OUTCOMES} | measures.load_measures(member_loads)
        by_day, scores = measures.day_measures(statistics, self.plan.rules["workday"][rows])
        crew = scores | self._whole_crew(statistics, summed(member_loads, 1))
        groups = {
            "crew": {name: _with_spread(name, crew[name]) for name in CREW_MEASURES if name in crew},
            "member": {name: _with_spread(name, members[name]) for name in MEMBER_MEASURES},
        }
        # The detail tables have no intervals, so they need nothing from the pass under the draws.
        if not rows.any():
            groups |= {"members": members} | self._details(statistics, by_day)
        return {f"{group}.{name}": output for group, each in groups.items() for name, output in each.items()}

    def _whole_crew(self, statistics: records.Statistics, loads: np.ndarray) -> Measures:
        outcomes = summed(statistics.by_day, 1)
        crew = measures.outcome_measures(outcomes) | measures.load_measures(loads)
        crew |= measures.human_measures(outcomes, summed(statistics.days, 1))
        if machines := statistics.outages.shape[1]:
            equipment = measures.equipment_measures(summed(statistics.outages, 1), machines * self.days * records.DAY)
            crew |= {f"equipment_{name}": output for name, output in equipment.items()}
        return crew

    def _details(self, statistics: records.Statistics, by_day: Measures) -> dict[str, Measures]:
        by_class = [summed(statistics.by_step[:, self.classes == each], 1) for each in range(self.classes.max() + 1)]
        groups = {
            "events": measures.outcome_measures(statistics.by_step) | measures.reasons_ignored(statistics.by_step),
            "classes": measures.outcome_measures(np.stack(by_class, axis=1)),
            "days": measures.outcome_measures(statistics.by_day)
            | measures.load_measures(summed(statistics.loads, 2))
            | by_day,
        }
        if statistics.outages.size:
            groups["equipment"] = measures.equipment_measures(statistics.outages, self.days * records.DAY)
        if statistics.stocks.size:
            groups["consumables"] = {"stock": Output(statistics.stocks)}
        return groups

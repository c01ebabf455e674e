"""Each measure, defined once from what the compiled model counts. The first axis is the replication."""

from collections.abc import Mapping

import numpy as np

from manprint.models.crew.engine.records import DAY, REASON_NAMES, Statistics
from manprint.models.crew.solver import scores
from manprint.models.replication.tally import Output, ratio

Measures = dict[str, Output]
PEAKS = {"peak_stress": 1, "peak_mental_load": 0, "peak_energy": 0}
"""Each with the level at which no event is behind it."""


def summed(tallies: np.ndarray, axis: int) -> np.ndarray:
    """The sum of records that hold only floats."""
    floats = tallies[..., None].view(float)
    return np.ascontiguousarray(floats.sum(axis=axis)).view(tallies.dtype)[..., 0]


def _share(top: np.ndarray, bottom: np.ndarray) -> Output:
    return Output(top, bottom, highest=1)


def outcome_measures(tally: np.ndarray) -> Measures:
    """From OUTCOMES records."""
    events = tally["events"]
    return {
        "events": Output(events),
        "event_success": _share(tally["first_successes"] + tally["second_successes"], events),
        "first_attempt_success": _share(tally["first_successes"], events),
        "failed": _share(tally["failures"], events),
        "ignored": _share(tally["ignored"].sum(axis=-1), events),
        "performance_adequacy": _share(tally["adequacy"], tally["first_attempts"]),
        "stress": Output(tally["stress"], tally["first_attempts"], lowest=1, highest=5),
        "failure_margin": Output(tally["margin"], tally["failed_attempts"]),
        "person_hours": Output(tally["person_hours"]),
        "rework_hours": Output(tally["rework_hours"]),
        "unmanned_hours": Output(tally["unmanned_hours"]),
    }


def reasons_ignored(tally: np.ndarray) -> Measures:
    return {name: _share(tally["ignored"][..., reason], tally["events"]) for reason, name in REASON_NAMES.items()}


def load_measures(loads: np.ndarray) -> Measures:
    """From LOADS records."""
    days, work = loads["person_days"], loads["work"]
    hours = ("work", "secondary", "overtime", "sleep", "idle")
    return {f"{name}_hours": Output(loads[name], days, highest=DAY) for name in hours} | {
        "fatigue": _share(loads["fatigue_hours"], work),
        "physical_load": Output(loads["physical_load"], days),
        "mental_load": _share(loads["load_hours"] / 9, work),
        "safety_index": _share(scores.safety(loads["hazard_hours"], work), work),
        "health_index": _share(loads["health"], days),
        "competence": _share(loads["competence"], days),
        "aspiration": _share(loads["aspiration"], days),
    }


def equipment_measures(outages: np.ndarray, hours: float) -> Measures:
    """From OUTAGES records that each cover this many hours."""
    failures, down = outages["hard"] + outages["induced"] + outages["intermittent"], outages["down_hours"]
    return {
        "hard_failures": Output(outages["hard"]),
        "induced_failures": Output(outages["induced"]),
        "intermittent_failures": Output(outages["intermittent"]),
        "unfinished_repairs": Output(outages["unfinished"]),
        "down_hours": Output(down),
        "mtbf": Output(hours - down, failures, per_event=True),
        "mttr": Output(down, failures),
        "availability": Output(1 - down / hours, highest=1),
    }


def human_measures(outcomes: np.ndarray, totals: np.ndarray) -> Measures:
    """A first attempt is the crew's time up, and a repeat or touch-up its time to repair."""
    first, second = totals["first_attempt_hours"], totals["second_attempt_hours"]
    failures = outcomes["first_attempts"] - outcomes["first_successes"]
    return {
        "human_mtbf": Output(first, failures, per_event=True),
        "human_mttr": Output(second, failures),
        "human_availability": _share(first, first + second),
    }


def daily_scores(statistics: Statistics, workday: np.ndarray) -> Mapping[str, np.ndarray]:
    """By replication and day; NaN on a day with no events."""
    outcomes, totals = statistics.by_day, statistics.days
    people, machines = statistics.by_member.shape[1], statistics.outages.shape[1]
    equipment_level = 1 - totals["down_hours"] / (DAY * max(machines, 1))
    repair_speed = ratio(totals["nominal_repair_hours"], totals["actual_repair_hours"], 1.0)
    efficiency = scores.performance_efficiency(
        ratio(totals["efficiency"], totals["essentiality"], 0.0),
        outcomes["unmanned_hours"] / (people * workday),
        ratio(outcomes["ignored"].sum(axis=-1), outcomes["events"]),
    )
    successes = outcomes["first_successes"] + outcomes["second_successes"]
    record = ratio(successes.cumsum(axis=1), (successes + outcomes["failed_attempts"]).cumsum(axis=1), 0.0)
    reliability = scores.system_score(np.where(np.isnan(efficiency), np.nan, record), equipment_level)
    performance = scores.system_score(efficiency, equipment_level * repair_speed)
    return {
        "equipment_availability": equipment_level,
        "performance_efficiency": efficiency,
        "system_reliability_score": reliability,
        "system_performance_score": performance,
        "general_effectiveness_score": scores.general_effectiveness(reliability, performance),
    }


def day_measures(statistics: Statistics, workday: np.ndarray) -> tuple[Measures, Measures]:
    """The figures that only a day has, by day and for the mission."""
    by_day, whole = {}, {}
    for name, values in daily_scores(statistics, workday).items():
        known, defined = np.nan_to_num(values), ~np.isnan(values)
        by_day[name], whole[name] = _share(known, defined), _share(known.sum(axis=1), defined.sum(axis=1))
    worked = statistics.days["peak_mental_load"] > 0
    by_day |= {peak: Output(statistics.days[peak], worked) for peak in PEAKS}
    return by_day | {
        "repair_hours": Output(statistics.days["repair_person_hours"]),
        "emergency_hours": Output(statistics.days["emergency_person_hours"]),
        "sea_state": Output(statistics.days["sea_state"]),
    }, whole

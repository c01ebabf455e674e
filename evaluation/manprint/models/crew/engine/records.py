"""What the compiled crew model reads, keeps and counts. Times are hours from the start of the current day."""

from typing import Any, NamedTuple

import numpy as np

from manprint.models.kernels.records import record_type

DAY = 24.0
TINY = 1e-9
"""Times and stocks this close are equal."""

EMERGENCY, REPAIR, SCHEDULED, INTERMITTENT = range(4)
"""Kinds of job, the most urgent first."""
WORK, SLEEP, IDLE, IGNORED = range(4)
NOT_ESSENTIAL, NO_STOCK, NO_PEOPLE, EQUIPMENT_DOWN, PRECEDENT_MISSED, SUCCEEDED, FAILED, CARRIED_OVER = range(8)
ACTIVITY_NAMES = {WORK: "work", SLEEP: "sleep", IDLE: "idle", IGNORED: "ignored"}
REASON_NAMES = {
    NOT_ESSENTIAL: "not_essential",
    NO_STOCK: "no_stock",
    NO_PEOPLE: "no_people",
    EQUIPMENT_DOWN: "equipment_down",
    PRECEDENT_MISSED: "precedent_missed",
}
OUTCOME_NAMES = {SUCCEEDED: "succeeded", FAILED: "failed", CARRIED_OVER: "carried_over"} | REASON_NAMES
JOBS_IN_A_BLOCK = 16
NONE = -1
ANYONE = 0
"""The specialty that every member has."""

LINK = record_type("amount", "target")
"""An entry of a list: a specialty and a head count, a step and its chance, a consumable and a quantity, and so on."""
SPAN = record_type(wholes="first stop")
"""Where a list lies in `Plan.links`."""

RULES = record_type(
    "workday overtime_limit catnap most_sleep sleep_threshold acceptance calm_effectivity aspiration_rise "
    "aspiration_fall learning_rate daily_energy peak_power work_factor overexertion_limit essentiality_threshold "
    "induced_failure_factor illness_chance illness_days",
    sea_states=SPAN,
    stocks=SPAN,
)
TRAIT = record_type("lowest share_in_range", "distribution")
"""A distribution, cut off above so that this share is left, and held at `lowest` below."""
COMPETENCE = record_type("level fully_qualified minimally_qualified")
"""A level, or NaN for a draw from the shares."""
MEMBER = record_type(
    wholes="specialty rank purpose",
    competence=COMPETENCE,
    secondary_competence=COMPETENCE,
    pace=TRAIT,
    aspiration=TRAIT,
    stress_threshold=TRAIT,
    capability=TRAIT,
    hours_awake=TRAIT,
)
STEP = record_type(
    # `commitment` is the work expected of the same group from here on, `remaining` that of the whole family.
    "expected commitment remaining mental_load hazard energy target competence second_attempt_share",
    "duration paced places fewest following",
    needs=SPAN,
    branches=SPAN,
    consumes=SPAN,
    consumes_per_hour=SPAN,
)
JOB = record_type(
    "start deadline probability rate time_limit essentiality highest_load",
    "kind purpose first_step equipment outage has_deadline",
    days=SPAN,
    after=SPAN,
    uses=SPAN,
    reserves=SPAN,
    periods=SPAN,
)
"""Something that comes up: one daily occurrence of an event, a way of failing, or an emergency."""
PERIOD = record_type("start end")
"""A part of the day in which no shift changes. The first is the whole day, with everyone on duty."""

PERSON = record_type(
    "competence secondary_competence pace aspiration stress_threshold strength hours_awake fatigue "
    "energy_since_sleep energy_today health sea_factor free_at",
    "ill_days attempts successes successes_today chosen",
    own_stream=np.uint64,
    work_stream=np.uint64,
)
PROGRESS = record_type(
    # `attempt` is 0 between steps; `hours` is the first attempt's length and `left` what remains of this one.
    "deadline arrival ended hours left stress",
    "live begun missed induced step attempt",
    arrivals=np.uint64,
    stream=np.uint64,
)
PLACE = record_type("available_at", "person need cross_trained optional")
"""A member of the group that is being formed or is at work."""
MACHINE = record_type("up_at counted_until", "open_repairs")
CLOCK = record_type(wholes="day sea_state group_size leader timeline_rows", weather=np.uint64)

OUTCOMES = record_type(
    "events first_successes second_successes failures first_attempts adequacy stress failed_attempts margin "
    "person_hours rework_hours unmanned_hours",
    ignored=(np.float64, max(REASON_NAMES) + 1),
)
LOADS = record_type(
    "person_days work secondary overtime sleep idle fatigue_hours physical_load load_hours hazard_hours health "
    "competence aspiration"
)
DAY_TOTALS = record_type(
    "sea_state repair_person_hours emergency_person_hours first_attempt_hours second_attempt_hours efficiency "
    "essentiality nominal_repair_hours actual_repair_hours down_hours "
    "peak_stress peak_stress_step peak_mental_load peak_mental_load_step peak_energy peak_energy_step"
)
OUTAGES = record_type("hard induced intermittent unfinished down_hours")
SPELL = record_type(
    "start end stress adequacy fatigue", "person day activity step attempt leader cross_trained outcome"
)
"""A row of the timeline."""


class Plan(NamedTuple):
    """The model. Outside the compiled code, the first six have a leading axis for the rows of the draws."""

    rules: Any
    members: Any
    steps: Any
    jobs: Any
    links: Any
    distributions: Any
    observations: Any
    rosters: Any
    """By specialty, the span of its possible holders, each with the chance of being trained in it."""
    repairs: Any
    """By equipment, the span of its repair jobs, each with its chance of being the one that an operator causes."""
    periods: Any
    on_duty: Any
    """By period, then by member."""


class State(NamedTuple):
    """Working memory, used again by each replication."""

    clock: Any
    people: Any
    progress: Any
    due: Any
    """By job, when it next needs attention."""
    block_due: Any
    """By block of jobs, a time before which none of them does. It saves looking at every job at every moment."""
    group: Any
    candidates: Any
    """The group that is being formed for one shift."""
    machines: Any
    trained: Any
    """By link of a roster, whether the member has the specialty in this replication."""


class Statistics(NamedTuple):
    """What is counted. Outside the compiled code, each has a leading axis for the replications."""

    by_step: Any
    by_day: Any
    by_member: Any
    loads: Any
    """By day, then by member."""
    days: Any
    outages: Any
    stocks: Any
    """By day, then by consumable."""
    timeline: Any


class Mission(NamedTuple):
    """One replication."""

    plan: Plan
    state: State
    statistics: Statistics
    rules: Any
    clock: Any

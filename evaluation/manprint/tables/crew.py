"""Detail tables of the `crew` model. All but the timeline hold means over the replications."""

from manprint.tables.declaration import amount, count, flag, number, probability, text
from manprint.tables.models import detail_table

ACTIVITIES = ("work", "sleep", "idle", "ignored")
EVENT_KINDS = ("emergency", "repair", "scheduled")
REASONS_IGNORED = {
    "not_essential": "they were below the essentiality threshold",
    "no_stock": "a consumable was too low",
    "no_people": "nobody who could do them was free in time and within the working day",
    "equipment_down": "their equipment was down",
    "precedent_missed": "an event that they follow was not done in time",
}
OUTCOMES = ("succeeded", "failed", "carried_over", *REASONS_IGNORED)

_ADEQUACY = probability("performance_adequacy", "Mean adequacy of first attempts")
_STRESS = amount("stress", "Mean group stress of first attempts", "1 to 5")
_OUTCOME_COLUMNS = (
    amount("events", "Events that came up in one mission. Each step of a family counts as one"),
    probability("event_success", "Share of them that succeeded at the first or second attempt"),
    probability("first_attempt_success", "Share that succeeded at the first attempt"),
    probability("failed", "Share that were worked and failed"),
    probability("ignored", "Share that were never worked"),
    _ADEQUACY,
    _STRESS,
    amount("failure_margin", "Mean amount by which a failed attempt fell short of the leader's standard"),
    amount("person_hours", "Work on them in one mission", "person-hours"),
    amount("rework_hours", "The part of that work spent on repeats and touch-ups", "person-hours"),
    amount("unmanned_hours", "Work that they called for and nobody did", "person-hours"),
)
_PER_DAY = "hours per person per day"
_LOAD_COLUMNS = (
    amount("work_hours", "Time at work", _PER_DAY),
    amount("secondary_hours", "The part of it outside the person's own specialty", _PER_DAY),
    amount("overtime_hours", "The part of it beyond the workday", _PER_DAY),
    amount("sleep_hours", "Time asleep", _PER_DAY),
    amount("idle_hours", "Time neither at work nor asleep", _PER_DAY),
    probability("fatigue", "Fatigue at the end of a spell of work, weighted by its length"),
    amount("physical_load", "Energy spent over a normal day's, times hours worked over the workday"),
    probability("mental_load", "Mental load over 9, weighted by person-hours"),
    probability("safety_index", "1 if all work is at the lowest hazard, 0 if all is at the highest"),
    probability("health_index", "Mean share of physical capability that illness leaves"),
    probability("competence", "Competence in the person's own specialty at the end of a day"),
    probability("aspiration", "Aspiration at the end of a day"),
)
_CLASS = text("event_class", "The class that the file gives it; by default its kind", required=True)

CREW_EVENTS = detail_table(
    "crew_events",
    "What became of each event, repair and emergency, step by step",
    text("event", "The event", required=True),
    text("step", "The step, in a family"),
    text("kind", "How it comes up", required=True, choices=EVENT_KINDS),
    _CLASS,
    *_OUTCOME_COLUMNS,
    *(probability(reason, f"Share ignored because {why}") for reason, why in REASONS_IGNORED.items()),
)
CREW_CLASSES = detail_table("crew_classes", "What became of each class of event", _CLASS, *_OUTCOME_COLUMNS)
CREW_MEMBERS = detail_table(
    "crew_members",
    "Each member's work and condition",
    text("member", "The member", required=True),
    text("specialty", "The member's own specialty", required=True),
    amount("events", "Events that the member worked in one mission"),
    probability("event_success", "Share of them that succeeded"),
    _ADEQUACY,
    _STRESS,
    *_LOAD_COLUMNS,
)
CREW_DAYS = detail_table(
    "crew_days",
    "The whole crew, day by day",
    count("day", "The day, from 1", required=True),
    *_OUTCOME_COLUMNS,
    *_LOAD_COLUMNS,
    amount("repair_hours", "Work on repairs", "person-hours"),
    amount("emergency_hours", "Work on emergencies", "person-hours"),
    amount("sea_state", "Mean sea state", "0 to 9"),
    probability("equipment_availability", "Share of the day for which equipment was up; 1 with no equipment"),
    probability("performance_efficiency", "Adequacy against the standard, less unmanned hours and ignored events"),
    number("system_reliability_score", "A score, not a probability", "0.7 to 1"),
    number("system_performance_score", "A score, not a probability", "0.7 to 1"),
    number("general_effectiveness_score", "The two scores combined", "0.7 to 1"),
    amount("peak_stress", "The day's highest group stress", "1 to 5"),
    text("peak_stress_event", "The event most often behind it; null if there was no stress"),
    amount("peak_mental_load", "The highest mental load of the day's work", "1 to 9"),
    text("peak_mental_load_event", "The event most often behind it"),
    amount("peak_energy", "The most energy that one attempt took of its group", "kcal"),
    text("peak_energy_event", "The event most often behind it"),
)
CREW_EQUIPMENT = detail_table(
    "crew_equipment",
    "Each piece of equipment in one mission",
    text("equipment", "The equipment", required=True),
    amount("hard_failures", "Failures that came by themselves and needed a repair"),
    amount("induced_failures", "Failures that an operator caused"),
    amount("intermittent_failures", "Failures that cleared with no repair"),
    amount("unfinished_repairs", "Repairs still waiting or under way when the mission ended"),
    amount("down_hours", "Time down, with the wait for people", "hours"),
    amount("mtbf", "Time up per failure of any kind", "hours"),
    amount("mttr", "Time down per failure of any kind", "hours"),
    probability("availability", "Share of the mission for which it was up"),
)
CREW_CONSUMABLES = detail_table(
    "crew_consumables",
    "The stock of each consumable at the end of each day",
    text("consumable", "The consumable", required=True),
    count("day", "The day, from 1", required=True),
    amount("stock", "Mean stock, in the file's own unit", required=True),
)
CREW_TIMELINE = detail_table(
    "crew_timeline",
    "One replication. A member's rows cover each day from 0 to 24; an ignored event is a row with no member",
    text("member", "The member"),
    count("day", "The day, from 1", required=True),
    amount("start_hour", "Time of day at which it began", "hours", required=True),
    amount("end_hour", "Time of day at which it ended", "hours", required=True),
    text("activity", "What the member did", required=True, choices=ACTIVITIES),
    text("event", "The event"),
    text("step", "The step, in a family"),
    text("kind", "How the event came up", choices=EVENT_KINDS),
    count("attempt", "1, or 2 for a repeat or touch-up"),
    flag("leader", "Whether the member led the group"),
    flag("cross_trained", "Whether the member stood in outside their own specialty"),
    amount("stress", "The group's stress", "1 to 5"),
    probability("performance_adequacy", "The attempt's adequacy"),
    text("outcome", "How the attempt ended, or why the event was ignored", choices=OUTCOMES),
    probability("fatigue", "The member's fatigue at the end of work or sleep"),
)

TABLES = (CREW_EVENTS, CREW_CLASSES, CREW_MEMBERS, CREW_DAYS, CREW_EQUIPMENT, CREW_CONSUMABLES, CREW_TIMELINE)

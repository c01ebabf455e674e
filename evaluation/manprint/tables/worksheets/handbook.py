"""The worksheets of the handbook's method."""

from manprint.tables.declaration import Column, Table, amount, count, flag, probability, text
from manprint.vocabulary import COMPOSITES, MENTAL_CATEGORIES, REPAIR_STEPS

SOURCE = (
    text("source_file", "The file that the row came from, relative to the study folder"),
    text("source_sheet", "Its sheet, in a workbook"),
    count("source_row", "Its row, as the user sees it"),
)
_CONTEXT = (
    text("data_set", "Blank for the test itself. Rows that name a data set serve only the analyses that ask for it"),
    Column("date", "date", "Day of the observation"),
    text("design", "The design or prototype in use"),
    text("hazard", "The safety or health hazard that touched the trial, if any"),
    text("notes", "The observer's description"),
    *SOURCE,
)
_PARTICIPANT = text("participant", "The participant's identifier", required=True)
_SUMMED_PARTICIPANT = text("participant", "The participant's identifier; blank sums up all participants")
_TASK = text("task", "The critical task", required=True)
_OPERATOR_CONDITION = text("condition", "The test condition", required=True)
_MAINTENANCE_CONDITION = text("condition", "The test condition, if recorded")
_EQUIPMENT = text("equipment", "The critical item of equipment", required=True)
_OPERATES = flag("operates", "Whether the equipment worked once the maintainer had finished; null if not recorded")
_STEPS = tuple(
    amount(f"{step}_s", f"Time for {step.replace('_', ' ')}; null if not performed", "s") for step in REPAIR_STEPS
)
_CONDUCT = (
    flag("timed_out", "Whether it was stopped unfinished, so that its time is a lower limit"),
    text("crew", "The crew that did it together. Crews are then the sample"),
    count("attempt", "1 for a first try, 2 for the retry of a failure, and so on"),
    count("trial", "Its place in the order of the participant's trials, for the learning check"),
)
_SUMMARY = (
    count("participants", "How many participants a row with no participant sums up"),
    count("trials", "Number of trials"),
    count("successes", "Number of trials that succeeded; for maintenance, that left the equipment working"),
    probability("p_success", "Share of trials that succeeded, as typed or from the counts"),
    amount("time_s", "Mean time of the whole task or maintenance action", "s"),
)

OPERATOR_TRIALS = Table(
    "operator_trials",
    "One row per trial of a critical task (form A)",
    (
        _PARTICIPANT,
        _TASK,
        _OPERATOR_CONDITION,
        flag("success", "Whether the task was completed successfully; null if only times were recorded"),
        amount("time_s", "Time to complete the task", "s"),
        *_CONTEXT,
        *_CONDUCT,
    ),
    keeps_other_columns=True,
)
CORRECTIVE_MAINTENANCE = Table(
    "corrective_maintenance",
    "One row per repair (form B)",
    (
        _PARTICIPANT,
        _EQUIPMENT,
        text("failure_mode", "The failure mode", required=True),
        _MAINTENANCE_CONDITION,
        *_STEPS,
        _OPERATES,
        *_CONTEXT,
        amount("time_s", "Time for the whole repair, where its steps are not given", "s"),
        amount("delay_s", "Administrative and logistic delay: the wait for parts, people or transport", "s"),
        *_CONDUCT,
    ),
    keeps_other_columns=True,
)
PREVENTIVE_MAINTENANCE = Table(
    "preventive_maintenance",
    "One row per preventive maintenance action (form C)",
    (
        _PARTICIPANT,
        _EQUIPMENT,
        text("maintenance_type", "The type of preventive maintenance", required=True),
        _MAINTENANCE_CONDITION,
        amount("time_s", "Time to complete the maintenance", "s"),
        _OPERATES,
        *_CONTEXT,
        *_CONDUCT,
    ),
    keeps_other_columns=True,
)
PERSONNEL = Table(
    "personnel",
    "One row per participant (form D), without name, social security number or birth date",
    (
        _PARTICIPANT,
        text("mos", "Military occupational specialty"),
        Column("afqt", "number", "Armed Forces Qualification Test score", "percentile", minimum=0, maximum=100),
        text("mental_category", "As typed, or derived from AFQT", choices=(*MENTAL_CATEGORIES, "I/II")),
        amount("training_hours", "Training needed to reach proficiency", "h"),
        *(amount(name.lower(), f"ASVAB composite {name}", "standard score") for name in COMPOSITES),
        *SOURCE,
    ),
    keeps_other_columns=True,
)
MAINTENANCE_RATES = Table(
    "maintenance_rates",
    "How often each failure mode or type of preventive maintenance occurs, as typed",
    (
        _EQUIPMENT,
        text("activity", "A failure mode or a type of preventive maintenance", required=True),
        amount("count", "Number of occurrences", required=True),
        amount("per_hours", "The calendar time that the count covers; with no usage either, the whole test", "h"),
        amount("per_usage", "The amount of use that the count covers, in `usage_unit`"),
        text("usage_unit", "`operating_hours`, or a unit under `availability.usage` in study.yaml"),
        *SOURCE,
    ),
    keeps_other_columns=True,
)
OPERATOR_SUMMARY = Table(
    "operator_summary",
    "Operator performance typed in as a summary (forms E and F)",
    (_SUMMED_PARTICIPANT, _TASK, _OPERATOR_CONDITION, *_SUMMARY, *_CONTEXT),
    keeps_other_columns=True,
)
CORRECTIVE_SUMMARY = Table(
    "corrective_summary",
    "Corrective maintenance typed in as a summary (forms H and I)",
    (
        _SUMMED_PARTICIPANT,
        text("equipment", "The critical item of equipment"),
        text("failure_mode", "The failure mode; blank in a participant's row sums up all modes"),
        _MAINTENANCE_CONDITION,
        *_STEPS,
        *_SUMMARY,
        *_CONTEXT,
    ),
    keeps_other_columns=True,
)
PREVENTIVE_SUMMARY = Table(
    "preventive_summary",
    "Preventive maintenance typed in as a summary (forms J and K)",
    (
        _SUMMED_PARTICIPANT,
        _EQUIPMENT,
        text("maintenance_type", "The type of preventive maintenance", required=True),
        _MAINTENANCE_CONDITION,
        *_SUMMARY,
        *_CONTEXT,
    ),
    keeps_other_columns=True,
)
FINDINGS = Table(
    "findings",
    "Human factors, safety and health findings",
    (
        text("task", "The task that the finding concerns"),
        text("equipment", "The equipment that it concerns"),
        text("design", "The design or prototype that it concerns"),
        text("category", "The kind of problem"),
        text("finding", "What was found", required=True),
        *SOURCE,
    ),
    keeps_other_columns=True,
)

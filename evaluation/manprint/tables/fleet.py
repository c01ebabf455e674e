"""Detail tables of the `fleet` model. Hours and counts are means per replication."""

from manprint.tables.declaration import Table, amount, count, flag, interval, number, probability, text
from manprint.tables.models import detail_table

_ENTITY = text("entity", "`force`, or a unit, type or system, as in model_results", required=True)
_SCOPE = text("scope", "What the entity is", required=True, choices=("force", "unit", "type", "system"))
_TYPE = text("entity", "The type", required=True)
_FUNCTION = text("function", "The function", required=True)

FLEET_ENTITIES = detail_table(
    "fleet_entities",
    "The force, its units, its types and its systems, in the order of the model file",
    _ENTITY,
    _SCOPE,
    text("parent", "The unit that a unit or system belongs to, or `force`"),
    text("type", "A system's type"),
    count("systems", "Number of systems", required=True),
)
FLEET_DOWNTIME = detail_table(
    "fleet_downtime",
    "Every down hour, put to one cause. Causes with no hours are left out",
    _ENTITY,
    _SCOPE,
    text("cause", "What the element that had been down longest was waiting for", required=True),
    flag("human", "Whether the cause is a person's error, absence or delay", required=True),
    amount("hours", "Down hours, summed over the entity's systems", "hours", required=True),
    *interval("the hours"),
    probability("share", "Share of the entity's down hours"),
    probability("unavailability", "Availability lost to this cause. The causes add up to 1 minus availability"),
)
FLEET_TIMELINE = detail_table(
    "fleet_timeline",
    "The share of systems that are up, over time, for the force, its types and its largest units",
    _ENTITY,
    _SCOPE,
    amount("time", "Time since the start", "hours", required=True),
    probability("availability", "Mean share of the systems that are up at this time", required=True),
    *interval("the mean share"),
    probability("p05", "5th percentile of one replication's share"),
    probability("p95", "95th percentile of one replication's share"),
)
FLEET_LEVELS = detail_table(
    "fleet_levels",
    "The chance that the share of systems that are up never falls below a level",
    text("entity", "`force`, a unit, a type, or `every type` for all types at once", required=True),
    _SCOPE,
    probability("level", "The share of systems that must stay up", required=True),
    probability("probability", "The chance of staying at or above it throughout", required=True),
    *interval("the chance"),
)
FLEET_FUNCTIONS = detail_table(
    "fleet_functions",
    "The share of time that each function is green, yellow and red, and the chance of keeping it throughout",
    _ENTITY,
    _SCOPE,
    _FUNCTION,
    probability("green", "Fully available"),
    probability("yellow", "Partly available"),
    probability("red", "Lost"),
    *interval("the share of time that it is red"),
    probability("kept", "The chance that one system keeps it, green or yellow, from the warm-up to the end"),
    *interval("that chance", "kept_"),
)
FLEET_FUNCTION_LOSSES = detail_table(
    "fleet_function_losses",
    "What a system first loses each function to, the likeliest first",
    _TYPE,
    _FUNCTION,
    text("cause", "The element that went down last before it turned red, or how the system was lost", required=True),
    probability("probability", "The chance of losing it so. The causes add up to 1 minus `kept`", required=True),
    *interval("the chance"),
    probability("share", "Share of the function's losses"),
)
FLEET_FUNCTION_TIMELINE = detail_table(
    "fleet_function_timeline",
    "The share of each type's systems that have each function, over time",
    _TYPE,
    _FUNCTION,
    amount("time", "Time since the start", "hours", required=True),
    probability("availability", "Mean share of the systems in which it is green or yellow", required=True),
    *interval("that share"),
    probability("green", "Mean share in which it is green"),
)
FLEET_PARTIAL_LEVELS = detail_table(
    "fleet_partial_levels",
    "The share of time that a function is yellow at each of its named levels",
    _ENTITY,
    _SCOPE,
    _FUNCTION,
    text("level", "The level's name", required=True),
    probability("share", "Share of all the time", required=True),
    *interval("the share"),
)
FLEET_ELEMENTS = detail_table(
    "fleet_elements",
    "Each part, person and consumable: the mean for one system of a type and, in a small force, each system's own",
    text("entity", "The type, system or pool", required=True),
    text("scope", "What the entity is", required=True, choices=("type", "system", "pool")),
    text("element", "The element", required=True),
    text("role", "What kind of element it is", required=True),
    amount("failures", "Failures of a part, errors of a person, or times that anything else went down"),
    *interval("the failures"),
    amount("combat_hits", "Times that combat damage took it out"),
    amount("down_hours", "Time down, up to the loss of its system", "hours"),
    probability("availability", "Share of the time up, up to the loss of its system"),
    amount("used", "Spares fitted, or the quantity consumed"),
    amount("cannibalised", "Times that it was taken out for another system"),
)
FLEET_STOCKS = detail_table(
    "fleet_stocks",
    "Each inventory: a store's own, or the sum over the systems of a type",
    text("holder", "The store or type", required=True),
    text("item", "The spare or consumable", required=True),
    amount("demands", "Orders that were filled here or had this stock as their first choice"),
    amount("stock_outs", "Those that it could not fill at once"),
    probability("fill_rate", "Share of the demands that it filled at once"),
    *interval("the fill rate"),
    amount("empty_hours", "Time with nothing on hand", "hours"),
    amount("issued", "Quantity sent out"),
    amount("received", "Quantity taken in, repaired units included"),
    amount("left", "Quantity on hand at the end"),
    amount("repaired_here", "Removed units that were given to the mechanics to repair"),
    amount("to_depot", "Removed units that were sent to the depot"),
    amount("scrapped", "Removed units that were scrapped, on removal or after a catastrophic error"),
)
FLEET_PROVIDERS = detail_table(
    "fleet_providers",
    "Each pool of mechanics, and each type that provides a service",
    text("provider", "The pool or type", required=True),
    count("size", "Number of mechanics, or of providing systems", required=True),
    amount("jobs", "Jobs taken"),
    probability("utilisation", "Share of its duty hours that is spent on jobs, travel included, or lost to casualties"),
    amount("mean_wait", "Mean time that a job waited before it was taken", "hours"),
    *interval("the mean wait"),
    *interval("the utilisation", "utilisation_"),
    amount("man_hours", "Time on jobs, summed over its mechanics, with travel and overtime", "hours"),
    *interval("the man-hours", "man_hours_"),
    amount("overtime_hours", "The man-hours that were worked after the shift", "hours"),
    amount("duty_hours", "The man-hours of its shifts, or of the whole time if it has none", "hours"),
)
FLEET_TRACE = detail_table(
    "fleet_trace",
    "Every event of the replication that `trace` names, in order",
    count("replication", "The replication, from 0", required=True),
    count("step", "The event's place in the order", required=True),
    number("time", "Time since the start", "hours", required=True),
    text("system", "The system, pool or store"),
    text("element", "The element, function, item or condition"),
    text("event", "What happened, or what the element began to wait for", required=True),
    number("quantity", "The quantity delivered, or the number of the segment from 1"),
)

TABLES: tuple[Table, ...] = (
    FLEET_ENTITIES,
    FLEET_DOWNTIME,
    FLEET_TIMELINE,
    FLEET_LEVELS,
    FLEET_FUNCTIONS,
    FLEET_FUNCTION_LOSSES,
    FLEET_FUNCTION_TIMELINE,
    FLEET_PARTIAL_LEVELS,
    FLEET_ELEMENTS,
    FLEET_STOCKS,
    FLEET_PROVIDERS,
    FLEET_TRACE,
)

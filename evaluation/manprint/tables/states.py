"""Detail tables of the `states` model."""

from manprint.tables.declaration import Table, amount, count, flag, interval, number, probability, text
from manprint.tables.models import detail_table

_ENTITY = text("entity", "The goal or measure", required=True)
_EVENT = text("event", "The event", required=True)
_STATE = text("state", "The state", required=True)


def _set_table(name: str, meaning: str, chance: str) -> Table:
    return detail_table(
        name,
        meaning,
        _ENTITY,
        count("rank", "1 for the most probable", required=True),
        count("size", "Number of events in it", required=True),
        text("events", "Its events, with commas between them", required=True),
        probability("probability", chance, required=True),
    )


STATES_OUTCOMES = detail_table(
    "states_outcomes",
    "Each goal and measure of a state model: its size, and how much of it is listed",
    _ENTITY,
    text("sort", "Whether it is a goal or a measure", required=True, choices=("goal", "measure")),
    count("events", "Number of events that it depends on", required=True),
    flag("has_negation", "Whether its function uses `not` or `xor`", required=True),
    count("diagram_nodes", "Nodes in its decision diagram; null if there are only bounds"),
    text("minimal_cut_sets", "The exact count, as text since it can outgrow any number; null if over the node limit"),
    count("cut_sets_listed", "How many of them are in states_cut_sets"),
    probability("listed_share", "The listed cut sets' share of the sum of all the cut sets' probabilities"),
    text("success_paths", "The exact count of minimal success paths; null with negation, or if over the node limit"),
    count("success_paths_listed", "How many of them are in states_success_paths"),
)
STATES_CUT_SETS = _set_table(
    "states_cut_sets",
    "The most probable minimal cut sets: smallest sets of events that reach the goal when no other event happens",
    "The chance that all of its events happen",
)
STATES_SUCCESS_PATHS = _set_table(
    "states_success_paths",
    "The most probable minimal success paths: smallest sets of events whose absence keeps the goal from being reached",
    "The chance that none of its events happens",
)
STATES_IMPORTANCE = detail_table(
    "states_importance",
    "What each event contributes. P is the goal's probability, P1 that with the event certain, P0 that without it",
    _ENTITY,
    _EVENT,
    number("birnbaum", "P1 - P0"),
    number("fussell_vesely", "(P - P0) / P: the share of P that goes if the event never happens; null if P is 0"),
    *interval("fussell_vesely", "fussell_vesely_"),
    amount("risk_achievement_worth", "P1 / P; infinite if P is 0, and null if P1 is too"),
    amount("risk_reduction_worth", "P / P0; infinite if P0 is 0, and null if P is too"),
)
STATES_EVENTS = detail_table(
    "states_events",
    "The events that a state model's goals and measures depend on",
    _EVENT,
    text("label", "What it is, in words"),
    text("mode", "Its failure mode in the library"),
    text("fitted", "The fitted parameters that its numbers come from"),
    probability("probability", "Its chance in the mission, or its unavailability if repairable", required=True),
    *interval("probability"),
)
STATES_PATHS = detail_table(
    "states_paths", "The states on the paths from the initial states to each goal, guards included", _ENTITY, _STATE
)
STATES_CHART = detail_table(
    "states_chart",
    "The states of a statechart",
    count("position", "Its place in the file, from 1", required=True),
    _STATE,
    text("parent", "The state that it is inside; null for a system"),
    text("sort", "How the states inside it are occupied", required=True, choices=("one of", "all of", "leaf")),
    flag("is_initial", "Whether it is occupied at first", required=True),
    flag("is_goal", "Whether it is a goal", required=True),
)
STATES_TRANSITIONS = detail_table(
    "states_transitions",
    "The transitions of a statechart, one row for each destination",
    count("transition", "Its place in the file, from 1", required=True),
    text("source", "The state that it leaves", required=True),
    text("destination", "A state that it enters", required=True),
    text("trigger", "The events that set it off"),
    text("guard", "The states and external elements that allow it"),
)
STATES_TREE = detail_table(
    "states_tree",
    "The top levels of each gate or measure that is solved for, as a tree to draw",
    _ENTITY,
    count("node", "The node, from 1 at the top", required=True),
    count("parent", "The node above it"),
    text("name", "Its name, if it has one"),
    text("sort", "`and`, `or`, `xor`, `not`, `at least K`, `true`, `false`, or what sort of name it is", required=True),
    count("operands_left_out", "How many of its operands have no row", required=True),
)

TABLES = (
    STATES_OUTCOMES,
    STATES_CUT_SETS,
    STATES_SUCCESS_PATHS,
    STATES_IMPORTANCE,
    STATES_EVENTS,
    STATES_PATHS,
    STATES_CHART,
    STATES_TRANSITIONS,
    STATES_TREE,
)

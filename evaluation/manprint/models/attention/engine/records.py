"""What the compiled attention model reads, keeps and counts. Times are hours from the start of the period."""

from typing import Any, NamedTuple

import numpy as np

from manprint.models.kernels.records import record_type

NONE = -1
ALL_OF, ANY_OF, UNLESS, RAISES, ERROR, STARTS, REMINDS = range(7)
"""How a context is tied to a cue or an error, and then how a cue is tied to another."""
PROMPT, DELAYED, WRONG, FORGOTTEN, UNFINISHED = range(5)
FATES = {"prompt": PROMPT, "delayed": DELAYED, "wrong": WRONG, "forgotten": FORGOTTEN, "unfinished": UNFINISHED}
DONE = [PROMPT, DELAYED, WRONG]

SETTINGS = record_type(
    "duration follow_up workload fatigue prompt_within half_life forgotten_below load_effect confusion confusion_spoils"
)
TIE = record_type("chance", "role target")
CUE = record_type(
    "earliest probability",
    "salience arrival once sustained conditional request purpose first_tie last_tie",
)
"""`arrival` is NONE for a cue that only actions raise."""
CONTEXT = record_type("pause", "duration keeps_cues leads_to purpose first_tie last_tie")

THOUGHT = record_type("salience since fades_at", "cue requests")
"""One occurrence of a cue, in mind. `requests` is the first of a chain of the requests that hang on it."""
REQUEST = record_type("raised_at worked", "kind wrong next")
CUE_STATE = record_type("due strongest total", "armed waiting", stream=np.uint64)
CONTEXT_STATE = record_type("ready_at activation", stream=np.uint64)
COUNTS = record_type(wholes="thoughts requests actions delays")

CONTEXT_TALLY = record_type("actions confusions errors hours")
DELAY = record_type("hours", "kind")
ACTION = record_type("start end load", "context confused error")


class Plan(NamedTuple):
    """The model. Outside the compiled code, all but the observations have a leading axis for the rows of the draws."""

    settings: Any
    cues: Any
    contexts: Any
    ties: Any
    distributions: Any
    observations: Any


class Mind(NamedTuple):
    """Working memory, used again by each replication."""

    counts: Any
    thoughts: Any
    requests: Any
    cues: Any
    contexts: Any


class Statistics(NamedTuple):
    """What is counted. Outside the compiled code, the first four have a leading axis for the replications."""

    fates: Any
    """By kind of request, then by what became of it."""
    delay_hours: Any
    contexts: Any
    busy_hours: Any
    delays: Any
    """Single delays, for as long as there is room."""
    actions: Any
    """The last replication's actions."""


class Period(NamedTuple):
    """One replication."""

    plan: Plan
    mind: Mind
    statistics: Statistics
    settings: Any
    counts: Any

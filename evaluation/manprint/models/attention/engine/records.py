"""What the compiled attention model reads, keeps and counts. Times are hours from the start of the period."""

from typing import Any, NamedTuple

import numpy as np

NONE = -1
ALL_OF, ANY_OF, UNLESS, RAISES, ERROR, STARTS, REMINDS = range(7)
"""How a context is tied to a cue or an error, and then how a cue is tied to another."""
PROMPT, DELAYED, WRONG, FORGOTTEN, UNFINISHED = range(5)


def _floats(names: str) -> list[tuple[str, type]]:
    return [(name, np.float64) for name in names.split()]


def _integers(names: str) -> list[tuple[str, type]]:
    return [(name, np.int64) for name in names.split()]


SETTINGS = np.dtype(
    _floats(
        "duration follow_up workload fatigue prompt_within half_life forgotten_below load_effect confusion "
        "confusion_spoils"
    )
)
TIE = np.dtype(_floats("chance") + _integers("role target"))
CUE = np.dtype(
    _floats("earliest probability")
    + _integers("salience_law arrival_law once sustained conditional request purpose first_tie last_tie")
)
"""`arrival_law` is NONE for a cue that only actions raise."""
CONTEXT = np.dtype(_floats("pause") + _integers("law keeps_cues leads_to purpose first_tie last_tie"))

THOUGHT = np.dtype(_floats("salience since fades_at") + _integers("cue requests"))
"""One occurrence of a cue, in mind. `requests` is the first of a chain of the requests that hang on it."""
REQUEST = np.dtype(_floats("raised_at worked") + _integers("kind wrong next"))
CUE_STATE = np.dtype([*_floats("due strongest total"), *_integers("armed waiting"), ("stream", np.uint64)])
CONTEXT_STATE = np.dtype([*_floats("ready_at activation"), ("stream", np.uint64)])
COUNTS = np.dtype(_integers("thoughts requests actions delays"))

CONTEXT_TALLY = np.dtype(_floats("actions confusions errors hours"))
DELAY = np.dtype(_floats("hours") + _integers("kind"))
ACTION = np.dtype(_floats("start end load") + _integers("context confused error"))


class Plan(NamedTuple):
    """The model. Outside the compiled code, all but the observations have a leading axis for the rows of the draws."""

    settings: Any
    cues: Any
    contexts: Any
    ties: Any
    laws: Any
    observations: Any


class Mind(NamedTuple):
    """Working memory, used again by each replication."""

    counts: Any
    thoughts: Any
    requests: Any
    cues: Any
    contexts: Any


class Ledger(NamedTuple):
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
    ledger: Ledger
    settings: Any
    counts: Any

"""Limits on the work of one model, so that a slip of a few zeros is refused and does not run for days."""

from manprint.errors import SettingError

MOST_SIMULATED_EVENTS = {"fleet": 5e11, "mission": 1e12, "projection": 1e12, "attention": 1e11, "crew": 5e10}
"""Over all the replications of all the cases. Each is many hours' work for one core."""
MOST_DRAWS = 10_000_000
"""Of the parameters, over all the cases."""


def affordable_replications(kind: str, events: float, cases: int) -> int:
    """`events` is about how many one replication holds."""
    return int(MOST_SIMULATED_EVENTS[kind] / (max(events, 1) * cases))


def check_work(kind: str, events: float, replications: int, cases: int = 1) -> None:
    if replications > affordable_replications(kind, events, cases):
        each = f" in each of {cases:,} cases" if cases > 1 else ""
        raise SettingError(
            f"this would run for days: {replications:,} replications{each}, of about {events:.1g} events each, pass "
            f"the limit of {MOST_SIMULATED_EVENTS[kind]:.0e} events in all; ask for fewer or shorter ones",
            "replications",
        )


def check_draws(draws: int, cases: int) -> None:
    if draws * cases > MOST_DRAWS:
        raise SettingError(
            f"{draws:,} draws in each of {cases:,} cases pass the limit of {MOST_DRAWS:,} in all", "parameter_draws"
        )

"""The schedule in study.yaml. Dagster must follow it, so Dagster judges it, which the library alone cannot do."""

from contextlib import suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path

from manprint.analyses.evidence import Evidence
from manprint.errors import InputError, Problem
from manprint.pipeline.walk import Walk
from manprint.study.operations import OperationSettings
from manprint.study.settings import read_settings

_FORM = "expected minute, hour, day, month and weekday: '0 21 * * *' is 21:00 every day"


class ScheduledWalk(Walk):
    """Counts a schedule that cannot be followed among the study's problems."""

    @cached_property
    def checked(self) -> Evidence:
        problems = _schedule_problems(self.folder)
        try:
            evidence = super().checked
        except InputError as error:
            raise InputError([*error.problems, *problems]) from None
        if problems:
            raise InputError(problems)
        return evidence


def read_operations(folder: Path) -> OperationSettings:
    """Raises InputError if study.yaml is not valid."""
    operations = read_settings(folder)[0].operations
    if problems := _schedule_problems(folder):
        raise InputError(problems)
    return operations


def _schedule_problems(folder: Path) -> list[Problem]:
    with suppress(InputError):
        settings, document = read_settings(folder)
        if settings.operations.schedule is not None and (cause := _refusal(settings.operations.schedule)):
            return [document.problem(("operations", "schedule"), cause)]
    return []


def _refusal(line: str) -> str | None:
    import dagster as dg

    try:
        dg.ScheduleDefinition(job_name="job", cron_schedule=line)
    except dg.DagsterInvalidDefinitionError:
        return f"this is no cron line, or names no date; {_FORM}"
    try:
        # Partitions are the public way to ask when a cron line next falls due.
        times = dg.TimeWindowPartitionsDefinition(datetime(2000, 1, 1), "%Y-%m-%d %H:%M", cron_schedule=line)
        times.get_first_partition_key()
    except ValueError:
        return "no such date ever comes"
    return None

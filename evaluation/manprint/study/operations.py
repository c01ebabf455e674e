"""The `operations` section of study.yaml."""

import re
import zoneinfo
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from manprint.configuration.validation import Record
from manprint.names import find_name, unknown_name

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
_CRON_FIELDS = (
    ("minute", 0, 59, ()),
    ("hour", 0, 23, ()),
    ("day of the month", 1, 31, ()),
    ("month", 1, 12, _MONTHS),
    ("day of the week", 0, 7, _WEEKDAYS),
)
_NO_SUCH_DATES = {("30", "2"), ("31", "2"), ("31", "4"), ("31", "6"), ("31", "9"), ("31", "11")}
_CRON_SHORTHANDS = ("@hourly", "@daily", "@weekly", "@monthly")
_CRON_TERM = re.compile(r"(?:\*|(\w+)(?:-(\w+))?)(?:/[1-9][0-9]*)?", re.ASCII)
_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):([0-9]{1,5})")


def check_scheduler_address(address: str) -> str:
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match[1]) < 2**16:
        raise ValueError("expected the address of a Dask scheduler, as tcp://HOST:PORT")
    return address


class OperationSettings(Record):
    """When and where the study runs."""

    schedule: str | None = None
    """When `manprint serve` runs the study, as a cron line: `0 21 * * *` is 21:00 every day."""
    time_zone: str = "UTC"
    """The schedule's time zone, such as `America/Chicago`."""
    watch: bool = True
    """Whether `manprint serve` runs the study when its files change."""
    quiet_seconds: int = Field(default=30, ge=1, le=86_400)
    """How long the files must stay unchanged before they count as copied."""
    scheduler: Annotated[str, AfterValidator(check_scheduler_address)] | None = None
    """The address of a Dask scheduler to send replications to, as `tcp://HOST:PORT`."""

    @field_validator("schedule")
    @classmethod
    def _is_cron(cls, line: str | None) -> str | None:
        if line is None or line in _CRON_SHORTHANDS:
            return line
        fields = line.lower().split()
        if len(fields) != len(_CRON_FIELDS):
            raise ValueError("expected minute, hour, day, month and weekday: '0 21 * * *' is 21:00 every day")
        for given, (what, lowest, highest, names) in zip(fields, _CRON_FIELDS, strict=True):
            allowed = {*names, *(form.format(n) for n in range(lowest, highest + 1) for form in ("{}", "{:02}"))}
            for match in map(_CRON_TERM.fullmatch, given.split(",")):
                if not match or not allowed.issuperset(filter(None, match.groups())):
                    raise ValueError(f"{given!r} cannot be the {what}, which runs from {lowest} to {highest}")
        _, _, day, month, _ = fields
        if (day, month.lstrip("0")) in _NO_SUCH_DATES:
            raise ValueError(f"no month {month} has a day {day}")
        return " ".join(fields)

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        zones = sorted(zoneinfo.available_timezones())
        if (known := find_name(name, zones)) is None:
            raise ValueError(unknown_name("time zone", name, zones))
        return known

"""The `operations` section of study.yaml."""

import re
import zoneinfo
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from manprint.configuration.validation import Record
from manprint.names import find_name, unknown_name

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
    def _tidied(cls, line: str | None) -> str | None:
        return line and " ".join(line.lower().split())

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        zones = sorted(zoneinfo.available_timezones())
        if (known := find_name(name, zones)) is None:
            raise ValueError(unknown_name("time zone", name, zones))
        return known

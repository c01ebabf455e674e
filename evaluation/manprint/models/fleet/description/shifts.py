"""The working hours of a pool."""

import re
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, model_validator

from manprint.configuration.short_forms import ShortForm
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.settings.numbers import NonNegative

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEK: tuple[Any, ...] = get_args(Weekday)


def _from_clock(given: Any) -> Any:
    clock = re.fullmatch(r"(\d\d?):([0-5]\d)", given) if isinstance(given, str) else None
    if isinstance(given, bool):
        raise ValueError("expected an hour of the day, such as 8 or 16:30")
    return int(clock[1]) + int(clock[2]) / 60 if clock else given


def _weekdays(given: Any) -> Any:
    if type(given) is int and 1 <= given <= len(WEEK):
        return WEEK[:given]
    days = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(day, str) for day in days):
        raise ValueError("expected the number of working days from Monday, 1 to 7, or names such as [Mon, Wed]")
    return [next((name for name in WEEK if day.lower() in (name, name[:3], name[:4], name[:5])), day) for day in days]


HourOfDay = Annotated[float, Field(ge=0, le=24), ShortForm(_from_clock, ("string",))]


class Shift(Record):
    """When a pool is on duty. Hour 0 of the simulation is the midnight at which a Monday begins."""

    start: HourOfDay = Field(default=0, alias="from")
    """The hour of the day at which it begins."""
    end: HourOfDay = Field(default=24, alias="to")
    """The hour at which it ends. An earlier hour than `from` is on the next day."""
    days: Annotated[tuple[Weekday, ...], Field(min_length=1), ShortForm(_weekdays, ("integer", "string", "array"))] = (
        WEEK
    )
    """The days on which it begins: their names, or how many from Monday."""
    overtime: NonNegative = 0.0
    """The most hours that work under way goes on after the shift. No job begins in them."""

    @model_validator(mode="after")
    def _has_a_length(self) -> "Shift":
        if len(stated := self.model_fields_set & {"start", "end"}) == 1:
            raise SettingError(
                "give both `from` and `to`, or neither for whole days", "to" if "start" in stated else "from"
            )
        if self.hours == 0:
            raise SettingError("the shift has no length; a whole day is from 0 to 24", "to")
        return self

    @property
    def hours(self) -> float:
        return self.end - self.start + 24 * (self.end < self.start)

"""Numbers that change over the mission.

0.9                                     constant
{initial: 0.9, decay: 0.01}             0.9 exp(-0.01 t)
{table: [[0, 0.9], [4, 0.7], [4, 1]]}   straight lines between [time, value] points; a repeated time is a step
"""

from typing import Annotated, Any

from pydantic import Field, field_validator, model_validator

from manprint.configuration.single_values import SingleValued
from manprint.errors import SettingError
from manprint.models.settings.numbers import NonNegative, Number, Probability

Time = Annotated[float, Field(ge=0)]


class Profile(SingleValued):
    """A rate over the mission: a number, an exponential decay or a table."""

    main_setting = "initial"
    initial: NonNegative | None = None
    """The value at the start. A chance starts at 1 unless this is given."""
    decay: NonNegative = 0.0
    """The value at time t is `initial` times exp(-decay t)."""
    table: Annotated[list[tuple[Time, NonNegative]], Field(min_length=1)] | None = None
    """[time, value] points, joined by straight lines and level beyond the ends. A repeated time makes a step."""

    @classmethod
    def written_out(cls, value: Any) -> dict[str, Any]:
        if isinstance(value, list):
            raise ValueError("a list of points goes under `table:`")
        return super().written_out(value)

    @field_validator("table", mode="before")
    @classmethod
    def _is_pairs(cls, points: Any) -> Any:
        if points and not (isinstance(points, list) and all(isinstance(p, list) and len(p) == 2 for p in points)):
            raise ValueError("expected a list of [time, value] pairs, such as [[0, 0.9], [8, 0.7]]")
        return points

    @model_validator(mode="after")
    def _has_one_form(self) -> "Profile":
        if self.table is None:
            if self.initial is None:
                raise ValueError("give a number, `initial` with a `decay`, or a `table`")
            return self
        if self.model_fields_set != {"table"}:
            raise ValueError("a table takes no `initial` or `decay`")
        for position in range(1, len(self.table)):
            if self.table[position][0] < self.table[position - 1][0]:
                raise SettingError("the times must be in rising order", "table", position)
        return self

    @property
    def points(self) -> list[tuple[float, Number]]:
        """Every form is a table times a decay."""
        return self.table or [(0.0, self.initial or 0.0)]


class Chance(Profile):
    """A probability over the mission: a number, an exponential decay or a table."""

    initial: Probability | None = 1.0
    """The value at the start."""
    table: Annotated[list[tuple[Time, Probability]], Field(min_length=1)] | None = None
    """[time, value] points, joined by straight lines and level beyond the ends. A repeated time makes a step."""

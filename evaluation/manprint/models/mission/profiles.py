"""Numbers that change over the mission.

0.9                                     constant
{initial: 0.9, decay: 0.01}             0.9 exp(-0.01 t)
{table: [[0, 0.9], [4, 0.7], [4, 1]]}   straight lines between [time, value] points; a repeated time is a step
"""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator, model_validator

from manprint.configuration.single_values import SingleValued
from manprint.errors import SettingError
from manprint.models.mission.engine.records import PROFILE
from manprint.models.replication.draws import Draws
from manprint.models.settings.numbers import Fitted, NonNegative, Probability

Time = Annotated[float, Field(ge=0)]
_DECAY_LENGTHS = 2.0 ** np.arange(6)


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
    def points(self) -> list[tuple[float, float | Fitted]]:
        """Every form is a table times a decay."""
        return self.table or [(0.0, self.initial or 0.0)]


class Chance(Profile):
    """A probability over the mission: a number, an exponential decay or a table."""

    initial: Probability | None = 1.0
    """The value at the start."""
    table: Annotated[list[tuple[Time, Probability]], Field(min_length=1)] | None = None
    """[time, value] points, joined by straight lines and level beyond the ends. A repeated time makes a step."""


class ProfileTable:
    """Collects a model's profiles, with their values in each row of the draws."""

    def __init__(self, draws: Draws) -> None:
        self._draws = draws
        self._index: dict[str, int] = {}
        self._times: list[np.ndarray] = []
        self._values: list[np.ndarray] = []
        self._decays: list[np.ndarray] = []

    def add(self, profile: Profile) -> int:
        """The profile's index. Equal profiles share one."""
        key = repr(profile)
        if key not in self._index:
            drawn = self._draws.probability if isinstance(profile, Chance) else self._draws.of
            self._index[key] = len(self._times)
            self._times.append(np.array([time for time, _ in profile.points]))
            self._values.append(np.stack([drawn(value) for _, value in profile.points], axis=1).clip(min=0))
            self._decays.append(self._draws.of(profile.decay).clip(min=0))
        return self._index[key]

    def at(self, index: int, times: np.ndarray, row: int = 0) -> np.ndarray:
        values, decay = np.interp(times, self._times[index], self._values[index][row]), self._decays[index][row]
        return values * np.exp(-decay * times) if decay else values

    def corners(self, row: int = 0) -> np.ndarray:
        """Times between which every profile is close to a polynomial."""
        decays = [_DECAY_LENGTHS / decay[row] for decay in self._decays if decay[row]]
        return np.concatenate([*self._times, *decays])

    def steps(self, end: float) -> np.ndarray:
        """The times before `end` at which some table jumps."""
        repeated = np.unique(np.concatenate([times[1:][np.diff(times) == 0] for times in self._times]))
        return repeated[repeated < end]

    def sample_times(self, end: float, row: int = 0) -> np.ndarray:
        """Enough times up to `end` to see the shape of every profile, with both sides of each step."""
        corners = self.corners(row)
        return np.unique(np.concatenate([np.linspace(0, end, 201), corners, np.nextafter(corners, 0)]).clip(0, end))

    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For compiled code: PROFILE records by row, the times of all points, and their values by row."""
        records = np.zeros((self._draws.size, len(self._times)), dtype=PROFILE)
        sizes = np.array([len(times) for times in self._times])
        records["first"], records["last"] = sizes.cumsum() - sizes, sizes.cumsum() - 1
        records["decay"] = np.stack(self._decays, axis=1)
        return records, np.concatenate(self._times), np.concatenate(self._values, axis=1)

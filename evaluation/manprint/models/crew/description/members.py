"""The people of a crew file."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from manprint.configuration.single_values import SingleValued
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.naming import Chances, Name, Names
from manprint.models.settings.numbers import Number, Probability, Within
from manprint.names import find_name, unknown_name

Share = Annotated[float, Field(ge=0, le=1)]
SHARE_TOLERANCE = 1e-6
_GRADES = ("fully_qualified", "minimally_qualified", "not_qualified")


def _as_hours(given: Any) -> Any:
    if isinstance(given, str) and ":" in given:
        hours, _, minutes = given.strip().partition(":")
        if not (hours.isdecimal() and minutes.isdecimal() and len(minutes) == 2 and int(minutes) < 60):
            raise ValueError("expected a time of day such as 6.5 or 06:30")
        return int(hours) + int(minutes) / 60
    if isinstance(given, bool):
        raise ValueError("expected a time of day such as 6.5 or 06:30")
    return given


TimeOfDay = Annotated[float, Field(ge=0, le=24), BeforeValidator(_as_hours, json_schema_input_type=float | str)]


class Competence(SingleValued):
    """How well people do their work. A bare number is a `level`; `fully qualified` and the like are a share of 1."""

    main_setting = "level"
    level: Probability | None = None
    """Exactly this, from 0 to 1."""
    success_rate: Probability | None = None
    """The level at which the model succeeds this often under test conditions."""
    fully_qualified: Share = 0
    """The share of people whose competence is about 0.95."""
    minimally_qualified: Share = 0
    """The share at about 0.75."""
    not_qualified: Share = 0
    """The share at about 0.60."""

    @classmethod
    def written_out(cls, value: Any) -> dict[str, Any]:
        if isinstance(value, str) and "qual" in value.lower() and "/" not in value:
            grades = [grade.replace("_", " ") for grade in _GRADES]
            if (grade := find_name(value.replace("_", " "), grades)) is None:
                raise ValueError(unknown_name("grade", value, grades))
            return {grade.replace(" ", "_"): 1}
        return super().written_out(value)

    @model_validator(mode="after")
    def _has_one_form(self) -> "Competence":
        shares = sum(getattr(self, grade) for grade in _GRADES)
        if (self.level is not None) + (self.success_rate is not None) + (shares > 0) != 1:
            raise ValueError("give one of: a level, a success_rate, or shares of the three grades")
        if shares and abs(shares - 1) > SHARE_TOLERANCE:
            raise ValueError(f"the shares add up to {shares:g}, not 1")
        return self


class Traits(Record):
    """What people are like. Each is drawn once for each person in each replication; a bare number is exact."""

    competence: Competence | None = None
    """In their own specialty. The default is fully qualified."""
    secondary_competence: Competence | None = None
    """In a specialty that they are cross-trained in. The default is minimally qualified."""
    pace: Distribution | None = None
    """The factor on working time: above 1 is slower. The default is normal, with mean 1 and SD 0.11."""
    aspiration: Distribution | None = None
    """The share of attempts that they hope will succeed. The default is normal, with mean 0.85 and SD 0.085."""
    stress_threshold: Distribution | None = None
    """The stress, from 1 to 5, at which they become disorganised. The default is normal, mean 2.3 and SD 0.38."""
    capability: Distribution | None = None
    """Physical capability, from 0 to 2, as body weight over the average. The default is normal, mean 1 and SD 0.125."""
    hours_awake: Distribution | None = None
    """Hours since they slept, when the mission begins. The default is normal, with mean 1 and SD 0.25."""


def _normal(mean: float, sd: float) -> dict[str, Any]:
    return {"distribution": "normal", "mean": mean, "sd": sd}


DEFAULT_TRAITS = {
    "competence": "fully qualified",
    "secondary_competence": "minimally qualified",
    "pace": _normal(1, 0.11),
    "aspiration": _normal(0.85, 0.085),
    "stress_threshold": _normal(2.3, 2.3 / 6),
    "capability": _normal(1, 20 / 160.5),
    "hours_awake": _normal(1, 0.25),
}
TRAIT_RANGES = {
    "pace": (0.05, 20.0),
    "aspiration": (0.01, 1.0),
    "stress_threshold": (1.01, 4.99),
    "capability": (0.05, 2.0),
    "hours_awake": (0.0, 1000.0),
}


class Member(Traits):
    """A person, or several alike. Traits left out are the crew's."""

    name: Name
    """Several are numbered: `gunner 1`, `gunner 2`."""
    count: int = Field(default=1, ge=0)
    """How many such people there are."""
    specialty: Name | None = None
    """Their own specialty. The default is their name."""
    rank: int = Field(default=0, ge=0, le=1_000_000)
    """The highest in rank leads a group."""
    cross_trained: Chances = Field(default_factory=dict)
    """Other specialties that they can stand in for: a list, or each with the chance that a person has it."""
    shifts: Names = ()
    """The shifts that they work. The default is all day."""

    @property
    def own_specialty(self) -> str:
        return self.specialty or self.name

    @property
    def names(self) -> list[str]:
        return [self.name] if self.count == 1 else [f"{self.name} {number + 1}" for number in range(self.count)]


class Shift(Record):
    """A part of the day. It may run past midnight."""

    start: TimeOfDay
    """When it begins."""
    end: TimeOfDay
    """When it ends."""

    @model_validator(mode="after")
    def _has_a_length(self) -> "Shift":
        if self.start == self.end or (self.start, self.end) == (24, 0):
            raise SettingError("the shift ends as it starts; a whole day is 0 to 24", "end")
        return self

    def covers(self, time: float) -> bool:
        return self.start <= time < self.end if self.start < self.end else not self.end <= time < self.start


class Illness(Record):
    """Minor illness, which leaves a person at work with 75% to 95% of their physical capability."""

    chance_per_day: Probability
    """The chance that a person falls ill on any one day."""
    mean_days: Annotated[Number, Within(0, 365, excludes_lowest=True)] = 5
    """The mean of its Poisson length. It lasts at least a day."""

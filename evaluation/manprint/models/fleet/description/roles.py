"""People, and the chain of authority."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from manprint.configuration.short_forms import OneOrMore, ShortForm
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.attention.description.orders import AttendedOrders
from manprint.models.fleet.description.forms import Word
from manprint.models.settings.distributions import Distribution, exponential, fixed, uniform
from manprint.models.settings.naming import Names
from manprint.models.settings.numbers import NonNegative, Probability


def _expand_inadequate(given: Any) -> Any:
    return uniform(0.63, 1.0) if given == "inadequate" else given


Factor = Annotated[Distribution, ShortForm(_expand_inadequate, ("string",))]


class Role(Record):
    """A kind of person. The defaults are those of Sandia's report on human performance."""

    error_rate: Distribution = Field(default_factory=lambda: exponential(mean=0.04))
    """Errors per hour of work when fresh. A distribution spreads the rate over the people in this role."""
    reset: Distribution = Field(default_factory=lambda: exponential(mean=0.5))
    """The time to put an error right."""
    catastrophic: Probability = 0.001
    """The share of errors that disable the system for good."""
    replacement: Distribution | None = None
    """The time to replace a casualty. Without it, nobody comes."""
    fatigue: Distribution = Field(default_factory=lambda: uniform(1.07, 2.57))
    """The factor on the error rate after 24 hours of work. 1 is no fatigue."""
    fatigue_model: Literal["formula", "linear_hazard"] = "formula"
    """The report's formula, or the linear hazard of its prose, in which fatigue grows half as fast."""
    recovery: NonNegative = 0.0
    """The hours of work that an hour of rest takes off the fatigue clock."""
    training: Factor = Field(default_factory=lambda: fixed(1.0))
    """Divides the error rate. `inadequate` is uniform on 0.63 to 1."""
    experience: Factor = Field(default_factory=lambda: fixed(1.0))
    """As for training."""
    perception: Factor = Field(default_factory=lambda: fixed(1.0))
    """As for training."""
    task_success: Probability = 1.0
    """The chance of doing a task right. A fitted one follows each operator's aptitude."""
    tasks_per_hour: NonNegative = 0.0
    """Tasks per hour of work. Each that fails is an error."""

    @model_validator(mode="after")
    def _factors_are_possible(self) -> "Role":
        for name in ("training", "experience", "perception"):
            if _least(getattr(self, name)) <= 0:
                raise SettingError("this divides the error rate, so it must be more than 0", name)
        if _least(self.fatigue) < 1:
            raise SettingError("this multiplies the error rate after 24 hours, so it must be at least 1", "fatigue")
        return self


def _least(factor: Distribution) -> float:
    stated = (factor.value, factor.low, factor.mean, *(factor.values or ()))
    return min((each for each in stated if isinstance(each, float)), default=1.0)


class Authority(Record):
    """A link in the chain through which orders pass."""

    by: Names = ()
    """The roles that pass orders on, first choice first. Each is sought in the system's crew, then up its units."""
    to: Names = ()
    """The types, units or systems whose orders go through it. The default is all."""
    uses: OneOrMore[Word[Literal["spares", "consumables"]]] = Field(default=("spares", "consumables"), alias="for")
    """The orders that go through it."""
    delay: Distribution | None = None
    """The time that it takes to pass an order on."""
    forgotten: Probability = 0.0
    """The chance that an order is forgotten."""
    wrong: Probability = 0.0
    """The chance that the wrong thing is ordered. The order is made again when that arrives."""
    noticed_after: Distribution | None = None
    """The time until a forgotten order is made again."""
    attention: AttendedOrders | None = None
    """An attention model that gives the delay and the two chances, in place of the people's own errors."""

    @model_validator(mode="after")
    def _is_consistent(self) -> "Authority":
        if self.attention and (self.delay or self.forgotten or self.wrong):
            raise SettingError("this takes the place of `delay`, `forgotten` and `wrong`", "attention")
        if (self.attention or self.forgotten) and self.noticed_after is None:
            raise SettingError("say how long it is until a forgotten order is made again", "noticed_after")
        return self

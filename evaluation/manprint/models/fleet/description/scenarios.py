"""Scenarios, conditions and combat damage."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, model_validator

from manprint.configuration.short_forms import OneOrMore, ShortForm
from manprint.configuration.single_values import SingleValued
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.fleet.description.forms import ByName, NumberOrByName, State
from manprint.models.settings.naming import Chances, Name, Names
from manprint.models.settings.numbers import NonNegative, Positive, Probability

TYPICAL_STRESS = 3.46
_MOST_SEGMENTS = 100_000


class Segment(Record):
    """A stretch of a scenario, or a run of them."""

    hours: Positive | None = None
    """Its length."""
    place: Name = "field"
    """Where the system is. Any name will do."""
    state: State = "operating"
    """What is wanted of the system. Hours in which it is meant to be inoperable count for nothing."""
    utilisation: Probability | None = None
    """The share of an operating segment in which the system is meant to operate. The default is 1."""
    conditions: Chances = Field(default_factory=dict)
    """The conditions that may hold throughout it, each with its probability."""
    segments: tuple["Segment", ...] = ()
    """A run of segments, in place of all the settings above."""
    repeat: int = Field(default=1, ge=1)
    """How many times it comes in a row."""

    @model_validator(mode="after")
    def _is_consistent(self) -> "Segment":
        if self.segments and (extra := self.model_fields_set - {"segments", "repeat"}):
            raise SettingError("a run of `segments` takes only `repeat`", min(extra))
        if not self.segments and self.hours is None:
            raise SettingError("this setting is required", "hours")
        if self.state != "operating" and self.utilisation:
            raise SettingError("only an operating segment has a utilisation", "utilisation")
        return self

    @property
    def length(self) -> int:
        return self.repeat * (sum(each.length for each in self.segments) or 1)

    def in_turn(self) -> list["Segment"]:
        return self.repeat * ([each for inner in self.segments for each in inner.in_turn()] or [self])


def _has_segments(segments: tuple[Segment, ...]) -> tuple[Segment, ...]:
    if not 0 < sum(segment.length for segment in segments) <= _MOST_SEGMENTS:
        raise ValueError(f"a scenario has from 1 to {_MOST_SEGMENTS:,} segments")
    return segments


Scenario = Annotated[OneOrMore[Segment], AfterValidator(_has_segments)]


class LifeChange(Record):
    """New values for some parameters of a part's `life`."""

    mean: Positive | None = None
    """Of a wear-out, normal, lognormal or exponential life."""
    sd: NonNegative | None = None
    """Of a wear-out, normal or lognormal life."""
    random_fraction: Probability | None = None
    """Of a wear-out life."""
    shape: Positive | None = None
    """Of a Weibull life."""
    scale: Positive | None = None
    """Of a Weibull life."""
    location: NonNegative | None = None
    """Of a Weibull life."""


def _expand_typical(given: Any) -> Any:
    return TYPICAL_STRESS if given == "typical" else given


class Condition(Record):
    """Something that may hold in a segment. A factor is one number for all, or numbers by name."""

    failure_rate: NumberOrByName[NonNegative] = Field(default_factory=dict)
    """The factor on the failure rate of parts, whatever their life."""
    ageing: NumberOrByName[NonNegative] = Field(default_factory=dict)
    """The factor on how fast parts age. By name, it may also be for people and preventive services."""
    repair_time: NumberOrByName[NonNegative] = Field(default_factory=dict)
    """The factor on the time of repairs that begin under it."""
    usage: NumberOrByName[NonNegative] = Field(default_factory=dict)
    """The factor on the use of consumables."""
    stress: NumberOrByName[Annotated[NonNegative, ShortForm(_expand_typical, ("string",))]] = Field(
        default_factory=dict
    )
    """The factor on people's error rate when fresh, by role. `typical` is 3.46."""
    life: ByName[LifeChange] = Field(default_factory=dict)
    """Changed parameters of life, by part."""
    external_down: Names = ()
    """The external elements that it takes down."""
    damage_rate: NonNegative = 1.0
    """The factor on the rate of combat damage."""
    damage: Name | None = None
    """The damage tree that applies, in place of the system's own."""
    independent: bool = False
    """Draw it for each system. The default is one draw for all that follow the scenario."""


class DamageNode(Record):
    kill: Probability = 0.0
    """The chance that the system is destroyed, once this point is reached."""
    disjoint: bool = False
    """At most one of the branches is taken. The default is that each is taken independently."""
    branches: ByName["Branch"] = Field(default_factory=dict)
    """What may follow. A leaf is named after the part, member of the crew or role of mechanic that is hit."""

    @model_validator(mode="after")
    def _disjoint_branches_fit(self) -> "DamageNode":
        total = sum(each.probability for each in self.branches.values() if isinstance(each.probability, float))
        if self.disjoint and total > 1 + 1e-9:
            raise SettingError(f"the probabilities of disjoint branches add up to {total:g}", "branches")
        return self


class Branch(SingleValued, DamageNode):
    """A branch of a damage tree. A number by itself is its probability."""

    main_setting = "probability"
    probability: Probability = 1.0
    """Given that its parent is reached."""


class Damage(DamageNode):
    """A tree of combat damage."""

    rate: NonNegative
    """Hits per hour on one system."""

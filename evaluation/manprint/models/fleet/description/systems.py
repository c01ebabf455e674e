"""System types, with their elements and functions."""

from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator, model_validator

from manprint.configuration.short_forms import OneOrMore, ShortForm
from manprint.configuration.single_values import SingleValued
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.fleet.description.forms import STATE_NAMES, ByName, Count, NumberOrByName, Quantity, States
from manprint.models.fleet.description.logistics import Stock
from manprint.models.fleet.description.study import FromStudy
from manprint.models.loading.includes import included_document, validated_model
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.expressions import Formula
from manprint.models.settings.naming import Name, Names
from manprint.models.settings.numbers import NonNegative, Positive, Probability
from manprint.models.states.description import StateModel


class Job(Record):
    """What a repair and a preventive service have in common."""

    initial_age: Distribution | None = None
    """Its age at the start, drawn in each replication."""
    random_age: bool = False
    """Start at an age drawn evenly from 0 to the median life or interval."""
    mechanics: Count | None = None
    """How many the work takes. The default is the service's, or 1."""
    spare: Name | None = None
    """The spare that the work uses."""
    services: OneOrMore[Annotated[Names, Field(min_length=1)]] = ()
    """The services needed, in order. An item that is itself a list gives alternatives, the preferred one first."""
    delay: Distribution | None = None
    """An administrative delay before anything else is done."""
    repair_at: Names | None = Field(default=None, min_length=1)
    """The places where the work can begin. The default is anywhere."""
    repair_when: States = Field(default=STATE_NAMES, min_length=1)
    """The system's states in which the work can begin."""
    failed_repair: Probability = 0.0
    """The chance that the work leaves it inoperable without anyone noticing."""
    noticed_after: Distribution | None = None
    """How long a failed repair stays unnoticed. The default is until the system is next meant to operate."""

    @model_validator(mode="after")
    def _has_one_age(self) -> "Job":
        if self.random_age and self.initial_age:
            raise SettingError("give `initial_age` or `random_age`, not both", "random_age")
        return self


class Preventive(Job):
    """A preventive service. What it serves is down only while the work is being done."""

    every: Distribution
    """The interval from the end of one service until the next falls due."""
    time: Distribution | None = None
    """How long the work takes."""
    ages_when: States | None = None
    """The states that count toward the interval. The default is its part's, or for a whole system all of them."""
    renews: Names = ()
    """Parts that it makes as good as new. A part's own service always renews that part."""

    @model_validator(mode="after")
    def _takes_time(self) -> "Preventive":
        if self.time is None and not self.services:
            raise SettingError("this setting is required", "time")
        return self


class Part(Job):
    """A part or failure mode. With no life only combat damage fails it; with no repair it stays failed."""

    mtbf: Positive | None = None
    """The mean of an exponential life."""
    failure_rate: NonNegative | None = None
    """The rate of an exponential life, per hour."""
    life: Distribution | None = None
    """Any other life."""
    ages_when: States = ("operating",)
    """The system's states in which it ages."""
    repair: Distribution | None = None
    """The time to repair it, once everything needed is there."""
    preventive: Preventive | None = None
    """Its replacement at a set age."""

    @model_validator(mode="after")
    def _is_consistent(self) -> "Part":
        if sum(each is not None for each in (self.mtbf, self.failure_rate, self.life)) > 1:
            raise ValueError("give only one of `mtbf`, `failure_rate` and `life`")
        idle = self.model_fields_set & {"mechanics", "spare", "delay", "repair_at", "repair_when", "failed_repair"}
        if idle and self.repair is None and not self.services:
            raise SettingError("this means nothing for a part that is never repaired; give `repair`", min(idle))
        return self


class Consumable(Record):
    """Something that a system carries and uses up. It is down while there is none."""

    capacity: float = Field(gt=0)
    """The most that the system holds."""
    initial: Quantity | None = None
    """The quantity at the start. The default is the capacity."""
    usage: Distribution
    """Per hour. A distribution spreads the rate over the systems of the type."""
    used_when: States = ("operating",)
    """The states in which it is used."""
    generation: NonNegative = 0.0
    """Made per hour."""
    generated_when: States = ("operating",)
    """The states in which it is made."""
    reorder_at: NumberOrByName[Quantity] = Field(default_factory=dict)
    """The level at which enough is ordered to fill up, or levels by place. Without it, none is ordered."""
    lot: Quantity = 0.0
    """It comes in multiples of this. The default is any quantity."""

    @model_validator(mode="after")
    def _fits(self) -> "Consumable":
        if (self.initial or 0) > self.capacity:
            raise SettingError("this is more than the capacity", "initial")
        highest = max(self.reorder_at.values(), default=0)
        if highest >= self.capacity:
            raise SettingError("this must be less than the capacity, or it would order without end", "reorder_at")
        if highest + self.lot > self.capacity:
            raise SettingError("one lot does not fit on top of the reorder level", "lot")
        return self


class Reference(SingleValued):
    """An element that is up while enough other systems have a function."""

    main_setting = "to"
    to: Names = Field(min_length=1)
    """The types, units or systems referred to."""
    function: Name = "operability"
    """Their function. Yellow counts as up."""
    at_least: int = Field(default=1, ge=1)
    """How many of them must have it."""
    nearest: bool = False
    """Count only those in the smallest unit around this system that has any."""


class Function(SingleValued):
    """Something that a system can do. An expression by itself is `up`."""

    main_setting = "up"
    up: Formula | None = None
    """When it is not red. A name means that the element or function is working."""
    down: Formula | None = None
    """When it is red. A name means that the element or function has failed."""
    green: Formula | None = None
    """When it is green, as for `up`. The default is that every element behind it is working."""
    state_model: StateModel | None = None
    """A state model whose events are this system's elements, or the name of its file."""
    red: Names = ()
    """The state model's goals or states that make it red. The default is its one goal."""
    yellow: Names | None = None
    """Those that make it yellow."""

    @field_validator("state_model", mode="before", json_schema_input_type=str | dict[str, Any])
    @classmethod
    def _read_file(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, str):
            return given
        with included_document(given, info) as file:
            return validated_model(file, "states", StateModel, info)

    @model_validator(mode="after")
    def _has_one_definition(self) -> "Function":
        if sum(each is not None for each in (self.up, self.down, self.state_model)) != 1:
            raise ValueError("give exactly one of `up`, `down` and `state_model`")
        if self.state_model is None and (self.red or self.yellow):
            raise ValueError("`red` and `yellow` name the goals of a `state_model`")
        if self.green and self.yellow is not None:
            raise ValueError("give `green` or `yellow`, not both")
        return self


def _crew_by_name(given: Any) -> Any:
    given = [given] if isinstance(given, str) else given
    if not isinstance(given, list) or not all(isinstance(role, str) for role in given):
        return given
    return {
        f"{role} {given[: at + 1].count(role)}" if given.count(role) > 1 else role: role
        for at, role in enumerate(given)
    }


def _false_is_none(given: Any) -> Any:
    return None if given is False else given


class SystemType(Record):
    """A type of system."""

    count: Count | None = None
    """How many there are, if `force` does not place them. With no `force`, the default is 1."""
    from_study: Annotated[FromStudy | None, ShortForm(_false_is_none, ("boolean",))] = None
    """Take the failure modes, preventive services and operator from the test."""
    parts: ByName[Part] = Field(default_factory=dict)
    """Its parts or failure modes."""
    preventive: ByName[Preventive] = Field(default_factory=dict)
    """Services that take the whole system down."""
    consumables: ByName[Consumable] = Field(default_factory=dict)
    """What it uses up."""
    crew: Annotated[dict[Name, Name], ShortForm(_crew_by_name, ("string", "array"))] = Field(default_factory=dict)
    """Its people, as a list of roles from `people`, or as a role for each name."""
    person: Name | None = None
    """The role, if this system is a person, who is replaced and never lost."""
    external: Names = ()
    """Elements outside it, such as visibility, that a condition can take down."""
    references: ByName[Reference] = Field(default_factory=dict)
    """What it needs of other systems."""
    functions: ByName[Function] = Field(default_factory=dict)
    """What it can do. The function `operability` says whether the system is up."""
    scenario: Name | None = None
    """The scenario that it follows. The default is the only one, if there is only one."""
    utilisation: Probability | None = None
    """In place of a scenario: the share of the time that it is meant to operate, in the field."""
    damage: Name | None = None
    """Its tree of combat damage."""
    stock: ByName[Stock] = Field(default_factory=dict)
    """The spares and consumables that it carries for itself or for others."""
    provides: Names = ()
    """Services that it gives to other systems, one job at a time, while it is up."""

    @model_validator(mode="after")
    def _is_consistent(self) -> "SystemType":
        if self.scenario and self.utilisation is not None:
            raise SettingError("a scenario has its own utilisation; give one or the other", "utilisation")
        return self

"""The file of a mission model. Times are in hours and rates are per hour."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator, model_validator

from manprint.configuration.short_forms import ONE_OR_MORE
from manprint.configuration.validation import Record
from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.kind import ModelDescription
from manprint.models.mission.description.profiles import Chance, Profile
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.naming import Names, check_distinct
from manprint.models.settings.numbers import NonNegative, Positive, check_population
from manprint.names import find_name, unknown_name
from manprint.study.population import Population

Method = Literal["exact", "simulation", "whole_limit", "as_new"]
Methods = Annotated[list[Method], Field(min_length=1), ONE_OR_MORE]
_ALTERNATIVES = (("failure_rate", "life"), ("repair_rate", "repair_time"))


class Reliability(Record):
    """How a component fails and is repaired."""

    failure_rate: NonNegative | None = None
    """Failures per hour that the system is up."""
    life: Distribution | None = None
    """In place of `failure_rate`: the hours up from new to failure."""
    repair_rate: NonNegative | None = None
    """One over the mean of an exponential repair time. With 0 the failure is final."""
    repair_time: Distribution | None = None
    """In place of `repair_rate`: the hours that a repair takes."""
    repaired_to: str | None = None
    """The mode that the system is in after this repair. The default is the mode in which it failed."""

    @model_validator(mode="after")
    def _says_each_once(self) -> "Reliability":
        for rate, time in _ALTERNATIVES:
            if getattr(self, rate) is not None and getattr(self, time) is not None:
                raise SettingError(f"give `{rate}` or `{time}`, not both", time)
        return self


class Component(Reliability):
    """A part whose failure takes the whole system down: hardware, software, or an operator's continuous work."""

    name: str | None = None
    """What `cases` call the component."""
    in_mode: dict[str, Reliability] = Field(default_factory=dict)
    """By mode, the settings that differ in it."""

    @model_validator(mode="after")
    def _is_complete(self) -> "Component":
        if self.failure_rate is None and self.life is None:
            raise ValueError("a component needs `failure_rate` or `life`")
        if self.repair_rate is None and self.repair_time is None:
            raise ValueError("a component needs `repair_rate` or `repair_time`; `repair_rate: 0` makes a failure final")
        return self


class Performance(Record):
    """How an operator deals with a task."""

    detection: Chance | None = None
    """Chance of noticing a task, by its time of arrival. The default is 1."""
    accuracy: Chance | None = None
    """Chance of doing a task correctly, by its time of arrival. The default is 1."""
    task_time: Distribution | None = None
    """The hours that a task takes. The default is 0."""


class Operator(Performance):
    """The person at one machine."""

    in_mode: dict[str, Performance] = Field(default_factory=dict)
    """By mode, the settings that differ in it."""


class Machine(Record):
    """A machine with its operator. Every machine takes part in every task."""

    name: str | None = None
    """What `cases` call the machine."""
    count: int = Field(default=1, ge=1, le=1000)
    """How many such machines there are, each with its own operator."""
    components: tuple[Component, ...] = ()
    """The parts that can fail."""
    operator: Operator = Field(default_factory=Operator)
    """The default never errs and takes no time."""


def _one_takes_the_rest(parts: "Sequence[Level | TaskType]") -> "Sequence[Level | TaskType]":
    missing = [position for position, part in enumerate(parts) if part.share is None]
    if len(missing) > 1:
        raise SettingError("only one entry may leave out its `share` and take the rest", missing[1])
    return parts


class Level(Record):
    """How well a task may be performed, such as a hit or a near miss."""

    name: str | None = None
    """What `cases` call the level."""
    share: Chance | None = None
    """Chance of performing at this level. One level may leave it out and take the rest."""
    success: Chance
    """Chance that a task performed at this level succeeds."""


class TaskType(Record):
    """One kind of task."""

    name: str | None = None
    """What `cases` call the type."""
    share: Chance | None = None
    """Chance that an arriving task is of this type. One type may leave it out and take the rest."""
    accuracy: Chance | None = None
    """Multiplies the operators' accuracy, once for the task."""
    levels: Annotated[tuple[Level, ...], AfterValidator(_one_takes_the_rest)] = ()
    """Performance levels. One is drawn for each task, and its `success` multiplies the accuracy."""
    task_time: Distribution | None = None
    """Takes the place of each operator's own."""
    time_limit: NonNegative | None = None
    """Takes the place of the mission's."""


class MissionModel(ModelDescription):
    """A system that must handle every task that arrives at random during a mission."""

    kind: Literal["mission"] = "mission"
    """The kind of model."""
    duration: Positive
    """The mission's length in hours."""
    arrival_rate: Profile
    """Tasks per hour, arriving as a Poisson process."""
    time_limit: NonNegative | None = None
    """The hours allowed for a task. With or without it, a task must end within the mission."""
    machines: list[Machine] = Field(min_length=1)
    """The system is up while every component of every machine is up."""
    modes: Names = Field(default=(), max_length=20)
    """The system's operating modes. It starts in the first."""
    task_types: Annotated[tuple[TaskType, ...], AfterValidator(_one_takes_the_rest)] = ()
    """The kinds of task, if they differ."""
    operators: Population | None = None
    """Who operates: the default `at` of the fitted parameters under `operator` and `task_types`."""
    maintainers: Population | None = None
    """Who repairs: the default `at` of the fitted parameters in `repair_rate` and `repair_time`."""
    method: Methods | None = None
    """One method or a list. The default is `exact`, where the model allows it, and `simulation`."""
    q_up_to: int = Field(default=3, ge=0, le=500)
    """The last k for which to give q_k, the chance of success given exactly k tasks."""
    replications: int | None = Field(default=None, ge=100, le=10**10)
    """Missions to simulate. The default is a million, or fewer where each holds many events."""

    _populations_were_tested = field_validator("operators", "maintainers")(check_population)

    @model_validator(mode="after")
    def _modes_are_known(self) -> "MissionModel":
        check_distinct("modes", ((mode, ("modes", position)) for position, mode in enumerate(self.modes)))
        for mode, path in self._modes_named():
            if find_name(mode, self.modes) is None:
                hint = "" if self.modes else "; list the modes under `modes:`"
                raise SettingError(unknown_name("mode", mode, self.modes) + hint, *path)
        return self

    def components(self) -> Iterator[tuple[Machine, Component, SettingPath]]:
        """Each component in the file, with its machine and its place."""
        for at, machine in enumerate(self.machines):
            for position, component in enumerate(machine.components):
                yield machine, component, ("machines", at, "components", position)

    def _modes_named(self) -> Iterator[tuple[str, SettingPath]]:
        for at, machine in enumerate(self.machines):
            yield from ((mode, ("machines", at, "operator", "in_mode", mode)) for mode in machine.operator.in_mode)
        for _, component, path in self.components():
            if component.repaired_to is not None:
                yield component.repaired_to, (*path, "repaired_to")
            for mode, reliability in component.in_mode.items():
                yield mode, (*path, "in_mode", mode)
                if reliability.repaired_to is not None:
                    yield reliability.repaired_to, (*path, "in_mode", mode, "repaired_to")

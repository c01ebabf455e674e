"""The work of a crew file: scheduled events, repairs and emergencies, each one task or a family of steps."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from manprint.configuration.short_forms import ONE_OR_MORE
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.crew.description.members import Competence, TimeOfDay
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.naming import Chances, Known, Name, Names, as_mapping, check_distinct
from manprint.models.settings.numbers import NonNegative, Number, Positive, Probability, Within
from manprint.names import name_key

ANYONE = "anyone"
END = "end"
Scale = Annotated[Number, Within(1, 9)]


def _as_needs(given: Any) -> Any:
    return {ANYONE: given} if isinstance(given, int) and not isinstance(given, bool) else as_mapping(given)


class Work(Record):
    """What an event and a step have in common. A step takes from its event whatever it leaves out."""

    name: Name
    """Its name in the results."""
    duration: Distribution | None = None
    """How long it takes an average, rested person, in hours."""
    needs: Annotated[
        dict[Name, Annotated[int, Field(ge=1, le=1_000_000)]],
        Field(min_length=1),
        BeforeValidator(_as_needs, json_schema_input_type=str | int | list[str] | dict[str, int]),
    ] = Field(default_factory=lambda: {ANYONE: 1})
    """A specialty, a head count by specialty, or a number of people of any specialty. The default is any one."""
    fewest: int = Field(default=1, ge=1)
    """It goes ahead short-handed with as few as this."""
    paced: bool | None = None
    """Whether pace, stress and tiredness change its length. By default they do, unless the duration is fixed."""
    on_failure: Literal["repeat", "touch up", "leave"] | None = None
    """A second attempt in full, in half the time, or none. Scheduled events default to `leave`, others to `repeat`."""
    target: Positive | None = None
    """An attempt that takes longer than this many hours is less adequate in proportion."""
    competence: Competence | None = None
    """A level or success rate that specialists bring to this task, in place of their own competence."""
    mental_load: Scale = 5
    """From 1 to 9."""
    hazard: Scale = 1
    """From 1 to 9."""
    energy: NonNegative = 150
    """The kcal an hour that it takes of each person."""
    event_class: Name | None = Field(default=None, alias="class")
    """A label to sum up results by. The default is `scheduled`, `repair` or `emergency`."""
    consumes: dict[Name, NonNegative] = Field(default_factory=dict)
    """The amount of each consumable that it takes when it begins."""
    consumes_per_hour: dict[Name, NonNegative] = Field(default_factory=dict)
    """The amount of each consumable that an hour of it takes."""

    @model_validator(mode="after")
    def _is_definite(self) -> "Work":
        if self.competence and self.competence.level is None and self.competence.success_rate is None:
            raise SettingError("a task takes a level or a success_rate; grades are for members", "competence")
        check_distinct("specialties", ((name, ("needs", name)) for name in self.needs))
        return self


class Step(Work):
    """One part of a family."""

    next: Chances = Field(default_factory=dict)
    """The step that follows, or `end`, or several with their chances. Any chance left goes to the next in the list."""


class Activity(Work):
    """One task with a `duration`, or a family of `steps`."""

    steps: tuple[Step, ...] = ()
    """The family. The same people stay on for as long as the steps need the same."""
    essentiality: Annotated[float, Field(gt=0, le=100)] = 50
    """Up to 100. The more essential is served first and weighs more in performance efficiency."""

    @model_validator(mode="after")
    def _has_work(self) -> "Activity":
        if (self.duration is None) == (not self.steps):
            raise SettingError("give either a `duration` or `steps`", "duration")
        if self.steps and self.consumes:
            raise SettingError("in a family, put this on the step that takes it", "consumes")
        known = Known("step", [END, *(step.name for step in self.steps)])
        for at, step in enumerate(self.steps):
            if step.duration is None:
                raise SettingError("a step needs a `duration`", "steps", at)
            if name_key(step.name) == END:
                raise SettingError(f"{END!r} stands for the end of the family; rename the step", "steps", at, "name")
            known.check(step.next, "steps", at, "next")
        check_distinct("steps", ((step.name, ("steps", at, "name")) for at, step in enumerate(self.steps)))
        for at, step in enumerate(self.family):
            if step.fewest > sum(step.needs.values()):
                raise SettingError("`fewest` is more than the people that it needs", *self.path_of(at))
        return self

    @property
    def family(self) -> list[Step]:
        """The steps with what they inherit filled in. A single task is a family of one."""
        shared = {name: getattr(self, name) for name in Work.model_fields}
        own = [{name: getattr(step, name) for name in step.model_fields_set} for step in self.steps] or [{}]
        return [Step.model_construct(**(shared | settings)) for settings in own]

    def path_of(self, step: int) -> tuple[str | int, ...]:
        return ("steps", step) if self.steps else ()


class Event(Activity):
    """Work on the daily schedule."""

    start: TimeOfDay = 0
    """The time of day before which it cannot begin."""
    deadline: TimeOfDay | None = None
    """The time of day at which work on it stops. With none there is no time stress, and work stops at midnight."""
    days: Annotated[tuple[Annotated[int, Field(ge=1)], ...], Field(min_length=1), ONE_OR_MORE] | None = None
    """The days on which it is scheduled, from 1. The default is every day."""
    times: int = Field(default=1, ge=0, le=100_000)
    """How many times a day it is scheduled."""
    every: TimeOfDay = 0
    """The hours by which its start and deadline move from one time to the next."""
    probability: Probability = 1
    """The chance that it comes up, each time that it is scheduled."""
    after: Names = ()
    """Events that must have ended first, on days when they come up."""
    uses: Names = ()
    """Equipment that must be up for it to begin, and that its operators may break."""
    reserve: dict[Name, NonNegative] = Field(default_factory=dict)
    """It is ignored once a consumable is below this amount."""

    @model_validator(mode="after")
    def _fits_in_the_day(self) -> "Event":
        if self.deadline is not None and self.deadline <= self.start:
            raise SettingError("the deadline must come after the start; split an event at midnight", "deadline")
        if self.every and "times" not in self.model_fields_set:
            raise SettingError("say how many `times` a day", "every")
        if (last := self.start + self.every * max(self.times - 1, 0)) >= 24:
            raise SettingError(f"it would start at hour {last:g}, which is not in the day", "start")
        return self


class Repair(Activity):
    """One way in which equipment fails, and the work that mends it."""

    failure_rate: NonNegative
    """Failures per hour of the mission. With 0, only operators cause it."""


class Emergency(Activity):
    """Work that comes at random, for everyone, whatever their shift."""

    rate: NonNegative
    """Emergencies per hour."""
    time_limit: Positive = 24
    """The hours from its onset after which work on it stops."""
    uses: Names = ()
    """Equipment that those who deal with it may break."""


class Intermittent(Record):
    """Failures that clear by themselves."""

    rate: NonNegative
    """Failures per hour."""
    duration: Distribution
    """How long one keeps the equipment down, in hours."""


class Equipment(Record):
    """Something that the crew runs and maintains."""

    name: Name
    """Its name in the results."""
    repairs: tuple[Repair, ...] = ()
    """Its ways of failing."""
    intermittent: Intermittent | None = None
    """Its failures that need no repair."""

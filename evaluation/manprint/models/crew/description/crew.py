"""A crew file as a whole: its rules, and the checks across its parts."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, model_validator

from manprint.configuration.validation import Record
from manprint.configuration.yaml_files import SettingPath
from manprint.errors import SettingError
from manprint.models.crew.description.members import SHARE_TOLERANCE, Illness, Member, Share, Shift, Traits
from manprint.models.crew.description.work import ANYONE, Activity, Emergency, Equipment, Event, Work
from manprint.models.kind import ModelDescription
from manprint.models.settings.naming import Known, Name, check_distinct
from manprint.models.settings.numbers import NonNegative, Number, Positive, Probability, Within
from manprint.names import name_key

CREW = "crew"
Hours = Annotated[Number, Within(0, 24)]
SomeHours = Annotated[Number, Within(0, 24, excludes_lowest=True)]
_MOST_PERSON_DAYS = 2_000_000


class Rules(Record):
    """The working day, and the constants of the model."""

    workday: SomeHours = 12
    """Nobody is given a scheduled event that is expected to take their day's work past this many hours."""
    overtime_limit: SomeHours = 22
    """Repairs, emergencies and overruns may take a day's work up to this, or to the workday if that is longer."""
    catnap: Hours = 1
    """A break must be longer than this many hours for anyone to sleep in it."""
    most_sleep: Hours = 8
    """The most hours that anyone sleeps in a day."""
    sleep_threshold: Probability = 0.25
    """People sleep between two events only if their fatigue would otherwise reach this."""
    essentiality_threshold: NonNegative = 0
    """Scheduled events that are less essential than this are ignored."""
    acceptance: Positive = 0.9
    """An attempt succeeds if its adequacy is above the leader's aspiration times this. Assumed."""
    calm_effectivity: Probability = 0.9
    """How effective people are with no stress, against 1 at their threshold. Assumed."""
    aspiration_rise: Probability = 0.1
    """The largest share of the gap up to a better record by which aspiration rises at one event."""
    aspiration_fall: Probability = 1
    """The share of the gap down to a worse record by which aspiration falls under severe stress."""
    learning_rate: Probability = 0.0017
    """The share of the gap up to aspiration by which competence rises for each success."""
    daily_energy: Positive = 2700
    """The kcal that an average person spends in a normal day."""
    peak_power: Positive = 440
    """The kcal an hour that an average person can keep up for an hour."""
    work_factor: Probability = 0.95
    """The share of physical capability left after a normal day's energy is spent."""
    overexertion_limit: Annotated[Number, Within(1, excludes_lowest=True)] = 2
    """The multiple of peak power at which no physical capability is left."""
    induced_failure_factor: NonNegative = 1
    """Multiplies the chance that an operator breaks equipment."""


def _as_shares(given: Any) -> Any:
    return given if isinstance(given, dict) else {str(given): 1}


class ListedActivity(NamedTuple):
    """An activity with where it stands in the file."""

    activity: Activity
    kind: str
    name: str
    path: SettingPath
    equipment: int | None = None


class CrewModel(ModelDescription):
    """Can this many people, this well trained, run and maintain the system for this many days?"""

    kind: Literal["crew"] = "crew"
    """The kind of model."""
    days: int = Field(default=1, ge=1)
    """The length of the mission."""
    replications: int = Field(default=1000, ge=2, le=100_000_000)
    """How many missions to simulate."""
    timeline: int = Field(default=1, ge=1)
    """The replication, from 1, whose timeline is kept."""
    members: tuple[Member, ...]
    """The crew."""
    traits: Traits = Field(default_factory=Traits)
    """What members are like, where they do not say."""
    shifts: dict[Name, Shift] = Field(default_factory=dict)
    """Parts of the day that members can be confined to."""
    illness: Illness | None = None
    """The default is that nobody falls ill."""
    events: tuple[Event, ...] = ()
    """The daily schedule."""
    equipment: tuple[Equipment, ...] = ()
    """What can fail, with its repairs."""
    emergencies: tuple[Emergency, ...] = ()
    """What can happen at any time."""
    consumables: dict[Name, NonNegative] = Field(default_factory=dict)
    """The stock of each when the mission begins."""
    sea_state: Annotated[
        dict[Annotated[int, Field(ge=0, le=9)], Share],
        BeforeValidator(_as_shares, json_schema_input_type=int | dict[str, float]),
    ] = Field(default_factory=lambda: {0: 1.0})
    """From 0, calm, to 9; or the share of days at each state."""
    rules: Rules = Field(default_factory=Rules)
    """The working day, and the constants of the model."""

    def activities(self) -> list[ListedActivity]:
        """Events, then repairs, then emergencies."""
        listed = [ListedActivity(each, "scheduled", each.name, ("events", at)) for at, each in enumerate(self.events)]
        for which, equipment in enumerate(self.equipment):
            listed += [
                ListedActivity(
                    each, "repair", f"{equipment.name}: {each.name}", ("equipment", which, "repairs", at), which
                )
                for at, each in enumerate(equipment.repairs)
            ]
        return listed + [
            ListedActivity(each, "emergency", each.name, ("emergencies", at))
            for at, each in enumerate(self.emergencies)
        ]

    def specialties(self) -> Known:
        """`anyone`, then each that a member has or may be cross-trained in."""
        names = (name for member in self.members for name in (member.own_specialty, *member.cross_trained))
        return Known("specialty", {name_key(name): name for name in (ANYONE, *names)}.values())

    def _work(self) -> Iterator[tuple[Work, SettingPath]]:
        for each in self.activities():
            yield each.activity, each.path
            yield from ((step, (*each.path, "steps", at)) for at, step in enumerate(each.activity.steps))

    @model_validator(mode="after")
    def _can_be_simulated(self) -> "CrewModel":
        people = sum(member.count for member in self.members)
        if not people:
            raise SettingError("the crew has nobody in it", "members")
        if not self.activities():
            raise ValueError("the crew has nothing to do: give `events`, `emergencies` or `equipment` with repairs")
        if people * self.days > _MOST_PERSON_DAYS:
            raise SettingError(f"one mission has more than {_MOST_PERSON_DAYS:,} person-days", "days")
        if self.timeline > self.replications:
            raise SettingError(f"there are only {self.replications} replications", "timeline")
        if abs(sum(self.sea_state.values()) - 1) > SHARE_TOLERANCE:
            raise SettingError(f"the shares add up to {sum(self.sea_state.values()):g}, not 1", "sea_state")
        return self

    @model_validator(mode="after")
    def _names_are_distinct(self) -> "CrewModel":
        people = [(name, ("members", at, "name")) for at, member in enumerate(self.members) for name in member.names]
        for name, path in people:
            if name_key(name) == CREW:
                raise SettingError(f"{CREW!r} stands for the whole crew in the results; rename the member", *path)
        check_distinct("members", people)
        check_distinct("events", ((each.name, (*each.path, "name")) for each in self.activities()))
        machines = ((each.name, ("equipment", at, "name")) for at, each in enumerate(self.equipment))
        check_distinct("pieces of equipment", machines)
        check_distinct("shifts", ((name, ("shifts", name)) for name in self.shifts))
        check_distinct("consumables", ((name, ("consumables", name)) for name in self.consumables))
        return self

    @model_validator(mode="after")
    def _names_are_known(self) -> "CrewModel":
        specialties = self.specialties()
        shifts, stocks = Known("shift", self.shifts), Known("consumable", self.consumables)
        events = Known("event", (each.name for each in self.events))
        equipment = Known("equipment", (each.name for each in self.equipment))
        for at, member in enumerate(self.members):
            shifts.check(member.shifts, "members", at, "shifts")
        for work, path in self._work():
            specialties.check(work.needs, *path, "needs")
            stocks.check(work.consumes, *path, "consumes")
            stocks.check(work.consumes_per_hour, *path, "consumes_per_hour")
            if isinstance(work, Event | Emergency):
                equipment.check(work.uses, *path, "uses")
            if isinstance(work, Event):
                events.check(work.after, *path, "after")
                stocks.check(work.reserve, *path, "reserve")
        self._check_precedence(events)
        return self

    def _check_precedence(self, events: Known) -> None:
        graph = {at: [events[name] for name in event.after] for at, event in enumerate(self.events)}
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            circle = error.args[1]
            names = " -> ".join(self.events[at].name for at in circle)
            raise SettingError(f"these events wait for each other: {names}", "events", circle[0], "after") from None

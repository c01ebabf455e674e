"""The file of an `attention` model."""

from typing import Literal

from pydantic import Field, model_validator

from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.kind import ModelDescription
from manprint.models.settings.distributions import Distribution, fixed
from manprint.models.settings.naming import Chances, Known, Name, Names, check_distinct
from manprint.models.settings.numbers import NonNegative, Positive, Probability
from manprint.names import name_key


class Cue(Record):
    """Something that comes to mind: by itself, as it stands at the start, or because an action raises it."""

    name: Name
    """The name that contexts know it by."""
    salience: Distribution = Field(default_factory=lambda: fixed(5.0))
    """Up to 10: the cue's activation when it occurs. The default, 5, is assumed."""
    sustained: bool = False
    """It does not fade: it is written down, or in plain sight."""
    at_start: Probability | None = None
    """The chance that it is so when the period begins, or as soon as a cue of `after` occurs."""
    arrival: Distribution | None = None
    """The hours until it arrives, and from one arrival to the next."""
    once: bool = False
    """It arrives only once."""
    earliest: NonNegative = 0
    """Hours that pass before the wait for its first arrival begins."""
    probability: Probability = 1
    """The chance that it arrives at all in a period."""
    after: Names = ()
    """It can come only once one of these cues has occurred, and its times count from then."""
    request: Name | None = None
    """The kind of request that it is counted as. A cue that arrives is by default a request of its own name."""
    reminds_of: Names = ()
    """Cues that it restores to their full activation, if they are still in mind."""

    @property
    def comes_by_itself(self) -> bool:
        return self.arrival is not None or self.at_start is not None

    @property
    def request_name(self) -> str | None:
        return self.request or (self.name if self.arrival else None)

    @model_validator(mode="after")
    def _has_one_source(self) -> "Cue":
        if self.arrival is not None and self.at_start is not None:
            raise SettingError("give `arrival` or `at_start`, not both", "at_start")
        for name in self.model_fields_set & {"once", "earliest", "probability"} if self.arrival is None else ():
            raise SettingError("this goes with `arrival`", name)
        for name in self.model_fields_set & {"after", "request"} if not self.comes_by_itself else ():
            raise SettingError("this goes with `arrival` or `at_start`", name)
        return self


class Context(Record):
    """A situation that the person can recognise, and the action that it prompts."""

    name: Name
    """Its name in the results."""
    cues: Names = ()
    """All of these must be in mind. The action uses up one occurrence of each."""
    any_of: Names = ()
    """At least one of these must be in mind. The action uses up every occurrence of them all."""
    unless: Names = ()
    """None of these may be in mind."""
    duration: Distribution
    """How long the action takes, in hours."""
    pause: NonNegative = 0
    """Hours after the action in which the context is not recognised again."""
    keeps_cues: bool = False
    """The action renews its cues instead of using them up."""
    leads_to: Name | None = None
    """The cue that the action raises and hands its requests on to. With none, it completes them."""
    raises: Chances = Field(default_factory=dict)
    """Other cues that the action raises: a list, or each with its chance."""
    errors: dict[Name, Probability] = Field(default_factory=dict)
    """The ways in which the action goes wrong, each with its chance when nothing else is waiting."""

    @model_validator(mode="after")
    def _has_cues(self) -> "Context":
        if not self.cues and not self.any_of:
            raise SettingError("a context needs `cues` or `any_of`", "cues")
        lists = ("cues", "any_of", "unless")
        check_distinct("of its cues", ((name, (setting,)) for setting in lists for name in getattr(self, setting)))
        return self


class AttentionModel(ModelDescription):
    """One person who can attend to one thing at a time, and what becomes of the requests put to them."""

    kind: Literal["attention"] = "attention"
    """The kind of model."""
    person: Name = "leader"
    """The entity of the results."""
    duration: Positive = 2
    """The hours in which cues arrive."""
    follow_up: NonNegative = 2
    """Further hours in which the person works off what is left."""
    replications: int = Field(default=2000, ge=2, le=100_000_000)
    """How many periods to simulate."""
    cues: tuple[Cue, ...] = Field(min_length=1)
    """What can come to mind."""
    contexts: tuple[Context, ...] = Field(min_length=1)
    """What the person can do about it. Of two equally strong, the earlier wins."""
    workload: NonNegative = 1
    """Multiplies the rate of every cue that arrives more than once."""
    fatigue: NonNegative = 1
    """Multiplies the chance of confusion. 1 is rested."""
    prompt_within: NonNegative = 0.1
    """A request is prompt if it waits no more than this many hours, apart from the work on it. Assumed."""
    half_life: Positive = 0.5
    """The hours in which a cue's activation halves. Assumed."""
    forgotten_below: Positive = 0.5
    """A cue whose activation falls to this is forgotten. Assumed."""
    load_effect: NonNegative = 0.1
    """Chances of error are multiplied by 1 plus this times the activation of the cues kept waiting. Assumed."""
    confusion: NonNegative = 0.2
    """The chance that a rested person confuses two contexts that both have an activation of 10. Assumed."""
    confusion_spoils: Probability = 0.25
    """The chance that an action taken in confusion is also done wrong. Assumed."""

    def requests(self) -> Known:
        names = [cue.request_name for cue in self.cues if cue.request_name]
        spellings = {name_key(name): name for name in reversed(names)}
        return Known("request", dict.fromkeys(spellings[name_key(name)] for name in names))

    def known_cues(self) -> Known:
        return Known("cue", (cue.name for cue in self.cues))

    @model_validator(mode="after")
    def _names_are_known(self) -> "AttentionModel":
        check_distinct("cues", ((each.name, ("cues", at, "name")) for at, each in enumerate(self.cues)))
        check_distinct("contexts", ((each.name, ("contexts", at, "name")) for at, each in enumerate(self.contexts)))
        known = self.known_cues()
        for at, cue in enumerate(self.cues):
            for setting in ("after", "reminds_of"):
                known.check(getattr(cue, setting), "cues", at, setting)
        for at, context in enumerate(self.contexts):
            for setting in ("cues", "any_of", "unless", "raises"):
                known.check(getattr(context, setting), "contexts", at, setting)
            known.check([context.leads_to] if context.leads_to else [], "contexts", at, "leads_to")
        requests = self.requests().names
        if not requests:
            raise SettingError("nothing is asked of the person: give a cue an `arrival`", "cues")
        check_distinct("entities of the results", ((name, ("person",)) for name in (*requests, self.person)))
        self._check_wiring(known)
        return self

    def _check_wiring(self, known: Known) -> None:
        raised = {known[name] for each in self.contexts for name in (*each.raises, each.leads_to) if name}
        used = {known[name] for each in self.contexts if not each.keeps_cues for name in (*each.cues, *each.any_of)}
        for at, cue in enumerate(self.cues):
            if not cue.comes_by_itself and at not in raised:
                raise SettingError("this cue never occurs: give it `arrival` or `at_start`, or raise it", "cues", at)
            if cue.request_name and at not in used:
                raise SettingError("this cue is a request, but no context uses it up", "cues", at)
        for at, context in enumerate(self.contexts):
            if context.leads_to and known[context.leads_to] not in used:
                message = "no context uses this cue up, so requests would end there; to complete them use `raises`"
                raise SettingError(message, "contexts", at, "leads_to")

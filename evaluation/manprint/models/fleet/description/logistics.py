"""Supplies, services, and who gets them from whom."""

from typing import Literal

from pydantic import Field, model_validator

from manprint.configuration.short_forms import OneOrMore
from manprint.configuration.single_values import SingleValued
from manprint.configuration.validation import Record
from manprint.errors import SettingError
from manprint.models.fleet.description.forms import Count, NumberOrByName, Quantity, Word
from manprint.models.settings.distributions import Distribution
from manprint.models.settings.naming import Name, Names
from manprint.models.settings.numbers import NonNegative

Use = Literal["spares", "consumables", "services", "restocking"]


class Supply(Record):
    """A spare or consumable. Each figure is for one unit of it."""

    cost: NonNegative = 0.0
    """In any one currency."""
    weight: NonNegative = 0.0
    """In any one unit."""
    volume: NonNegative = 0.0
    """In any one unit."""


class Stock(SingleValued):
    """An inventory of one item. A number by itself is its level."""

    main_setting = "level"
    level: Quantity
    """What it is ordered up to."""
    initial: Quantity | None = None
    """The quantity at the start. The default is the level."""
    reorder_at: NumberOrByName[float] = Field(default_factory=dict)
    """Order when stock on hand and on order, less backorders, falls to this. The default is the level less a lot."""
    lot: float = Field(default=1, gt=0)
    """Orders are multiples of this."""
    lead_time: Distribution | None = None
    """Restock from outside the force, with this delay."""

    @model_validator(mode="after")
    def _reorders_below_its_level(self) -> "Stock":
        if any(each >= self.level for each in self.reorder_at.values()):
            raise SettingError("this must be less than the level", "reorder_at")
        return self


class Service(Record):
    """A kind of work, which pools have as a skill and systems provide."""

    time: Distribution | None = None
    """How long it takes. Without it, this is the repair itself and takes the part's time."""
    mechanics: Count = 1
    """How many it takes from a pool."""
    cost_per_hour: NonNegative = 0.0
    """Charged while the work goes on."""
    moves_to: Name | None = None
    """The place where it leaves the system until the repair is over, as a tow does."""


class Pool(SingleValued):
    """Mechanics with the same skills. A number by itself is how many."""

    main_setting = "mechanics"
    mechanics: Count
    """How many there are."""
    skills: Names | None = None
    """The services that they can do. The default is all that no type of system provides."""
    person: Name | None = None
    """Their role in `people`. Without it they make no errors."""
    carried_by: Names = ()
    """Each of these systems has a pool of this size, which serves others only while that system is up."""


class Connection(Record):
    """A way for some systems to get supplies or services."""

    suppliers: Names = Field(default=(), alias="from")
    """Types, units, systems, stores or pools; or `self`; or `outside`, which never runs out. The default is all."""
    to: Names = ()
    """The types, units, systems or stores that may use it. The default is all."""
    uses: OneOrMore[Word[Use]] | None = Field(default=None, alias="for")
    """What it is for. The default is spares, consumables and, except from outside, services."""
    items: Names = ()
    """Only these spares, consumables or services."""
    at: Names | None = Field(default=None, min_length=1)
    """The places where the user must be. The default is anywhere."""
    delay: Distribution | None = None
    """The time for a delivery, or for a provider to arrive."""
    priority: int = 1
    """The lowest number is tried first; among equals, the shortest mean delay."""
    nearest: bool = False
    """Use only the suppliers in the smallest unit around the user that has any."""
    one_at_a_time: bool = False
    """A supplier finishes one delivery of an item before it starts the next."""
